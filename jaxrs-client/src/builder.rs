use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use jaxrs_core::body::Body;
use jaxrs_core::provider::{Provider, Registration};
use jaxrs_core::{Application, ApplicationBuilder, Limits};
use tower_service::Service;

use crate::client::Shared;
use crate::filter::{DynRequestFilter, DynResponseFilter};
use crate::resend::Retries;
use crate::transport::{Network, ProxyChoice, Transport};
use crate::{
    BoxError, Client, ClientError, ClientErrorKind, ClientRequestFilter, ClientResponseFilter, uri,
};

const BODY_CONTRACTS: [&str; 4] = [
    "MessageBodyReader",
    "MessageBodyWriter",
    "ReaderInterceptor",
    "WriterInterceptor",
];

/// Collects a [`Client`]'s settings. [`build`](Self::build) checks them.
///
/// ```
/// use std::time::Duration;
///
/// use jaxrs::client::Client;
///
/// let client = Client::builder()
///     .base_uri("https://shop.example/api")
///     .timeout(Duration::from_secs(5))
///     .follow_redirects(true)
///     .build()?;
/// assert_eq!(client.target("/orders").uri()?.as_str(), "https://shop.example/api/orders");
/// # Ok::<(), jaxrs::client::ClientError>(())
/// ```
#[doc(alias = "ClientConfig")]
#[must_use]
pub struct ClientBuilder {
    transport: Option<Transport>,
    network: Network,
    providers: ApplicationBuilder,
    request_filters: Vec<Box<dyn DynRequestFilter>>,
    response_filters: Vec<Box<dyn DynResponseFilter>>,
    base_uri: Option<String>,
    timeout: Duration,
    entity_size_limit: u64,
    follows_redirects: bool,
    retries: Retries,
}

impl Default for ClientBuilder {
    fn default() -> Self {
        Self {
            transport: None,
            network: Network::default(),
            providers: Application::builder(),
            request_filters: Vec::new(),
            response_filters: Vec::new(),
            base_uri: None,
            timeout: Duration::from_secs(30),
            entity_size_limit: 10 << 20,
            follows_redirects: false,
            retries: Retries::default(),
        }
    }
}

impl ClientBuilder {
    /// Sets what a target without a scheme is appended to, such as `https://shop.example/api`.
    ///
    /// In memory and over a [service](Self::service), the default is `http://localhost/`.
    pub fn base_uri(mut self, uri: impl Into<String>) -> Self {
        self.base_uri = Some(uri.into());
        self
    }

    /// Hands every request to `app`, in place of the network.
    pub fn in_memory(mut self, app: Application) -> Self {
        self.transport = Some(Transport::in_memory(app));
        self
    }

    /// Hands every request to a tower service, such as an axum `Router`, in place of the network.
    /// The service sees an absolute URI and a Host header. hyper-util's `Client` is given no
    /// Host, since HTTP/2 has none; it is known by its error type.
    #[doc(alias = "ConnectorProvider")]
    pub fn service<S, B>(mut self, service: S) -> Self
    where
        S: Service<http::Request<Body>, Response = http::Response<B>>,
        S: Clone + Send + Sync + 'static,
        S::Future: Send,
        S::Error: Into<BoxError>,
        B: http_body::Body<Error: Into<BoxError>> + Send + 'static,
    {
        self.transport = Some(Transport::service(service));
        self
    }

    /// Adds a reader, writer or interceptor: the same types that a server takes.
    pub fn provider<P: Provider>(mut self) -> Self {
        self.providers = self.providers.provider::<P>();
        self
    }

    /// Adds a reader, writer or interceptor that you have built yourself.
    pub fn provider_instance<P>(mut self, provider: impl Into<Registration<P>>) -> Self
    where
        P: Send + Sync + 'static,
    {
        self.providers = self.providers.provider_instance(provider);
        self
    }

