use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::AtomicU8;

use bytes::Bytes;
use http::header::{ACCEPT_LANGUAGE, AUTHORIZATION, AsHeaderName};
use http::request::Parts;
use http::{Extensions, HeaderMap, Method};
use jaxrs_syntax::MediaType;

use super::arrival::Arrival;
use super::{ResourceContext, UriRoutingContext};
use crate::body::{Body, BodyInput, InputLimits};
use crate::media::{Accept, content_type};
use crate::routing::{Choice, Direct};
use crate::security::{Principal, SecurityContext};
use crate::util::opaque_debug;
use crate::{Application, HttpError, Response, headers};

/// The request that is being served. Filters get it to change, and methods with `#[context]`.
#[doc(
    alias = "ContainerRequestContext",
    alias = "HttpHeaders",
    alias = "Request"
)]
pub struct RequestContext {
    pub(crate) routing: UriRoutingContext,
    pub(crate) input: BodyInput,
    pub(crate) principal: Option<Arc<Principal>>,
    pub(crate) form: Option<Box<Form>>,
    pub(crate) choice: Choice,
    /// Whether another Accept header could have chosen another method or type.
    pub(crate) had_alternatives: bool,
    /// The headers that `select_variant` has looked at.
    pub(crate) varying: AtomicU8,
    /// Whether the client sent HEAD, whatever a filter has made of it since.
    pub(crate) is_head: bool,
    pub(crate) aborted: Option<Box<Response>>,
    pub(crate) span: Option<Box<tracing::Span>>,
}

/// The request's body, read once for all of its form parameters.
pub(crate) enum Form {
    UrlEncoded {
        bytes: Bytes,
        charset: Option<String>,
    },
    #[cfg(feature = "multipart")]
    Parts(Vec<crate::multipart::FilePart>),
}

impl RequestContext {
    /// A context outside any application, for calling a method or filter from a unit test.
    pub fn new(request: http::Request<()>) -> Result<Self, HttpError> {
        let mut cx = Self::arrived(
            Application::empty(),
            request.into_parts().0,
            Body::empty(),
            Arrival::default(),
        );
        cx.routing.normalize()?;
        Ok(cx)
    }

    #[inline]
    pub(crate) fn arrived(app: Application, head: Parts, body: Body, arrival: Arrival) -> Self {
        Self {
            input: BodyInput::new(body, InputLimits::new(app.limits())),
            is_head: head.method == Method::HEAD,
            routing: UriRoutingContext::new(app, head, arrival),
            principal: None,
            form: None,
            choice: Choice::BestEffort,
            had_alternatives: false,
            varying: AtomicU8::new(0),
            aborted: None,
            span: None,
        }
    }

    /// The HTTP method.
    #[inline]
    pub fn method(&self) -> &Method {
        &self.routing.head.method
    }

    /// The URI, and how far it has been matched.
    pub fn uri_info(&self) -> &UriRoutingContext {
        &self.routing
    }

    /// The headers.
    #[inline]
    pub fn headers(&self) -> &HeaderMap {
        &self.routing.head.headers
    }

    /// The first value of a header, if it is visible ASCII.
    #[doc(alias = "getHeaderString")]
    pub fn header(&self, name: impl AsHeaderName) -> Option<&str> {
        self.headers().get(name)?.to_str().ok()
    }

    /// The headers, to change them.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.routing.head.headers
    }

    /// The request's extensions: what tower layers and earlier providers have attached.
    #[doc(alias = "getProperty", alias = "properties")]
    pub fn extensions(&self) -> &Extensions {
        &self.routing.head.extensions
    }

    /// The extensions, to change them.
    #[doc(alias = "setProperty", alias = "removeProperty")]
    pub fn extensions_mut(&mut self) -> &mut Extensions {
        &mut self.routing.head.extensions
    }

    /// The Content-Type; a 400 if it is malformed.
    #[inline]
    pub fn media_type(&self) -> Result<Option<MediaType>, HttpError> {
        content_type(self.headers())
    }

    /// What the Accept header allows, most wanted first; a 400 if it is malformed.
    pub fn acceptable_media_types(&self) -> Result<Vec<MediaType>, HttpError> {
        let ranges = self.accept()?.best_first();
        let acceptable = ranges.iter().filter(|range| range.q > 0);
        Ok(acceptable.map(|range| range.to_media_type()).collect())
    }

    /// What Accept-Language allows, most wanted first, or `*`; a 400 if it is malformed.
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

    /// The name and value of each well-formed cookie.
    pub fn cookies(&self) -> impl Iterator<Item = (&str, &str)> {
        headers::cookies(self.headers())
    }

    /// The token of `Authorization: Bearer ..`.
    pub fn bearer_token(&self) -> Option<&str> {
        let (scheme, token) = self.header(AUTHORIZATION)?.split_once(' ')?;
        Some(token.trim())
            .filter(|token| scheme.eq_ignore_ascii_case("bearer") && !token.is_empty())
    }

    /// The socket's other end, when `jaxrs::serve` accepted it. Behind a proxy, that is the proxy.
    pub fn peer_addr(&self) -> Option<SocketAddr> {
        self.routing.arrival.connection(&self.routing.head)?.peer
    }

    /// The caller.
    pub fn security(&self) -> SecurityContext {
        SecurityContext {
            principal: self.principal.clone(),
            is_secure: self.routing.base().scheme() == Some("https"),
        }
    }

    /// Turns URIs back into resources, with this request's base URI and caller.
    pub fn resource_context(&self) -> ResourceContext {
        ResourceContext::new(
            self.routing.app.clone(),
            self.routing.base(),
            self.principal.clone(),
        )
    }

    /// The application.
    pub fn application(&self) -> &Application {
        &self.routing.app
    }

    /// The body. A filter that reads it should [put it back](Self::set_input).
    #[doc(alias = "getEntityStream")]
    pub fn input(&mut self) -> &mut BodyInput {
        &mut self.input
    }

    /// Replaces the body. The size limits apply to the new one too.
    #[doc(alias = "setEntityStream")]
    pub fn set_input(&mut self, input: impl Into<BodyInput>) {
        self.input.replace(input.into());
    }

    /// From a request filter: answers with `response`, and runs no later filter and no method.
    #[doc(alias = "abortWith")]
    pub fn abort_with(&mut self, response: Response) {
        self.aborted = Some(Box::new(response));
    }

    /// For a response that is not the method's own: its text must not go out as the method's HTML.
    pub(crate) fn forget_negotiation(&mut self) {
        self.choice = Choice::BestEffort;
    }

    /// How to send the method's plain return value, if nothing has to see it first.
    #[inline]
    pub(crate) fn direct(&self) -> Option<&Direct> {
        let (Choice::Offer(at), None) = (&self.choice, &self.routing.inherited_chains) else {
            return None;
        };
        let route = &self.routing.hops.last()?.route;
        route.offers.get(*at)?.direct.as_ref()
    }

    pub(crate) fn accept(&self) -> Result<Accept<'_>, HttpError> {
        Accept::parse(self.headers(), self.routing.app.limits().accept_entries)
    }
}

opaque_debug!(RequestContext);
