//! The manual: a tutorial, and a page for each topic.
//!
//! The pages are listed here in reading order. Their modules hold only documentation, so a program
//! cannot import them.
//!
//! | Page | Covers |
//! |---|---|
//! | [Tutorial](crate::manual::tutorial) | from `cargo new` to a tested service with a database and authentication |
//! | [Resources](crate::manual::resources) | paths, locators, injection, registration, matching |
//! | [Parameters](crate::manual::parameters) | values from the path, the query, headers, cookies and forms |
//! | [Entities and responses](crate::manual::entities) | bodies, statuses, content negotiation, conditional requests |
//! | [Errors](crate::manual::errors) | statuses for your errors, mappers, an error format of your own |
//! | [Filters and interceptors](crate::manual::filters) | code that runs around many methods |
//! | [Values made for a request](crate::manual::scoped) | the tenant, the caller, transactions, time-outs |
//! | [Security](crate::manual::security) | authentication, roles, validation |
//! | [Links and URIs](crate::manual::links) | typed links, resolving a URI, the base URI |
//! | [Header values](crate::manual::headers) | cookies, Cache-Control, downloads, `Link`, variants |
//! | [JSON, XML and CBOR](crate::manual::formats) | how Rust values map to each format |
//! | [Streaming](crate::manual::streaming) | large bodies, files, server-sent events, gzip |
//! | [Multipart](crate::manual::multipart) | forms with files, and uploads in temporary files |
//! | [The client](crate::manual::client) | calling other services, and testing your own |
//! | [One trait for server and client](crate::manual::api) | an API that both sides compile against |
//! | [OpenAPI](crate::manual::openapi) | the generated document, and the page that shows it |
//! | [Diagnostics](crate::manual::diagnostics) | which mistakes are found, and when |
//! | [Deployment](crate::manual::deployment) | limits, overload, TLS, shutdown, proxies, tracing, metrics |
//! | [Coming from axum](crate::manual::axum) | mounting in a router, and what replaces each axum idiom |
//! | [Coming from Jersey](crate::manual::jersey) | the Rust names for Java's, and where behaviour differs |
//! | [Performance](crate::manual::performance) | benchmark results, and how they are measured |
//! | [Endurance](crate::manual::endurance) | long runs, overload and fuzzing |
//! | [Architecture](crate::manual::architecture) | how jaxrs works inside |
//! | [Contributing](crate::manual::contributing) | the tests and rules for changing jaxrs |

/// Declares a module for each named page of `docs/`. The page's Rust blocks are doctests, unless
/// it has a `#[tested_if(..)]` whose `cfg` condition is false.
macro_rules! pages {
    ($($(#[tested_if($($condition:tt)+)])? $name:ident)*) => {$(
        #[cfg_attr(not(doctest), doc = jaxrs_macros::__manual_page!($name))]
        #[cfg_attr(
            all(doctest, $($($condition)+)?),
            doc = include_str!(concat!("../docs/", stringify!($name), ".md"))
        )]
        pub mod $name {}
    )*};
}

pages! {
    architecture contributing diagnostics endurance entities errors filters headers jersey links
    parameters performance resources scoped
    #[tested_if(all(feature = "client", feature = "openapi"))] api
    #[tested_if(feature = "axum-08")] axum
    #[tested_if(feature = "client")] client
    #[tested_if(all(feature = "axum-08", feature = "tls"))] deployment
    #[tested_if(all(feature = "cbor", feature = "xml"))] formats
    #[tested_if(all(feature = "client", feature = "multipart"))] multipart
    #[tested_if(feature = "validation")] security
    #[tested_if(all(feature = "gzip", feature = "multipart"))] streaming
    // jaxrs-openapi tests this page, because its examples need schemars.
    #[tested_if(false)] openapi
    // scripts/check-tutorial.py tests this page, because its blocks are parts of one program.
    #[tested_if(false)] tutorial
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
