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

/// Turns a URI back into the resource that it names, through the same router and the real
/// locators. It calls no resource method and opens no connection.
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
    /// The request whose values the locators of a lookup may use.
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

    /// A new life for a lookup, in which it can use the values of the request that makes it.
    pub(crate) fn nested_life(&self) -> Option<OwnLife> {
        self.outer.upgrade().map(OwnLife::within)
    }

    /// Takes URIs under another base, such as the mount's when there is no request.
    #[must_use]
    pub fn with_base_uri(self, base: &UriReference) -> Self {
        let base = UriReference::from_lenient(&format!("{}/", base.as_str().trim_end_matches('/')));
        Self {
            base: base.unwrap_or(self.base),
            ..self
        }
    }

    /// Checks roles against another caller.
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

    /// A request for `text`, which must lie under the base URI.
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
            .aim_at(self.base.clone(), path, uri.query())
            .map_err(malformed)?;
        Ok(cx)
    }
}

/// The resource that a URI names. It dereferences to the resource, and so will gain no methods
/// that could hide the resource's own.
pub struct Matched<T> {
    pub(crate) resource: Arc<T>,
    pub(crate) routing: Box<UriRoutingContext>,
}

impl<T> Matched<T> {
    /// The values of the URI's template variables.
    pub fn path_parameters(&self) -> MultiMap {
        self.routing.path_parameters()
    }

    /// The way that matching took.
    pub fn uri_info(&self) -> &UriRoutingContext {
        &self.routing
    }

    /// The resource alone.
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

    /// The way that matching took.
    pub fn uri_info(&self) -> &UriRoutingContext {
        &self.routing
    }
}

opaque_debug!(ResourceContext, Matched<T>, MatchedRequest);
