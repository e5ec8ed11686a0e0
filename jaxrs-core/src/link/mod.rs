//! Links to resources: typed ones, and the Link header.

mod header;
mod object;
mod path;
mod reference;
mod target;

pub use header::Link;
pub(crate) use path::{LinkBase, RootTemplates};
pub use path::{LinkError, LinkPath, LinkTable};
pub use reference::{Linkable, Links, Ref};
pub use target::LinkTarget;
