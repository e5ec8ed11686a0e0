//! The functions and types that generated code calls. This is not public API, and semver does not
//! cover it.
//!
//! For each resource method, the macros generate one function, which `build()` runs once. The
//! function describes each argument and the return type to a [`Binder`], and gets back an extractor
//! for each argument and a converter for the result. It returns a [`Handler`] that, for each
//! request, only runs the extractors, the method and the converter.
//!
//! A macro sees only tokens, so generated code uses [`Probe`] to find out what a type implements.

#![allow(missing_docs, missing_debug_implementations, clippy::type_complexity)]

mod api;
mod context;
mod contracts;
mod entity;
mod failure;
mod handler;
mod inject;
mod links;
mod locator;
mod param;
mod principal;
mod probe;
mod returns;
mod root_variables;
mod scoped;
#[cfg(feature = "validation")]
mod serde_names;
mod valid;
mod writable;

pub use api::{Api, Held, Implemented, NotApi, Serves, Streamed, Unimplemented};
pub use context::{ContextArg, ContextView, FromContext};
pub use contracts::Contracts;
pub use entity::{ForeignRequest, Readable};
pub use failure::{Failure, derived_problem};
pub use handler::{blocking, blocking_create, blocking_finish, shared_this, this};
pub use inject::{Injectable, Injected, require};
pub use links::{
    BySerde, GeneratedUri, LinkValue, Locates, OwnUri, Parsing, Setting, follow, separated,
    with_matrix, with_query,
};
pub use param::{ParamDecl, Parser};
pub use probe::{Probe, never, probe, probe_future, probe_return};
pub use root_variables::{IsOption, NotARoot, NotAnOption, missing_variable};
pub use scoped::{finish, run_to_completion};
pub use writable::{Piece, StreamItem, Writable};
#[cfg(feature = "discover")]
pub use {crate::build::discover::JAXRS_DISCOVERABLE, linkme};

pub use crate::application::{
    ApiDecl, Attributes, Binder, Factory, MediaTypeList, MediaTypeText, MethodDecl, ResourceDecl,
    RootDecl,
};
pub use crate::build::discover::Discoverable;
pub use crate::link::{LinkPath, LinkTable, Links};
pub use crate::model::parameter::ParamRules;
pub use crate::model::{Access, Annotations, ParamSource, SourceLocation, TypeModel};
pub use crate::routing::{Call, Handler, Invoke};
pub use crate::scoped::{Create, Finish, Lease, Outcome, RequestScoped, Stored};

#[cfg(feature = "discover")]
#[doc(hidden)]
#[macro_export]
macro_rules! __announce {
    ($discoverable:expr) => {
        const _: () = {
            #[$crate::glue::linkme::distributed_slice($crate::glue::JAXRS_DISCOVERABLE)]
            #[linkme(crate = $crate::glue::linkme)]
            static __JAXRS_ANNOUNCED: $crate::glue::Discoverable = $discoverable;
        };
    };
}

#[cfg(not(feature = "discover"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __announce {
    ($discoverable:expr) => {};
}

pub use crate::{__announce as announce, __contracts as contracts, __links as links};
