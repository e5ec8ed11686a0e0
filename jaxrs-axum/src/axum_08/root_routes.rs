//! The routes for an application that shares the root with its host.
//!
//! One wildcard would swallow the host's fallback, and a fallback would escape its `route_layer`.
//! So the templates become axum routes, as closely as axum can say them.

use std::collections::{BTreeMap, BTreeSet};

use jaxrs_core::{Application, spi};

use super::wildcard::REST;

#[derive(Default)]
struct Node<'a> {
    literals: BTreeMap<&'a str, Node<'a>>,
    /// With the name of the first variable met there.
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
            // axum refuses these as its own old syntax.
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
                // With matrix parameters.
                routes.insert(format!("{path}/{literal};{}", *REST));
                node.collect(&format!("{path}/{literal}"), routes);
            }
        }
        if let Some((name, node)) = &self.variable {
            node.collect(&format!("{path}/{{{name}}}"), routes);
        }
    }
}

/// axum compares bytes, and clients differ in how they spell an escape.
fn with_lower_case_escapes(literal: &str) -> String {
    let mut spelt = literal.to_owned();
    for (at, _) in literal.match_indices('%') {
        if let Some(escape) = spelt.get_mut(at..at + 3) {
            escape.make_ascii_lowercase();
        }
    }
    spelt
}
