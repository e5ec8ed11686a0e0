//! The HTTP client of jaxrs, which is also its in-process test client.
//!
//! Depend on the `jaxrs` crate with the feature `client`, which has all this as `jaxrs::client`.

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
