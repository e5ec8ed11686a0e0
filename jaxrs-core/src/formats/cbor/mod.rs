mod access;
mod decoder;
mod number;

use ciborium::de::Error as CborError;
use jaxrs_syntax::MediaType;

use self::decoder::Decoder;
use super::{empty_body, too_deep};
use crate::entity::AnySerde;
use crate::provider::Registration;
use crate::workers::{MessageBodyReader, MessageBodyWriter, ReaderContext, WriterContext};
use crate::{Error, HttpError};

/// A provider that reads and writes every serde type as `application/cbor`. It needs the `cbor`
/// feature, and must be registered.
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::provider::Cbor;
///
/// #[jaxrs::path("/readings")]
/// struct Readings;
///
/// #[resource]
/// impl Readings {
///     #[get]
///     #[produces("application/cbor")]
///     fn latest(&self) -> Vec<f32> {
///         vec![20.5, 21.0]
///     }
/// }
///
/// let builder = || Application::builder().resource::<Readings>();
/// assert!(builder().provider::<Cbor>().build().is_ok());
/// // Without the provider, nothing can write the method's result.
/// assert!(builder().build().is_err());
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
#[cfg(feature = "cbor")] // Repeated here for the badge in the docs.
pub struct Cbor;

crate::provider::ready_made!(Cbor, |registration: Registration<Cbor>| {
    let cbor = MediaType::APPLICATION_CBOR;
    registration
        .consumes(cbor.as_str())
        .produces(cbor.as_str())
        .reader()
        .writer()
});

/// Checks the syntax and the depth. If this passes, every length declared in the CBOR can be
/// trusted.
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

/// Whether the body is for a method that has `#[valid]`.
fn is_validated(cx: &ReaderContext<'_>) -> bool {
    let route = cx.request().and_then(|one| one.routing.endpoint_route());
    route.is_some_and(|route| route.method().is_validated())
}

impl MessageBodyReader for Cbor {
    type Entity = AnySerde;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<AnySerde, Error> {
        let (bytes, nesting) = (cx.input().bytes().await?, cx.limits().nesting);
        if bytes.is_empty() {
            return Err(empty_body("CBOR").into());
        }
        check(&bytes, nesting)?;
        // Refuse NaN under `#[valid]`: it would pass a rule such as `range`, because every
        // comparison with it is false.
        let takes_nan = !is_validated(cx);
        let mut decoder = Decoder::new(&bytes, true, takes_nan);
        match AnySerde::deserialize(cx.entity_type(), &mut decoder) {
            // Retry without tags: `serde_json::Value`, `flatten` and tagged enums accept any item,
            // but not its tag.
            Err(_) if decoder.has_shown_tag => {
                let mut decoder = Decoder::new(&bytes, false, takes_nan);
                AnySerde::deserialize(cx.entity_type(), &mut decoder)
            }
            read => read,
        }
    }
}

impl MessageBodyWriter for Cbor {
    type Entity = AnySerde;

    async fn write_to(&self, value: AnySerde, cx: &mut WriterContext<'_>) -> Result<(), Error> {
        let mut cbor = Vec::new();
        ciborium::into_writer(&value, &mut cbor).map_err(|error| match error {
            ciborium::ser::Error::Io(error) => Error::from(error),
            ciborium::ser::Error::Value(cause) => Error::from(cause),
        })?;
        Ok(cx.output().send_whole(cbor).await?)
    }
}
