//! What any compiler must say about a case, however it lays out the rest.

const MARKER: &str = "// Key phrase: ";

/// The phrases that the case names, or else the headline of each error in its recording.
pub(crate) fn of(source: &str, recording: &str) -> Vec<String> {
    let named = source.lines().filter_map(|line| line.strip_prefix(MARKER));
    let mut phrases: Vec<&str> = named.collect();
    if phrases.is_empty() {
        phrases.extend(recording.lines().filter_map(headline));
    }
    phrases.into_iter().map(without_paths).collect()
}

/// The phrases that the output lacks. Each needs a line of its own, so one error cannot stand for two.
pub(crate) fn missing<'a>(phrases: &'a [String], output: &str) -> Vec<&'a str> {
    let said = output.lines().filter(|line| !is_quoted_source(line));
    let mut lines: Vec<String> = said.map(without_paths).collect();
    let mut take = |phrase: &str| {
        let found = lines.iter().position(|line| line.contains(phrase));
        found.map(|index| lines.remove(index))
    };
    let phrases = phrases.iter().map(String::as_str);
    phrases.filter(|phrase| take(phrase).is_none()).collect()
}

fn headline(line: &str) -> Option<&str> {
    let (_code, text) = line.strip_prefix("error")?.split_once(": ")?;
    // These words are rustc's, before a message from one of our `const` checks.
    Some(text.strip_prefix("evaluation panicked: ").unwrap_or(text))
}

/// Such a line starts with its number.
fn is_quoted_source(line: &str) -> bool {
    line.trim_start().starts_with(|c: char| c.is_ascii_digit())
}

/// Turns `std::option::Option` into `Option`, since compilers differ in which they print.
fn without_paths(text: &str) -> String {
    let is_in_module_name = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    let mut pieces: Vec<&str> = text.split("::").collect();
    let last = pieces.pop().unwrap_or_default();
    let starts = pieces.into_iter();
    starts
        .map(|piece| piece.trim_end_matches(is_in_module_name))
        .chain([last])
        .collect()
}

const RECORDING: &str = "error[E0277]: `jaxrs::Response` is not a resource\n --> case.rs:9:5\n";

#[test]
fn a_phrase_is_found_whatever_the_code_and_the_paths() {
    let phrases = of("", RECORDING);
    assert_eq!(phrases, ["`Response` is not a resource"]);
    let output = "error: `jaxrs_core::response::Response` is not a resource";
    assert!(missing(&phrases, output).is_empty());
}

#[test]
fn another_error_does_not_pass() {
    let phrases = of("", RECORDING);
    for output in [
        "error[E0432]: unresolved import `jaxrs`",
        "error[E0277]: `String` is not a resource",
        "error: expected item\n 9 | // `Response` is not a resource",
    ] {
        assert_eq!(missing(&phrases, output), phrases, "{output}");
    }
}

#[test]
fn one_error_does_not_pass_for_two() {
    let phrases = of("", &RECORDING.repeat(2));
    assert_eq!(missing(&phrases, RECORDING).len(), 1);
}

#[test]
fn a_case_can_name_its_phrase() {
    let source = "fn main() {}\n// Key phrase: not a resource\n";
    assert_eq!(of(source, RECORDING), ["not a resource"]);
}
