use std::collections::HashMap;
use std::fmt;

/// With up to this many names, a linear search is faster than hashing.
const SCAN_LIMIT: usize = 16;

/// A map from names to one or more values each. It holds query, matrix, path and form parameters.
///
/// Names are case-sensitive and stay in the order they were first seen. Two maps are equal if
/// they hold the same lists of values, whatever the order of their names.
///
/// ```
/// # use jaxrs_syntax::MultiMap;
/// let map = MultiMap::from_iter([("tag", "a"), ("size", "9"), ("tag", "b")]);
/// assert_eq!(map.get("tag"), Some("a"));
/// assert_eq!(map.get_all("tag"), ["a", "b"]);
/// ```
#[doc(alias = "MultivaluedMap")]
#[derive(Clone, Default)]
pub struct MultiMap {
    entries: Vec<(String, Vec<String>)>,
    /// Maps each name to its position in `entries`. Built only past [`SCAN_LIMIT`] names.
    index: Option<HashMap<String, usize>>,
}

impl MultiMap {
    /// Creates an empty map, without allocating.
    pub const fn new() -> Self {
        Self {
            entries: Vec::new(),
            index: None,
        }
    }

    /// Adds a value after those that `name` already has.
    #[doc(alias = "add")]
    pub fn append(&mut self, name: impl Into<String>, value: impl Into<String>) {
        let (name, value) = (name.into(), value.into());
        if let Some(position) = self.position(&name) {
            self.entries[position].1.push(value);
            return;
        }
        self.entries.push((name, vec![value]));
        if self.entries.len() > SCAN_LIMIT {
            let index = self.index.get_or_insert_default();
            for (position, (name, _)) in self.entries.iter().enumerate().skip(index.len()) {
                index.insert(name.clone(), position);
            }
        }
    }

    /// The first value of `name`.
    #[doc(alias = "getFirst")]
    pub fn get(&self, name: &str) -> Option<&str> {
        self.get_all(name).first().map(String::as_str)
    }

    /// Every value of `name`, in order; empty if the name is absent.
    pub fn get_all(&self, name: &str) -> &[String] {
        self.position(name)
            .map_or(&[], |position| &self.entries[position].1)
    }

    /// Whether `name` has a value.
    pub fn contains_key(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    /// Each name with its values, in the order the names were first seen.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.entries
            .iter()
            .map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    /// The number of distinct names.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    fn position(&self, name: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index.get(name).copied(),
            None => self.entries.iter().position(|(known, _)| known == name),
        }
    }
}

impl PartialEq for MultiMap {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self
                .iter()
                .all(|(name, values)| other.get_all(name) == values)
    }
}

impl Eq for MultiMap {}

impl fmt::Debug for MultiMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

impl<K: Into<String>, V: Into<String>> Extend<(K, V)> for MultiMap {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, pairs: I) {
        for (name, value) in pairs {
            self.append(name, value);
        }
    }
}

impl<K: Into<String>, V: Into<String>> FromIterator<(K, V)> for MultiMap {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = Self::new();
        map.extend(pairs);
        map
    }
}
