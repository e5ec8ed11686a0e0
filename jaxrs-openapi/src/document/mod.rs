//! Generates the OpenAPI document from an application's model.

mod content;
mod declaration;
mod errors;
pub(crate) mod json;
mod names;
mod operation;
mod parameters;
mod path;
mod reply;
mod responses;
mod rules;
mod schema_ids;
mod schemas;
mod security;
mod statuses;
mod unite;
mod xml;

use std::collections::{BTreeMap, BTreeSet};

use http::Method;
use jaxrs_core::model::{MethodModel, RouteModel};
use jaxrs_core::{Application, spi};
use serde_json::{Map, Value, json};

use self::json::{free_name, trimmed};
use self::operation::{Endpoint, short_name};
use self::schemas::Schemas;
use self::security::Schemes;

/// Generates the whole document except `info` and `servers`. If `schemes` is empty, the
/// authenticators' security schemes are used.
pub(crate) fn describe(app: &Application, schemes: Map<String, Value>) -> Value {
    let (endpoints, mut schemas) = (endpoints(app), Schemas::new());
    let mut schemes = Schemes::new(app, schemes);
    let mut paths = paths(&endpoints, &mut schemas, &mut schemes);
    let mut schemas = schemas.finish(&mut paths);
    xml::mark_attributes(&mut paths, &mut schemas);
    let components = json!({ "schemas": schemas, "securitySchemes": schemes.finish() });
    let mut document = trimmed(json!({
        "openapi": "3.1.0",
        "tags": tags(&endpoints),
        "components": trimmed(components),
    }));
    document["paths"] = paths;
    document
}

/// The place of one route in the document.
pub(crate) struct Listing<'a> {
    /// The locators and the method.
    pub(crate) steps: Vec<&'a MethodModel>,
    pub(crate) path: String,
    pub(crate) verb: &'a Method,
}

pub(crate) fn listings(app: &Application) -> impl Iterator<Item = Listing<'_>> {
    endpoints(app).into_iter().map(|endpoint| Listing {
        steps: endpoint.route.steps().map(|(_, step)| step).collect(),
        path: endpoint.path.template(),
        verb: endpoint.verb,
    })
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
    // OpenAPI forbids paths that differ only in their variables' names, so they all take the names
    // of the first.
    let mut names = BTreeMap::new();
    for Endpoint { path, .. } in &mut endpoints {
        let first = names.entry(path.shape()).or_insert_with(|| path.names());
        path.rename(first);
    }
    name_resources(&mut endpoints);
    endpoints
}

/// Gives distinct names to resources that share one, such as `v1::Notes` and `v2::Notes`.
fn name_resources(endpoints: &mut [Endpoint<'_>]) {
    let type_name = |endpoint: &Endpoint<'_>| endpoint.route.resource().resource_type().name();
    let wanted = endpoints
        .iter()
        .map(|one| (type_name(one), one.resource_name.clone()));
    let names = names::distinct(&wanted.collect());
    for endpoint in endpoints {
        endpoint.resource_name = names[type_name(endpoint)].clone();
    }
}

fn paths(endpoints: &[Endpoint<'_>], schemas: &mut Schemas, schemes: &mut Schemes) -> Value {
    let (mut paths, mut ids) = (json!({}), BTreeSet::new());
    for endpoint in endpoints {
        let item = &mut paths[endpoint.path.template()];
        let resource = endpoint.route.resource();
        let is_at_own_path =
            resource.template().is_none() && endpoint.method().template().is_none();
        if is_at_own_path && !resource.docs().is_empty() {
            item["description"] = resource.docs().into();
        }
        let (slot, mut operation) = (
            operation_slot(item, endpoint.verb),
            endpoint.describe(schemas, schemes),
        );
        if !slot.is_null() {
            *slot = unite::operations(slot.take(), operation);
            continue;
        }
        // An `operationId` must be unique, but a sub-resource that several locators return has its
        // methods on several paths.
        if let Some(Value::String(id)) = operation.get_mut("operationId") {
            *id = free_name(id, |id| ids.contains(id));
            ids.insert(id.clone());
        }
        *slot = operation;
    }
    paths
}

/// The slot for `verb`'s operation in a Path Item Object.
pub(crate) fn operation_slot<'a>(item: &'a mut Value, verb: &Method) -> &'a mut Value {
    match verb.as_str() {
        "GET" | "PUT" | "POST" | "DELETE" | "OPTIONS" | "HEAD" | "PATCH" | "TRACE" => {
            &mut item[verb.as_str().to_lowercase()]
        }
        // OpenAPI 3.1 has no field for another verb; this extension mirrors the one in 3.2.
        other => &mut item["x-oai-additionalOperations"][other],
    }
}

/// The document's tags, in the order of registration. A tag that is a root resource's name is
/// described by that resource's doc comment.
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
