use std::fmt;

use bytes::Bytes;
use http::{Extensions, HeaderMap, Method};
use jaxrs_core::Entity;
use jaxrs_syntax::UriReference;

use crate::error::RequestLine;
use crate::secrets::RedactedHeaders;

/// A value that can be a request's entity: anything that converts into an [`Entity`]. See
/// [`Target::post`](crate::Target::post).
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent as a request's body without a wrapper",
    label = "expected an `Entity`, or text or bytes that are owned or `'static`",
    note = "wrap an owned value in `Entity::serde(..)`, or in `Entity::custom(..)` if it has a \
            writer of its own",
    note = "for a request with no body, call `send(Method::POST, None)`"
)]
pub trait IntoRequestEntity: Into<Entity> {}

#[diagnostic::do_not_recommend]
impl<T: Into<Entity>> IntoRequestEntity for T {}

/// A request that is about to be sent, as a [`ClientRequestFilter`](crate::ClientRequestFilter)
/// sees it. Its entity is still a value, and has not been serialised yet.
#[doc(alias = "ClientRequestContext")]
pub struct ClientRequest {
    pub(crate) line: RequestLine,
    headers: HeaderMap,
    extensions: Extensions,
    entity: Option<Entity>,
    pub(crate) answer: Option<http::Response<Bytes>>,
}

impl ClientRequest {
    pub(crate) fn new(
        method: Method,
        uri: UriReference,
        headers: HeaderMap,
        extensions: Extensions,
        entity: Option<Entity>,
    ) -> Self {
        Self {
            line: RequestLine { method, uri },
            headers,
            extensions,
            entity,
            answer: None,
        }
    }

    /// The HTTP method.
    pub fn method(&self) -> &Method {
        &self.line.method
    }

    /// Replaces the HTTP method.
    pub fn set_method(&mut self, method: Method) {
        self.line.method = method;
    }

    /// The absolute URI.
    pub fn uri(&self) -> &UriReference {
        &self.line.uri
    }

    /// Replaces the URI. A relative `uri` is resolved against the current URI.
    pub fn set_uri(&mut self, uri: &UriReference) {
        self.line.uri = self.line.uri.resolve(uri);
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.headers
    }

    /// The headers, to change them.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.headers
    }

    /// Values that the filters and providers share during this call.
    #[doc(alias = "getProperty")]
    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }

    /// The extensions, to change them.
    #[doc(alias = "setProperty", alias = "removeProperty")]
    pub fn extensions_mut(&mut self) -> &mut Extensions {
        &mut self.extensions
    }

    /// The entity. It is `None` if the request has none, and once the request has been sent.
    pub fn entity(&self) -> Option<&Entity> {
        self.entity.as_ref()
    }

    /// The entity, to change, replace or remove it.
    #[doc(alias = "setEntity")]
    pub fn entity_mut(&mut self) -> &mut Option<Entity> {
        &mut self.entity
    }

    /// Answers the request with `response` instead of sending it, as a cache or a mock would. The
    /// later request filters are skipped, but the response filters still run.
    ///
    /// ```
    /// use jaxrs::client::{Client, ClientRequest, ClientRequestFilter};
    ///
    /// struct Stub;
    ///
    /// impl ClientRequestFilter for Stub {
    ///     async fn filter(&self, request: &mut ClientRequest) -> jaxrs::Result<()> {
    ///         request.abort_with(jaxrs::http::Response::new("in stock"));
    ///         Ok(())
    ///     }
    /// }
    ///
    /// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
    /// let client = Client::builder().request_filter(Stub).build()?;
    /// let response = client.target("http://localhost/stock/7").get().await?;
    /// assert_eq!(response.read::<String>().await?, "in stock");
    /// # Ok(()) }
    /// ```
    #[doc(alias = "abortWith")]
    pub fn abort_with(&mut self, response: http::Response<impl Into<Bytes>>) {
        self.answer = Some(response.map(Into::into));
    }
}

impl fmt::Debug for ClientRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientRequest")
            .field("request", &format_args!("{}", self.line))
            .field("headers", &RedactedHeaders(&self.headers))
            .field("entity", &self.entity)
            .finish_non_exhaustive()
    }
}
