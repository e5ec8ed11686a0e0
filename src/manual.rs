//! Makes each Rust block of the README and the manual a doctest.

macro_rules! pages {
    ($($(#[$condition:meta])* $name:ident)*) => {$(
        $(#[$condition])*
        #[doc = include_str!(concat!("../docs/", stringify!($name), ".md"))]
        mod $name {}
    )*};
}

#[doc = include_str!("../README.md")]
mod readme {}

pages! {
    architecture contributing diagnostics endurance entities errors filters headers jersey links parameters
    resources scoped
    #[cfg(feature = "axum-08")] axum
    #[cfg(all(feature = "client", feature = "openapi"))] api
    #[cfg(feature = "client")] client
    #[cfg(all(feature = "axum-08", feature = "tls"))] deployment
    #[cfg(all(feature = "cbor", feature = "xml"))] formats
    #[cfg(all(feature = "client", feature = "multipart"))] multipart
    #[cfg(feature = "validation")] security
    #[cfg(all(feature = "gzip", feature = "multipart"))] streaming
}
