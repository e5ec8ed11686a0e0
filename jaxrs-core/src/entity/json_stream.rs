use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Mutex;
use std::task::{Context, Poll};
use std::{fmt, str};

use bytes::Bytes;
use futures_core::Stream;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::any_serde::invalid_body;
use super::{Entity, IntoEntity, json_deserializer};
use crate::body::write_bytes;
use crate::util::{excerpt, exclusive};
use crate::{Error, HttpError};

/// A stream of serde values, sent as a JSON array or as JSON lines (`application/x-ndjson`). The
/// values are read or written one at a time, so the whole body is never in memory.
///
/// A method can take a `JsonStream` as its entity or return one, and a client can send one. A
/// method can also return any other `Stream` of serde values directly, without wrapping it.
///
/// ```
/// # use jaxrs::prelude::*;
/// use jaxrs::body::JsonStream;
///
/// # struct Readings;
/// #[resource]
/// impl Readings {
///     #[post]
///     async fn sum(&self, mut readings: JsonStream<f64>) -> jaxrs::Result<f64> {
///         let mut sum = 0.0;
///         while let Some(reading) = readings.try_next().await? {
///             sum += reading;
///         }
///         Ok(sum)
///     }
/// }
/// ```
///
/// While you read the stream, a value that is not a valid `T` gives an error, and you can go on to
/// read the next value. A body that is cut short, stalls or exceeds a limit also gives an error,
/// but then the stream ends. In a request body, every error is an [`HttpError`], so `?` sends the
/// right status.
#[doc(alias = "ndjson", alias = "jsonl", alias = "ChunkedOutput")]
#[doc(alias = "ChunkedInput")]
#[must_use]
pub struct JsonStream<T>(Mutex<PollNext<T>>);

type PollNext<T> = Box<dyn FnMut(&mut Context<'_>) -> Poll<Option<Result<T, Error>>> + Send>;

/// A [`JsonStream`] of already serialised values, which is the form that readers and writers
/// handle.
pub(crate) type JsonTexts = JsonStream<JsonText>;

/// One value in JSON.
pub(crate) struct JsonText(pub(crate) Bytes);

impl<T: 'static> JsonStream<T> {
    /// Wraps a stream of values.
    pub fn new(stream: impl Stream<Item = T> + Send + 'static) -> Self {
        Self::from_items(stream, Ok)
    }

    /// Wraps a stream that can fail. An error aborts the body that is being written.
    pub fn try_new<E: Into<Error>>(
        stream: impl Stream<Item = Result<T, E>> + Send + 'static,
    ) -> Self {
        Self::from_items(stream, |item| item.map_err(Into::into))
    }

    /// The next value, or `None` at the end.
    pub async fn try_next(&mut self) -> Result<Option<T>, Error> {
        poll_fn(exclusive(&mut self.0)).await.transpose()
    }

    pub(crate) fn from_items<S: Stream + Send + 'static>(
        stream: S,
        mut convert: impl FnMut(S::Item) -> Result<T, Error> + Send + 'static,
    ) -> Self {
        let mut stream = Box::pin(stream);
        Self(Mutex::new(Box::new(move |cx| {
            let item = stream.as_mut().poll_next(cx);
            item.map(|item| item.map(&mut convert))
        })))
    }
}

impl JsonTexts {
    pub(crate) fn parse<T: DeserializeOwned + 'static>(self) -> JsonStream<T> {
        let mut count = 0;
        JsonStream::from_items(self, move |text| {
            count += 1;
            Ok(parse(&text?.0, count - 1)?)
        })
    }
}

fn parse<T: DeserializeOwned>(text: &[u8], index: u64) -> Result<T, HttpError> {
    let text = str::from_utf8(text).map_err(|_| {
        HttpError::bad_request(format!("the body is not valid UTF-8 at `[{index}]`"))
    })?;
    let mut json = json_deserializer(text);
    let parsed = T::deserialize(&mut json).and_then(|value| json.end().map(|()| value));
    parsed.map_err(|error| {
        // Tracking the path to a field is slow, so parse again with tracking only after a failure.
        let tracked = serde_path_to_error::deserialize::<_, T>(&mut json_deserializer(text)).err();
        let path = tracked.map(|error| error.path().to_string());
        let place = match path.as_deref().filter(|_| error.is_data()) {
            None | Some("." | "?") => format!("[{index}]"),
            Some(path) if path.starts_with('[') => format!("[{index}]{path}"),
            Some(path) => format!("[{index}].{path}"),
        };
        let within = if error.line() > 0 {
            " of that value"
        } else {
            ""
        };
        invalid_body(place, &format!("{}{within}", excerpt(&error.to_string())))
    })
}

impl<T: Serialize + 'static> From<JsonStream<T>> for Entity {
    fn from(values: JsonStream<T>) -> Self {
        Self::custom(JsonTexts::from_items(values, |value| {
            let value = value?;
            let text = write_bytes(|json| serde_json::to_writer(json, &value))?;
            Ok(JsonText(text))
        }))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Serialize + 'static> IntoEntity<Entity> for JsonStream<T> {
    fn into_entity(self) -> Entity {
        self.into()
    }
}

impl<T> Stream for JsonStream<T> {
    type Item = Result<T, Error>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        exclusive(&mut self.0)(cx)
    }
}

impl<T> fmt::Debug for JsonStream<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JsonStream").finish_non_exhaustive()
    }
}

/// The schema is the same as for `Vec<T>`.
#[cfg(feature = "openapi")]
impl<T: schemars::JsonSchema> schemars::JsonSchema for JsonStream<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        Vec::<T>::schema_name()
    }

    fn schema_id() -> std::borrow::Cow<'static, str> {
        Vec::<T>::schema_id()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        Vec::<T>::json_schema(generator)
    }
}
