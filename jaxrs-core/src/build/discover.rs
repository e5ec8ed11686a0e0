//! Roots and providers that the macros have announced at link time.

use super::ApplicationBuilder;
use crate::model::SourceLocation;

/// One root resource or provider.
#[derive(Debug)]
pub struct Discoverable {
    /// Its `module_path!()`.
    pub module: &'static str,
    /// Where it is.
    pub location: SourceLocation,
    /// Registers it.
    pub register: fn(ApplicationBuilder) -> ApplicationBuilder,
}

/// Its name is that of a linker section, which all crates of a program share.
#[cfg(feature = "discover")]
#[linkme::distributed_slice]
pub static JAXRS_DISCOVERABLE: [Discoverable];

/// Those in `module` or below it. The linker's order is not stable, so they are sorted.
#[cfg(feature = "discover")]
pub(super) fn under(module: &str) -> Vec<&'static Discoverable> {
    let module = module.replace('-', "_");
    let is_inside = |item: &&Discoverable| {
        item.module
            .strip_prefix(&module)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
    };
    let mut found: Vec<_> = JAXRS_DISCOVERABLE.iter().filter(is_inside).collect();
    found.sort_by_key(|item| (item.module, item.location));
    found
}
