// The tour's examples use these features, so they are doctests only when all three are on.
#![cfg_attr(
    any(not(doctest), all(feature = "axum-08", feature = "client", feature = "openapi")),
    doc = include_str!("tour.md")
)]
// Where an item's feature is off, the tour's link to the item leads to the table of features.
#![doc = ""]
#![cfg_attr(
    not(feature = "axum-08"),
    doc = "[`RouterExt::mount`]: #cargo-features"
)]
#![cfg_attr(not(feature = "client"), doc = "[`client::Client`]: #cargo-features")]
#![cfg_attr(
    not(feature = "openapi"),
    doc = "[`openapi::OpenApi`]: #cargo-features"
)]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod macros;
#[cfg(any(doc, doctest))]
pub mod manual;

#[doc(no_inline)]
pub use bytes::Bytes;
pub use http;
#[doc(no_inline)]
pub use http::StatusCode;
#[cfg(feature = "axum-08")]
pub use jaxrs_axum::RouterExt;
pub use jaxrs_axum::{ApplicationExt, serve};
#[cfg(feature = "multipart")]
pub use jaxrs_core::multipart;
pub use jaxrs_core::{
    Application, ApplicationBuilder, BeanParam, BuildError, Entity, EntityType, Error,
    ErrorResponse, Feature, HttpError, IntoEntity, Limits, MediaType, MediaTypeError, MultiMap,
    Patch, Problem, Ref, RequestContext, Resource, Response, Result, RootResource, SubResource,
    Violation, body, context, headers, model, provider, security, sse, uri,
};

pub use self::macros::*;

/// An HTTP client, for calling other services and for testing an application in memory.
///
/// Start with [`Client`](client::Client), or with the [manual's page](manual::client).
#[cfg(feature = "client")]
pub mod client {
    pub use jaxrs_client::{
        Client, ClientBuilder, ClientError, ClientErrorKind, ClientRequest, ClientRequestFilter,
        ClientResponse, ClientResponseFilter, EventSource, InboundEvent, IntoRequestEntity,
        IntoTarget, ResponseFuture, ResponseStream, Target,
    };
}

/// An OpenAPI 3.1 document generated from the routes, and a page to read and try the API.
///
/// Start with [`OpenApi`](openapi::OpenApi), or with the [manual's page](manual::openapi).
#[cfg(feature = "openapi")]
pub mod openapi {
    pub use jaxrs_openapi::{DocsPage, DocumentCheck, OpenApi, OpenApiFeature, Operation};
}

/// The types that configure and implement [`serve`] and [`into_service`](ApplicationExt::into_service).
pub mod server {
    pub use jaxrs_axum::{ApplicationService, Listener, Servable, Serve, ServiceFuture};
    #[cfg(feature = "tls")]
    pub use jaxrs_axum::{ClientCertificate, Tls};
}

/// The macros, types and traits that most applications need: `use jaxrs::prelude::*;`.
///
/// The prelude leaves out [`Result`], which would shadow the standard library's `Result`, and
/// [`path`], which would clash with Rust's built-in attribute of that name.
pub mod prelude {
    #[cfg(feature = "axum-08")]
    #[doc(no_inline)]
    pub use crate::RouterExt as _;
    #[doc(no_inline)]
    pub use crate::macros::{
        annotate, blocking, body_limit, consumes, delete, deny_all, get, head, method,
        name_binding, options, patch, permit_all, post, produces, provider, put, resource,
        roles_allowed,
    };
    #[doc(no_inline)]
    pub use crate::{
        Application, ApplicationExt as _, BeanParam, Entity, ErrorResponse, HttpError, MediaType,
        Problem, Ref, RequestContext, Response, StatusCode, SubResource,
        context::{ExtendedUriInfo, ResourceContext, ResourceInfo, RoutingContext, UriInfo},
        http::Method,
        provider::{
            DynamicFeature, ErrorMapper, FeatureContext, MessageBodyReader, MessageBodyWriter,
            ParamConverter, PreMatchingContext, PreMatchingFilter, ReaderContext,
            ReaderInterceptor, ReaderInterceptorContext, RequestFilter, ResponseFilter,
            WriterContext, WriterInterceptor, WriterInterceptorContext,
        },
        security::{Authenticator, Principal, SecurityContext},
    };
}

/// The items that generated code uses. They are outside the semver promise.
#[doc(hidden)]
pub mod __private {
    pub use http::StatusCode;
    #[cfg(feature = "axum-08")]
    pub use jaxrs_axum::glue::extractor;
    #[cfg(feature = "client")]
    pub mod client {
        pub use jaxrs_client::glue::*;
        pub use jaxrs_client::{ClientError, IntoRequestEntity, Target};
    }
    pub use jaxrs_core::body::StreamingOutput;
    pub use jaxrs_core::glue::*;
    pub use jaxrs_core::provider::{Provider, Registration};
    pub use jaxrs_core::uri::Linkable;
    pub use jaxrs_core::{BeanParam, ErrorResponse, Problem, Ref, Resource, RootResource};

    pub use crate::__if_client as if_client;

    pub mod probes {
        #[cfg(feature = "axum-08")]
        pub use jaxrs_axum::glue::{
            BodyExtractorProbe as _, ErrorProbe as _, ExtractorProbe as _, ResponseProbe as _,
            StateProbe as _,
        };
    }
}

/// Expands to its input if the feature `client` is on, and to nothing otherwise. Generated code
/// cannot use `cfg` for this, because `cfg` would test the features of the user's crate.
#[cfg(feature = "client")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_client {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(not(feature = "client"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_client {
    ($($items:tt)*) => {};
}
