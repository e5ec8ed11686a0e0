//! What the output of `#[jaxrs::client]` calls. It is outside the semver promise.

#![allow(missing_docs, missing_debug_implementations)]

mod arguments;
mod call;
mod probe;
mod returns;

pub use arguments::{decode, own, separated};
pub use call::{Call, Path, Proxy};
pub use probe::{probe, probe_of};
