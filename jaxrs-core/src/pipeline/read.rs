//! Reads the request's body for a method's entity or form parameters.

use std::borrow::Cow;
use std::sync::Arc;

use bytes::Bytes;

use crate::context::{Form, LoadedForm, RawBody};
use crate::formats::checked_form;
use crate::model::ProviderModel;
use crate::util::BoxFuture;
use crate::workers::{Purpose, ReaderInterceptorContext, Scope};
use crate::{Entity, EntityType, Error, MediaType, RequestContext};

/// Reads the request's body through the reader interceptors and the reader.
pub(crate) async fn read_entity(
    cx: &mut RequestContext,
    entity_type: EntityType,
    purpose: Purpose,
) -> Result<Entity, Error> {
    let app = cx.application().clone();
    let chains = cx.routing.hold_chains(&app);
    let mut interceptors = Cow::Borrowed(&chains.reader_interceptors[..]);
    if let Some(loaded) = &cx.body.loaded {
        let has_run = |model: &Arc<_>| {
            loaded
                .intercepted_by
                .iter()
                .any(|known| Arc::ptr_eq(known, model))
        };
        interceptors.to_mut().retain(|bound| !has_run(&bound.model));
    }
    let route = cx.routing.routes().next_back();
    let annotations = route
        .map(|route| route.entity_annotations.clone())
        .unwrap_or_default();
    let media_type = ReaderInterceptorContext::label(cx.headers(), entity_type)?;
    let (input, scope) = (cx.input().take(), Scope::Request(cx));
    let mut reader = ReaderInterceptorContext::new(
        app.registry(),
        &interceptors,
        scope,
        entity_type,
        media_type,
        annotations,
        input,
    );
    reader.set_purpose(purpose);
    reader.proceed().await
}

/// Reads the body as a form, for `#[form_param]`. A body of another media type is left unread, and
/// the request then has no form parameters.
pub(super) fn load_form(cx: &mut RequestContext) -> BoxFuture<'_, Result<(), Error>> {
    Box::pin(async move {
        let media_type = cx
            .media_type()?
            .unwrap_or(MediaType::APPLICATION_FORM_URLENCODED);
        let is = |form: MediaType| media_type.essence() == form.essence();
        let is_multipart = cfg!(feature = "multipart") && is(MediaType::MULTIPART_FORM_DATA);
        if cx.body.loaded.is_some() || !(is_multipart || is(MediaType::APPLICATION_FORM_URLENCODED))
        {
            return Ok(());
        }
        if may_lose_raw_body(cx) {
            RawBody::load(cx).await?;
        }
        let intercepted_by = reader_interceptors(cx);
        let body = read_entity(cx, EntityType::custom::<Bytes>(), Purpose::Parse).await?;
        let body: Bytes = body.expect()?;
        // Put the body back: a locator may be reading the form, and the method may still need the
        // body.
        cx.set_input(body.clone());
        let form = parse_form(cx, body, &media_type).await?;
        cx.body.loaded = Some(Box::new(LoadedForm {
            form,
            intercepted_by,
        }));
        Ok(())
    })
}

/// The reader interceptors that the body would go through if it were read now.
pub(super) fn reader_interceptors(cx: &RequestContext) -> Vec<Arc<ProviderModel>> {
    let interceptors = cx.routing.chains().reader_interceptors.iter();
    interceptors.map(|bound| Arc::clone(&bound.model)).collect()
}

/// Whether reader interceptors are about to change a body that the method may want as a `RawBody`.
/// While a locator reads the form, the method is not known yet, so assume that it does.
fn may_lose_raw_body(cx: &mut RequestContext) -> bool {
    let method = || cx.routing.endpoint_route().map(|route| route.method());
    !cx.routing.chains().reader_interceptors.is_empty()
        && method().is_none_or(|method| method.demands.reads_raw_body)
        && !cx.input().is_taken()
}

async fn parse_form(
    cx: &RequestContext,
    body: Bytes,
    media_type: &MediaType,
) -> Result<Form, Error> {
    #[cfg(feature = "multipart")]
    if media_type.type_() == "multipart" {
        let input = crate::body::BodyInput::new(body.into(), cx.body.input.limits);
        return super::parts::parse(cx, input, media_type, &[]).await;
    }
    let (bytes, charset) = checked_form(body, media_type, cx.limits())?;
    Ok(Form::UrlEncoded { bytes, charset })
}
