use std::fmt::{self, Display};
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use http::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE, COOKIE};
use http::{Extensions, HeaderMap, HeaderName, HeaderValue, Method};
use jaxrs_core::Entity;
use jaxrs_syntax::{MediaType, UriBuilder, UriReference, UriText, is_token};

use crate::secrets::{RedactedHeaders, is_credential, redacted};
use crate::{
    Client, ClientError, ClientRequest, EventSource, IntoRequestEntity, ResponseFuture, exchange,
    uri,
};

/// A URI to request, and the headers to send with it. [`Client::target`] makes it, and you can
/// request it any number of times.
///
/// The methods that build the URI take any `Display` value as plain text, and percent-encode it.
/// Braces and `%` have no special meaning, unless you pass a [`UriText`] that says so.
///
/// The setters never fail. If one is given an invalid argument, the target remembers the first such
/// error, and every request returns it.
///
/// ```
/// use jaxrs::client::Client;
///
/// let target = Client::new()
///     .target("https://shop.example/tags/{tag}")
///     .resolve_template("tag", "a/b")
///     .query_param("q", "50% {off}")
///     .accept("application/json");
/// assert_eq!(target.uri()?.as_str(), "https://shop.example/tags/a%2Fb?q=50%25+%7Boff%7D");
/// # Ok::<(), jaxrs::client::ClientError>(())
/// ```
#[doc(alias = "WebTarget", alias = "Invocation")]
#[derive(Clone)]
#[must_use]
pub struct Target {
    client: Client,
    uri: Result<UriBuilder, ClientError>,
    headers: HeaderMap,
    pub(crate) extensions: Extensions,
    pub(crate) timeout: Duration,
}

/// Building the URI.
impl Target {
    pub(crate) fn new(client: Client, uri: Result<UriBuilder, ClientError>) -> Self {
        Self {
            timeout: client.0.timeout,
            client,
            uri,
            headers: HeaderMap::new(),
            extensions: Extensions::new(),
        }
    }

    /// Gives the template variable `name` its value. The value is percent-encoded for its place in
    /// the URI, so a `/` in it does not start a new segment.
    ///
    /// Requests fail if the template has no such variable. They also fail if a value in the path is
    /// empty or forms a `.` or `..` segment, because the URI would then name another resource.
    #[doc(alias = "resolveTemplate")]
    pub fn resolve_template(mut self, name: &str, value: impl Into<UriText>) -> Self {
        self.uri = (self.uri).and_then(|uri| uri::resolve(uri, name, value.into()));
        self
    }

    /// Appends to the path. A `/` in the text separates segments.
    pub fn path(self, path: impl Into<UriText>) -> Self {
        self.edit_uri(|uri| uri.path(path))
    }

    /// Appends exactly one segment to the path, encoding any `/` in it. Use this for untrusted
    /// input.
    pub fn segment(self, segment: impl Into<UriText>) -> Self {
        self.edit_uri(|uri| uri.segment(segment))
    }

    /// Appends a query parameter, after any others of the same name.
    #[doc(alias = "queryParam")]
    pub fn query_param(self, name: impl Into<UriText>, value: impl Into<UriText>) -> Self {
        self.edit_uri(|uri| uri.query_param(name, value))
    }

    /// Appends a matrix parameter to the last segment.
    #[doc(alias = "matrixParam")]
    pub fn matrix_param(self, name: impl Into<UriText>, value: impl Into<UriText>) -> Self {
        self.edit_uri(|uri| uri.matrix_param(name, value))
    }

    /// The URI that a request would go to.
    ///
    /// # Errors
    ///
    /// Returns the first error of a setter, or fails if a template variable has no value.
    #[doc(alias = "getUri")]
    pub fn uri(&self) -> Result<UriReference, ClientError> {
        let uri = (self.uri.clone()?.build()).map_err(ClientError::invalid_request)?;
        uri::to_http(&uri)?;
        Ok(uri)
    }

    fn edit_uri(mut self, edit: impl FnOnce(UriBuilder) -> UriBuilder) -> Self {
        self.uri = self.uri.map(edit);
        self
    }
}

