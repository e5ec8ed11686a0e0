//! Writes an entity through the writer interceptors and the committing output.

use std::mem;
use std::sync::Arc;

use http::HeaderMap;
use tokio::sync::oneshot;
use tracing::{Instrument, Span};

use super::OwnContext;
use super::send::{self, Envelope, Sent, framed};
use super::streamed::Streamed;
use super::values;
use crate::body::{Body, BodyOutput, CommitBuffer, Committed};
use crate::model::Annotations;
use crate::scoped::Life;
use crate::util::BoxFuture;
use crate::workers::{Scope, WriterContext, WriterInterceptorContext};
use crate::{Application, Entity, Error, RequestContext, Response};

/// Runs the writer interceptors and the writer. If they commit, they move into the body with the
/// request. If they fail before that, or a value's `finish` does, the request is given back with
/// the error.
pub(super) fn write(
    mut cx: OwnContext,
    mut response: Response,
) -> BoxFuture<'static, Result<Sent, (OwnContext, Error)>> {
    Box::pin(async move {
        let (entity, headers) = (
            response.entity_mut().take(),
            mem::take(response.headers_mut()),
        );
        let app = cx.application().clone();
        let buffer = CommitBuffer::new(app.registry().commit_buffer);
        let (output, annotations) = (buffer.output(), cx.annotations().clone());
        let span = cx.span.as_deref().cloned().unwrap_or_else(Span::none);
        let envelope = Envelope::new(&cx);
        // A response that streams for hours must not keep its request's share of the budget.
        cx.body.input.terms.share = None;
        let (life, is_head) = (life_for_writers(&cx), cx.is_head);
        let (back, mut returned) = life.as_ref().map(|_| oneshot::channel()).unzip();
        let mut lent = LentRequest { cx: Some(cx), back };
        let writers = async move {
            let (result, headers) = lent.write(&app, annotations, headers, output, entity).await;
            (result, (lent, headers))
        };
        let writers = Box::pin(writers.instrument(span.clone()));
        match buffer.drive(writers).await {
            Committed::No {
                result,
                state: (lent, headers),
            } => {
                let mut cx = lent.take_back();
                let bytes = match result {
                    Ok(bytes) => bytes,
                    Err(error) => return Err((cx, error)),
                };
                *response.headers_mut() = headers;
                let body = framed(&cx, response.headers_mut(), bytes);
                let sent = send::finished(&mut cx, response, body).await;
                sent.map_err(|error| (cx, error))
            }
            Committed::Yes { headers, mut body } => {
                if let (Some(life), Some(returned)) = (life, &mut returned) {
                    // The values will see this failure, so the client must not see a success.
                    if life.has_values_to_finish()
                        && let Some(error) = body.take_failure()
                    {
                        return Err((returned.try_recv().expect("its writers have ended"), error));
                    }
                    if let Err(error) = values::finish(&life, response.status()).await {
                        drop(body);
                        let mut cx = returned.try_recv().expect("its writers have been dropped");
                        let error = values::map_afresh(&mut cx, error);
                        return Err((cx, error));
                    }
                    if is_head {
                        life.note_complete_body();
                    }
                }
                let body = Body::new(Streamed::new(body, &headers, span));
                *response.headers_mut() = headers;
                Ok(envelope.around(&mut response, body, &mut HeaderMap::new()))
            }
        }
    })
}

/// A user's interceptor may ask for the first value when the request is already out of reach.
fn life_for_writers(cx: &RequestContext) -> Option<Arc<Life>> {
    let mut interceptors = cx.routing.chains().writer_interceptors.iter();
    if interceptors.any(|bound| !bound.model.comes_with_jaxrs) {
        cx.life();
    }
    values::take_stock(cx)
}

/// The request, while its writers have it. If they are dropped before the head is sent, it goes
/// back to whoever has to answer in their place.
struct LentRequest {
    cx: Option<OwnContext>,
    back: Option<oneshot::Sender<OwnContext>>,
}

impl LentRequest {
    async fn write(
        &mut self,
        app: &Application,
        annotations: Annotations,
        headers: HeaderMap,
        output: BodyOutput,
        entity: Option<Entity>,
    ) -> (Result<(), Error>, HeaderMap) {
        let cx = self.cx.as_mut().expect("it is lent until it is dropped");
        let chains = cx.routing.hold_chains(app);
        let scope = Scope::Request(cx);
        let writer = WriterContext::new(app.registry(), scope, annotations, headers, output);
        let (result, headers) =
            WriterInterceptorContext::run(writer, &chains.writer_interceptors, entity).await;
        match (cx.life.get(), &result) {
            (Some(life), Ok(())) => life.note_complete_body(),
            (Some(life), Err(error)) => life.note_failure(error),
            (None, _) => {}
        }
        (result, headers)
    }

    fn take_back(mut self) -> OwnContext {
        self.cx.take().expect("it is lent until it is dropped")
    }
}

impl Drop for LentRequest {
    fn drop(&mut self) {
        if let (Some(cx), Some(back)) = (self.cx.take(), self.back.take()) {
            drop(back.send(cx));
        }
    }
}
