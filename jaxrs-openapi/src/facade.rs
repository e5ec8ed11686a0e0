//! What the macros' output expects of the `jaxrs` crate, which depends on this one.

pub(crate) mod __private {
    pub(crate) use jaxrs_core::glue::*;
    pub(crate) use jaxrs_core::provider::{Provider, Registration};
    pub(crate) use jaxrs_core::{Ref, Resource, RootResource};

    pub(crate) mod probes {}
}
