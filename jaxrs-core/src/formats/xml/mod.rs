//! XML for serde types, with quick-xml's conventions for names. docs/formats.md has the mapping.

mod read;
mod write;

use super::cannot_hold;
use super::text::encode_text;
use crate::entity::AnySerde;
use crate::headers::decode_document;
use crate::provider::Registration;
use crate::workers::{MessageBodyReader, MessageBodyWriter, ReaderContext, WriterContext};
use crate::{Error, HttpError};

/// The field that holds an element's text.
const TEXT: &str = "$text";
/// The field that holds any content that no other field matches.
const VALUE: &str = "$value";
/// The name of a sequence's items, where no field names them.
const ITEM: &str = "item";
/// The namespace of `xsi:nil`, which marks a `None`.
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// The namespace of `jaxrs:list`, which marks an element that holds a whole sequence.
const JAXRS: &str = "urn:jaxrs:xml";

/// A provider that reads and writes every serde type as `application/xml`, `text/xml` or a declared
/// `+xml` type. It needs the `xml` feature, and must be registered.
///
/// A struct becomes an element with the struct's name. A sequence becomes `<items>`, with an
/// `<item>` for each value, and anything else becomes `<value>`. `None` is an element with
/// `xsi:nil="true"`. Documents with a DOCTYPE are refused. The manual's page on formats lists the
/// values that XML cannot represent.
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::provider::Xml;
///
/// #[derive(serde::Serialize)]
/// struct Pet {
///     name: &'static str,
/// }
///
/// #[jaxrs::path("/pet")]
/// struct Pets;
///
/// #[resource]
/// impl Pets {
///     // With `Accept: application/xml`, this sends `<Pet><name>Rex</name></Pet>`.
///     #[get]
///     #[produces("application/json", "application/xml")]
///     fn pet(&self) -> Pet {
///         Pet { name: "Rex" }
///     }
/// }
///
/// let builder = || Application::builder().resource::<Pets>();
/// assert!(builder().provider::<Xml>().build().is_ok());
/// // Without the provider, nothing can write a `Pet` as XML.
/// assert!(builder().build().is_err());
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
#[cfg(feature = "xml")] // Repeated here for the badge in the docs.
pub struct Xml;

crate::provider::ready_made!(Xml, |registration: Registration<Xml>| {
    let types = ["application/xml", "text/xml", "*/*+xml"].into_iter();
    // `*/*+xml` is not offered in negotiation: browsers ask for application/xhtml+xml, and would
    // run any script in it.
    types
        .fold(registration, |all, one| all.consumes(one).produces(one))
        .offering(2)
        .reader()
        .writer()
});

impl MessageBodyReader for Xml {
    type Entity = AnySerde;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<AnySerde, Error> {
        let (bytes, wanted) = (cx.input().bytes().await?, cx.entity_type());
        let charset = cx
            .media_type()
            .charset()
            .map(String::from)
            .or_else(|| declared_encoding(&bytes));
        let xml = decode_document(&bytes, charset.as_deref()).map_err(HttpError::from)?;
        read::read(&xml, wanted, cx.limits().nesting)
    }
}

fn declared_encoding(xml: &[u8]) -> Option<String> {
    let declaration = xml
        .strip_prefix(b"<?xml")?
        .split(|&byte| byte == b'>')
        .next()?;
    let (_, rest) = std::str::from_utf8(declaration)
        .ok()?
        .split_once("encoding")?;
    let name = rest.split(['"', '\'']).nth(1)?;
    // If the declaration can be read as ASCII, the document is not UTF-16, whatever it claims.
    (!name.to_ascii_lowercase().starts_with("utf")).then(|| name.to_owned())
}

impl MessageBodyWriter for Xml {
    type Entity = AnySerde;

    async fn write_to(&self, value: AnySerde, cx: &mut WriterContext<'_>) -> Result<(), Error> {
        let xml = write::document(&write::capture(&value)?);
        let xml = xml.map_err(|cause| cannot_hold("XML", value, cause))?;
        let encoded = encode_text(xml.into(), cx.media_type())?;
        if let Some(media_type) = encoded.relabel {
            cx.set_media_type(media_type);
        }
        Ok(cx.output().send_whole(encoded.bytes).await?)
    }
}
