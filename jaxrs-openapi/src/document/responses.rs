//! The statuses of an operation: its method's, its errors' and the framework's own.

use std::collections::BTreeMap;

use http::{Method, StatusCode};
use jaxrs_core::model::{EntityKind, ParamSource, ReturnKind};
use jaxrs_core::{MediaType, Problem, spi};
use serde_json::{Map, Value, json};

use super::content::content;
use super::json::trimmed;
use super::operation::Endpoint;
use super::path::VariableKind;
use super::schemas::Schemas;
use crate::annotation::Status;

const PROBLEM: &str = "application/problem+json";

pub(super) fn responses(endpoint: &Endpoint<'_>, has_body: bool, schemas: &mut Schemas) -> Value {
    let declared = || endpoint.annotations.iter().flat_map(|one| &one.statuses);
    let returns = endpoint.method().returns();
    let mut statuses = BTreeMap::new();
    for (code, description) in inferred(endpoint, has_body) {
        let Ok(code) = StatusCode::from_u16(code) else {
            continue;
        };
        let description = description
            .or(code.canonical_reason())
            .unwrap_or("An error.")
            .to_owned();
        statuses.insert(
            code,
            Status {
                code,
                description,
                entity: None,
            },
        );
    }
    for status in declared() {
        statuses.insert(status.code, status.clone());
    }

    let mut responses = BTreeMap::new();
    for (code, status) in &statuses {
        responses.insert(
            code.as_str().to_owned(),
            response(endpoint, status, schemas),
        );
    }
    let chooses_status = returns.kind() == ReturnKind::Response
        && !declared().any(|one| one.code.is_success() || one.code.is_redirection());
    let has_opaque_error = endpoint.route.steps().any(|(_, step)| {
        step.returns().is_fallible() && step.returns().error_statuses().is_empty()
    });
    if chooses_status {
        let success = Status {
            code: StatusCode::OK,
            description: "Success.".to_owned(),
            entity: None,
        };
        responses.insert("2XX".to_owned(), response(endpoint, &success, schemas));
    }
    if chooses_status || has_opaque_error {
        let mut content = problem(StatusCode::INTERNAL_SERVER_ERROR, schemas);
        if chooses_status {
            content.extend(own_content(endpoint, schemas));
        }
        let other = json!({ "description": "Another status.", "content": content });
        responses.insert("default".to_owned(), other);
    }
    if endpoint.verb == Method::HEAD {
        for response in responses.values_mut().filter_map(Value::as_object_mut) {
            response.remove("content");
        }
    }
    responses.into_iter().collect()
}

/// Later entries replace earlier ones. Without a description, the status's phrase serves.
fn inferred(endpoint: &Endpoint<'_>, has_body: bool) -> Vec<(u16, Option<&'static str>)> {
    let (method, steps) = (endpoint.method(), || {
        endpoint.route.steps().map(|(_, step)| step)
    });
    let returns = method.returns();
    let is_parsed_from_uri = endpoint.parameters.iter().any(|parameter| {
        matches!(parameter.source(), ParamSource::Query | ParamSource::Matrix)
            && !parameter.value_type().is::<String>()
    });
    let mut variables = endpoint.path.variables.iter();
    let may_be_missing = variables.any(|one| matches!(one.kind, VariableKind::Template { .. }))
        || steps().any(|step| step.returns().is_optional())
        || (is_parsed_from_uri && !spi::bad_query_is_bad_request(endpoint.app));
    let negotiates = !method.produces().is_empty() || returns.kind() == ReturnKind::Response;
    let is_guarded = !endpoint.callers.roles().is_empty();
    let (is_conditional, has_ranges) = (endpoint.is_conditional(), endpoint.serves_ranges());
    let bad_request = match steps().any(|step| step.is_validated()) {
        true => "The request is malformed, or breaks a validation rule.",
        false => "The request is malformed.",
    };
    let own = [
        (returns.kind() == ReturnKind::Entity, 200, "Success."),
        (returns.kind() == ReturnKind::Nothing, 204, "Success."),
        (has_ranges, 206, "The range that was asked for."),
        (
            is_conditional && endpoint.is_read(),
            304,
            "The client's copy is current.",
        ),
        (true, 400, bad_request),
        (is_guarded, 401, "Valid credentials are needed."),
        (is_guarded, 403, "The caller lacks a role."),
        (may_be_missing, 404, "Nothing is at this URI."),
        (negotiates, 406, "No type on offer is acceptable."),
        (has_body, 408, "The body stalled."),
        (
            is_conditional,
            412,
            "The resource is not as a precondition expects.",
        ),
        (has_body, 413, "The body is too large."),
        (
            has_body,
            415,
            "The body's type or encoding is not supported.",
        ),
        (has_ranges, 416, "The range lies outside the file."),
        (true, 500, "The server failed."),
    ];
    let derived = steps().flat_map(|step| step.returns().error_statuses());
    let own = own.into_iter().filter(|(applies, ..)| *applies);
    derived
        .map(|&code| (code, None))
        .chain(own.map(|(_, code, description)| (code, Some(description))))
        .collect()
}

fn response(endpoint: &Endpoint<'_>, status: &Status, schemas: &mut Schemas) -> Value {
    let code = status.code.as_u16();
    let content = match (status.entity, code) {
        (Some(entity), _) => {
            let schema = schemas.annotated(entity);
            // An error's response is not negotiated by what the method declares.
            let types = match endpoint.method().produces() {
                declared @ [_, ..] if status.code.is_success() => declared.to_vec(),
                _ => vec![MediaType::APPLICATION_JSON],
            };
            content(&types, EntityKind::Value, Some(&schema), schemas)
        }
        (None, 400..) => problem(status.code, schemas),
        (None, 200..=203 | 206..300) => own_content(endpoint, schemas),
        (None, _) => Map::new(),
    };
    let has_tag = code == 304 || (status.code.is_success() && !content.is_empty());
    let headers = [
        (
            matches!(code, 201 | 301..=303 | 307 | 308),
            "Location",
            "Where the resource is.",
        ),
        (
            has_tag && endpoint.is_conditional(),
            "ETag",
            "The tag for If-Match and If-None-Match.",
        ),
        (code == 206, "Content-Range", "Which bytes these are."),
        (code == 401, "WWW-Authenticate", "How to authenticate."),
    ];
    let headers = headers
        .into_iter()
        .filter(|(applies, ..)| *applies)
        .map(|(_, name, text)| {
            (
                name,
                json!({ "description": text, "schema": { "type": "string" } }),
            )
        });
    let mut response = trimmed(json!({ "headers": Value::from_iter(headers), "content": content }));
    response["description"] = status.description.as_str().into();
    response
}

fn own_content(endpoint: &Endpoint<'_>, schemas: &mut Schemas) -> Map<String, Value> {
    let entity = endpoint.method().returns().entity();
    let kind = entity.map_or(EntityKind::Value, |entity| entity.kind());
    let schema = entity.and_then(|entity| schemas.output(entity.value_type()));
    content(endpoint.method().produces(), kind, schema.as_ref(), schemas)
}

/// Without an example, a page would show a made-up one with every member that a problem can have.
fn problem(code: StatusCode, schemas: &Schemas) -> Map<String, Value> {
    let body = json!({ "schema": schemas.problem(), "example": Problem::new(code) });
    Map::from_iter([(PROBLEM.to_owned(), body)])
}
