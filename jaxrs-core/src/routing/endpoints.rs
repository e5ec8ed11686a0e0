//! Step 3 of JAX-RS §3.7.2: chooses among the methods on one path, by HTTP method, Content-Type and
//! Accept.

use std::collections::BTreeSet;
use std::sync::Arc;

use http::header::{ACCEPT, ALLOW};
use http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode};
use jaxrs_syntax::MediaType;

use super::offers::Outcome;
use super::rivals::Rivals;
use super::{Choice, Offers, Route};
use crate::media::content_type;
use crate::model::ReturnKind;
use crate::util::{excerpt, listed};
use crate::{HttpError, RequestContext};

const ACCEPT_PATCH: HeaderName = HeaderName::from_static("accept-patch");

/// The methods on one path.
pub(super) struct Endpoints {
    pub(super) routes: Vec<Arc<Route>>,
    verbs: Vec<Verb>,
    allow: HeaderValue,
}

/// The methods on one path that serve the same HTTP method.
pub(super) struct Verb {
    method: Method,
    routes: Vec<Arc<Route>>,
    /// Whether any route restricts what it consumes, so that Content-Type must be checked.
    checks_content_type: bool,
    pub(super) has_alternatives: bool,
    consumed_rivals: Rivals,
    offered_rivals: Rivals,
    has_rivals: bool,
}

impl Endpoints {
    pub(super) fn new(routes: Vec<Arc<Route>>) -> Self {
        let serving = |method: &Method| -> Vec<Arc<Route>> {
            routes
                .iter()
                .filter(|route| route.method().http_method() == Some(method))
                .cloned()
                .collect()
        };
        let mut verbs: Vec<Verb> = Vec::new();
        for method in routes
            .iter()
            .filter_map(|route| route.method().http_method())
        {
            if verbs.iter().all(|verb| verb.method != method) {
                verbs.push(Verb::new(method.clone(), serving(method)));
            }
        }
        if serving(&Method::HEAD).is_empty() && !serving(&Method::GET).is_empty() {
            verbs.push(Verb::new(Method::HEAD, serving(&Method::GET)));
        }
        let names: BTreeSet<&str> = verbs
            .iter()
            .map(|verb| verb.method.as_str())
            .chain(["OPTIONS"])
            .collect();
        // Method names are tokens, so the list is always a valid value.
        let allow =
            HeaderValue::try_from(listed(names)).unwrap_or(HeaderValue::from_static("OPTIONS"));
        Self {
            routes,
            verbs,
            allow,
        }
    }

    #[inline]
    pub(super) fn verb(&self, method: &Method) -> Option<&Verb> {
        self.verbs.iter().find(|verb| verb.method == method)
    }

    /// The headers of the automatic OPTIONS response.
    #[cold]
    pub(super) fn options(&self) -> HeaderMap {
        let mut headers = HeaderMap::from_iter([(ALLOW, self.allow.clone())]);
        let patch = self
            .verb(&Method::PATCH)
            .filter(|verb| verb.checks_content_type);
        if let Some(types) = patch.and_then(|verb| verb.consumed().try_into().ok()) {
            headers.insert(ACCEPT_PATCH, types);
        }
        headers
    }

    #[cold]
    pub(super) fn not_allowed(&self, method: &Method) -> HttpError {
        let allowed = self.allow.to_str().unwrap_or_default();
        let detail = format!(
            "{} is not allowed here; use one of: {allowed}",
            excerpt(method.as_str())
        );
        HttpError::new(StatusCode::METHOD_NOT_ALLOWED, detail)
            .with_header(ALLOW, self.allow.clone())
    }
}

impl Verb {
    fn new(method: Method, routes: Vec<Arc<Route>>) -> Self {
        let mut consumed = routes.iter().flat_map(|route| &route.consumes);
        let consumed_rivals = Rivals::among(consumed.clone());
        let checks_content_type = consumed.any(|media_type| media_type.specificity() > 0);
        let offered_rivals = Rivals::among(offers(&routes));
        let offered = offered_rivals.names(offers(&routes));
        let has_alternatives =
            offered.len() > 1 || offered.iter().any(|essence| essence.contains('*'));
        Self {
            method,
            routes,
            checks_content_type,
            has_alternatives,
            has_rivals: !(consumed_rivals.is_empty() && offered_rivals.is_empty()),
            consumed_rivals,
            offered_rivals,
        }
    }

    pub(super) fn routes(&self) -> &[Arc<Route>] {
        &self.routes
    }

