//! Makes distinct names for types that would share one. The names depend only on the types, not on
//! the order in which they were found.

use std::collections::{BTreeMap, BTreeSet};

use super::json::free_name;

/// Chooses a name for each type. `wanted` maps a type's full path, with its generic arguments, to
/// its preferred name.
///
/// If several types prefer the same name, each gets its arguments and just enough of its modules to
/// tell it from the others: `Page_Point` and `Page_Line`, or `v1_User` and `v2_User`.
pub(super) fn distinct<'a>(wanted: &BTreeMap<&'a str, String>) -> BTreeMap<&'a str, String> {
    let mut ids_by_name = BTreeMap::<&str, Vec<&str>>::new();
    for (id, name) in wanted {
        ids_by_name.entry(name).or_default().push(id);
    }
    let mut names = BTreeMap::new();
    let mut taken: BTreeSet<String> = wanted.values().cloned().collect();
    for (name, ids) in ids_by_name {
        if let [only] = ids[..] {
            names.insert(only, name.to_owned());
            continue;
        }
        taken.remove(name);
        let all: BTreeSet<&str> = ids.iter().flat_map(|id| paths(id)).collect();
        for id in ids {
            let name = free_name(&qualified(id, name, &all), |name| taken.contains(name));
            taken.insert(name.clone());
            names.insert(id, name);
        }
    }
    names
}

/// Splits a type such as `a::Page<[b::Point]>` into its paths. `[` yields the word `List`, and `(`
/// yields `Tuple`.
fn paths(id: &str) -> impl Iterator<Item = &str> {
    let is_in_path = |c: char| c.is_alphanumeric() || "_:{}".contains(c);
    id.split_inclusive(move |c| !is_in_path(c))
        .flat_map(move |piece| {
            let bracket = match piece.chars().last() {
                Some('[') => "List",
                Some('(') => "Tuple",
                _ => "",
            };
            [piece.trim_end_matches(|c| !is_in_path(c)), bracket]
        })
        .filter(|path| !path.is_empty())
}

fn qualified(id: &str, name: &str, all: &BTreeSet<&str>) -> String {
    let mut words = Vec::new();
    for (at, path) in paths(id).enumerate() {
        words.extend(shortest_ending(path, all));
        if let Some(own) = words.last_mut().filter(|_| at == 0) {
            *own = name;
        }
    }
    words.join("_")
}

/// The fewest trailing segments of `path` that tell it from every other path in `all`.
fn shortest_ending<'a>(path: &'a str, all: &BTreeSet<&str>) -> Vec<&'a str> {
    let shared = |other: &&str| {
        let pairs = path.rsplit("::").zip(other.rsplit("::"));
        pairs.take_while(|(own, other)| own == other).count()
    };
    let others = all.iter().filter(|other| **other != path);
    let count = others.map(shared).max().unwrap_or(0) + 1;
    let segments: Vec<&str> = path.split("::").collect();
    segments[segments.len().saturating_sub(count)..].to_vec()
}

/// Turns `a::Page<b::Point>` into `Page` and `Point`.
pub(super) fn without_modules(id: &str) -> Vec<&str> {
    paths(id)
        .filter_map(|path| path.rsplit("::").next())
        .collect()
}
