use super::ApplicationBuilder;

/// A reusable bundle of providers, resources, injectable values and other features. Add it to an
/// application with [`ApplicationBuilder::feature`].
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::{ApplicationBuilder, Feature};
///
/// #[derive(Clone)]
/// struct Version(&'static str);
///
/// #[jaxrs::path("/version")]
/// struct VersionPage {
///     #[inject]
///     version: Version,
/// }
///
/// #[resource]
/// impl VersionPage {
///     #[get]
///     fn show(&self) -> &'static str {
///         self.version.0
///     }
/// }
///
/// struct About(Version);
///
/// impl Feature for About {
///     fn configure(self, app: ApplicationBuilder) -> ApplicationBuilder {
///         app.bind(self.0).resource::<VersionPage>()
///     }
/// }
///
/// let app = Application::builder().feature(About(Version("1.2"))).build()?;
/// assert_eq!(app.model().routes()[0].path(), "/version");
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `Feature`",
    label = "expected a type that implements `jaxrs::Feature`",
    note = "to add a provider, including a `DynamicFeature`, call `.provider::<..>()` or \
            `.provider_instance(..)`"
)]
pub trait Feature: Sized + 'static {
    /// Adds the feature's parts to `app`. It is called at most once for each builder.
    fn configure(self, app: ApplicationBuilder) -> ApplicationBuilder;
}
