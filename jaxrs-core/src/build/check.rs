//! Checks for mistakes that the macros cannot see, because they involve several resources.

use std::collections::BTreeSet;

use jaxrs_syntax::{FULL_QUALITY, MediaType, PathPattern};
use rustc_hash::FxHashSet;

use crate::application::Mistakes;
use crate::model::{ApplicationModel, ParamModel, ParamSource, ResourceModel};
use crate::routing::{Route, Table};

/// Reports methods that no request can tell apart, and locators that share a template.
pub(super) fn conflicts(table: &Table, mistakes: &mut Mistakes) {
    for group in Table::groups(table.routes()) {
        for (at, route) in group.iter().enumerate() {
            let Some(other) = group[..at].iter().find(|other| is_ambiguous(other, route)) else {
                continue;
            };
            let (path, place) = (
                if route.label.is_empty() {
                    "/"
                } else {
                    route.label
                },
                other.method().location,
            );
            let what = match route.method().http_method() {
                Some(verb) => format!(
                    "no request can tell it from `{}` ({place}): both serve {verb} {path}\n\
                     help: give one of them another path, verb, `#[consumes]` or `#[produces]`{}",
                    other.name(),
                    match names_charset(route) || names_charset(other) {
                        true => "; a `charset` does not count",
                        false => "",
                    }
                ),
                None => format!(
                    "it and `{}` ({place}) are both locators for {path}\nhelp: keep one of them",
                    other.name()
                ),
            };
            mistakes.add(route.name(), route.method().location, what);
        }
    }
}

fn names_charset(route: &Route) -> bool {
    let produced = route.produces.iter().map(|(one, _)| one);
    produced
        .chain(&route.consumes)
        .any(|one| one.charset().is_some())
}

fn is_ambiguous(a: &Route, b: &Route) -> bool {
    fn keys<'a>(types: impl Iterator<Item = (&'a MediaType, u16)>) -> BTreeSet<(String, u16)> {
        let keys: BTreeSet<_> = types
            .map(|(media_type, qs)| (media_type.routing_key(), qs))
            .collect();
        if keys.is_empty() {
            [("*/*".to_owned(), FULL_QUALITY)].into()
        } else {
            keys
        }
    }
    let [consumes_a, consumes_b] =
        [a, b].map(|route| keys(route.consumes.iter().map(|one| (one, FULL_QUALITY))));
    let [produces_a, produces_b] =
        [a, b].map(|route| keys(route.produces.iter().map(|(one, qs)| (one, *qs))));
    let is_tie = || !consumes_a.is_disjoint(&consumes_b) && !produces_a.is_disjoint(&produces_b);
    a.method().http_method == b.method().http_method && (a.is_locator() || is_tie())
}

/// Reports required path parameters that are missing from the templates of some route to their
/// method.
pub(super) fn path_variables(model: &ApplicationModel, mistakes: &mut Mistakes) {
    let mut visited = FxHashSet::default();
    let mut pending: Vec<(&ResourceModel, BTreeSet<&str>, String)> = Vec::new();
    for root in model.roots() {
        let (bound, path) = extended(&BTreeSet::new(), "", root.pattern.as_ref());
        pending.push((root, bound, path));
    }
    pending.reverse();
    while let Some((resource, above, path)) = pending.pop() {
        for method in &resource.methods {
            let (bound, path) = extended(&above, &path, Some(&method.pattern));
            let is_unbound = |one: &&ParamModel| {
                one.source == ParamSource::Path && one.is_required && !bound.contains(one.name)
            };
            for name in resource
                .fields
                .iter()
                .chain(&method.parameters)
                .filter(is_unbound)
                .map(ParamModel::name)
            {
                let path = if path.is_empty() { "/" } else { &path };
                let what = format!(
                    "it needs the path parameter `{name}`, which the route {path} does not have\n\
                     help: add `{{{name}}}` to a template on that route, or make the parameter an `Option`"
                );
                mistakes.add(
                    format_args!("{}::{}", resource.resource_type, method.name),
                    method.location,
                    what,
                );
            }
            if let Some(sub) = method
                .returns
                .sub_resource
                .and_then(|sub| model.sub_resource(sub))
                && visited.insert((sub.resource_type.id, bound.clone()))
            {
                pending.push((sub, bound, path));
            }
        }
    }
}

fn extended<'a>(
    bound: &BTreeSet<&'a str>,
    path: &str,
    pattern: Option<&'a PathPattern>,
) -> (BTreeSet<&'a str>, String) {
    let names = pattern
        .into_iter()
        .flat_map(PathPattern::variables)
        .map(|variable| variable.name());
    (
        bound.iter().copied().chain(names).collect(),
        format!("{path}{}", pattern.map_or("", PathPattern::route)),
    )
}
