//! The views of a request's routing. Every list is ordered newest first.

use jaxrs_syntax::{MultiMap, PathSegment, UriBuilder, UriReference, UriTemplate};

use super::{MatchResult, MatchedResource, RuntimeResource};
use crate::Error;
use crate::model::{MethodModel, ProviderModel, ResourceModel};
use crate::sealed::Routed;

/// The request's URI, normalised, and what of it has been matched.
///
/// Each view is decoded; its `encoded_` twin leaves the escapes in values as they are.
///
/// ```
/// use jaxrs::prelude::*;
///
/// let request = RequestContext::new(jaxrs::http::Request::get("/a%20b;m=1?q=x+y").body(())?)?;
/// let uri: &dyn UriInfo = request.uri_info();
/// assert_eq!(uri.path(), "a b;m=1");
/// assert_eq!(uri.query_parameters().get("q"), Some("x y"));
/// assert_eq!(uri.base_uri().as_str(), "http://localhost/");
/// # Ok::<(), jaxrs::Error>(())
/// ```
pub trait UriInfo: Send + Sync + Routed {
    /// The path relative to the base URI, without a leading slash.
    #[doc(alias = "getPath")]
    fn path(&self) -> String;

    /// [`path`](Self::path), still encoded.
    fn encoded_path(&self) -> &str;

    /// The segments of [`path`](Self::path).
    fn path_segments(&self) -> Vec<PathSegment>;

    /// [`path_segments`](Self::path_segments), still encoded.
    fn encoded_path_segments(&self) -> Vec<PathSegment>;

    /// The values of the template variables so far; of a repeated name, the innermost first.
    fn path_parameters(&self) -> MultiMap;

    /// [`path_parameters`](Self::path_parameters), still encoded.
    fn encoded_path_parameters(&self) -> MultiMap;

    /// The query's parameters. A malformed escape stays as it is.
    fn query_parameters(&self) -> MultiMap;

    /// [`query_parameters`](Self::query_parameters), with the values still encoded.
    fn encoded_query_parameters(&self) -> MultiMap;

    /// Where the application is, mount included. It ends in a slash.
    fn base_uri(&self) -> UriReference;

    /// The absolute request URI without its query.
    fn absolute_path(&self) -> UriReference;

    /// The absolute request URI.
    fn request_uri(&self) -> UriReference;

    /// A builder that starts from [`base_uri`](Self::base_uri).
    fn base_uri_builder(&self) -> UriBuilder {
        self.base_uri().into()
    }

    /// A builder that starts from [`absolute_path`](Self::absolute_path).
    fn absolute_path_builder(&self) -> UriBuilder {
        self.absolute_path().into()
    }

    /// A builder that starts from [`request_uri`](Self::request_uri).
    fn request_uri_builder(&self) -> UriBuilder {
        self.request_uri().into()
    }

    /// The path as far as each template has matched it, newest first: `users/7`, `users`.
    #[doc(alias = "getMatchedURIs")]
    fn matched_uris(&self) -> Vec<String>;

    /// [`matched_uris`](Self::matched_uris), still encoded.
    fn encoded_matched_uris(&self) -> Vec<String>;

    /// The resource instances on the way, newest first.
    fn matched_resources(&self) -> Vec<MatchedResource<'_>>;

    /// Resolves `uri` against the base URI.
    fn resolve(&self, uri: &UriReference) -> UriReference {
        self.base_uri().resolve(uri)
    }

    /// [Resolves](Self::resolve) `uri`, and makes it relative to the request URI where it can.
    fn relativize(&self, uri: &UriReference) -> UriReference {
        self.request_uri().relativize(&self.resolve(uri))
    }
}

/// The method that serves the request. Both are `None` until it is chosen, as in a locator.
pub trait ResourceInfo: Send + Sync + Routed {
    /// The resource that has the method.
    #[doc(alias = "getResourceClass", alias = "getMatchedModelResource")]
    fn resource(&self) -> Option<&ResourceModel>;

    /// The method.
    #[doc(alias = "getResourceMethod", alias = "getMatchedResourceMethod")]
    #[doc(alias = "getEndpoint", alias = "getInflector")]
    fn resource_method(&self) -> Option<&MethodModel>;
}

/// The way that matching took, in the model's terms. Every list is ordered newest first.
pub trait ExtendedUriInfo: UriInfo + ResourceInfo {
    /// The templates that matched.
    fn matched_templates(&self) -> Vec<&UriTemplate>;

    /// What each template matched.
    #[doc(alias = "getMatchedResults", alias = "peekMatchResult")]
    fn match_results(&self) -> Vec<MatchResult<'_>>;

    /// Each root, path below a resource, and sub-resource that matching went through.
    fn matched_runtime_resources(&self) -> Vec<RuntimeResource<'_>>;

    /// The locators that have been called, one that is running included.
    #[doc(alias = "getMatchedResourceLocators")]
    fn matched_locators(&self) -> Vec<&MethodModel>;

    /// The resources that the locators returned.
    fn locator_sub_resources(&self) -> Vec<&ResourceModel>;

    /// The segments that hold the innermost variable called `name`.
    #[doc(alias = "getPathSegments")]
    fn segments_of(&self, name: &str) -> Vec<PathSegment>;

    /// [`segments_of`](Self::segments_of), still encoded.
    fn encoded_segments_of(&self, name: &str) -> Vec<PathSegment>;

    /// The error that the response was mapped from, for response filters and writers.
    #[doc(alias = "getMappedThrowable")]
    fn mapped_error(&self) -> Option<&Error>;
}

/// The router's own state. The router alone changes it, so Jersey's `push` and `set` methods
/// have no public form.
pub trait RoutingContext: ExtendedUriInfo {
    /// The part of the path that no template has matched yet, encoded and without matrix
    /// parameters.
    fn final_matching_group(&self) -> &str;

    /// The newest of the [matched resources](UriInfo::matched_resources).
    #[doc(alias = "peekMatchedResource")]
    fn current_resource(&self) -> Option<MatchedResource<'_>> {
        self.matched_resources().into_iter().next()
    }

    /// The request filters that apply, in the order in which they run. Until the method is
    /// known, this and the next three list the providers that have no name binding.
    fn bound_request_filters(&self) -> Vec<&ProviderModel>;

    /// The response filters that apply, in the order in which they run.
    fn bound_response_filters(&self) -> Vec<&ProviderModel>;

    /// The reader interceptors that apply, in the order in which they run.
    fn bound_reader_interceptors(&self) -> Vec<&ProviderModel>;

    /// The writer interceptors that apply, in the order in which they run.
    fn bound_writer_interceptors(&self) -> Vec<&ProviderModel>;
}