    /// Makes `value` what the providers' `#[inject]` fields get for its type.
    #[track_caller]
    pub fn bind<T: Clone + Send + Sync + 'static>(mut self, value: T) -> Self {
        self.providers = self.providers.bind(value);
        self
    }

    /// Adds a request filter. They run in the order in which they were added.
    pub fn request_filter(mut self, filter: impl ClientRequestFilter) -> Self {
        self.request_filters.push(Box::new(filter));
        self
    }

    /// Adds a response filter. The one added last runs first.
    pub fn response_filter(mut self, filter: impl ClientResponseFilter) -> Self {
        self.response_filters.push(Box::new(filter));
        self
    }

    /// Bounds each wait: for a response's head, for the whole of an entity that is read into
    /// memory, and for each piece of a stream in either direction. 30 s; `Duration::MAX` is none.
    #[doc(alias = "readTimeout")]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Bounds the wait for a TCP connection. 10 s.
    pub fn connect_timeout(mut self, timeout: Duration) -> Self {
        self.network.connect_timeout = timeout;
        self
    }

    /// Bounds an entity or event that is read into memory, counted after decompression. 10 MiB.
    /// A [stream](crate::ClientResponse::stream) has no limit.
    pub fn entity_size_limit(mut self, bytes: u64) -> Self {
        self.entity_size_limit = bytes;
        self
    }

    /// Follows up to ten redirects. Otherwise a 3xx is a response like any other.
    ///
    /// Another origin gets no header but User-Agent, Range, Cache-Control, Last-Event-ID and the
    /// Accept family, and never an entity. A redirect that would need more, that would repeat a
    /// streamed entity, or that leads from `https` to `http` is returned as the response.
    /// Filters run once for the whole call.
    pub fn follow_redirects(mut self, is_on: bool) -> Self {
        self.follows_redirects = is_on;
        self
    }

    /// Tries a call up to `count` more times, with a [wait](Self::retry_delays) before each.
    /// Defaults to 0.
    ///
    /// Any request is retried if no connection could be made. An idempotent one, such as a GET, PUT
    /// or DELETE, is also retried after a time-out, a broken connection, or a 429, 502, 503 or 504.
    /// A request whose entity is a stream is never retried, nor is a response's body that breaks
    /// off. Each attempt has the whole [time-out](Self::timeout), and filters run once for the call.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// let client = jaxrs::client::Client::builder()
    ///     .retries(3)
    ///     .retry_delays(Duration::from_millis(200), Duration::from_secs(5))
    ///     .build()?;
    /// # Ok::<(), jaxrs::client::ClientError>(())
    /// ```
    #[doc(alias = "backoff")]
    pub fn retries(mut self, count: u32) -> Self {
        self.retries.count = count;
        self
    }

    /// Sets the wait before the first [retry](Self::retries), and the longest wait. Defaults to
    /// 100 ms and 30 s.
    ///
    /// The wait doubles each time, and is then shortened at random by up to half. It is never less
    /// than the response's Retry-After. If that asks for more than `longest`, the response is
    /// returned at once.
    pub fn retry_delays(mut self, first: Duration, longest: Duration) -> Self {
        (self.retries.first_delay, self.retries.longest_delay) = (first, longest);
        self
    }

    /// Sets how long an unused connection is kept for the next request. Defaults to 90 s.
    ///
    /// Choose less than the server's own limit, so that no request is sent just as the server
    /// closes the connection. `Duration::ZERO` keeps none.
    pub fn pool_idle_timeout(mut self, timeout: Duration) -> Self {
        self.network.idle_timeout = timeout;
        self
    }

    /// Sends every request through a forward proxy, such as `http://ann:secret@proxy.example:3128`.
    ///
    /// `https` and HTTP/2 requests go through a CONNECT tunnel. A user and password in the URI are
    /// percent-decoded, and are sent to the proxy alone.
    pub fn proxy(mut self, uri: impl Into<String>) -> Self {
        self.network.proxy = ProxyChoice::Uri(uri.into());
        self
    }

    /// Takes the [proxy](Self::proxy) from `http_proxy`, `https_proxy` or `all_proxy`, except for
    /// the domains, addresses and networks that `no_proxy` lists. Each name may also be in
    /// capitals. The variables are read by [`build`](Self::build), and only after this call.
    pub fn proxy_from_env(mut self) -> Self {
        self.network.proxy = ProxyChoice::Environment;
        self
    }

    /// Shows a certificate to the servers that ask for one. Both arguments are the text of PEM
    /// files: the chain, with the client's own certificate first, and its unencrypted key.
    #[cfg(feature = "tls")]
    #[doc(alias = "keyStore", alias = "identity", alias = "mtls")]
    pub fn client_certificate(
        mut self,
        chain: impl Into<Vec<u8>>,
        key: impl Into<Vec<u8>>,
    ) -> Self {
        self.network.identity = Some((chain.into(), key.into()));
        self
    }

    /// Trusts the certificates in a PEM file, beside the system's.
    #[cfg(feature = "tls")]
    #[doc(alias = "trustStore")]
    pub fn root_certificates(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.network.roots.push(pem.into());
        self
    }

    /// Speaks nothing but HTTP/2, to `http` URIs too. Otherwise TLS negotiates the version, and
    /// `http` means HTTP/1.1.
    pub fn http2_only(mut self, is_on: bool) -> Self {
        self.network.is_http2_only = is_on;
        self
    }

    /// Builds the client.
    ///
    /// # Errors
    ///
    /// If the base URI, a proxy's URI or a certificate is malformed, or a provider cannot serve a
    /// client.
    pub fn build(self) -> Result<Client, ClientError> {
        self.assemble()
            .map_err(|mistake| ClientError::new(ClientErrorKind::Configuration, mistake))
    }

    fn assemble(self) -> Result<Client, String> {
        let local = self.transport.as_ref().map(|_| "http://localhost/");
        let base_uri = self.base_uri.as_deref().or(local);
        // The client watches the clock itself, since each target can have its own time-out.
        let limits = Limits::default()
            .with_entity_size(self.entity_size_limit)
            .with_stream_size(u64::MAX)
            .with_stall_timeout(Duration::MAX);
        let providers = self.providers.limits(limits).build();
        let providers =
            providers.map_err(|error| error.mistakes().collect::<Vec<_>>().join("\n"))?;
        check_providers(&providers)?;
        Ok(Client(Arc::new(Shared {
            base_uri: base_uri.map(uri::parse_base).transpose()?,
            transport: self.transport.map_or_else(|| self.network.build(), Ok)?,
            decodes_gzip: jaxrs_core::spi::decodes_gzip(&providers),
            providers,
            request_filters: self.request_filters,
            response_filters: self.response_filters,
            timeout: self.timeout,
            entity_size_limit: self.entity_size_limit,
            follows_redirects: self.follows_redirects,
            retries: self.retries,
        })))
    }
}

impl fmt::Debug for ClientBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientBuilder").finish_non_exhaustive()
    }
}

/// Refuses a provider that would never run.
fn check_providers(providers: &Application) -> Result<(), String> {
    for provider in providers.model().providers() {
        let (name, contracts) = (provider.name(), provider.contracts());
        if !contracts.iter().any(|name| BODY_CONTRACTS.contains(name)) {
            return Err(format!(
                "`{name}` is a {}, which runs only on a server\nhelp: a client's filters implement \
                 `ClientRequestFilter` or `ClientResponseFilter`",
                contracts.join(" and a ")
            ));
        }
        if !provider.name_bindings().is_empty() {
            return Err(format!(
                "`{name}` has a name binding, and a client has no methods to bind it to\n\
                 help: register it as a `Registration` without one"
            ));
        }
    }
    Ok(())
}
