use std::ops::Deref;
use std::sync::{Arc, Weak};

use http::request::Parts;
use jaxrs_syntax::{MultiMap, UriReference};

use super::arrival::Arrival;
use super::target::{is_same_origin, path_under};
use super::{
    MatchError, MatchErrorKind as Kind, MatchedResource, RequestContext, UriInfo, UriRoutingContext,
};
use crate::body::Body;
use crate::link::LinkBase;
use crate::model::MethodModel;
use crate::resource::Instance;
use crate::routing::RouteId;
use crate::scoped::{Life, OwnLife};
use crate::security::Principal;
use crate::util::opaque_debug;
use crate::{Application, HttpError};

/// Resolves a URI to the resource that it names, for example a link that a client sent in a body.
///
/// The lookup uses the application's router and runs the real locators. It does not call a resource
/// method, and it opens no connection. Take a `ResourceContext` with `#[context]`, or get one from
/// [`Application::resource_context`].
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/users/{id}")]
/// struct User {
///     #[path_param]
///     id: u64,
/// }
///
/// #[resource]
/// impl User {
///     #[get]
///     fn show(&self) -> u64 {
///         self.id
///     }
/// }
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let app = Application::builder().resource::<User>().build()?;
/// let user = app.resource_context().match_resource::<User>("/users/7").await?;
/// assert_eq!(user.id, 7);
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct ResourceContext {
    pub(crate) app: Application,
    pub(crate) base: UriReference,
    principal: Option<Arc<Principal>>,
    /// The request that makes the lookup. The locators may use its request-scoped values.
    outer: Weak<Life>,
}

impl ResourceContext {
    pub(crate) fn new(
        app: Application,
        base: UriReference,
        principal: Option<Arc<Principal>>,
    ) -> Self {
        Self {
            app,
            base,
            principal,
            outer: Weak::new(),
        }
    }

    pub(super) fn on_behalf_of(self, request: Option<&Arc<Life>>) -> Self {
        Self {
            outer: request.map(Arc::downgrade).unwrap_or_default(),
            ..self
        }
    }

    /// Creates the request state for a lookup, with access to the outer request's scoped values.
    pub(crate) fn nested_life(&self) -> Option<OwnLife> {
        self.outer.upgrade().map(OwnLife::within)
    }

    /// Resolves URIs against another base URI. Outside a request, use this to say where the
    /// application is mounted.
    #[must_use]
    pub fn with_base_uri(self, base: &UriReference) -> Self {
        let base = UriReference::from_lenient(&format!("{}/", base.as_str().trim_end_matches('/')));
        Self {
            base: base.unwrap_or(self.base),
            ..self
        }
    }

    /// Makes lookups on behalf of another caller, whose roles are then checked.
    #[must_use]
    pub fn with_principal(self, principal: Principal) -> Self {
        Self {
            principal: Some(Arc::new(principal)),
            outer: Weak::new(),
            ..self
        }
    }

    pub(crate) fn link_base(&self) -> LinkBase<'_> {
        LinkBase {
            uri: &self.base,
            roots: self.app.router().roots(),
        }
    }

    /// Builds a request for the URI `text`, which must be under the base URI.
    pub(crate) fn request_for(
        &self,
        text: &str,
        head: Parts,
    ) -> Result<Box<RequestContext>, MatchError> {
        let error = |kind, cause: String| MatchError::new(kind, text, cause);
        let malformed =
            |cause: HttpError| MatchError::caused_by(Kind::Malformed, text, cause.into());
        let uri = text
            .parse::<UriReference>()
            .map_err(|cause| error(Kind::Malformed, cause.to_string()))?;
        if !uri.is_absolute() && !text.starts_with('/') {
            return Err(error(
                Kind::Malformed,
                "it is neither an absolute URI nor an absolute path".into(),
            ));
        }
        let uri = self.base.resolve(&uri);
        if !is_same_origin(&self.base, &uri) {
            return Err(error(
                Kind::OtherOrigin,
                format!("it has another origin than {}", self.base),
            ));
        }
        let path = path_under(&self.base, &uri).map_err(malformed)?;
        let path = path
            .ok_or_else(|| error(Kind::OutsideMount, format!("it is not under {}", self.base)))?;
        let mut cx = Box::new(RequestContext::arrived(
            self.app.clone(),
            head,
            Body::empty(),
            Arrival::default(),
        ));
        cx.principal.clone_from(&self.principal);
        cx.routing
            .set_target(self.base.clone(), path, uri.query())
            .map_err(malformed)?;
        Ok(cx)
    }
}

/// The resource that a URI resolved to.
///
/// `Matched<T>` dereferences to the resource. It will never gain more methods, because they could
/// shadow the resource's own.
pub struct Matched<T> {
    pub(crate) resource: Arc<T>,
    pub(crate) routing: Box<UriRoutingContext>,
}

impl<T> Matched<T> {
    /// The values of the URI's template variables.
    pub fn path_parameters(&self) -> MultiMap {
        self.routing.path_parameters()
    }

    /// The URI, and the resources and templates that matched it.
    pub fn uri_info(&self) -> &UriRoutingContext {
        &self.routing
    }

    /// Returns the resource, and discards the routing information.
    pub fn into_inner(this: Self) -> Arc<T> {
        this.resource
    }
}

impl<T> Deref for Matched<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.resource
    }
}

/// The resource and method that would serve a request.
pub struct MatchedRequest {
    pub(crate) route: RouteId,
    pub(crate) instance: Instance,
    pub(crate) routing: Box<UriRoutingContext>,
}

impl MatchedRequest {
    /// The resource.
    pub fn resource(&self) -> MatchedResource<'_> {
        MatchedResource {
            model: &self.routing.route(self.route).resource,
            instance: &self.instance,
        }
    }

    /// The method, which has not been called.
    pub fn method(&self) -> &MethodModel {
        self.routing.route(self.route).method()
    }

    /// The URI, and the resources and templates that matched it.
    pub fn uri_info(&self) -> &UriRoutingContext {
        &self.routing
    }
}

opaque_debug!(ResourceContext, Matched<T>, MatchedRequest);
