//! Looks up the resource at a URI, with the same matching that a request goes through.

use std::sync::{Arc, OnceLock};

use super::{Stop, locate, reach_method};
use crate::context::{
    MatchError, MatchErrorKind as Kind, Matched, MatchedRequest, ResourceContext,
};
use crate::model::TypeModel;
use crate::routing::{Goal, Refusal};
use crate::{Ref, Resource};

impl ResourceContext {
    /// Finds the resource of type `T` at an absolute URI or an absolute path.
    ///
    /// No filter runs and no header is consulted, so the result depends only on which resource the
    /// URI identifies. The caller must be allowed to use each locator on the way, and `T`'s GET
    /// method at that path. If `T` has no GET there, any of its methods will do.
    ///
    /// The locators reuse the request-scoped values that the current request has already made,
    /// except those that are borrowed as `&mut` or are made from the URI. Any other value is made
    /// anew for the lookup, and is dropped without a call to its `finish`.
    #[doc(alias = "matchResource")]
    pub async fn match_resource<T: Resource>(
        &self,
        uri: impl AsRef<str>,
    ) -> Result<Matched<T>, MatchError> {
        let uri = uri.as_ref();
        let mut cx = self.request_for(uri, http::Request::new(()).into_parts().0)?;
        cx.life = self.nested_life().map(OnceLock::from).unwrap_or_default();
        let wanted = TypeModel::of::<T>();
        let goal = Goal::Identify(&wanted);
        let first =
            locate::enter(&self.app, &mut cx, None, goal).map_err(|stop| explain(uri, stop))?;
        locate::follow(&self.app, &mut cx, first, goal)
            .await
            .map_err(|stop| explain(uri, stop))?;
        let instance = cx
            .routing
            .current()
            .and_then(|(_, instance)| Arc::clone(instance).downcast().ok());
        let resource = instance.ok_or_else(|| {
            MatchError::new(Kind::WrongType, uri, format!("it is not a {wanted}"))
        })?;
        Ok(Matched {
            resource,
            routing: Box::new(cx.routing),
        })
    }

    /// Finds the resource and method that would serve `request`, without calling the method. The
    /// pre-matching filters, the authenticators and the request filters run as for a real request.
    pub async fn match_request(
        &self,
        request: http::Request<()>,
    ) -> Result<MatchedRequest, MatchError> {
        let uri = request.uri().to_string();
        let mut cx = self.request_for(&uri, request.into_parts().0)?;
        cx.principal = None;
        reach_method(&self.app, &mut cx)
            .await
            .map_err(|stop| explain(&uri, stop))?;
        let hop = cx
            .routing
            .current()
            .map(|(route, instance)| (route.id, Arc::clone(instance)));
        let (route, instance) =
            hop.ok_or_else(|| MatchError::new(Kind::NoMatch, &uri, "no method serves it"))?;
        Ok(MatchedRequest {
            route,
            instance,
            routing: Box::new(cx.routing),
        })
    }
}

impl<T: Resource> Ref<T> {
    /// Finds the resource that this reference points to, as [`ResourceContext::match_resource`]
    /// does. If you pass the error on with `?`, a bad reference becomes a 422 that names the URI
    /// and the cause.
    pub async fn resolve(&self, resources: &ResourceContext) -> Result<Matched<T>, MatchError> {
        let uri = self.as_path().render(Some(resources.link_base()));
        let uri = uri.map_err(|error| {
            MatchError::new(Kind::Malformed, self.as_path().unparsable_text(), error.0)
        })?;
        resources.match_resource(uri).await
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
