use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, OnceLock, Weak};

use http::header::{ACCEPT_LANGUAGE, AUTHORIZATION, AsHeaderName};
use http::request::Parts;
use http::{Extensions, HeaderMap, Method};
use jaxrs_syntax::{FULL_QUALITY, MediaType};

use super::arrival::Arrival;
use super::negotiation::Negotiation;
use super::request_body::RequestBody;
use super::{Deadline, ResourceContext, UriRoutingContext};
use crate::application::{Completions, Providers, Settings};
use crate::body::{Body, BodyInput, Terms};
use crate::load::Slot;
use crate::media::content_type;
use crate::model::Annotations;
use crate::scoped::{Life, Outcome, OwnLife};
use crate::security::{Principal, SecurityContext};
use crate::util::opaque_debug;
use crate::workers::Workers;
use crate::{Application, HttpError, Limits, Response, headers};

/// The current request: its HTTP method, URI, headers, body and caller.
///
/// A filter receives a `&mut RequestContext`, and can change the request. A resource method takes a
/// `&RequestContext` with `#[context]`. In a unit test, make one with [`RequestContext::new`].
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/greeting")]
/// struct Greeting;
///
/// #[resource]
/// impl Greeting {
///     #[get]
///     fn show(&self, #[context] request: &RequestContext) -> jaxrs::Result<&'static str> {
///         Ok(match request.acceptable_languages()?.first() {
///             Some(&"de") => "Hallo",
///             _ => "Hello",
///         })
///     }
/// }
///
/// let head = jaxrs::http::Request::get("/greeting").header("accept-language", "en;q=0.5, de");
/// let request = RequestContext::new(head.body(())?)?;
/// assert_eq!(Greeting.show(&request)?, "Hallo");
/// # Ok::<(), jaxrs::Error>(())
/// ```
#[doc(
    alias = "ContainerRequestContext",
    alias = "HttpHeaders",
    alias = "Request"
)]
pub struct RequestContext {
    /// The head, and how far its URI has been matched.
    pub(crate) routing: UriRoutingContext,
    pub(crate) body: RequestBody,
    pub(crate) negotiation: Negotiation,
    pub(crate) principal: Option<Arc<Principal>>,
    /// Whether the client sent HEAD, even if a filter has since changed the method.
    pub(crate) is_head: bool,
    /// The response that a filter passed to `abort_with`.
    pub(crate) aborted: Option<Box<Response>>,
    pub(crate) deadline: Option<Deadline>,
    pub(crate) life: OnceLock<OwnLife>,
    pub(crate) span: Option<Arc<tracing::Span>>,
    /// This request's slot among the requests in flight, if their number is capped.
    pub(crate) slot: Option<Weak<Slot>>,
}

impl RequestContext {
    #[inline(always)]
    pub(crate) fn arrived(app: Application, head: Parts, body: Body, arrival: Arrival) -> Self {
        Self {
            body: RequestBody::new(body, app.limits()),
            deadline: app.limits().timeout.and_then(Deadline::after),
            life: OnceLock::new(),
            is_head: head.method == Method::HEAD,
            routing: UriRoutingContext::new(app, head, arrival),
            negotiation: Negotiation::default(),
            principal: None,
            aborted: None,
            span: None,
            slot: None,
        }
    }

    /// The HTTP method.
    #[inline]
    pub fn method(&self) -> &Method {
        &self.routing.head().method
    }

    /// The request's URI, and the resources and templates that have matched it so far.
    #[inline]
    pub fn uri_info(&self) -> &UriRoutingContext {
        &self.routing
    }

    /// The headers.
    #[inline]
    pub fn headers(&self) -> &HeaderMap {
        &self.routing.head().headers
    }

    /// The first value of a header. Returns `None` if the header is missing or its value is not
    /// ASCII.
    #[doc(alias = "getHeaderString")]
    pub fn header(&self, name: impl AsHeaderName) -> Option<&str> {
        // Equivalent to `to_str`, since tab is the only control character that a value can hold,
        // but faster: it checks a word at a time.
        let text = str::from_utf8(self.headers().get(name)?.as_bytes()).ok()?;
        text.is_ascii().then_some(text)
    }

