//! Completes a response's headers: links, Content-Type, Vary and validators.

use http::StatusCode;
use http::header::{CONTENT_TYPE, ETAG, LINK, LOCATION};
use jaxrs_syntax::MediaType;

use crate::entity::Kind;
use crate::headers::{add_varying, representation_etag};
use crate::media::header_value;
use crate::response::Head;
use crate::{Error, RequestContext, Response};

/// Resolves links, negotiates the media type, adds Vary and evaluates preconditions.
///
/// Returns the media type if the entity has no Content-Type yet. It is not set as a header here,
/// because the writer may still add a charset. This runs again after the response filters, and then
/// changes only what a filter has replaced.
#[inline]
pub(super) fn complete(
    cx: &mut RequestContext,
    response: &mut Response,
) -> Result<Option<MediaType>, Error> {
    let (mut is_labelled, mut is_conditional) = (false, false);
    if let Some(head) = response.existing_head() {
        if !head.is_settled() {
            is_conditional = std::mem::take(&mut head.is_conditional);
            resolve_links(cx, head)?;
        }
        is_labelled = head.headers.keys().any(|name| name == CONTENT_TYPE);
    }
    let mut varies = false;
    if cx.negotiation.had_alternatives {
        let has_content = response.entity_ref().is_some() || cx.is_head;
        let is_negotiated = cx.negotiation.choice.is_some() && has_content;
        varies = is_negotiated || response.status() == StatusCode::NOT_MODIFIED;
        if is_negotiated && let Some(alternative) = cx.negotiated_alternative() {
            set_etag_for(cx, response, alternative);
        }
    }
    let mut media_type = None;
    if let Some(entity) = response.entity_ref().filter(|_| !is_labelled) {
        let entity = entity.entity_type();
        media_type = cx
            .negotiated_type()
            .filter(|_| entity.kind() != Kind::Problem)
            .cloned();
        if media_type.is_none() {
            let agreed = cx.agree_on(entity);
            varies |= agreed.had_alternatives;
            if !agreed.is_default {
                set_etag_for(cx, response, &agreed.media_type);
            }
            media_type = Some(agreed.media_type);
        }
    }
    // Remember this, so that the second run restores it if a filter overwrites Vary.
    cx.negotiation.varies_by_accept |= varies;
    match cx.negotiation.varying() {
        0 => {}
        varying => add_varying(response.headers_mut(), varying),
    }
    // If a filter replaces the response, the negotiated type does not apply to the replacement.
    cx.negotiation.choice = None;
    if is_conditional {
        cx.revalidate(response)?;
        media_type.take_if(|_| response.entity_ref().is_none());
    }
    Ok(media_type)
}

#[inline]
pub(super) fn set_content_type(response: &mut Response, media_type: Option<MediaType>) {
    if let Some(media_type) = media_type {
        response
            .headers_mut()
            .insert(CONTENT_TYPE, header_value(&media_type));
    }
}

/// Derives the ETag for `media_type` from the method's ETag. A strong tag identifies one
/// representation, so only the default media type keeps the method's tag unchanged.
fn set_etag_for(cx: &RequestContext, response: &mut Response, media_type: &MediaType) {
    if !cx.negotiation.is_by_variant()
        && let Some(etag) = response.headers().get(ETAG)
        && let Some(etag) = representation_etag(etag, media_type)
    {
        response.headers_mut().insert(ETAG, etag);
    }
}

fn resolve_links(cx: &RequestContext, head: &mut Head) -> Result<(), Error> {
    if let Some(error) = head.error.take() {
        return Err(error);
    }
    if let Some(location) = head.location.take() {
        let location = location.to_absolute(cx.routing.link_base())?;
        head.headers
            .try_insert(LOCATION, String::from(location).try_into()?)?;
    }
    for link in std::mem::take(&mut head.links) {
        head.headers
            .try_append(LINK, link.to_header_value(cx.routing.link_base())?)?;
    }
    Ok(())
}
