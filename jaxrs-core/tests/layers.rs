//! Core's modules are in layers, and none imports from a layer above its own.

use std::fs;
use std::path::{Path, PathBuf};

/// Lowest first. The public API forces cycles within `values` and within `kernel`.
#[rustfmt::skip]
const LAYERS: &[(&str, &[&str])] = &[
    ("basics", &["util", "limits", "headers", "log", "throttle"]),
    ("values", &["error", "body", "entity", "response", "link", "sse", "multipart", "media"]),
    ("model", &["model"]),
    ("kernel", &[
        "application", "context", "load", "observe", "provider", "resource", "routing", "scoped",
        "sealed", "security", "workers",
    ]),
    ("parameters", &["param"]),
    ("formats", &["formats"]),
    ("pipeline", &["pipeline"]),
    ("build", &["build"]),
    ("glue", &["glue", "spi"]),
];

fn layer_of(module: &str) -> usize {
    let layer = LAYERS
        .iter()
        .position(|(_, modules)| modules.contains(&module));
    layer.unwrap_or_else(|| panic!("`{module}` is in no layer; add it to `LAYERS`"))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
}

/// The first name of each path that starts at the crate's root. A `pub use` only gives an item its
/// public path, and a macro's `$crate` is resolved where it is used, so neither counts.
fn imports(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests").next().unwrap();
    let code: Vec<&str> = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect();
    let code = code.join("\n");
    let mut names = Vec::new();
    for (at, _) in code.match_indices("crate::") {
        if code[..at].ends_with("pub use ") || code[..at].ends_with('$') {
            continue;
        }
        let rest = &code[at + "crate::".len()..];
        let paths = match rest.strip_prefix('{') {
            Some(group) => members(group),
            None => vec![rest],
        };
        names.extend(
            paths
                .into_iter()
                .filter_map(|path| words(path).next())
                .map(String::from),
        );
    }
    names
}

/// The members of a `{a, b::{c, d}}` group, given the text after its opening brace.
fn members(group: &str) -> Vec<&str> {
    let (mut found, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in group.char_indices() {
        match c {
            '{' => depth += 1,
            '}' if depth > 0 => depth -= 1,
            ',' | '}' if depth == 0 => {
                found.push(&group[start..at]);
                start = at + 1;
                if c == '}' {
                    break;
                }
            }
            _ => {}
        }
    }
    found
}

/// The module that a name at the crate's root is, or is re-exported from; `None` for another crate.
fn home(name: &str, root: &str) -> Option<String> {
    if name.starts_with(char::is_lowercase) {
        return Some(name.to_owned());
    }
    let mut exports = root
        .split("\npub use ")
        .skip(1)
        .map(|rest| rest.split(';').next().unwrap());
    let export = exports.find(|export| words(export).any(|word| word == name));
    let module = words(export.unwrap_or_else(|| panic!("`{name}` is not exported"))).next();
    module
        .filter(|module| *module != "jaxrs_syntax")
        .map(String::from)
}

fn violations(module: &str, source: &str) -> Vec<String> {
    let homes = imports(source)
        .into_iter()
        .filter_map(|name| home(&name, include_str!("../src/lib.rs")));
    homes
        .filter(|home| layer_of(home) > layer_of(module))
        .collect()
}

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| files(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.to_owned()],
    }
}

#[test]
fn no_module_imports_from_a_layer_above_its_own() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = Vec::new();
    for file in files(&src) {
        let path = file.strip_prefix(&src).unwrap();
        let module = words(path.to_str().unwrap()).next().unwrap();
        // `random_models` is a test of the whole crate.
        if module == "lib" || path.iter().any(|part| part == "random_models") {
            continue;
        }
        for above in violations(module, &fs::read_to_string(&file).unwrap()) {
            let (layer, _) = LAYERS[layer_of(&above)];
            found.push(format!(
                "{} imports `{above}`, of the {layer} layer",
                path.display()
            ));
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn an_import_against_the_layers_is_found_however_it_is_written() {
    for (source, above) in [
        ("use crate::pipeline::handle;", "pipeline"),
        (
            "use crate::{Error, util::{cast, lock},\n RequestContext};",
            "context",
        ),
        ("fn f() { crate::formats::json::parse() }", "formats"),
    ] {
        assert_eq!(violations("body", source), [above]);
    }
}
