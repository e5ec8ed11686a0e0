//! Collects the replies that an operation can send: those of its method, its errors, its providers
//! and jaxrs itself.

use http::StatusCode;
use jaxrs_core::model::{ParamSource, ReturnKind};
use jaxrs_core::spi;

use super::declaration::Declaration;
use super::errors;
use super::operation::Endpoint;
use super::path::VariableKind;
use super::reply::{Body, Origin, Reply, Statuses};
use crate::annotation::{Status, StatusEntity};

pub(super) fn replies(endpoint: &Endpoint<'_>, has_body: bool) -> Vec<Reply> {
    let mut replies = inferred(endpoint, has_body);
    let statuses = |of_provider: bool| {
        let declarations = endpoint.declarations.iter();
        declarations
            .filter(move |one| one.provider.is_some() == of_provider)
            .flat_map(|one| {
                one.operation
                    .statuses
                    .iter()
                    .map(move |status| (one, status))
            })
    };
    // A status declared on the route replaces the inferred one, except that jaxrs's own errors keep
    // their bodies. A status declared on a provider is only added.
    for (declaration, status) in statuses(false) {
        let has_own_body = !matches!(status.entity, StatusEntity::Usual);
        replies.retain(|known| {
            let is_problem = matches!(known.body, Body::Problem(Origin::HttpError | Origin::Any));
            known.statuses != Statuses::One(status.code) || (has_own_body && is_problem)
        });
        replies.push(declared(endpoint, declaration, status));
    }
    let names_success = !endpoint.method().returns().statuses().is_empty()
        || statuses(false).any(|(_, one)| one.code.is_success() || one.code.is_redirection());
    replies.extend(
        statuses(true).map(|(declaration, status)| declared(endpoint, declaration, status)),
    );
    if endpoint.method().returns().kind() == ReturnKind::Response && !names_success {
        replies.extend([
            Reply::new(Statuses::AnySuccess, Body::Own),
            Reply::new(Statuses::Others, Body::Problem(Origin::Any)),
            Reply::new(Statuses::Others, Body::Own),
        ]);
    }
    errors::complete(endpoint, &mut replies);
    replies
}

fn declared(endpoint: &Endpoint<'_>, declaration: &Declaration<'_>, status: &Status) -> Reply {
    let mut reply = default_reply(status.code, Origin::Any);
    reply.description = Some(status.description.clone());
    match (status.entity, endpoint.method().produces()) {
        (StatusEntity::Usual, _) => {}
        (StatusEntity::None, _) => reply.body = Body::None,
        // The method's `#[produces]` applies only to the method's own 2xx responses.
        (StatusEntity::Of(schema), produces @ [_, ..])
            if status.code.is_success() && declaration.provider.is_none() =>
        {
            reply.body = Body::Typed(schema, produces.to_vec());
        }
        (StatusEntity::Of(schema), _) => {
            reply.body = Body::Typed(schema, declaration.media_types())
        }
    }
    reply
}

/// A reply with the usual body for `code`. For an error status, `origin` is the problem's origin.
fn default_reply(code: StatusCode, origin: Origin) -> Reply {
    let body = match code.as_u16() {
        400.. => Body::Problem(origin),
        200..=203 | 206..300 => Body::Own,
        _ => Body::None,
    };
    Reply::new(Statuses::One(code), body)
}

/// The replies that follow from the return types, and those that jaxrs itself may send.
fn inferred(endpoint: &Endpoint<'_>, has_body: bool) -> Vec<Reply> {
    let (method, steps) = (endpoint.method(), || {
        endpoint.route.steps().map(|(_, step)| step)
    });
    let (returns, needs) = (method.returns(), &endpoint.needs);
    let is_parsed_from_uri = endpoint.parameters.iter().any(|parameter| {
        matches!(parameter.source(), ParamSource::Query | ParamSource::Matrix)
            && !parameter.value_type().is::<String>()
    });
    let mut variables = endpoint.path.variables.iter();
    let may_be_missing = variables.any(|one| matches!(one.kind, VariableKind::Template { .. }))
        || needs.returns.iter().any(|one| one.is_optional())
        || (is_parsed_from_uri && !spi::bad_query_is_bad_request(endpoint.app));
    let negotiates = !method.produces().is_empty() || returns.kind() == ReturnKind::Response;
    let is_guarded = endpoint.callers.needs_authentication();
    let forbidden = match endpoint.callers.roles() {
        [] => "The caller is authenticated, but may not do this.",
        _ => "The caller lacks a role.",
    };
    let (is_conditional, has_ranges) = (endpoint.is_conditional(), endpoint.serves_ranges());
    let bad_request = match steps().any(|step| step.is_validated()) {
        true => "The request is malformed, or breaks a validation rule.",
        false => "The request is malformed.",
    };
    let own = [
        (has_ranges, 206, "The range that was asked for."),
        (
            is_conditional && endpoint.is_read(),
            304,
            "The client's copy is current.",
        ),
        (true, 400, bad_request),
        (is_guarded, 401, "Valid credentials are needed."),
        (is_guarded, 403, forbidden),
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
        (needs.may_time_out, 503, "The request took too long."),
        (needs.meets_cap, 503, "The server has too many requests."),
    ];
    let own = own.into_iter().filter(|(applies, ..)| *applies);
    let own = own.filter_map(|(_, code, description)| {
        // A panic also gives a 500, and no mapper sees a panic.
        let origin = if code == 500 {
            Origin::Any
        } else {
            Origin::HttpError
        };
        Some(Reply {
            description: Some(description.to_owned()),
            ..default_reply(StatusCode::from_u16(code).ok()?, origin)
        })
    });
    let successes = match (returns.statuses(), returns.kind()) {
        ([], ReturnKind::Entity) => &[200],
        ([], ReturnKind::Nothing) => &[204],
        (declared, _) => declared,
    };
    let derived = needs
        .returns
        .iter()
        .flat_map(|one| endpoint.providers.derived_statuses(one));
    let typed = successes.iter().chain(derived).filter_map(|&code| {
        let code = StatusCode::from_u16(code).ok()?;
        Some(match returns.kind() {
            ReturnKind::Entity if code.is_redirection() => {
                Reply::new(Statuses::One(code), Body::Own)
            }
            _ => default_reply(code, Origin::Derived),
        })
    });
    typed.chain(own).collect()
}
