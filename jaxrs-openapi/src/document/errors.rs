//! Completes an operation's error responses: adds the errors whose statuses are unknown, and
//! applies the error mappers.

use std::collections::BTreeSet;

use jaxrs_core::model::{ProviderModel, TypeModel};
use jaxrs_core::{Error, HttpError};

use super::declaration::Declaration;
use super::operation::Endpoint;
use super::reply::{Body, Origin, Reply, Statuses};
use crate::DocumentCheck;

pub(super) fn complete(endpoint: &Endpoint<'_>, replies: &mut Vec<Reply>) {
    let mut returns = endpoint.needs.returns.iter();
    let has_opaque_error = returns.any(|one| one.is_fallible() && one.error_statuses().is_empty());
    let may_be_rejected = endpoint.needs.has_foreign_extractor;
    if has_opaque_error || may_be_rejected {
        replies.push(Reply::new(Statuses::Others, Body::Problem(Origin::Any)));
    }
    for (mapper, maps) in &endpoint.providers.mappers {
        apply_mapper(endpoint, mapper, *maps, replies);
    }
    if may_be_rejected && endpoint.providers.error_format.is_none() {
        let is_client_error = |one: Statuses| one.code().is_none_or(|code| code.is_client_error());
        add_to_errors(replies, &Body::Text, is_client_error);
    }
    let others = endpoint.declarations.iter();
    let others = others.filter(|one| !one.is_on("ErrorMapper") && !one.is_on("ErrorFormat"));
    let mut is_foreign_error_unknown = endpoint.needs.has_foreign_error;
    for declaration in others {
        if let Some(body) = error_body(declaration) {
            is_foreign_error_unknown &= declaration.provider.is_some();
            add_to_errors(replies, &body, |_| true);
        }
    }
    if is_foreign_error_unknown {
        add_to_errors(replies, &Body::Unknown, |_| true);
    }
}

fn error_body(declaration: &Declaration<'_>) -> Option<Body> {
    Some(Body::Typed(
        declaration.operation.error_body?,
        declaration.media_types(),
    ))
}

/// Applies a mapper's effect on the errors. If it has an `Operation` annotation, that is trusted.
/// If not, the mapper may answer with any body.
fn apply_mapper(
    endpoint: &Endpoint<'_>,
    mapper: &ProviderModel,
    maps: TypeModel,
    replies: &mut Vec<Reply>,
) {
    let sees_own_errors = maps.is::<HttpError>() || maps.is::<Error>();
    if !sees_own_errors && !may_fail(endpoint) {
        return;
    }
    let declarations: Vec<_> = Declaration::of_provider(mapper).collect();
    let body = match declarations.iter().rev().find_map(error_body) {
        Some(body) => body,
        None if declarations.is_empty() => Body::Unknown,
        None => return,
    };
    if !sees_own_errors {
        return add_to_errors(replies, &body, |_| true);
    }
    // Generated clients parse the first body that a status lists, whatever media type arrives. So
    // an unknown body replaces the problem instead of being listed beside it.
    let is_unknown = matches!(body, Body::Unknown);
    let has_others = replies.iter().any(|one| one.statuses == Statuses::Others);
    let mut added = Vec::from_iter(is_unknown.then(|| Reply::new(Statuses::Others, Body::Unknown)));
    for reply in replies.iter_mut().filter(|one| one.statuses.is_error()) {
        match reply.body {
            Body::Problem(origin) if is_unknown || origin == Origin::HttpError => {
                reply.body = body.clone()
            }
            Body::Problem(Origin::Derived) if !has_others => {}
            _ => added.push(Reply::new(reply.statuses, body.clone())),
        }
    }
    replies.extend(added);
}

/// Whether the route runs any user code that can return an error of its own type.
fn may_fail(endpoint: &Endpoint<'_>) -> bool {
    let raises =
        |contract: &&str| !matches!(*contract, "ErrorMapper" | "ErrorFormat" | "DynamicFeature");
    let providers = endpoint.providers.all.iter();
    // Adding a `DocumentCheck` must not change the document that it checks against.
    let providers = providers.filter(|one| !one.is::<DocumentCheck>());
    providers.flat_map(|one| one.contracts()).any(raises)
        || endpoint.needs.returns.iter().any(|one| one.is_fallible())
}

/// Adds a body that can come with any error status. It goes under each listed status as well as
/// `default`, because `default` does not cover a status that is listed.
fn add_to_errors(replies: &mut Vec<Reply>, body: &Body, applies: impl Fn(Statuses) -> bool) {
    let listed = replies
        .iter()
        .map(|reply| reply.statuses)
        .chain([Statuses::Others]);
    let errors: BTreeSet<Statuses> = listed
        .filter(|one| one.is_error() && applies(*one))
        .collect();
    replies.extend(
        errors
            .into_iter()
            .map(|statuses| Reply::new(statuses, body.clone())),
    );
}
