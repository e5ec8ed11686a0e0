//! The routing tables: one for each root template, and one for each sub-resource type.

use std::sync::Arc;

use jaxrs_syntax::{Captures, PathPattern};
use rustc_hash::FxHashMap;

use super::Route;
use super::endpoints::Endpoints;
use super::index::{Entry, Index};
use crate::link::RootTemplates;

/// The root resources; structs that share a template share a table.
pub(crate) struct Roots(pub(super) Index<Table>);

/// The methods and locators of one sub-resource, or of the roots on one template.
pub(crate) struct Table {
    pub(super) routes: Vec<Arc<Route>>,
    own: Option<Endpoints>,
    children: Index<Child>,
}

pub(super) enum Child {
    Methods(Endpoints),
    Locator(Arc<Route>),
}

pub(super) enum Found<'a> {
    Methods(&'a Endpoints),
    Locator(&'a Arc<Route>),
}

/// Groups items by a key, keeping the order of first appearance.
fn grouped<T, K: std::hash::Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), FxHashMap::default());
    for item in items {
        let at = *places.entry(key(&item)).or_insert_with(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[at].push(item);
    }
    groups
}

impl Roots {
    pub(crate) fn new(roots: Vec<(PathPattern, Vec<Arc<Route>>)>) -> Self {
        let entries = grouped(roots, |(pattern, _)| pattern.key().to_owned())
            .into_iter()
            .map(|group| {
                let pattern = group[0].0.clone();
                let table = Table::new(group.into_iter().flat_map(|(_, routes)| routes).collect());
                Entry {
                    pattern,
                    takes_remainder: !table.children.entries().is_empty(),
                    target: table,
                }
            });
        Self(Index::new(entries.collect(), |_| false))
    }

    /// The template and table of the root that wins `path`.
    pub(crate) fn find(&self, path: &str) -> Option<(&PathPattern, &Table)> {
        self.0
            .find(path, 0, &mut Captures::new())
            .map(|(entry, _)| (&entry.pattern, &entry.target))
    }

    /// Whether `path` leads to a method or a locator of a root.
    pub(crate) fn takes(&self, path: &str) -> bool {
        let captures = &mut Captures::new();
        self.0
            .find(path, 0, captures)
            .is_some_and(|(root, end)| root.target.find(path, end, captures).is_some())
    }

    pub(crate) fn tables(&self) -> impl Iterator<Item = &Table> {
        self.0.entries().iter().map(|entry| &entry.target)
    }
}

impl RootTemplates for Roots {
    fn winner(&self, path: &str) -> Option<&PathPattern> {
        Some(self.find(path)?.0)
    }
}

impl Table {
    pub(crate) fn new(routes: Vec<Arc<Route>>) -> Self {
        let (mut own, mut children) = (None, Vec::new());
        for group in Self::groups(&routes) {
            let (pattern, is_locator) = (group[0].method().pattern.clone(), group[0].is_locator());
            let target = match is_locator {
                true => Child::Locator(Arc::clone(&group[0])),
                false if pattern.is_empty() => {
                    own = Some(Endpoints::new(group));
                    continue;
                }
                false => Child::Methods(Endpoints::new(group)),
            };
            children.push(Entry {
                pattern,
                takes_remainder: is_locator,
                target,
            });
        }
        Self {
            routes,
            own,
            children: Index::new(children, |child| matches!(child, Child::Locator(_))),
        }
    }

    /// Groups routes by template. Methods and locators with the same template are separate groups.
    pub(crate) fn groups(routes: &[Arc<Route>]) -> Vec<Vec<Arc<Route>>> {
        grouped(routes.iter().cloned(), |route| {
            (route.method().pattern.key().to_owned(), route.is_locator())
        })
    }

    pub(crate) fn routes(&self) -> &[Arc<Route>] {
        &self.routes
    }

    /// Matches `path[start..]` against this table, as in step 2 of JAX-RS §3.7.2.
    #[inline]
    pub(super) fn find(
        &self,
        path: &str,
        start: usize,
        captures: &mut Captures,
    ) -> Option<(Found<'_>, usize)> {
        if let Some(own) = self.own.as_ref().filter(|_| path.len() - start <= 1) {
            return Some((Found::Methods(own), start));
        }
        self.find_child(path, start, captures)
    }

    #[inline(never)]
    fn find_child(
        &self,
        path: &str,
        start: usize,
        captures: &mut Captures,
    ) -> Option<(Found<'_>, usize)> {
        let (entry, end) = self.children.find(path, start, captures)?;
        let found = match &entry.target {
            Child::Methods(endpoints) => Found::Methods(endpoints),
            Child::Locator(route) => Found::Locator(route),
        };
        Some((found, end))
    }
}
