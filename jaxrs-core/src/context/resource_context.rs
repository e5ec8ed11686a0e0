use std::ops::Deref;
use std::sync::Arc;

use http::request::Parts;
use jaxrs_syntax::{MultiMap, UriReference};

use super::arrival::Arrival;
use super::target::{is_same_origin, path_under};
use super::{
    MatchError, MatchErrorKind as Kind, MatchedResource, RequestContext, UriInfo, UriRoutingContext,
};
use crate::body::Body;
use crate::model::{MethodModel, TypeModel};
use crate::pipeline::{self, Stop};
use crate::resource::Instance;
use crate::routing::{Refusal, Route};
use crate::security::Principal;
use crate::util::opaque_debug;
use crate::{Application, HttpError, Resource};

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
        }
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
            ..self
        }
    }

    /// The `T` at an absolute URI or an absolute path.
    ///
    /// No header and no filter takes part, so the answer is the HTTP resource's identity. The
    /// caller needs the roles for each locator, and for `T`'s GET there or else any of its methods.
    #[doc(alias = "matchResource")]
    pub async fn match_resource<T: Resource>(
        &self,
        uri: impl AsRef<str>,
    ) -> Result<Matched<T>, MatchError> {
        let uri = uri.as_ref();
        let mut cx = self.context(uri, http::Request::new(()).into_parts().0)?;
        let wanted = TypeModel::of::<T>();
        pipeline::identify(&mut cx, wanted)
            .await
            .map_err(|stop| explain(uri, stop))?;
        let instance = cx
            .routing
            .hops
            .last()
            .and_then(|hop| hop.instance()?.clone().downcast().ok());
        let resource = instance.ok_or_else(|| {
            MatchError::new(Kind::WrongType, uri, format!("it is not a {wanted}"))
        })?;
        Ok(Matched {
            resource,
            routing: Box::new(cx.routing),
        })
    }

    /// The resource and method that would serve `request`, which passes through the pre-matching
    /// filters, the authenticators and the request filters as a real one would.
    pub async fn match_request(
        &self,
        request: http::Request<()>,
    ) -> Result<MatchedRequest, MatchError> {
        let uri = request.uri().to_string();
        let mut cx = self.context(&uri, request.into_parts().0)?;
        cx.principal = None;
        pipeline::reach_method(&mut cx)
            .await
            .map_err(|stop| explain(&uri, stop))?;
        let hop = cx
            .routing
            .hops
            .last()
            .and_then(|hop| Some((Arc::clone(&hop.route), Arc::clone(hop.instance()?))));
        let (route, instance) =
            hop.ok_or_else(|| MatchError::new(Kind::NoMatch, &uri, "no method serves it"))?;
        Ok(MatchedRequest {
            route,
            instance,
            routing: Box::new(cx.routing),
        })
    }

    fn context(&self, text: &str, head: Parts) -> Result<Box<RequestContext>, MatchError> {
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

fn explain(uri: &str, stop: Stop) -> MatchError {
    match stop {
        Stop::Refused(Refusal::NoMatch(error)) => {
            MatchError::caused_by(Kind::NoMatch, uri, error.into())
        }
        Stop::Refused(Refusal::Denied(error)) => {
            MatchError::caused_by(Kind::Denied, uri, error.into())
        }
        Stop::Refused(Refusal::WrongType(cause)) => MatchError::new(Kind::WrongType, uri, cause),
        Stop::Refused(Refusal::Options(_)) => {
            MatchError::new(Kind::NoMatch, uri, "OPTIONS is answered without a method")
        }
        Stop::Aborted(response) => MatchError::new(
            Kind::Denied,
            uri,
            format!("a filter answered {}", response.status()),
        ),
        Stop::FilterFailed(error) => MatchError::caused_by(Kind::Denied, uri, error),
        Stop::Failed(error) => MatchError::caused_by(Kind::LocatorFailed, uri, error),
    }
}

/// The resource that a URI names. It dereferences to the resource, and so will gain no methods
/// that could hide the resource's own.
pub struct Matched<T> {
    resource: Arc<T>,
    routing: Box<UriRoutingContext>,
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
    route: Arc<Route>,
    instance: Instance,
    routing: Box<UriRoutingContext>,
}

impl MatchedRequest {
    /// The resource.
    pub fn resource(&self) -> MatchedResource<'_> {
        MatchedResource {
            model: &self.route.resource,
            instance: &self.instance,
        }
    }

    /// The method, which has not been called.
    pub fn method(&self) -> &MethodModel {
        self.route.method()
    }

    /// The way that matching took.
    pub fn uri_info(&self) -> &UriRoutingContext {
        &self.routing
    }
}

opaque_debug!(ResourceContext, Matched<T>, MatchedRequest);
