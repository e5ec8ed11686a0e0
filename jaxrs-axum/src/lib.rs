//! Serves a jaxrs application over HTTP.
//!
//! Applications should depend on the `jaxrs` crate, which re-exports this crate's API and has the
//! manual. There are three ways to serve an application:
//!
//! - [`serve()`] runs it on a listener with hyper, with time-outs and graceful shutdown. The feature
//!   `tls` adds HTTPS.
//! - `RouterExt::mount` adds it to an axum router. This needs the feature `axum-08`, which also lets
//!   resource methods use axum's extractors and responses.
//! - [`ApplicationExt::into_service`] turns it into a tower service, for any other server.

#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "axum-08")]
mod axum_08;
mod serve;
mod service;

#[cfg(feature = "axum-08")]
pub use self::axum_08::RouterExt;
#[cfg(feature = "axum-08")]
#[doc(hidden)]
pub use self::axum_08::glue;
#[cfg(feature = "tls")]
pub use self::serve::{ClientCertificate, Tls};
pub use self::serve::{Listener, Servable, Serve, serve};
pub use self::service::{ApplicationExt, ApplicationService, ServiceFuture};

mod sealed {
    pub trait Sealed {}
}
