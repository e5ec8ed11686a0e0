//! Reads a response as the return type of a generated client method.

use http::header::{CONTENT_ENCODING, CONTENT_LENGTH};
use http::{HeaderMap, StatusCode};
use jaxrs_core::Response;
use jaxrs_core::body::{Body, JsonStream};
use serde::de::DeserializeOwned;

use super::Call;
use super::probe::{Probe, probe};
use crate::{BoxFuture, ClientError, ClientResponse, EventSource, ResponseStream};

#[diagnostic::on_unimplemented(
    message = "a proxy method cannot return `{Self}`, because a request can fail",
    label = "expected a `Result`",
    note = "return `Result<T, ClientError>`, or use an error that implements `From<ClientError>`"
)]
pub trait Fallible {}

/// Converts a call's result, a `V` or a `ClientError`, to the method's return type `O`.
pub struct Outcome<O, V>(fn(Result<V, ClientError>) -> O);

impl<V, E> Probe<Result<V, E>> {
    pub fn outcome(&self) -> Outcome<Result<V, E>, V>
    where
        E: From<ClientError>,
    {
        Outcome(|result| result.map_err(E::from))
    }
}

impl<O> Probe<O, 1> {
    pub fn outcome(&self) -> Outcome<O, ()>
    where
        O: Fallible,
    {
        unreachable!("no type meets this bound")
    }
}

impl<O, V> Outcome<O, V> {
    pub fn value(&self) -> Probe<V> {
        probe()
    }

    pub async fn of<T>(self, call: Call, presence: Presence<V, T>, reading: Reading<T>) -> O {
        (self.0)(match (reading(call).await, presence.absent) {
            (Err(error), Some(none)) if error.is_absence() => Ok(none()),
            (result, _) => result.map(presence.present),
        })
    }
}

type Reading<T> = fn(Call) -> BoxFuture<'static, Result<T, ClientError>>;

/// Wraps an entity `T` in the method's value `V`, which is `T` or `Option<T>`.
pub struct Presence<V, T> {
    present: fn(T) -> V,
    absent: Option<fn() -> V>,
}

impl<T> Probe<Option<T>> {
    pub fn presence(&self) -> Presence<Option<T>, T> {
        Presence {
            present: Some,
            absent: Some(|| None),
        }
    }
}

impl<T> Probe<T, 1> {
    pub fn presence(&self) -> Presence<T, T> {
        Presence {
            present: std::convert::identity,
            absent: None,
        }
    }
}

impl<V, T> Presence<V, T> {
    pub fn item(&self) -> Probe<T> {
        probe()
    }
}

impl Probe<ClientResponse> {
    pub fn reading(&self) -> Reading<ClientResponse> {
        |call| Box::pin(call.send())
    }
}

impl Probe<ResponseStream> {
    pub fn reading(&self) -> Reading<ResponseStream> {
        |call| Box::pin(async { call.send().await?.stream().await })
    }
}

impl<T> Probe<JsonStream<T>> {
    pub fn reading(&self) -> Reading<JsonStream<T>>
    where
        T: DeserializeOwned + 'static,
    {
        |call| Box::pin(async { call.send().await?.json_stream().await })
    }
}

impl<T> Probe<Response<JsonStream<T>>> {
    pub fn reading(&self) -> Reading<Response<JsonStream<T>>>
    where
        T: DeserializeOwned + 'static,
    {
        |call| Box::pin(with_head(call, ClientResponse::json_stream))
    }
}

impl Probe<EventSource> {
    pub fn reading(&self) -> Reading<EventSource> {
        |call| Box::pin(call.subscribe())
    }
}

impl Probe<StatusCode> {
    pub fn reading(&self) -> Reading<StatusCode> {
        |call| {
            Box::pin(async {
                let mut response = call.refuse_errors().send().await?;
                // Read the body to its end, so that the connection can be reused.
                response.buffer().await.map(|_| response.status())
            })
        }
    }
}

impl Probe<Response> {
    pub fn reading(&self) -> Reading<Response> {
        |call| Box::pin(async { Ok(call.send().await?.error_for_status().await?.into()) })
    }
}

impl<T: DeserializeOwned + Send + Sync + 'static> Probe<Response<T>, 1> {
    pub fn reading(&self) -> Reading<Response<T>> {
        |call| Box::pin(with_head(call, ClientResponse::read))
    }
}

impl<T: Send + Sync + 'static> Probe<Response<T>, 2> {
    pub fn reading(&self) -> Reading<Response<T>> {
        |call| Box::pin(with_head(call, ClientResponse::read_custom))
    }
}

impl<T: DeserializeOwned + Send + Sync + 'static> Probe<T, 3> {
    pub fn reading(&self) -> Reading<T> {
        |call| Box::pin(async { call.send().await?.read().await })
    }
}

impl<T> Probe<T, 4> {
    pub fn reading(&self) -> Reading<T>
    where
        T: Send + Sync + 'static,
    {
        |call| Box::pin(async { call.send().await?.read_custom().await })
    }
}

async fn with_head<T, F>(
    call: Call,
    read: fn(ClientResponse) -> F,
) -> Result<Response<T>, ClientError>
where
    F: Future<Output = Result<T, ClientError>>,
{
    let received = call.send().await?;
    let mut response = Response::new(received.status());
    *response.headers_mut() = entity_headers(received.headers().clone());
    if received.status() != StatusCode::NO_CONTENT {
        *response.entity_mut() = Some(read(received).await?);
    }
    Ok(response)
}

/// Removes the headers that describe the encoded bytes or the connection. They would be wrong if a
/// resource method returned this response as its own.
fn entity_headers(mut headers: HeaderMap) -> HeaderMap {
    headers.remove(CONTENT_ENCODING);
    headers.remove(CONTENT_LENGTH);
    let mut head = http::Response::new(Body::empty());
    *head.headers_mut() = headers;
    std::mem::take(Response::from(head).headers_mut())
}
