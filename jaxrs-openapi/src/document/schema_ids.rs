//! Which type each of a generator's definitions is for.
//!
//! schemars numbers the types that share a name in the order in which it meets them, and has no
//! method that leads back from a name to its `schema_id`. Its `Debug` output has the table, so that
//! is read. Should it change, each name stands for its own id, and the numbers stay.

use std::collections::BTreeMap;

use schemars::SchemaGenerator;

use super::names::without_modules;

pub(super) struct Identity {
    /// The type's `schema_id`, which for a derived one is its path.
    pub(super) id: String,
    /// Its `schema_name`.
    pub(super) name: String,
}

/// By the name of the definition.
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
        // A name such as `Page_for_{T}` is not in the id, but a namesake has it without a number.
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

/// The string that `text` starts with, and what follows it. JSON has the usual escapes of Rust.
fn quoted(text: &str) -> Option<(String, &str)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter();
    let first = strings.next()?.ok()?;
    Some((first, &text[strings.byte_offset()..]))
}
