//! The setters for a response's headers.

use std::fmt::Display;
use std::time::SystemTime;

use http::header::{self, HeaderName, HeaderValue};
use jaxrs_syntax::MediaType;

use super::Response;
use crate::headers::{CacheControl, ContentDisposition, EntityTag, NewCookie, http_date};
use crate::link::{Link, LinkTarget};
use crate::media::header_value;

impl<T> Response<T> {
    /// Adds a header. Existing headers of the same name are kept.
    pub fn header<N, V>(mut self, name: N, value: V) -> Self
    where
        N: TryInto<HeaderName, Error: Display>,
        V: TryInto<HeaderValue, Error: Display>,
    {
        match (name.try_into(), value.try_into()) {
            (Ok(name), Ok(value)) => match self.headers_mut().try_append(&name, value) {
                Ok(_) => self,
                Err(error) => self.record_invalid_header(name, error),
            },
            (Ok(name), Err(error)) => self.record_invalid_header(name, error),
            (Err(error), _) => self.record_invalid_header("with that name", error),
        }
    }

    /// Sets the `Content-Type`, which overrides content negotiation. Pass a [`MediaType`], a string
    /// or a `mime::Mime`.
    #[doc(alias = "type")]
    pub fn content_type(self, media_type: impl TryInto<MediaType, Error: Display>) -> Self {
        match media_type.try_into() {
            Ok(media_type) => self.set(header::CONTENT_TYPE, header_value(&media_type)),
            Err(error) => self.record_invalid_header(header::CONTENT_TYPE, error),
        }
    }

    /// Sets the `Location` header to a typed link or a URI. A relative URI is resolved against the
    /// base URI.
    pub fn location(mut self, location: impl Into<LinkTarget>) -> Self {
        self.head_mut().location = Some(location.into());
        self
    }

    /// Adds a Link header.
    pub fn link(mut self, link: Link) -> Self {
        self.head_mut().links.push(link);
        self
    }

    /// Adds a Set-Cookie header.
    pub fn cookie(self, cookie: NewCookie) -> Self {
        self.header(header::SET_COOKIE, cookie)
    }

    /// Sets Cache-Control.
    pub fn cache_control(self, directives: CacheControl) -> Self {
        match directives.try_into() {
            Ok(value) => self.set(header::CACHE_CONTROL, value),
            Err(error) => self.record_invalid_header(header::CACHE_CONTROL, error),
        }
    }

    /// Sets Content-Disposition, which makes the response a download or names its file.
    pub fn content_disposition(self, disposition: ContentDisposition) -> Self {
        self.set(header::CONTENT_DISPOSITION, disposition.into())
    }

    /// Sets the ETag.
    #[doc(alias = "tag")]
    pub fn etag(self, tag: EntityTag) -> Self {
        self.set(header::ETAG, tag.to_header_value())
    }

    /// Sets Last-Modified.
    pub fn last_modified(self, time: SystemTime) -> Self {
        self.set(header::LAST_MODIFIED, http_date(time))
    }

    /// Sets Expires.
    pub fn expires(self, time: SystemTime) -> Self {
        self.set(header::EXPIRES, http_date(time))
    }

    /// Makes the response to a GET or HEAD conditional: the request's `If-*` headers are checked
    /// against this response's `ETag` and `Last-Modified`.
    ///
    /// The response may then become a 412, or a 304 that keeps the `Cache-Control`, `Expires` and
    /// `Vary` headers.
    ///
    /// The check happens after the method has returned, which is too late for a method that changes
    /// data. Such a method must call
    /// [`evaluate_preconditions`](crate::RequestContext::evaluate_preconditions) before it changes
    /// anything.
    pub fn conditional(mut self) -> Self {
        self.head_mut().is_conditional = true;
        self
    }

    /// Adds a Content-Language, such as `de-CH`.
    pub fn language(self, language: &str) -> Self {
        self.header(header::CONTENT_LANGUAGE, language)
    }

    fn set(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.headers_mut().insert(name, value);
        self
    }

    #[cold]
    fn record_invalid_header(mut self, name: impl Display, cause: impl Display) -> Self {
        let error = format!("the response's header {name} cannot be sent: {cause}");
        self.head_mut().error.get_or_insert(error.into());
        self
    }
}
