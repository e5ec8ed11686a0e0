use std::cell::Cell;

use ciborium::de::Error as CborError;
use jaxrs_syntax::MediaType;
use serde::{Deserialize, Deserializer};

use super::{empty_body, too_deep};
use crate::entity::AnySerde;
use crate::provider::Registration;
use crate::workers::{MessageBodyReader, MessageBodyWriter, ReaderContext, WriterContext};
use crate::{EntityType, Error, HttpError};

/// Reads and writes every serde type as `application/cbor`. Needs the `cbor` feature.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Cbor;

crate::provider::ready_made!(Cbor, |registration: Registration<Cbor>| {
    let cbor = MediaType::APPLICATION_CBOR;
    registration
        .consumes(cbor.as_str())
        .produces(cbor.as_str())
        .reader()
        .writer()
});

thread_local! {
    /// ciborium lends its deserializer only to a `Deserialize` impl, which takes no arguments.
    /// This carries the wanted type into that one synchronous call, and its error out.
    static WANTED: Cell<Option<Result<EntityType, Error>>> = const { Cell::new(None) };
}

struct Wanted(AnySerde);

impl<'de> Deserialize<'de> for Wanted {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let wanted = WANTED
            .take()
            .unwrap_or_else(|| Err("no type was asked for".into()));
        wanted
            .and_then(|wanted| AnySerde::deserialize(wanted, deserializer))
            .map(Self)
            .map_err(|error| {
                WANTED.set(Some(Err(error)));
                serde::de::Error::custom("the value does not fit its type")
            })
    }
}

/// Checks the syntax and the depth, which erasure would reduce to a message.
fn check(mut cbor: &[u8], nesting: usize) -> Result<(), HttpError> {
    let malformed =
        |cause: &str| HttpError::bad_request(format!("the body is not valid CBOR: {cause}"));
    match ciborium::de::from_reader_with_recursion_limit::<serde::de::IgnoredAny, _>(
        &mut cbor, nesting,
    ) {
        Ok(_) if cbor.is_empty() => Ok(()),
        Ok(_) => Err(malformed("bytes follow the value")),
        Err(CborError::RecursionLimitExceeded) => Err(too_deep("CBOR", nesting)),
        Err(CborError::Io(_)) => Err(malformed("it ends too early")),
        Err(CborError::Syntax(offset)) => {
            Err(malformed(&format!("it is malformed at byte {offset}")))
        }
        Err(CborError::Semantic(_, cause)) => Err(malformed(&cause)),
    }
}

impl MessageBodyReader for Cbor {
    type Entity = AnySerde;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<AnySerde, Error> {
        let (bytes, nesting) = (cx.input().bytes().await?, cx.limits().nesting);
        if bytes.is_empty() {
            return Err(empty_body("CBOR").into());
        }
        check(&bytes, nesting)?;
        WANTED.set(Some(Ok(cx.entity_type())));
        let read =
            ciborium::de::from_reader_with_recursion_limit(&*bytes, nesting.saturating_mul(2));
        match (read, WANTED.take()) {
            (Ok(Wanted(value)), _) => Ok(value),
            (Err(_), Some(Err(error))) => Err(error),
            (Err(error), _) => Err(error.into()),
        }
    }
}

impl MessageBodyWriter for Cbor {
    type Entity = AnySerde;

    async fn write_to(&self, value: AnySerde, cx: &mut WriterContext<'_>) -> Result<(), Error> {
        let mut cbor = Vec::new();
        ciborium::into_writer(&value, &mut cbor)?;
        Ok(cx.output().send_whole(cbor).await?)
    }
}
