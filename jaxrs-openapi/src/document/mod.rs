//! From an application's model to its OpenAPI document.

mod content;
pub(crate) mod json;
mod operation;
mod parameters;
mod path;
mod responses;
mod rules;
mod schemas;
mod security;
mod unite;

use std::collections::{BTreeMap, BTreeSet};

use http::Method;
use jaxrs_core::model::RouteModel;
use jaxrs_core::{Application, spi};
use serde_json::{Map, Value, json};

use self::json::{free_name, trimmed};
use self::operation::{Endpoint, short_name};
use self::schemas::Schemas;

/// All but `info` and `servers`. With no `schemes`, those of the authenticators are used.
pub(crate) fn describe(app: &Application, mut schemes: Map<String, Value>) -> Value {
    if schemes.is_empty() {
        schemes = security::inferred_schemes(app);
    }
    let (endpoints, mut schemas) = (endpoints(app), Schemas::new());
    let mut paths = paths(&endpoints, &mut schemas, &schemes);
    let components = json!({ "schemas": schemas.finish(&mut paths), "securitySchemes": schemes });
    let mut document = trimmed(json!({
        "openapi": "3.1.0",
        "tags": tags(&endpoints),
        "components": trimmed(components),
    }));
    document["paths"] = paths;
    document
}

fn endpoints(app: &Application) -> Vec<Endpoint<'_>> {
    let shadowed: Vec<_> = spi::shadowed_methods(app).collect();
    let is_reached = |route: &RouteModel<'_>| {
        let mut steps = route.steps();
        !steps.any(|(_, step)| shadowed.iter().any(|one| std::ptr::eq(*one, step)))
    };
    let routes = app.model().routes().into_iter().filter(is_reached);
    let mut endpoints: Vec<_> = routes
        .filter_map(|route| Endpoint::new(app, route))
        .collect();
    // OpenAPI forbids paths that differ only in their variables' names, so the first names all.
    let mut names = BTreeMap::new();
    for Endpoint { path, .. } in &mut endpoints {
        let first = names.entry(path.shape()).or_insert_with(|| path.names());
        path.rename(first);
    }
    endpoints
}

fn paths(endpoints: &[Endpoint<'_>], schemas: &mut Schemas, schemes: &Map<String, Value>) -> Value {
    let (mut paths, mut ids) = (json!({}), BTreeSet::new());
    for endpoint in endpoints {
        let item = &mut paths[endpoint.path.template()];
        let resource = endpoint.route.resource();
        let is_at_own_path =
            resource.template().is_none() && endpoint.method().template().is_none();
        if is_at_own_path && !resource.docs().is_empty() {
            item["description"] = resource.docs().into();
        }
        let (place, mut operation) = (
            place(item, endpoint.verb),
            endpoint.describe(schemas, schemes),
        );
        if !place.is_null() {
            *place = unite::operations(place.take(), operation);
            continue;
        }
        // A sub-resource that several locators return has its methods on several paths.
        if let Some(Value::String(id)) = operation.get_mut("operationId") {
            *id = free_name(id, |id| ids.contains(id));
            ids.insert(id.clone());
        }
        *place = operation;
    }
    paths
}

fn place<'a>(item: &'a mut Value, verb: &Method) -> &'a mut Value {
    match verb.as_str() {
        "GET" | "PUT" | "POST" | "DELETE" | "OPTIONS" | "HEAD" | "PATCH" | "TRACE" => {
            &mut item[verb.as_str().to_lowercase()]
        }
        // OpenAPI 3.1 has no field for another verb; this extension mirrors the one in 3.2.
        other => &mut item["x-oai-additionalOperations"][other],
    }
}

/// In the order of registration. One that is a root's name has the root's doc comment.
fn tags(endpoints: &[Endpoint<'_>]) -> Vec<Value> {
    let mut tags: Vec<Value> = Vec::new();
    for name in endpoints.iter().flat_map(Endpoint::tags) {
        if tags.iter().all(|known| known["name"] != name) {
            let root = endpoints
                .iter()
                .map(Endpoint::root)
                .find(|root| short_name(root) == name);
            tags.push(trimmed(
                json!({ "name": name, "description": root.map(|root| root.docs()) }),
            ));
        }
    }
    tags
}
