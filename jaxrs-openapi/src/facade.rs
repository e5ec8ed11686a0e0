//! A stand-in for the `jaxrs` crate in the macros' output. The real one depends on this crate, so
//! it cannot be used here.

pub(crate) mod __private {
    pub(crate) use jaxrs_core::glue::*;
    pub(crate) use jaxrs_core::provider::{Provider, Registration};
    pub(crate) use jaxrs_core::{Ref, Resource, RootResource};

    pub(crate) mod probes {}
}