    /// The headers, for modification.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.routing.head_mut().headers
    }

    /// The request's extensions: typed values that tower layers and earlier providers have
    /// attached.
    #[doc(alias = "getProperty", alias = "properties")]
    pub fn extensions(&self) -> &Extensions {
        &self.routing.head().extensions
    }

    /// The extensions, for modification.
    #[doc(alias = "setProperty", alias = "removeProperty")]
    pub fn extensions_mut(&mut self) -> &mut Extensions {
        &mut self.routing.head_mut().extensions
    }

    /// The request's `Content-Type`. Returns a 400 error if the header is malformed.
    #[inline]
    pub fn media_type(&self) -> Result<Option<MediaType>, HttpError> {
        content_type(self.headers())
    }

    /// The media types that the `Accept` header allows, most preferred first. Returns a 400 error
    /// if the header is malformed.
    pub fn acceptable_media_types(&self) -> Result<Vec<MediaType>, HttpError> {
        let ranges = self.accept()?.best_first();
        let acceptable = ranges.iter().filter(|range| range.q > 0);
        Ok(acceptable.map(|range| range.to_media_type()).collect())
    }

    /// The languages that `Accept-Language` allows, most preferred first, or `*` if the request
    /// names none. Returns a 400 error if the header is malformed.
    pub fn acceptable_languages(&self) -> Result<Vec<&str>, HttpError> {
        let languages = headers::weighted(self.headers(), ACCEPT_LANGUAGE)?;
        if languages.is_empty() {
            return Ok(vec!["*"]);
        }
        Ok(languages
            .into_iter()
            .filter(|(_, q)| *q > 0)
            .map(|(language, _)| language)
            .collect())
    }

    /// Each media range of the `Accept` header with its `q` value, most preferred first. Returns a
    /// 400 error if the header is malformed.
    ///
    /// Unlike [`acceptable_media_types`](Self::acceptable_media_types), the list includes the
    /// ranges that the client refuses with `q=0`.
    pub fn weighted_media_types(&self) -> Result<Vec<(MediaType, f32)>, HttpError> {
        let ranges = self.accept()?.best_first().into_iter();
        let weighted = ranges.map(|range| (range.to_media_type(), fraction(range.q)));
        Ok(weighted.collect())
    }

    /// Like [`weighted_media_types`](Self::weighted_media_types), for Accept-Language.
    pub fn weighted_languages(&self) -> Result<Vec<(&str, f32)>, HttpError> {
        let languages = headers::weighted(self.headers(), ACCEPT_LANGUAGE)?;
        if languages.is_empty() {
            return Ok(vec![("*", 1.0)]);
        }
        let weighted = languages.into_iter().map(|(tag, q)| (tag, fraction(q)));
        Ok(weighted.collect())
    }

    /// The name and value of each well-formed cookie.
    pub fn cookies(&self) -> impl Iterator<Item = (&str, &str)> {
        headers::cookies(self.headers())
    }

    /// The token of `Authorization: Bearer ..`.
    pub fn bearer_token(&self) -> Option<&str> {
        let (scheme, token) = self
            .header(AUTHORIZATION)?
            .split_at_checked("bearer ".len())?;
        Some(token.trim_ascii())
            .filter(|token| scheme.eq_ignore_ascii_case("bearer ") && !token.is_empty())
    }

    /// The remote address of the socket, if `jaxrs::serve` accepted the connection. Behind a proxy,
    /// this is the proxy's address; see [`client_ip`](Self::client_ip).
    pub fn peer_addr(&self) -> Option<SocketAddr> {
        self.routing.arrival.connection(self.routing.head())?.peer
    }

    /// The client's IP address.
    ///
    /// Behind [trusted proxies](crate::ApplicationBuilder::trust_proxies), this is the address that
    /// the outermost proxy reports in `X-Forwarded-For`, or else in `Forwarded`. If no trusted
    /// proxy reports one, it is the [peer's address](Self::peer_addr).
    ///
    /// Returns `None` if the proxy reports something that is not an address, such as `unknown`.
    #[doc(alias = "getRemoteAddr")]
    pub fn client_ip(&self) -> Option<IpAddr> {
        (self.routing.arrival).client_ip(self.routing.head(), self.settings())
    }

    /// Who the caller is, and whether the request is secure.
    pub fn security(&self) -> SecurityContext {
        SecurityContext {
            principal: self.principal.clone(),
            is_secure: self.routing.is_secure(),
        }
    }

    /// Returns a [`ResourceContext`] that resolves URIs to resources, using this request's base URI
    /// and caller.
    pub fn resource_context(&self) -> ResourceContext {
        ResourceContext::new(
            self.routing.app.clone(),
            self.routing.base().clone(),
            self.principal.clone(),
        )
        .on_behalf_of(self.life.get().map(|life| &**life))
    }

    /// The application.
    #[inline]
    pub fn application(&self) -> &Application {
        &self.routing.app
    }

    /// The request's body. A filter that reads the body should put it back with
    /// [`set_input`](Self::set_input), so that the method can read it too.
    #[doc(alias = "getEntityStream")]
    #[inline]
    pub fn input(&mut self) -> &mut BodyInput {
        self.body.input.terms.min_rate = self.limits().min_body_rate;
        if self.body.input.may_be_large() {
            self.terms_with_share();
        }
        &mut self.body.input
    }

    /// Replaces the body. The size limits also apply to the new body.
    #[doc(alias = "setEntityStream")]
    pub fn set_input(&mut self, input: impl Into<BodyInput>) {
        self.body.input.replace(input.into());
    }

    /// Answers the request with `response`.
    ///
    /// In a request filter, this skips the remaining request filters and the resource method. In a
    /// response filter, it replaces the response, and the remaining response filters see the
    /// replacement.
    #[doc(alias = "abortWith")]
    pub fn abort_with(&mut self, response: Response) {
        self.aborted = Some(Box::new(response));
    }

    /// Registers a callback that runs once, when the request ends.
    ///
    /// A request ends when its response has been handed to the server, when its streamed body
    /// finishes or fails, or when the client disconnects.
    ///
    /// ```
    /// use jaxrs::prelude::*;
    /// use std::time::Instant;
    ///
    /// #[provider]
    /// struct Stopwatch;
    ///
    /// impl RequestFilter for Stopwatch {
    ///     async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
    ///         let start = Instant::now();
    ///         request.on_end(move |outcome| println!("{:?} in {:?}", outcome.status(), start.elapsed()));
    ///         Ok(())
    ///     }
    /// }
    /// ```
    #[doc(alias = "CompletionCallback", alias = "RequestEventListener")]
    pub fn on_end(&self, listener: impl FnOnce(Outcome) + Send + 'static) {
        self.life().add_end_listener(Box::new(listener));
    }

    pub(crate) fn life(&self) -> &Arc<Life> {
        self.life.get_or_init(OwnLife::default)
    }

    /// Makes `Application::idle` and the server's shutdown wait for this request.
    pub(crate) fn start_completion(&self) {
        let connection = self.routing.arrival.connection(self.routing.head());
        let of_server = connection.map(|connection| &connection.completions);
        let counters = of_server
            .into_iter()
            .chain([self.application().completions()]);
        self.life().delay_shutdown(counters.map(Completions::start));
    }

    /// Gives the body a share of the memory budget, and returns its terms. Not called for a small
    /// body, which therefore never touches memory that other cores write.
    #[inline(never)]
    pub(crate) fn terms_with_share(&mut self) -> &Terms {
        let (terms, load) = (&mut self.body.input.terms, self.routing.app.load());
        terms.share.get_or_insert_with(|| load.body_memory.share());
        terms
    }

    #[inline]
    pub(crate) fn principal(&self) -> Option<&Principal> {
        self.principal.as_deref()
    }

    /// The annotations of the method and its `impl`. Empty until routing has chosen the method.
    #[inline]
    pub(crate) fn annotations(&self) -> &Annotations {
        static NONE: Annotations = Annotations::new();
        self.routing
            .endpoint_route()
            .map_or(&NONE, |route| &route.method().annotations)
    }

    #[inline]
    pub(crate) fn limits(&self) -> &Limits {
        self.application().limits()
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        self.application().settings()
    }

    #[inline]
    pub(crate) fn providers(&self) -> &Providers {
        self.application().providers()
    }

    #[inline]
    pub(crate) fn registry(&self) -> &Workers {
        self.application().registry()
    }
}

opaque_debug!(RequestContext);

fn fraction(quality: u16) -> f32 {
    f32::from(quality) / f32::from(FULL_QUALITY)
}
