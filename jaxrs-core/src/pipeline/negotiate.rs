//! Fills in what a response has left to the framework: its type, Vary and links.

use std::sync::atomic::Ordering;

use http::StatusCode;
use http::header::{CONTENT_TYPE, LINK, LOCATION, VARY};
use jaxrs_syntax::MediaType;

use crate::entity::Kind;
use crate::formats::prepare_file;
use crate::headers::{add_vary, add_varying};
use crate::media::header_value;
use crate::model::Annotations;
use crate::routing::{Choice, not_acceptable};
use crate::{EntityType, Error, HttpError, RequestContext, Response};

/// Running it again changes only what a filter has replaced since.
pub(super) async fn complete(
    cx: &mut RequestContext,
    response: &mut Response,
) -> Result<(), Error> {
    resolve_links(cx, response)?;
    let is_methods_own = !matches!(cx.choice, Choice::BestEffort);
    let has_content = response.entity_ref().is_some() || cx.is_head;
    let mut varies = cx.had_alternatives
        && ((is_methods_own && has_content) || response.status() == StatusCode::NOT_MODIFIED);
    if let Some(entity) = response
        .entity_ref()
        .filter(|_| !response.headers().contains_key(CONTENT_TYPE))
    {
        let (media_type, had_alternatives) =
            choose_media_type(cx, entity.entity_type(), response.status())?;
        response
            .headers_mut()
            .insert(CONTENT_TYPE, header_value(&media_type));
        varies |= had_alternatives;
    }
    if varies && !response.headers().contains_key(VARY) {
        add_vary(response.headers_mut(), "Accept");
    }
    match cx.varying.load(Ordering::Relaxed) {
        0 => {}
        varying => add_varying(response.headers_mut(), varying),
    }
    // Whatever a filter puts in this response's place was not negotiated for.
    cx.forget_negotiation();
    prepare_file(cx, response).await
}

fn resolve_links(cx: &RequestContext, response: &mut Response) -> Result<(), Error> {
    let Some(head) = response.existing_head() else {
        return Ok(());
    };
    if let Some(error) = head.error.take() {
        return Err(error);
    }
    if head.location.is_none() && head.links.is_empty() {
        return Ok(());
    }
    let base = cx.routing.link_base();
    if let Some(location) = head.location.take() {
        let location = base.base.resolve(&location.render(Some(&base))?);
        head.headers
            .insert(LOCATION, String::from(location).try_into()?);
    }
    for link in std::mem::take(&mut head.links) {
        head.headers
            .try_append(LINK, link.to_header_value(&base)?)?;
    }
    Ok(())
}

/// §3.8. Also says whether the entity's writers had other types on offer.
fn choose_media_type(
    cx: &RequestContext,
    entity: EntityType,
    status: StatusCode,
) -> Result<(MediaType, bool), HttpError> {
    let offers = cx
        .routing
        .endpoint_route()
        .map_or(&[][..], |route| &route.offers);
    match &cx.choice {
        _ if entity.kind() == Kind::Problem => {}
        Choice::Offer(at) => return Ok((offers[*at].media_type.clone(), false)),
        Choice::Narrowed(media_type) => return Ok((MediaType::clone(media_type), false)),
        Choice::Unresolved => {
            return Err(not_acceptable(
                offers.iter().map(|offer| offer.media_type.essence()),
            ));
        }
        Choice::ByEntity | Choice::BestEffort => {}
    }
    let (workers, annotations) = (&cx.routing.app.0.workers, annotations(cx));
    let (offers, accept) = (
        workers.offers(entity, &annotations),
        cx.accept().unwrap_or_default(),
    );
    // A 406 would hide an error, or the lack of any writer, from whoever needs to see it.
    let may_refuse =
        matches!(cx.choice, Choice::ByEntity) && status.is_success() && !offers.is_empty();
    let media_type = match accept.best_of(&offers) {
        Some(media_type) => media_type,
        None if may_refuse => {
            return Err(not_acceptable(
                offers.iter().map(|(offer, _)| offer.essence()),
            ));
        }
        None => workers.default_media_type(entity, &annotations),
    };
    Ok((media_type, offers.len() > 1))
}

pub(super) fn annotations(cx: &RequestContext) -> Annotations {
    cx.routing
        .endpoint_route()
        .map(|route| route.method().annotations.clone())
        .unwrap_or_default()
}
