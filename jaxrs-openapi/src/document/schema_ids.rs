//! Finds the type behind each definition of a schemars generator.
//!
//! When types share a name, schemars numbers them in the order in which it meets them, and it has
//! no method that maps a name back to its `schema_id`. The generator's `Debug` output includes that
//! table, so this module parses it. If the output ever changes, each name serves as its own id and
//! the numbered names stay.

use std::collections::BTreeMap;

use schemars::SchemaGenerator;

use super::names::without_modules;

pub(super) struct Identity {
    /// The type's `schema_id`. For a derived schema, this is the type's path.
    pub(super) id: String,
    /// The type's `schema_name`.
    pub(super) name: String,
}

/// The identity of each of the generator's definitions, keyed by the definition's name.
pub(super) fn identities(generator: &SchemaGenerator) -> BTreeMap<String, Identity> {
    let mut ids = ids(&format!("{generator:?}"));
    for name in generator.definitions().keys() {
        ids.entry(name.clone()).or_insert_with(|| name.clone());
    }
    let identity = |(given, id): (&String, &String)| {
        let short = without_modules(id);
        let is_numbered = |name: &&str| {
            let number = given.strip_prefix(*name);
            number.is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()))
        };
        // A custom name such as `Page_for_{T}` cannot be read from the id, but another type of the
        // same name has it without a number.
        let namesakes = ids
            .iter()
            .filter(|(_, other)| without_modules(other) == short);
        let mut candidates = short
            .first()
            .copied()
            .into_iter()
            .chain(namesakes.map(|(name, _)| &**name));
        let name = candidates.find(is_numbered).unwrap_or(given).to_owned();
        (
            given.clone(),
            Identity {
                id: id.clone(),
                name,
            },
        )
    };
    ids.iter().map(identity).collect()
}

/// Reads `schema_id_to_name: {SchemaUid("a::Page<a::Point>", Serialize): "Page2", ..}`.
fn ids(debug: &str) -> BTreeMap<String, String> {
    let table = debug.rsplit_once("schema_id_to_name: {");
    let entries = table
        .into_iter()
        .flat_map(|(_, table)| table.split("SchemaUid(").skip(1));
    let entry = |text: &str| {
        let (id, rest) = quoted(text)?;
        Some((quoted(rest.split_once("): ")?.1)?.0, id))
    };
    entries.filter_map(entry).collect()
}

/// Parses the quoted string at the start of `text`, and returns it with the rest. A JSON parser
/// will do, since JSON has Rust's common escapes.
fn quoted(text: &str) -> Option<(String, &str)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter();
    let first = strings.next()?.ok()?;
    Some((first, &text[strings.byte_offset()..]))
}