/// Headers and settings.
impl Target {
    /// Adds a header, and keeps any earlier headers of the same name.
    pub fn header<N, V>(mut self, name: N, value: V) -> Self
    where
        N: TryInto<HeaderName, Error: Display>,
        V: TryInto<HeaderValue, Error: Display>,
    {
        match (name.try_into(), value.try_into()) {
            (Ok(name), Ok(mut value)) => {
                if is_credential(&name) {
                    value.set_sensitive(true);
                }
                match self.headers.try_append(&name, value) {
                    Ok(_) => self,
                    Err(error) => self.refuse_header(name, error),
                }
            }
            (Ok(name), Err(error)) => self.refuse_header(name, error),
            (Err(error), _) => self.refuse_header("with that name", error),
        }
    }

    /// Adds a media type to the Accept header. Pass a [`MediaType`], a `mime::Mime`, or text such
    /// as `"text/csv;q=0.5"`.
    #[doc(alias = "request")]
    pub fn accept(self, media_type: impl TryInto<MediaType, Error: Display>) -> Self {
        match media_type.try_into() {
            Ok(media_type) => self.join(ACCEPT, ", ", media_type.as_str()),
            Err(error) => self.refuse_header(ACCEPT, error),
        }
    }

    /// Sets the Content-Type, which also chooses the writer for the request's entity. The default
    /// is JSON for a serde type, `text/plain` for text and `application/octet-stream` for bytes.
    pub fn content_type(self, media_type: impl TryInto<MediaType, Error: Display>) -> Self {
        match media_type.try_into() {
            Ok(media_type) => self.set(CONTENT_TYPE, media_type.as_str().as_bytes()),
            Err(error) => self.refuse_header(CONTENT_TYPE, error),
        }
    }

    /// Adds a cookie. Its value must be printable ASCII without `;`, `"` or `\`.
    pub fn cookie(self, name: &str, value: impl Display) -> Self {
        let value = value.to_string();
        let is_text = |c| matches!(c, ' '..='~') && !matches!(c, ';' | '"' | '\\');
        if !is_token(name) || !value.chars().all(is_text) {
            let cause = format!(
                "the cookie {name:?} needs a token as its name, and printable ASCII without `;`, \
                 `\"` or `\\` as its value"
            );
            return self.refuse_header(COOKIE, cause);
        }
        let quote = if value.contains([' ', ',']) { "\"" } else { "" };
        self.join(COOKIE, "; ", &format!("{name}={quote}{value}{quote}"))
    }

    /// Sets the Authorization header for Basic authentication (RFC 7617).
    #[doc(alias = "HttpAuthenticationFeature")]
    pub fn basic_auth(self, user: &str, password: &str) -> Self {
        if user.contains(':') {
            return self.refuse_header(AUTHORIZATION, "a user's name cannot hold a `:`");
        }
        let credentials = BASE64_STANDARD.encode(format!("{user}:{password}"));
        self.set(AUTHORIZATION, format!("Basic {credentials}").as_bytes())
    }

    /// Sets the Authorization header to a bearer token.
    pub fn bearer_auth(self, token: impl Display) -> Self {
        self.set(AUTHORIZATION, format!("Bearer {token}").as_bytes())
    }

    /// Adds a value that filters and providers can find in the request's extensions. If the client
    /// calls a tower service or an in-memory application, the value reaches that too.
    #[doc(alias = "property")]
    pub fn extension<T: Clone + Send + Sync + 'static>(mut self, value: T) -> Self {
        self.extensions.insert(value);
        self
    }

    /// Overrides the client's [timeout](crate::ClientBuilder::timeout) for this target.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    pub(crate) fn set(mut self, name: HeaderName, value: &[u8]) -> Self {
        self.headers.remove(&name);
        self.header(name, value)
    }

    pub(crate) fn without_header(mut self, name: HeaderName) -> Self {
        self.headers.remove(name);
        self
    }

    pub(crate) fn headers(&self) -> &HeaderMap {
        &self.headers
    }

    /// Appends an item to a header whose list servers expect on one line, such as Cookie.
    fn join(self, name: HeaderName, separator: &str, item: &str) -> Self {
        let known = self.headers.get_all(&name).iter();
        let items: Vec<_> = (known.map(HeaderValue::as_bytes).chain([item.as_bytes()])).collect();
        let line = items.join(separator.as_bytes());
        self.set(name, &line)
    }

    fn refuse_header(self, name: impl Display, cause: impl Display) -> Self {
        self.refuse(format!("the header {name} cannot be sent: {cause}"))
    }

    pub(crate) fn refuse(mut self, mistake: impl Display) -> Self {
        self.uri = self.uri.and(Err(ClientError::invalid_request(mistake)));
        self
    }
}

