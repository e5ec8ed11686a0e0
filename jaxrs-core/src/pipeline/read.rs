//! The request's body, on its way to a method's arguments.

use std::sync::Arc;

use bytes::Bytes;

use crate::context::Form;
use crate::formats::checked_form;
use crate::util::BoxFuture;
use crate::workers::{ReaderInterceptorContext, Scope};
use crate::{Entity, EntityType, Error, MediaType, RequestContext};

/// Reads the request's body through the reader interceptors and the reader.
pub(crate) fn read_entity(
    cx: &mut RequestContext,
    entity_type: EntityType,
) -> BoxFuture<'_, Result<Entity, Error>> {
    Box::pin(async move {
        let (app, chains, input) = (
            cx.routing.app.clone(),
            Arc::clone(cx.routing.chains()),
            cx.input.take(),
        );
        let annotations = cx
            .routing
            .hops
            .last()
            .map(|hop| hop.route.entity_annotations.clone())
            .unwrap_or_default();
        let (workers, interceptors) = (&app.0.workers, &chains.reader_interceptors);
        ReaderInterceptorContext::new(
            workers,
            interceptors,
            Scope::Request(cx),
            entity_type,
            annotations,
            input,
        )?
        .proceed()
        .await
    })
}

/// A body of another type is left alone, and has no form parameters.
pub(super) async fn load_form(cx: &mut RequestContext) -> Result<(), Error> {
    let media_type = cx
        .media_type()?
        .unwrap_or(MediaType::APPLICATION_FORM_URLENCODED);
    let is = |form: MediaType| media_type.essence() == form.essence();
    let is_multipart = cfg!(feature = "multipart") && is(MediaType::MULTIPART_FORM_DATA);
    if cx.form.is_some() || !(is_multipart || is(MediaType::APPLICATION_FORM_URLENCODED)) {
        return Ok(());
    }
    let body: Bytes = read_entity(cx, EntityType::custom::<Bytes>())
        .await?
        .expect()?;
    // A locator's form parameters must not take the body from the method below it.
    cx.set_input(body.clone());
    #[cfg(feature = "multipart")]
    if is_multipart {
        let input = crate::body::BodyInput::new(body.into(), cx.input.limits);
        let mut form = crate::multipart::Multipart::new(
            input,
            &media_type,
            cx.routing.app.limits().multipart_parts,
        )?;
        let mut parts = Vec::new();
        while let Some(part) = form.next_part().await? {
            parts.push(part.into_file().await?);
        }
        cx.form = Some(Box::new(Form::Parts(parts)));
        return Ok(());
    }
    let (bytes, charset) = checked_form(body, &media_type, cx.routing.app.limits())?;
    cx.form = Some(Box::new(Form::UrlEncoded { bytes, charset }));
    Ok(())
}
