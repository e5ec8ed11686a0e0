//! What an application can plug into the pipeline.
//!
//! A provider is a `#[provider]` struct that implements one or more of these contracts:
//!
//! | Contract | Runs |
//! |---|---|
//! | [`PreMatchingFilter`] | first; it can rewrite the method, URI and headers |
//! | [`Authenticator`](crate::security::Authenticator) | before matching, to name the caller |
//! | [`RequestFilter`] | once the method is known |
//! | [`MethodInterceptor`] | around the method, and the reading of its arguments |
//! | [`ParamConverter`] | for a parameter of its type |
//! | [`ReaderInterceptor`], [`MessageBodyReader`] | for the entity argument |
//! | [`ErrorMapper`] | for an error of its type, from any stage |
//! | [`ErrorFormat`] | for a problem, to give it another body |
//! | [`ResponseFilter`] | for every response |
//! | [`WriterInterceptor`], [`MessageBodyWriter`] | for the response's entity |
//! | [`DynamicFeature`] | in `build()`, to bind providers to methods |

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
