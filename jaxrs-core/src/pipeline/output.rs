//! Writes an entity through the writer interceptors and the committing output.

use std::mem;
use std::sync::Arc;

use http::HeaderMap;
use tokio::sync::oneshot;
use tracing::{Instrument, Span};

use super::BoxedContext;
use super::send::{self, Envelope, Sent, framed};
use super::streamed::Streamed;
use super::values;
use crate::body::{Body, BodyOutput, CommitBuffer, Committed};
use crate::model::Annotations;
use crate::scoped::Life;
use crate::util::BoxFuture;
use crate::workers::{Scope, WriterContext, WriterInterceptorContext};
use crate::{Application, Entity, Error, RequestContext, Response};

/// Runs the writer interceptors and the writer.
///
/// If they commit the response, they move into its body, together with the request, and go on
/// writing from there. If they fail before committing, or a request-scoped value's `finish` fails,
/// the request is returned with the error so that the error can be mapped.
pub(super) fn write(
    mut cx: BoxedContext,
    mut response: Response,
) -> BoxFuture<'static, Result<Sent, (BoxedContext, Error)>> {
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
        // Release the request's share of the memory budget: the response may stream for hours.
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
                let sent = send::after_finishing(&mut cx, response, body).await;
                sent.map_err(|error| (cx, error))
            }
            Committed::Yes { headers, mut body } => {
                if let (Some(life), Some(returned)) = (life, &mut returned) {
                    // The writer has already failed. The request-scoped values will see a failure,
                    // so the client must not see a success.
                    if life.has_values_to_finish()
                        && let Some(error) = body.take_failure()
                    {
                        return Err((returned.try_recv().expect("its writers have ended"), error));
                    }
                    if let Err(error) = values::finish(&life, response.status()).await {
                        drop(body);
                        let mut cx = returned.try_recv().expect("its writers have been dropped");
                        let error = values::as_first_error(&mut cx, error);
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

/// The request's `Life`, taken before the request moves into the writers' future.
///
/// A user's writer interceptor may be the first to ask for a request-scoped value, and by then the
/// request is out of reach. So if there is such an interceptor, the `Life` is created now.
fn life_for_writers(cx: &RequestContext) -> Option<Arc<Life>> {
    let mut interceptors = cx.routing.chains().writer_interceptors.iter();
    if interceptors.any(|bound| !bound.model.comes_with_jaxrs) {
        cx.life();
    }
    values::life_with_failures(cx)
}

/// Owns the request while the writers run. If the writers are dropped before the head is sent, the
/// request is sent back through `back`, so that an error response can be made for it.
struct LentRequest {
    cx: Option<BoxedContext>,
    back: Option<oneshot::Sender<BoxedContext>>,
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

    fn take_back(mut self) -> BoxedContext {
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
