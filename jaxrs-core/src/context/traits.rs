//! The traits that expose a request's URI and routing. Lists of matches are ordered newest first.

use jaxrs_syntax::{MultiMap, PathSegment, UriBuilder, UriReference, UriTemplate};

use super::{MatchResult, MatchedResource, RuntimeResource};
use crate::Error;
use crate::model::{MethodModel, ProviderModel, ResourceModel};
use crate::sealed::Routed;

/// The request's normalised URI, and the parts of it that routing has matched.
///
/// A method takes it as `#[context] uri: &dyn UriInfo`. The accessors for paths and parameters
/// percent-decode their results, and each has an `encoded_` variant that leaves the escapes in
/// values as they are. A complete URI, such as `request_uri()`, stays encoded.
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

    /// The values of the template variables matched so far. If several templates use one name, the
    /// innermost value comes first.
    fn path_parameters(&self) -> MultiMap;

    /// [`path_parameters`](Self::path_parameters), still encoded.
    fn encoded_path_parameters(&self) -> MultiMap;

    /// The query's parameters. A malformed escape stays as it is.
    fn query_parameters(&self) -> MultiMap;

    /// [`query_parameters`](Self::query_parameters), with the values still encoded.
    fn encoded_query_parameters(&self) -> MultiMap;

    /// The URI of the application's root, including any mount prefix. It ends in a slash.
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

    /// The path up to the end of each matched template, newest first. For example: `users/7`,
    /// `users`.
    #[doc(alias = "getMatchedURIs")]
    fn matched_uris(&self) -> Vec<String>;

    /// [`matched_uris`](Self::matched_uris), still encoded.
    fn encoded_matched_uris(&self) -> Vec<String>;

    /// The resource instances that routing has passed through, newest first.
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

/// Identifies the resource method that serves the request.
///
/// Both accessors return `None` until routing has chosen the method, for example inside a locator.
pub trait ResourceInfo: Send + Sync + Routed {
    /// The resource that has the method.
    #[doc(alias = "getResourceClass", alias = "getMatchedModelResource")]
    fn resource(&self) -> Option<&ResourceModel>;

    /// The method.
    #[doc(alias = "getResourceMethod", alias = "getMatchedResourceMethod")]
    #[doc(alias = "getEndpoint", alias = "getInflector")]
    fn resource_method(&self) -> Option<&MethodModel>;
}

/// Details of how routing matched the request, in terms of the [model](crate::model). Every list is
/// ordered newest first.
pub trait ExtendedUriInfo: UriInfo + ResourceInfo {
    /// The templates that matched.
    fn matched_templates(&self) -> Vec<&UriTemplate>;

    /// What each template matched.
    #[doc(alias = "getMatchedResults", alias = "peekMatchResult")]
    fn match_results(&self) -> Vec<MatchResult<'_>>;

    /// Each root resource, template inside a resource, and sub-resource that routing passed
    /// through.
    fn matched_runtime_resources(&self) -> Vec<RuntimeResource<'_>>;

    /// The locators that have been called, including one that is still running.
    #[doc(alias = "getMatchedResourceLocators")]
    fn matched_locators(&self) -> Vec<&MethodModel>;

    /// The resources that the locators returned.
    fn locator_sub_resources(&self) -> Vec<&ResourceModel>;

    /// The path segments that the template variable `name` matched. If several templates use the
    /// name, the innermost one is used.
    #[doc(alias = "getPathSegments")]
    fn segments_of(&self, name: &str) -> Vec<PathSegment>;

    /// [`segments_of`](Self::segments_of), still encoded.
    fn encoded_segments_of(&self, name: &str) -> Vec<PathSegment>;

    /// The error that an error response was made from. Useful in response filters and writers.
    #[doc(alias = "getMappedThrowable")]
    fn mapped_error(&self) -> Option<&Error>;
}

/// A read-only view of the router's state for this request.
///
/// Only the router changes this state, so Jersey's `push` and `set` methods have no public
/// equivalent.
pub trait RoutingContext: ExtendedUriInfo {
    /// The part of the path that no template has matched yet, encoded and without matrix
    /// parameters.
    fn final_matching_group(&self) -> &str;

    /// The newest of the [matched resources](UriInfo::matched_resources).
    #[doc(alias = "peekMatchedResource")]
    fn current_resource(&self) -> Option<MatchedResource<'_>> {
        self.matched_resources().into_iter().next()
    }

    /// The request filters that apply, in the order in which they run.
    ///
    /// Until routing has chosen the method, all four `bound_` accessors list the providers that
    /// have no name binding.
    fn bound_request_filters(&self) -> Vec<&ProviderModel>;

    /// The response filters that apply, in the order in which they run.
    fn bound_response_filters(&self) -> Vec<&ProviderModel>;

    /// The reader interceptors that apply, in the order in which they run.
    fn bound_reader_interceptors(&self) -> Vec<&ProviderModel>;

    /// The writer interceptors that apply, in the order in which they run.
    fn bound_writer_interceptors(&self) -> Vec<&ProviderModel>;
}
