//! Links to resources: typed ones, and the Link header.

mod header;
mod path;
mod reference;
pub(crate) mod scope;
mod target;

pub use header::Link;
pub use path::{LinkError, LinkPath, LinkTable};
pub use reference::{Linkable, Links, Ref};
pub use target::LinkTarget;
