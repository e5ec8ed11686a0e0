//! The axum routes for an application that is mounted at `/`.
//!
//! A single wildcard route would hide the host router's fallback, and a fallback service would not
//! be covered by its `route_layer`. So each template becomes axum routes, as closely as axum's
//! syntax allows.

use std::collections::{BTreeMap, BTreeSet};

use jaxrs_core::{Application, spi};

use super::wildcard::REST;

#[derive(Default)]
struct Node<'a> {
    literals: BTreeMap<&'a str, Node<'a>>,
    /// The child for a variable segment, with the name of the first variable seen in that place.
    variable: Option<(&'a str, Box<Node<'a>>)>,
    is_end: bool,
    is_open: bool,
}

pub(super) fn root_routes(app: &Application) -> BTreeSet<String> {
    let mut root = Node::default();
    for shape in spi::shapes(app) {
        let end = shape
            .segments
            .iter()
            .fold(&mut root, |node, segment| node.child(segment));
        end.is_end = true;
        end.is_open |= shape.is_open;
    }
    let mut routes = BTreeSet::new();
    root.collect("", &mut routes);
    routes
}

impl<'a> Node<'a> {
    fn child(&mut self, segment: &'a str) -> &mut Self {
        let name = match segment.split(['{', '}']).nth(1) {
            Some(name) => name,
            // axum rejects a segment that starts with `:` or `*`, its old syntax for variables.
            None if segment.starts_with([':', '*']) => "jaxrs_segment",
            None => return self.literals.entry(segment).or_default(),
        };
        &mut self
            .variable
            .get_or_insert_with(|| (name, Box::default()))
            .1
    }

    fn collect(&self, path: &str, routes: &mut BTreeSet<String>) {
        if self.is_end {
            routes.extend(
                [path.to_owned(), format!("{path}/")]
                    .into_iter()
                    .filter(|route| !route.is_empty()),
            );
        }
        if self.is_open {
            routes.insert(format!("{path}/{}", *REST));
            return;
        }
        for (literal, node) in &self.literals {
            for literal in BTreeSet::from([(*literal).to_owned(), with_lower_case_escapes(literal)])
            {
                // The same segment, followed by matrix parameters.
                routes.insert(format!("{path}/{literal};{}", *REST));
                node.collect(&format!("{path}/{literal}"), routes);
            }
        }
        if let Some((name, node)) = &self.variable {
            node.collect(&format!("{path}/{{{name}}}"), routes);
        }
    }
}

/// Turns `%C3%A9` into `%c3%a9`. axum compares bytes, and clients send escapes in either case.
fn with_lower_case_escapes(literal: &str) -> String {
    let mut spelt = literal.to_owned();
    for (at, _) in literal.match_indices('%') {
        if let Some(escape) = spelt.get_mut(at..at + 3) {
            escape.make_ascii_lowercase();
        }
    }
    spelt
}
