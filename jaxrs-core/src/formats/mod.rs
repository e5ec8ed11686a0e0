//! The readers, writers and interceptors that come with jaxrs.

#[cfg(feature = "cbor")]
mod cbor;
mod events;
mod form;
#[cfg(feature = "gzip")]
mod gzip;
mod json;
mod json_depth;
mod json_stream;
#[cfg(feature = "multipart")]
mod multipart;
mod stream;
mod text;
#[cfg(feature = "xml")]
mod xml;

use std::sync::Arc;

use bytes::Bytes;
#[cfg(feature = "cbor")]
pub use cbor::Cbor;
pub(crate) use form::{FormDeclared, checked_form};
#[cfg(feature = "gzip")]
pub use gzip::Gzip;
use jaxrs_syntax::{FULL_QUALITY, MediaType, MultiMap};
#[cfg(feature = "multipart")]
pub(crate) use multipart::read_part;
#[cfg(feature = "xml")]
pub use xml::Xml;

use crate::body::StreamingOutput;
use crate::entity::{AnySerde, JsonTexts};
use crate::model::ProviderModel;
#[cfg(feature = "multipart")]
use crate::multipart::{FormData, Multipart};
use crate::sse::EventStream;
use crate::workers::{CannotHold, DynReader, Encode, ReadWith, Reader, WriteWith, Writer};
use crate::{EntityType, HttpError, Problem};

const ANY: &[&str] = &["*/*"];
const BYTES: &[&str] = &["application/octet-stream"];
const EVENTS: &[&str] = &["text/event-stream"];
const FORM: &[&str] = &["application/x-www-form-urlencoded"];
const JSON: &[&str] = &["application/json", "*/*+json"];
#[cfg(feature = "multipart")]
const MULTIPART: &[&str] = &["multipart/form-data"];
const PLAIN: &[&str] = &["text/plain"];

pub(crate) fn built_in_readers() -> Vec<Reader> {
    fn reader<T: 'static>(
        name: &'static str,
        types: &[&str],
        reader: impl DynReader + 'static,
    ) -> Reader {
        reading::<T>(name, types, ReadWith::Provider(Arc::new(reader)))
    }
    fn reading<T: 'static>(name: &'static str, types: &[&str], read_with: ReadWith) -> Reader {
        let model = ProviderModel {
            consumes: parsed(types),
            ..ProviderModel::built_in(name, "MessageBodyReader")
        };
        Reader {
            model: Arc::new(model),
            serves: EntityType::custom::<T>(),
            read_with,
        }
    }
    vec![
        reader::<String>("text", ANY, text::TextReader),
        reader::<Bytes>("bytes", ANY, stream::BytesReader),
        reader::<bool>("numbers and booleans", PLAIN, text::ScalarReader),
        reading::<AnySerde>(json::NAME, JSON, ReadWith::Function(json::decode)),
        reading::<Problem>("problems", JSON, ReadWith::Function(json::decode)),
        reader::<MultiMap>("forms", FORM, form::FormReader),
        reader::<AnySerde>("serde forms", FORM, form::SerdeFormReader),
        reader::<StreamingOutput>("streams", ANY, stream::StreamReader),
        reader::<JsonTexts>(
            json_stream::NAME,
            json_stream::TYPES,
            json_stream::JsonStreamReader,
        ),
        #[cfg(feature = "multipart")]
        reader::<Multipart>("multipart", MULTIPART, multipart::MultipartReader),
    ]
}

pub(crate) fn built_in_writers() -> Vec<Writer> {
    fn writer<T: 'static>(
        name: &'static str,
        types: &[&str],
        offers: &[&str],
        write_with: WriteWith,
    ) -> Writer {
        let model = ProviderModel {
            produces: parsed(types),
            ..ProviderModel::built_in(name, "MessageBodyWriter")
        };
        Writer {
            model: Arc::new(model),
            serves: EntityType::custom::<T>(),
            offers: parsed(offers),
            write_with,
        }
    }
    let function = |encode: Encode| WriteWith::Function(encode);
    vec![
        // Text is offered only as text/plain, so that a client's Accept can never turn it into
        // HTML.
        writer::<String>("text", ANY, PLAIN, function(text::encode_text)),
        writer::<Bytes>("bytes", ANY, BYTES, function(stream::encode_bytes)),
        writer::<bool>(
            "numbers and booleans",
            PLAIN,
            PLAIN,
            function(text::encode_scalar),
        ),
        writer::<AnySerde>(json::NAME, JSON, &JSON[..1], function(json::encode)),
        writer::<Problem>(
            "problems",
            &["application/problem+json", JSON[0], JSON[1]],
            &["application/problem+json"],
            function(json::encode_problem),
        ),
        writer::<MultiMap>("forms", FORM, FORM, function(form::encode_map)),
        writer::<AnySerde>("serde forms", FORM, &[], function(form::encode_serde)),
        writer::<StreamingOutput>(
            "streams",
            ANY,
            BYTES,
            WriteWith::Provider(Arc::new(stream::StreamWriter)),
        ),
        writer::<JsonTexts>(
            json_stream::NAME,
            json_stream::TYPES,
            &json_stream::TYPES[..2],
            WriteWith::Provider(Arc::new(json_stream::JsonStreamWriter)),
        ),
        writer::<EventStream>(
            "events",
            EVENTS,
            EVENTS,
            WriteWith::Provider(Arc::new(events::EventWriter)),
        ),
        #[cfg(feature = "multipart")]
        writer::<FormData>(
            "multipart",
            MULTIPART,
            MULTIPART,
            WriteWith::Provider(Arc::new(multipart::FormDataWriter)),
        ),
    ]
}

fn parsed(types: &[&str]) -> Vec<(MediaType, u16)> {
    types
        .iter()
        .filter_map(|text| Some((text.parse().ok()?, FULL_QUALITY)))
        .collect()
}

#[cold]
fn too_deep(format: &str, limit: usize) -> HttpError {
    let detail = format!("the {format} is nested deeper than the limit of {limit} levels");
    HttpError::past_limit(http::StatusCode::BAD_REQUEST, "nesting", detail)
}

#[cold]
fn empty_body(expected: &str) -> HttpError {
    HttpError::bad_request(format!("the body is empty; expected {expected}"))
}

/// The error for a `value` that the writer's format cannot represent.
#[cold]
fn cannot_hold(format: &str, value: AnySerde, cause: impl std::fmt::Display) -> crate::Error {
    let detail = format!("{format} cannot hold this response: {cause}; accept another type");
    let refusal = HttpError::new(http::StatusCode::NOT_ACCEPTABLE, detail);
    let entity = value.0;
    CannotHold { entity, refusal }.into()
}
