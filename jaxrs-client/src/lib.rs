//! The HTTP client of jaxrs.
//!
//! Applications should depend on the `jaxrs` crate with the feature `client`, which re-exports this
//! crate as `jaxrs::client` and has the manual.
//!
//! A [`Client`] sends requests over the network, or straight to an application in memory, which is
//! how an application is tested. [`Client::target`] returns a [`Target`], which stands for a URI.
//! A target's methods, such as `get` and `post`, send a request, and the [`ClientResponse`] reads
//! the body as a Rust value. HTTPS needs the feature `tls`.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod builder;
mod client;
mod entity;
mod error;
mod exchange;
mod filter;
#[doc(hidden)]
pub mod glue;
mod headers;
mod redirect;
mod request;
mod resend;
mod response;
mod secrets;
mod span;
mod sse;
mod stream;
mod target;
mod timeout;
mod transport;
mod uri;

pub use builder::ClientBuilder;
pub use client::Client;
pub use error::{ClientError, ClientErrorKind};
pub use exchange::ResponseFuture;
pub use filter::{ClientRequestFilter, ClientResponseFilter};
pub use request::{ClientRequest, IntoRequestEntity};
pub use response::ClientResponse;
pub use sse::{EventSource, InboundEvent};
pub use stream::ResponseStream;
pub use target::Target;
pub use uri::IntoTarget;

type BoxError = Box<dyn std::error::Error + Send + Sync>;
type BoxFuture<'a, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'a>>;
