//! Support code for the clients that `#[jaxrs::client]` and `#[jaxrs::api]` generate. Outside the
//! semver promise.

#![allow(missing_docs, missing_debug_implementations)]

mod arguments;
mod call;
mod params;
mod probe;
mod reply;
mod returns;

pub use arguments::{decode, own, separated};
pub use call::{Call, HasClient, Path, Proxy};
pub use jaxrs_syntax::PathSegment;
pub use params::{Bean, ParamText, Params, PartText, segments, texts, with_path_param};
pub use probe::{probe, probe_of};
pub use reply::{Ask, Otherwise, Reply, Success, kind};
