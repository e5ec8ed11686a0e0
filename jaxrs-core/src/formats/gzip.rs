mod decoder;
mod threshold;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use async_compression::Level;
use async_compression::tokio::write::GzipEncoder;
use http::header::{ACCEPT_RANGES, CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_RANGE, ETAG};
use http::{HeaderMap, HeaderValue};
use jaxrs_syntax::MediaType;

use self::decoder::Decoder;
use self::threshold::Threshold;
use crate::body::{BodyInput, BodyOutput};
use crate::headers::{accepts_encoding, add_vary, gzip_etag};
use crate::provider::{Chains, Registration, priority};
use crate::workers::{
    ReaderInterceptor, ReaderInterceptorContext, WriterInterceptor, WriterInterceptorContext,
};
use crate::{Entity, Error};

/// A provider that compresses and decompresses bodies with gzip. It is a reader and a writer
/// interceptor, and needs the `gzip` feature.
///
/// In a server, it decodes requests that have `Content-Encoding: gzip`, and compresses responses
/// for clients that accept it. It does not compress event streams, byte ranges or media that are
/// already compressed. An ETag `"v1"` is sent as `"v1-gzip"`, and preconditions treat the two as
/// the same version.
///
/// In a client, it decodes responses, and compresses a request on which you set
/// `Content-Encoding: gzip`.
///
/// ```
/// use jaxrs::{Application, provider::Gzip};
///
/// let gzip = Gzip::default().with_min_size(1024).with_level(1);
/// let app = Application::builder().provider_instance(gzip).build()?;
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
#[doc(alias = "GZipEncoder")]
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
#[cfg(feature = "gzip")] // Repeated here for the badge in the docs.
pub struct Gzip {
    min_size: usize,
    level: Option<u8>,
}

crate::provider::ready_made!(Gzip, |mut registration: Registration<Gzip>| {
    if let Some(level @ 10..) = registration.provider.level {
        let mistake = format!("the level of gzip is {level}, but must be from 0 to 9");
        registration.registered.mistakes.push(mistake);
    }
    registration
        .priority(priority::ENTITY_CODER)
        .reader_interceptor()
        .writer_interceptor()
});

impl Gzip {
    /// Leaves responses shorter than `bytes` uncompressed. The default is 0.
    ///
    /// A streamed response is buffered until it reaches this size. If it flushes before that, it is
    /// compressed.
    #[must_use]
    pub fn with_min_size(mut self, bytes: usize) -> Self {
        self.min_size = bytes;
        self
    }

    /// Sets the compression level, from 1 (fastest) to 9 (smallest). Level 0 stores the data
    /// without compressing it. The default is 6. A level above 9 makes `build()` fail.
    #[must_use]
    pub fn with_level(mut self, level: u8) -> Self {
        self.level = Some(level);
        self
    }

    fn encoder(self, output: BodyOutput) -> GzipEncoder<BodyOutput> {
        let level = self.level.map(|level| Level::Precise(level.into()));
        GzipEncoder::with_quality(output, level.unwrap_or(Level::Default))
    }

    async fn write_response(
        self,
        cx: &mut WriterInterceptorContext<'_>,
        is_accepted: bool,
    ) -> Result<(), Error> {
        if cx.headers().contains_key(CONTENT_ENCODING) || !is_worth_compressing(cx.media_type()) {
            return cx.proceed().await;
        }
        let headers = cx.headers_mut();
        // A range is never compressed, but a cache needs the same Vary as on the full response.
        add_vary(headers, "Accept-Encoding");
        let is_short = declared_length(headers).is_some_and(|length| length < self.min_size);
        if !is_accepted || is_short || headers.contains_key(CONTENT_RANGE) {
            return cx.proceed().await;
        }
        let plain = PlainHeaders::replace_in(headers);
        if self.min_size == 0 {
            cx.wrap_output(|output| self.encoder(output));
            return cx.proceed().await;
        }
        let is_reached = Arc::<AtomicBool>::default();
        cx.wrap_output(|output| Threshold::new(self, output, Arc::clone(&is_reached)));
        cx.proceed().await?;
        // If the threshold was not reached, nothing has been sent, so the headers can still change.
        if !is_reached.load(Relaxed) {
            plain.restore(cx.headers_mut());
        }
        Ok(())
    }

    /// Adds `Vary: Accept-Encoding` to a 304 if gzip applies to the route. No interceptor runs for
    /// a 304, yet a cache replaces its stored Vary with the 304's.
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
            let decoder = Decoder::new(cx.take_input());
            cx.set_input(BodyInput::from_reader(decoder));
        }
        cx.proceed().await
    }
}

impl WriterInterceptor for Gzip {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> Result<(), Error> {
        if let Some(request) = cx.request() {
            let is_accepted = accepts_encoding(request.headers(), "gzip");
            return self.write_response(cx, is_accepted).await;
        }
        if declares_gzip(cx.headers()) {
            cx.wrap_output(|output| self.encoder(output));
        }
        cx.proceed().await
    }
}

fn declared_length(headers: &HeaderMap) -> Option<usize> {
    headers.get(CONTENT_LENGTH)?.to_str().ok()?.parse().ok()
}

/// The headers that a response loses when it is compressed.
struct PlainHeaders {
    accept_ranges: Option<HeaderValue>,
    tag: Option<HeaderValue>,
}

impl PlainHeaders {
    /// Changes `headers` to those of a compressed response, and returns what was removed.
    fn replace_in(headers: &mut HeaderMap) -> Self {
        headers.insert(CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        let (accept_ranges, tag) = (headers.remove(ACCEPT_RANGES), headers.remove(ETAG));
        if let Some(tag) = tag.as_ref().and_then(gzip_etag) {
            headers.insert(ETAG, tag);
        }
        Self { accept_ranges, tag }
    }

    fn restore(self, headers: &mut HeaderMap) {
        headers.remove(CONTENT_ENCODING);
        for (name, value) in [(ACCEPT_RANGES, self.accept_ranges), (ETAG, self.tag)] {
            if let Some(value) = value {
                headers.insert(name, value);
            }
        }
    }
}
