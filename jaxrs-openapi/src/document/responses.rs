//! Builds an operation's Responses Object from its replies.

use std::collections::BTreeMap;

use http::{Method, StatusCode};
use jaxrs_core::model::{EntityKind, ReturnKind};
use jaxrs_core::spi::ErrorFormatModel;
use jaxrs_core::{MediaType, Problem};
use serde_json::{Map, Value, json};

use super::content::content;
use super::declaration::Declaration;
use super::json::trimmed;
use super::operation::Endpoint;
use super::reply::{Body, Reply, Statuses};
use super::schemas::Schemas;
use super::statuses::replies;
use super::unite;

const PROBLEM: &str = "application/problem+json";

pub(super) fn responses(endpoint: &Endpoint<'_>, has_body: bool, schemas: &mut Schemas) -> Value {
    let mut by_status = BTreeMap::<Statuses, Vec<Reply>>::new();
    for reply in replies(endpoint, has_body) {
        let sent = match (&reply.body, reply.statuses, endpoint.providers.error_format) {
            (Body::Problem(_), Statuses::One(code), Some(format)) => {
                Statuses::One(format.status(code))
            }
            _ => reply.statuses,
        };
        by_status.entry(sent).or_default().push(reply);
    }
    let responses = by_status.iter();
    responses
        .map(|(sent, replies)| (sent.to_string(), response(endpoint, replies, schemas)))
        .collect()
}

/// Merges all the replies that share one status into a Response Object.
fn response(endpoint: &Endpoint<'_>, replies: &[Reply], schemas: &mut Schemas) -> Value {
    let mut response = Value::Null;
    for reply in replies {
        let content = body(endpoint, reply, schemas);
        let headers = headers(endpoint, reply, !content.is_empty(), schemas);
        let own = trimmed(json!({ "headers": headers, "content": content }));
        response = unite::described(response, own);
    }
    if replies
        .iter()
        .any(|reply| matches!(reply.body, Body::Unknown))
    {
        allow_any_body(&mut response["content"]);
    }
    if endpoint.verb == Method::HEAD {
        response["content"] = Value::Null;
    }
    let mut response = trimmed(response);
    response["description"] = description(replies).into();
    response
}

fn description(replies: &[Reply]) -> String {
    let mut texts: Vec<&str> = Vec::new();
    for text in replies
        .iter()
        .filter_map(|reply| reply.description.as_deref())
    {
        if !texts.contains(&text) {
            texts.push(text);
        }
    }
    match replies.first() {
        Some(first) if texts.is_empty() => first.statuses.phrase().to_owned(),
        _ => texts.join(" "),
    }
}

/// Makes each schema allow any body. A listed media type takes precedence over `*/*`, so its schema
/// has to allow the unknown body too.
fn allow_any_body(content: &mut Value) {
    for (media_type, entry) in content.as_object_mut().into_iter().flatten() {
        if let Some(schema) = entry.get_mut("schema").filter(|_| media_type != PROBLEM) {
            *schema = json!({ "anyOf": [schema.take(), {}] });
        }
    }
}

fn body(endpoint: &Endpoint<'_>, reply: &Reply, schemas: &mut Schemas) -> Map<String, Value> {
    match (&reply.body, endpoint.providers.error_format) {
        (Body::None, _) => Map::new(),
        (Body::Own, _) => {
            let returns = endpoint.method().returns();
            let entity = returns.entity();
            // The method returns an `Entity`, which may be of any type.
            if returns.kind() == ReturnKind::Entity && entity.is_none() {
                return anything();
            }
            let kind = entity.map_or(EntityKind::Value, |entity| entity.kind());
            let schema = entity.and_then(|entity| schemas.output(entity.value_type()));
            content(endpoint.method().produces(), kind, schema.as_ref(), schemas)
        }
        (Body::Problem(_), Some(format)) => formatted(format, schemas),
        (Body::Problem(_), None) => {
            // Without an example, a documentation page would invent one that has every optional
            // member.
            let code = reply
                .statuses
                .code()
                .unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
            let body = json!({ "schema": schemas.problem(), "example": Problem::new(code) });
            Map::from_iter([(PROBLEM.to_owned(), body)])
        }
        (Body::Typed(schema, types), _) => {
            let schema = schemas.annotated(*schema);
            content(types, EntityKind::Value, Some(&schema), schemas)
        }
        (Body::Text, _) => content(&[MediaType::TEXT_PLAIN], EntityKind::Text, None, schemas),
        (Body::Unknown, _) => anything(),
    }
}

fn anything() -> Map<String, Value> {
    Map::from_iter([("*/*".to_owned(), json!({}))])
}

fn formatted(format: ErrorFormatModel<'_>, schemas: &mut Schemas) -> Map<String, Value> {
    let declarations = Declaration::of_provider(format.provider());
    let schema = match declarations
        .filter_map(|one| one.operation.error_body)
        .last()
    {
        Some(declared) => Some(schemas.annotated(declared)),
        None if format.body_type().is::<Problem>() => Some(schemas.problem()),
        None => schemas.output(format.body_type()),
    };
    content(
        &format.media_types(),
        EntityKind::Value,
        schema.as_ref(),
        schemas,
    )
}

fn headers(
    endpoint: &Endpoint<'_>,
    reply: &Reply,
    has_content: bool,
    schemas: &mut Schemas,
) -> Map<String, Value> {
    let code = reply.statuses.code().map_or(0, |code| code.as_u16());
    let returns = endpoint.method().returns();
    // Only a method that returns a `Response` can set a Location header.
    let lacks_headers =
        returns.kind() != ReturnKind::Response && returns.statuses().contains(&code);
    let has_tag = code == 304 || (reply.statuses.is_success() && has_content);
    let implied = [
        (
            matches!(code, 201 | 301..=303 | 307 | 308) && !lacks_headers,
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
    let mut headers = Map::new();
    for (_, name, text) in implied.into_iter().filter(|(applies, ..)| *applies) {
        let header = json!({ "description": text, "schema": { "type": "string" } });
        headers.insert(name.to_owned(), header);
    }
    for (only, header) in endpoint.annotations().flat_map(|one| &one.headers) {
        if only.is_none_or(|only| reply.statuses == Statuses::One(only)) {
            let schema = schemas.annotated(header.schema);
            headers.retain(|name, _| !name.eq_ignore_ascii_case(&header.name));
            let described = json!({ "description": header.description, "schema": schema });
            headers.insert(header.name.clone(), described);
        }
    }
    headers
}
