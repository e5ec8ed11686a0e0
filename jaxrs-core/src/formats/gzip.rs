use async_compression::tokio::bufread::GzipDecoder;
use async_compression::tokio::write::GzipEncoder;
use http::header::{ACCEPT_RANGES, CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_RANGE, ETAG};
use http::{HeaderMap, HeaderValue};
use jaxrs_syntax::MediaType;

use crate::body::BodyInput;
use crate::headers::{accepts_encoding, add_vary, gzip_etag};
use crate::provider::{Chains, Registration, priority};
use crate::workers::{
    ReaderInterceptor, ReaderInterceptorContext, WriterInterceptor, WriterInterceptorContext,
};
use crate::{Entity, Error};

/// The gzip content coding, as a reader and a writer interceptor. Needs the `gzip` feature.
///
/// A server decodes requests that declare it, and encodes responses for clients that accept it.
/// It leaves alone event streams, byte ranges and media that are compressed already. An ETag
/// `"v1"` goes out as `"v1-gzip"`, and preconditions take either for the same.
///
/// A client decodes responses, and encodes a request on which you set `Content-Encoding: gzip`.
#[doc(alias = "GZipEncoder")]
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Gzip;

crate::provider::ready_made!(Gzip, |registration: Registration<Gzip>| {
    registration
        .priority(priority::ENTITY_CODER)
        .reader_interceptor()
        .writer_interceptor()
});

impl Gzip {
    /// A 304 passes no interceptor, yet a cache puts its Vary in place of the stored one.
    pub(crate) fn describe_not_modified(chains: &Chains, headers: &mut HeaderMap) {
        let mut interceptors = chains.writer_interceptors.iter();
        if interceptors.any(|bound| bound.model.name == std::any::type_name::<Self>()) {
            add_vary(headers, "Accept-Encoding");
        }
    }
}

fn declares_gzip(headers: &HeaderMap) -> bool {
    let mut codings = headers
        .get_all(CONTENT_ENCODING)
        .iter()
        .map(|coding| coding.as_bytes().trim_ascii());
    let is_gzip = |coding: &[u8]| {
        coding.eq_ignore_ascii_case(b"gzip") || coding.eq_ignore_ascii_case(b"x-gzip")
    };
    codings.next().is_some_and(is_gzip) && codings.next().is_none()
}

fn is_worth_compressing(media_type: &MediaType) -> bool {
    let is_media =
        matches!(media_type.type_(), "image" | "audio" | "video") && media_type.suffix().is_none();
    !is_media
        && !matches!(
            media_type.subtype(),
            "event-stream" | "gzip" | "zip" | "zstd"
        )
}

impl ReaderInterceptor for Gzip {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> Result<Entity, Error> {
        if declares_gzip(cx.headers()) {
            cx.headers_mut().remove(CONTENT_ENCODING);
            cx.headers_mut().remove(CONTENT_LENGTH);
            let mut decoder = GzipDecoder::new(cx.take_input());
            decoder.multiple_members(true);
            cx.set_input(BodyInput::from_reader(decoder));
        }
        cx.proceed().await
    }
}

impl WriterInterceptor for Gzip {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> Result<(), Error> {
        let should_encode = match cx
            .request()
            .map(|request| accepts_encoding(request.headers(), "gzip"))
        {
            Some(is_accepted) => negotiate(cx, is_accepted),
            None => declares_gzip(cx.headers()),
        };
        if should_encode {
            cx.wrap_output(GzipEncoder::new);
        }
        cx.proceed().await
    }
}

/// Whether to compress a response; its headers then say so.
fn negotiate(cx: &mut WriterInterceptorContext<'_>, is_accepted: bool) -> bool {
    if cx.headers().contains_key(CONTENT_ENCODING) || !is_worth_compressing(cx.media_type()) {
        return false;
    }
    let headers = cx.headers_mut();
    // A range is never compressed, but a cache needs the Vary that the whole would have.
    add_vary(headers, "Accept-Encoding");
    let is_accepted = is_accepted && !headers.contains_key(CONTENT_RANGE);
    if is_accepted {
        headers.insert(CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        headers.remove(ACCEPT_RANGES);
        if let Some(tag) = headers.remove(ETAG).as_ref().and_then(gzip_etag) {
            headers.insert(ETAG, tag);
        }
    }
    is_accepted
}
