//! Reads and writes single values through an application's providers.

use std::fmt::Debug;
use std::sync::LazyLock;

use futures_util::FutureExt;
use jaxrs::prelude::*;
use jaxrs::provider::{AnySerde, Cbor, Message, Xml};
use jaxrs::{Bytes, EntityType};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) const JSON: &str = "application/json";
pub(crate) const XML: &str = "application/xml";
pub(crate) const CBOR: &str = "application/cbor";
pub(crate) const FORM: &str = "application/x-www-form-urlencoded";
/// A media type for CBOR that goes through a custom reader, such as a user would write.
pub(crate) const OWN: &str = "application/x-own";

/// ciborium's errors display as `Debug`, which quotes and escapes the text inside them.
#[provider]
#[consumes("application/x-own")]
struct OwnReader;

impl MessageBodyReader for OwnReader {
    type Entity = AnySerde;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<AnySerde> {
        // ciborium exposes its deserializer only to a `Deserialize` impl.
        thread_local!(static WANTED: std::cell::Cell<Option<EntityType>> = const { std::cell::Cell::new(None) });
        struct Wanted(jaxrs::Result<AnySerde>);
        impl<'de> serde::Deserialize<'de> for Wanted {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                Ok(Self(AnySerde::deserialize(WANTED.get().unwrap(), input)))
            }
        }
        let bytes = cx.input().bytes().await?;
        WANTED.set(Some(cx.entity_type()));
        ciborium::from_reader::<Wanted, _>(&*bytes)?.0
    }
}

static APP: LazyLock<Application> = LazyLock::new(|| {
    let builder = Application::builder().provider::<Xml>().provider::<Cbor>();
    builder.provider::<OwnReader>().build().unwrap()
});

/// The status that an error would be answered with, and what it says.
#[derive(Debug, PartialEq)]
pub(crate) struct Refusal {
    pub(crate) status: u16,
    pub(crate) detail: String,
}

impl From<jaxrs::Error> for Refusal {
    fn from(error: jaxrs::Error) -> Self {
        let http = error.downcast_ref::<HttpError>();
        let detail = http.and_then(|http| http.problem()?.detail());
        Self {
            status: http.map_or(500, |http| http.status().as_u16()),
            detail: detail.map_or_else(|| error.to_string(), String::from),
        }
    }
}

pub(crate) trait Readable: DeserializeOwned + Debug + Send + Sync + 'static {}
impl<T: DeserializeOwned + Debug + Send + Sync + 'static> Readable for T {}

pub(crate) fn read<T: Readable>(format: &str, body: impl AsRef<[u8]>) -> Result<T, Refusal> {
    let mut message = Message::new(format.parse::<MediaType>().unwrap());
    let input = Bytes::copy_from_slice(body.as_ref()).into();
    let wanted = EntityType::deserializable::<T>();
    let reading = APP.workers().read_from(wanted, input, &mut message);
    Ok(reading.now_or_never().unwrap()?.downcast().unwrap())
}

/// The detail of the 400 that `body` gets.
#[track_caller]
pub(crate) fn refusal<T: Readable>(format: &str, body: impl AsRef<[u8]>) -> String {
    let refusal = read::<T>(format, body).unwrap_err();
    assert_eq!(refusal.status, 400, "{refusal:?}");
    refusal.detail
}

pub(crate) fn write<T>(format: &str, value: T) -> Result<Vec<u8>, Refusal>
where
    T: Serialize + Send + Sync + 'static,
{
    let mut message = Message::new(format.parse::<MediaType>().unwrap());
    let mut output = Vec::new();
    let entity = Entity::serde(value);
    let writing = APP.workers().write_to(entity, &mut output, &mut message);
    let written = writing.now_or_never().unwrap();
    assert!(written.is_ok() || output.is_empty(), "a refusal wrote");
    Ok(written.map(|()| output)?)
}
