//! Link-time discovery of the root resources and providers that the macros have declared.

use super::ApplicationBuilder;
use crate::model::SourceLocation;

/// One root resource or provider.
#[derive(Debug)]
pub struct Discoverable {
    /// The `module_path!()` of its declaration.
    pub module: &'static str,
    /// Where it is declared.
    pub location: SourceLocation,
    /// Adds it to a builder.
    pub register: fn(ApplicationBuilder) -> ApplicationBuilder,
}

/// Every discoverable item in the program. The name becomes a linker section's, which all crates
/// share, hence the prefix.
#[cfg(feature = "discover")]
#[linkme::distributed_slice]
pub static JAXRS_DISCOVERABLE: [Discoverable];

/// The items in `module` or below it. They are sorted, because the linker's order is not stable.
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
