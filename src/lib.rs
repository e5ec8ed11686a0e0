//! The JAX-RS (Jersey) programming model for Rust: annotate a struct, and serve it on axum.
//!
//! ```no_run
//! use jaxrs::prelude::*;
//!
//! #[jaxrs::path("/greetings")]
//! struct Greetings;
//!
//! #[resource]
//! impl Greetings {
//!     #[get("{name}")]
//!     async fn greet(&self, #[path_param] name: &str) -> String {
//!         format!("hello, {name}")
//!     }
//! }
//!
//! #[tokio::main]
//! async fn main() -> jaxrs::Result<()> {
//!     let app = Application::builder().resource::<Greetings>().build()?;
//!     let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
//!     Ok(jaxrs::serve(listener, app).await?)
//! }
//! ```
//!
//! | To | See |
//! |---|---|
//! | write resources, and take parameters | [`path`], [`resource`] |
//! | declare an API once, for its server, client and document | [`api`] |
//! | put them together, and inject values | [`Application`], [`ApplicationBuilder`], [`Feature`] |
//! | serve them, alone or inside axum | [`serve`], `RouterExt::mount`, [`Limits`] |
//! | choose the status and headers | [`Response`], [`headers`] |
//! | fail | [`HttpError`], [`derive@ErrorResponse`], [`provider::ErrorMapper`], [`provider::ErrorFormat`] |
//! | link to a resource, or resolve a link | [`Ref`], [`uri`], [`context`] |
//! | add filters, interceptors and formats | [`mod@provider`] |
//! | stream | [`body`], [`sse`] |
//! | restrict access | [`security`] |
//! | walk the routes | [`model`] |
//!
//! The manual is in the repository's `docs` folder, and its README lists the cargo features. The
//! search box above knows the Java names too.

mod macros;
#[cfg(doctest)]
mod manual;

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

/// An HTTP client, which is also the in-process test client.
#[cfg(feature = "client")]
pub mod client {
    pub use jaxrs_client::{
        Client, ClientBuilder, ClientError, ClientErrorKind, ClientRequest, ClientRequestFilter,
        ClientResponse, ClientResponseFilter, EventSource, InboundEvent, IntoRequestEntity,
        IntoTarget, ResponseFuture, ResponseStream, Target,
    };
}

/// An OpenAPI 3.1 document made from the model, and a page to read and try it.
#[cfg(feature = "openapi")]
pub mod openapi {
    pub use jaxrs_openapi::{DocsPage, DocumentCheck, OpenApi, OpenApiFeature, Operation};
}

/// The types behind [`serve`] and [`into_service`](ApplicationExt::into_service).
pub mod server {
    pub use jaxrs_axum::{ApplicationService, Listener, Servable, Serve, ServiceFuture};
    #[cfg(feature = "tls")]
    pub use jaxrs_axum::{ClientCertificate, Tls};
}

/// What nearly every file of an application needs: `use jaxrs::prelude::*;`.
///
/// It leaves out [`Result`], which would shadow std's, and [`path`], which cannot be imported.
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

/// What generated code needs. It is outside the semver promise.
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

/// Keeps the items that generated code needs only with the feature `client`.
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
