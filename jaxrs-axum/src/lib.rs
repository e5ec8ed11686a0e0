//! Serves a jaxrs application through tower, axum and hyper.
//!
//! Depend on the `jaxrs` crate, which re-exports what is meant for users.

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
