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

/// Configures a [`Client`]. Start with [`Client::builder`], and finish with [`build`](Self::build),
/// which checks the settings.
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
    /// Sets the URI that relative targets are appended to. With `https://shop.example/api`, the
    /// target `/orders` is `https://shop.example/api/orders`.
    ///
    /// A client that runs [in memory](Self::in_memory) or over a [service](Self::service) defaults
    /// to `http://localhost/`.
    pub fn base_uri(mut self, uri: impl Into<String>) -> Self {
        self.base_uri = Some(uri.into());
        self
    }

    /// Sends every request straight to `app` instead of over the network.
    pub fn in_memory(mut self, app: Application) -> Self {
        self.transport = Some(Transport::in_memory(app));
        self
    }

    /// Sends every request to a tower service, such as an axum `Router`, instead of over the
    /// network.
    ///
    /// The service sees an absolute URI and a Host header. The exception is hyper-util's `Client`,
    /// which is recognised by its error type and gets no Host header, because HTTP/2 has none.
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

    /// Adds a message body reader, writer or interceptor. The types that you write for a server
    /// work here too.
    pub fn provider<P: Provider>(mut self) -> Self {
        self.providers = self.providers.provider::<P>();
        self
    }

    /// Like [`provider`](Self::provider), for a value that you have built yourself.
    pub fn provider_instance<P>(mut self, provider: impl Into<Registration<P>>) -> Self
    where
        P: Send + Sync + 'static,
    {
        self.providers = self.providers.provider_instance(provider);
        self
    }

    /// Supplies `value` to every `#[inject]` field of type `T` in the client's providers.
    #[track_caller]
    pub fn bind<T: Clone + Send + Sync + 'static>(mut self, value: T) -> Self {
        self.providers = self.providers.bind(value);
        self
    }

    /// Adds a request filter. Request filters run in the order in which they were added.
    pub fn request_filter(mut self, filter: impl ClientRequestFilter) -> Self {
        self.request_filters.push(Box::new(filter));
        self
    }

    /// Adds a response filter. Response filters run in reverse order, so the last one added runs
    /// first.
    pub fn response_filter(mut self, filter: impl ClientResponseFilter) -> Self {
        self.response_filters.push(Box::new(filter));
        self
    }

    /// Sets how long the client waits at each step of a call. Defaults to 30 seconds, and
    /// `Duration::MAX` turns the timeout off.
    ///
    /// The timeout applies separately to a response's head, to the whole of an entity that is read
    /// into memory, and to each chunk of a stream that is sent or received.
    #[doc(alias = "readTimeout")]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Sets how long the client waits for a TCP connection. Defaults to 10 seconds.
    pub fn connect_timeout(mut self, timeout: Duration) -> Self {
        self.network.connect_timeout = timeout;
        self
    }

    /// Limits the size of an entity or server-sent event that is read into memory, counted after
    /// decompression. Defaults to 10 MiB. A [stream](crate::ClientResponse::stream) has no limit.
    pub fn entity_size_limit(mut self, bytes: u64) -> Self {
        self.entity_size_limit = bytes;
        self
    }

    /// Sets whether to follow redirects, up to ten for one call. Off by default, so a 3xx is
    /// returned like any other response.
    ///
    /// A redirect to another origin drops every header except User-Agent, Range, Cache-Control,
    /// Last-Event-ID, Accept, Accept-Charset, Accept-Encoding and Accept-Language. Filters run once
    /// for the whole call, not once for each redirect.
    ///
    /// The client returns the 3xx response instead of following a redirect that would:
    ///
    /// - send an entity to another origin;
    /// - send a streamed entity a second time;
    /// - lead from `https` to `http`.
    pub fn follow_redirects(mut self, is_on: bool) -> Self {
        self.follows_redirects = is_on;
        self
    }

    /// Retries a failed call up to `count` times, with a [delay](Self::retry_delays) before each
    /// retry. Defaults to 0.
    ///
    /// Any request is retried if no connection could be made. An idempotent request, such as a GET,
    /// PUT or DELETE, is also retried after a timeout, a broken connection, or a 429, 502, 503 or
    /// 504.
    ///
    /// A request whose entity is a stream is never retried. Nor is a call that fails while its
    /// response's body is being read. Each attempt gets the whole [timeout](Self::timeout), and
    /// filters run once for the call.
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

    /// Sets the delay before the first [retry](Self::retries), and the longest delay. They default
    /// to 100 ms and 30 seconds.
    ///
    /// The delay doubles with each retry, and is then shortened at random by up to half. It is
    /// never shorter than the response's Retry-After. If Retry-After asks for more than `longest`,
    /// the client returns that response instead of retrying.
    pub fn retry_delays(mut self, first: Duration, longest: Duration) -> Self {
        (self.retries.first_delay, self.retries.longest_delay) = (first, longest);
        self
    }

    /// Sets how long an idle connection is kept for another request. Defaults to 90 seconds.
    ///
    /// Choose less than the server's own idle timeout, so that no request is sent just as the
    /// server closes the connection. With `Duration::ZERO`, no idle connection is reused.
    pub fn pool_idle_timeout(mut self, timeout: Duration) -> Self {
        self.network.idle_timeout = timeout;
        self
    }

    /// Sends every request through a forward proxy, such as `http://ann:secret@proxy.example:3128`.
    ///
    /// `https` and HTTP/2 requests go through a CONNECT tunnel. A user name and password in the URI
    /// are percent-decoded, and are sent only to the proxy.
    pub fn proxy(mut self, uri: impl Into<String>) -> Self {
        self.network.proxy = ProxyChoice::Uri(uri.into());
        self
    }

    /// Takes the [proxy](Self::proxy) from the environment variables `http_proxy`, `https_proxy`
    /// and `all_proxy`. Requests to the domains, addresses and networks that `no_proxy` lists go
    /// direct. Each name may also be in upper case.
    ///
    /// The variables are read once, by [`build`](Self::build). Without this call, the client
    /// ignores them.
    pub fn proxy_from_env(mut self) -> Self {
        self.network.proxy = ProxyChoice::Environment;
        self
    }

    /// Sets the certificate to present when a server asks for one (mutual TLS).
    ///
    /// Both arguments are the contents of PEM files. `chain` starts with the client's own
    /// certificate, and `key` is its unencrypted private key.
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

    /// Trusts the certificates in `pem`, the contents of a PEM file, in addition to the system's
    /// roots.
    #[cfg(feature = "tls")]
    #[doc(alias = "trustStore")]
    pub fn root_certificates(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.network.roots.push(pem.into());
        self
    }

    /// Sets whether to use HTTP/2 for every request, even to an `http` URI. Off by default, so
    /// `https` negotiates the version and `http` uses HTTP/1.1.
    pub fn http2_only(mut self, is_on: bool) -> Self {
        self.network.is_http2_only = is_on;
        self
    }

    /// Builds the client.
    ///
    /// # Errors
    ///
    /// Fails if the base URI, a proxy's URI or a certificate is malformed, or if a provider cannot
    /// be used in a client, such as a server's request filter.
    pub fn build(self) -> Result<Client, ClientError> {
        self.assemble()
            .map_err(|mistake| ClientError::new(ClientErrorKind::Configuration, mistake))
    }

    fn assemble(self) -> Result<Client, String> {
        let local = self.transport.as_ref().map(|_| "http://localhost/");
        let base_uri = self.base_uri.as_deref().or(local);
        // No stall timeout here: the client enforces timeouts itself, since each target can have
        // its own.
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
