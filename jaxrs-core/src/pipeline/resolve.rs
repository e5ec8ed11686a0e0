//! From a URI back to its resource, by the way that a request would take.

use std::sync::{Arc, OnceLock};

use super::{Stop, locate, reach_method};
use crate::context::{
    MatchError, MatchErrorKind as Kind, Matched, MatchedRequest, ResourceContext,
};
use crate::model::TypeModel;
use crate::routing::{Goal, Refusal};
use crate::{Ref, Resource};

impl ResourceContext {
    /// The `T` at an absolute URI or an absolute path.
    ///
    /// No header and no filter takes part, so the answer is the HTTP resource's identity. The
    /// caller needs the roles for each locator, and for `T`'s GET there or else any of its methods.
    ///
    /// The locators share the request-scoped values that this request has made and is not using as
    /// `&mut`, unless they are made from the URI. Any other is made anew, and dropped unfinished.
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

    /// The resource and method that would serve `request`, which passes through the pre-matching
    /// filters, the authenticators and the request filters as a real one would.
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
    /// Finds the resource, as [`ResourceContext::match_resource`] does. With `?`, a bad
    /// reference is a 422 that names the URI and the cause.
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
