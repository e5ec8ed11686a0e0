//! All the code that names a type of axum 0.8.

#[allow(missing_docs)]
pub mod glue;
mod mount;
mod root_routes;
mod wildcard;

pub use self::mount::RouterExt;
