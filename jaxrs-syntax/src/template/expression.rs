//! Analyses the text of a variable's regex.

use regex_lite::Regex;

use crate::byte_set::ByteSet;

/// Compiles `regex`, anchored at both ends.
pub(super) fn anchored(regex: &str) -> Result<Regex, regex_lite::Error> {
    // Compile it unwrapped first, because the invalid `a)(b` would become valid once wrapped.
    Regex::new(regex).and_then(|_| Regex::new(&format!("^(?:{regex})$")))
}

/// Splits a regex into escapes, bracketed classes and single characters.
fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let len = match rest.chars().next()? {
            '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            '[' => class_len(rest),
            other => other.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(len);
        Some(token)
    })
}

fn class_len(text: &str) -> usize {
    let bytes = text.as_bytes();
    let first = if text.starts_with("[^") { 2 } else { 1 };
    let (mut at, mut depth) = (first, 1);
    while let Some(byte) = bytes.get(at) {
        match byte {
            b'\\' => at += 1,
            b'[' => depth += 1,
            // A `]` at the start of a class is a literal.
            b']' if at == first => {}
            b']' if depth == 1 => return at + 1,
            b']' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
    text.len()
}

/// Finds regex syntax that Java has and regex-lite lacks. Returns its name, and advice on what to
/// write instead.
///
/// For possessive quantifiers this check is essential: regex-lite would accept them, but with a
/// different meaning.
pub(super) fn java_only_syntax(regex: &str) -> Option<(&'static str, &'static str)> {
    let tokens: Vec<_> = tokens(regex).collect();
    (0..tokens.len()).find_map(|at| match tokens[at..] {
        ["(", "?", "=" | "!", ..] | ["(", "?", "<", "=" | "!", ..] => Some((
            "look-around",
            "describe what the value may be, or give the exception a path of its own: \
             literal text is matched before a variable",
        )),
        ["(", "?", ">", ..] => Some((
            "an atomic group",
            "write `(?:...)`; matching never backtracks",
        )),
        ["+" | "*" | "?" | "}", "+", ..] if !closes_hex_escape(&tokens[..at]) => Some((
            "a possessive quantifier",
            "drop the extra `+`; matching never backtracks",
        )),
        [class, ..] if class.starts_with('[') => java_only_member(class),
        [escape, ..] => java_only_escape(escape),
        [] => None,
    })
}

/// Whether the token after `before` is the brace that ends an escape such as `\x{41}`.
fn closes_hex_escape(before: &[&str]) -> bool {
    let digits = before
        .iter()
        .rev()
        .take_while(|token| token.bytes().all(|b| b.is_ascii_hexdigit()));
    matches!(
        before[..before.len() - digits.count()],
        [.., r"\x" | r"\u" | r"\U", "{"]
    )
}

fn java_only_member(class: &str) -> Option<(&'static str, &'static str)> {
    if class.contains("&&") {
        return Some((
            "a class intersection (`&&`)",
            "list the ranges that remain, as in `[a-df-z]`",
        ));
    }
    tokens(&class[1..]).find_map(java_only_escape)
}

fn java_only_escape(token: &str) -> Option<(&'static str, &'static str)> {
    match token.as_bytes() {
        [b'\\', b'1'..=b'9' | b'k'] => Some((
            "a back-reference",
            "use two variables and compare them in the method",
        )),
        [b'\\', b'p' | b'P'] => Some((
            r"a named class (`\p{..}`)",
            "paths are matched while percent-encoded, so write an ASCII class such as `[A-Za-z]`, \
             or check the decoded value in the method",
        )),
        [b'\\', b'Q' | b'E'] => Some((
            r"quoting (`\Q..\E`)",
            r"escape each special character, as in `\.`",
        )),
        _ => None,
    }
}

/// The anchor at either end of the regex, if there is one.
pub(super) fn anchor(regex: &str) -> Option<&str> {
    let start = tokens(regex)
        .next()
        .filter(|token| matches!(*token, "^" | r"\A"));
    start.or_else(|| {
        tokens(regex)
            .last()
            .filter(|token| matches!(*token, "$" | r"\z"))
    })
}

/// Whether the regex can match text that contains a `/`. Returns `true` when in doubt.
pub(super) fn may_match_slash(regex: &str) -> bool {
    // The `x` flag allows whitespace and comments, which `tokens` does not understand.
    let sets_verbose = |group: &str| {
        group
            .chars()
            .take_while(char::is_ascii_alphabetic)
            .any(|flag| flag == 'x')
    };
    regex.split("(?").skip(1).any(sets_verbose)
        || tokens(regex).any(|token| match token {
            "." | "/" => true,
            _ if token.starts_with(['[', '\\']) => {
                Regex::new(token).map_or(true, |atom| atom.is_match("/"))
            }
            _ => false,
        })
}

/// If the regex is a single ASCII class followed by `+` or `*`, returns the class's bytes and the
/// minimum length of a match.
pub(super) fn repeated_class(regex: &str) -> Option<(ByteSet, usize)> {
    let tokens: Vec<_> = tokens(regex).collect();
    let (class, min) = match tokens[..] {
        [class, "+"] => (class, 1),
        [class, "*"] => (class, 0),
        _ => return None,
    };
    let is_class = class.starts_with('[') || matches!(class, r"\d" | r"\w");
    if !is_class || !class.is_ascii() || [r"\x", r"\u", r"\U"].iter().any(|hex| class.contains(hex))
    {
        return None;
    }
    // Fill the table by asking the regex engine, so that the two cannot disagree. An ASCII class
    // treats all non-ASCII characters alike.
    let class = Regex::new(class).ok()?;
    let members =
        ByteSet::from_fn(|byte| class.is_match(char::from(byte).encode_utf8(&mut [0; 2])));
    Some((members, min))
}
