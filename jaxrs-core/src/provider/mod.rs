//! Providers: the filters, interceptors and other extensions that plug into request handling.
//!
//! A provider is a `#[provider]` struct that implements one or more of the traits below, which are
//! called its contracts. Register it with
//! [`ApplicationBuilder::provider`](crate::ApplicationBuilder::provider).
//!
//! | Contract | When it runs |
//! |---|---|
//! | [`PreMatchingFilter`] | First. It can rewrite the HTTP method, the URI and the headers. |
//! | [`Authenticator`](crate::security::Authenticator) | Before routing, to identify the caller. |
//! | [`RequestFilter`] | After routing has chosen the resource method. |
//! | [`MethodInterceptor`] | Around the method call, including the reading of its arguments. |
//! | [`ParamConverter`] | When a parameter of its type is parsed. |
//! | [`ReaderInterceptor`], [`MessageBodyReader`] | When the request's entity is read. |
//! | [`ErrorMapper`] | When any stage fails with an error of its type. |
//! | [`ErrorFormat`] | When a problem is about to be sent, to give it another body. |
//! | [`ResponseFilter`] | For every response. |
//! | [`WriterInterceptor`], [`MessageBodyWriter`] | When the response's entity is written. |
//! | [`DynamicFeature`] | In `build()`, to attach providers to methods. |

mod chains;
mod converter;
mod error_format;
mod feature;
mod filter;
mod mapper;
mod method_interceptor;
pub mod priority;
mod registration;

pub(crate) use chains::{Bound, Chains};
pub(crate) use converter::Converter;
pub use converter::ParamConverter;
pub use error_format::ErrorFormat;
pub(crate) use error_format::{DynErrorFormat, Format};
pub use feature::{DynamicFeature, FeatureContext};
pub(crate) use filter::{DynPreMatchingFilter, DynRequestFilter, DynResponseFilter};
pub use filter::{PreMatchingContext, PreMatchingFilter, RequestFilter, ResponseFilter};
pub(crate) use mapper::{DynErrorMapper, Mapper};
pub use mapper::{ErrorMapper, Mappable};
pub(crate) use method_interceptor::{DynMethodInterceptor, Progress};
pub use method_interceptor::{MethodInterceptor, MethodInterceptorContext};
#[cfg(any(feature = "cbor", feature = "gzip", feature = "xml"))]
pub(crate) use registration::ready_made;
pub(crate) use registration::{Contract, Registered};
pub use registration::{Provider, Registration};

pub use crate::entity::AnySerde;
#[cfg(feature = "cbor")]
pub use crate::formats::Cbor;
#[cfg(feature = "gzip")]
pub use crate::formats::Gzip;
#[cfg(feature = "xml")]
pub use crate::formats::Xml;
pub use crate::workers::{
    Message, MessageBodyReader, MessageBodyWorkers, MessageBodyWriter, ReaderContext,
    ReaderInterceptor, ReaderInterceptorContext, WriterContext, WriterInterceptor,
    WriterInterceptorContext,
};