    /// Chooses the route that serves the request, and the media type of its response.
    #[inline]
    pub(super) fn select(
        &self,
        cx: &mut RequestContext,
    ) -> Result<(&Arc<Route>, Choice), HttpError> {
        let sent = match self.checks_content_type && !is_bodiless(cx) {
            true => content_type(cx.headers())?,
            false => None,
        };
        match self.has_rivals {
            true => self.select_by_parameters(cx, sent.as_ref()),
            false => self.best(cx, sent.as_ref(), |_, _| true, Offers::choose),
        }
    }

    #[inline(never)]
    fn select_by_parameters(
        &self,
        cx: &RequestContext,
        sent: Option<&MediaType>,
    ) -> Result<(&Arc<Route>, Choice), HttpError> {
        self.best(
            cx,
            sent,
            |sent, taken| self.consumed_rivals.allow(sent, taken),
            |offers, cx| offers.choose_among(cx, &self.offered_rivals),
        )
    }

    #[inline]
    fn best(
        &self,
        cx: &RequestContext,
        sent: Option<&MediaType>,
        allow: impl Fn(&MediaType, &MediaType) -> bool,
        choose: impl Fn(&Offers, &RequestContext) -> Result<Outcome, HttpError>,
    ) -> Result<(&Arc<Route>, Choice), HttpError> {
        let mut best = None;
        for route in &self.routes {
            if let Some(closeness) = route.takes(sent, &allow)
                && let Some((fit, choice)) = choose(&route.offers, cx)?
                && best
                    .as_ref()
                    .is_none_or(|(rank, _, _)| (closeness, fit) > *rank)
            {
                best = Some(((closeness, fit), route, choice));
            }
        }
        match best {
            // A plain entity cannot set its own Content-Type, so this request gets a 406. Decide
            // that now, before the method has run.
            Some((_, route, Choice::Unresolved))
                if route.method().returns.kind == ReturnKind::Entity => {}
            Some((_, route, choice)) => return Ok((route, choice)),
            None => {}
        }
        self.without_agreement(sent)
    }

    #[cold]
    fn without_agreement(
        &self,
        sent: Option<&MediaType>,
    ) -> Result<(&Arc<Route>, Choice), HttpError> {
        let allow = |sent: &_, taken: &_| self.consumed_rivals.allow(sent, taken);
        let mut consuming = self
            .routes
            .iter()
            .filter(|route| route.takes(sent, allow).is_some());
        if consuming.clone().next().is_none() {
            return Err(self.unsupported(sent));
        }
        match consuming.find(|route| route.offers.suits_any_client) {
            Some(route) => Ok((route, route.offers.default.clone())),
            None => Err(not_acceptable(
                self.offered_rivals.names(offers(&self.routes)),
            )),
        }
    }

    /// The media types that the methods take, as a list.
    fn consumed(&self) -> String {
        let types = self.routes.iter().flat_map(|route| &route.consumes);
        listed(self.consumed_rivals.names(types))
    }

    #[cold]
    fn unsupported(&self, sent: Option<&MediaType>) -> HttpError {
        let taken = self.consumed();
        let sent = sent.map_or("none".to_owned(), |sent| {
            excerpt(&self.consumed_rivals.name(sent))
        });
        let detail = format!("a body of type {sent} is not supported here; send one of: {taken}");
        let error = HttpError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail);
        match HeaderValue::try_from(taken) {
            // RFC 5789 gives PATCH a header of its own for this.
            Ok(taken) if self.method == Method::PATCH => error
                .with_header(ACCEPT, taken.clone())
                .with_header(ACCEPT_PATCH, taken),
            Ok(taken) => error.with_header(ACCEPT, taken),
            Err(_) => error,
        }
    }
}

/// Whether this is a GET, HEAD or DELETE without a body. Some clients send a Content-Type with
/// those anyway, and it must not cause a 415.
fn is_bodiless(cx: &mut RequestContext) -> bool {
    matches!(*cx.method(), Method::GET | Method::HEAD | Method::DELETE)
        && cx.input().is_known_empty()
}

fn offers(routes: &[Arc<Route>]) -> impl Iterator<Item = &MediaType> + Clone {
    let offers = routes.iter().flat_map(|route| &route.offers.types);
    offers.map(|(media_type, _)| media_type)
}

#[cold]
fn not_acceptable(offered: BTreeSet<String>) -> HttpError {
    let detail = match listed(offered) {
        offered if offered.is_empty() => "the Accept header refuses every type".to_owned(),
        offered => format!("the Accept header names no type on offer; accept one of: {offered}"),
    };
    HttpError::new(StatusCode::NOT_ACCEPTABLE, detail)
}