/// Sending requests. A request succeeds whatever status the server answers with: the status is
/// checked when you [read](crate::ClientResponse::read) the response.
impl Target {
    /// Sends a GET.
    pub fn get(&self) -> ResponseFuture {
        self.send(Method::GET, None)
    }

    /// Sends a HEAD.
    pub fn head(&self) -> ResponseFuture {
        self.send(Method::HEAD, None)
    }

    /// Sends an OPTIONS.
    pub fn options(&self) -> ResponseFuture {
        self.send(Method::OPTIONS, None)
    }

    /// Sends a DELETE.
    pub fn delete(&self) -> ResponseFuture {
        self.send(Method::DELETE, None)
    }

    /// Sends a POST with an entity.
    ///
    /// Pass text, bytes, a form's `MultiMap`, a file, a `StreamingOutput` or a `JsonStream`
    /// directly. Wrap any other value in [`Entity::serde`] or [`Entity::custom`].
    ///
    /// ```
    /// use jaxrs::client::Client;
    /// use jaxrs::prelude::*;
    ///
    /// #[jaxrs::path("/sums")]
    /// struct Sums;
    ///
    /// #[resource]
    /// impl Sums {
    ///     #[post]
    ///     fn sum(&self, terms: Vec<u32>) -> u32 {
    ///         terms.iter().sum()
    ///     }
    /// }
    ///
    /// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
    /// let client = Client::in_memory(Application::builder().resource::<Sums>().build()?);
    /// let response = client.target("/sums").post(Entity::serde(vec![1, 2, 3])).await?;
    /// assert_eq!(response.read::<u32>().await?, 6);
    /// # Ok(()) }
    /// ```
    pub fn post(&self, entity: impl IntoRequestEntity) -> ResponseFuture {
        self.send(Method::POST, Some(entity.into()))
    }

    /// Sends a PUT, with an entity as for [`post`](Self::post).
    pub fn put(&self, entity: impl IntoRequestEntity) -> ResponseFuture {
        self.send(Method::PUT, Some(entity.into()))
    }

    /// Sends a PATCH, with an entity as for [`post`](Self::post).
    pub fn patch(&self, entity: impl IntoRequestEntity) -> ResponseFuture {
        self.send(Method::PATCH, Some(entity.into()))
    }

    /// Sends a request with any method, with or without an entity.
    #[doc(alias = "method", alias = "invoke")]
    pub fn send(&self, method: Method, entity: Option<Entity>) -> ResponseFuture {
        let request = self.uri().map(|uri| {
            let (headers, extensions) = (self.headers.clone(), self.extensions.clone());
            ClientRequest::new(method, uri, headers, extensions, entity)
        });
        let (client, timeout) = (self.client.clone(), self.timeout);
        ResponseFuture::new(async move { exchange::run(client, request?, timeout).await })
    }

    /// Subscribes to server-sent events. The future completes once the server has answered.
    ///
    /// If the server is busy and sends Retry-After, the client waits and tries again, for up to ten
    /// attempts in all. It gives up if Retry-After is longer than both 30 seconds and the timeout.
    pub fn events(&self) -> impl Future<Output = Result<EventSource, ClientError>> + Send + use<> {
        EventSource::open(self.clone())
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |uri: &UriBuilder| uri.to_template().map(|template| redacted(&template));
        f.debug_struct("Target")
            .field("uri", &self.uri.as_ref().map(shown))
            .field("headers", &RedactedHeaders(&self.headers))
            .finish_non_exhaustive()
    }
}
