use jaxrs_core::{ApplicationBuilder, Feature, spi};

use crate::{DocsPage, OpenApi};

/// Serves the [`OpenApi`] document, and optionally the [`DocsPage`], at paths that you choose.
/// [`OpenApi::at`] makes it.
///
/// ```
/// use jaxrs::Application;
/// use jaxrs::openapi::OpenApi;
///
/// let api = OpenApi::new("Notes", "1.0").at("/v3/api-docs").with_page_at("/swagger");
/// let app = Application::builder().feature(api).build()?;
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
///
/// The typed links `OpenApi::uri()` and `DocsPage::uri()` still point to the default paths.
#[derive(Debug)]
#[must_use]
pub struct OpenApiFeature {
    api: OpenApi,
    has_page: bool,
}

/// Where the two resources are served, so that the page can link to the document and its assets.
#[derive(Clone, Debug)]
pub(crate) struct Paths {
    pub(crate) document: String,
    pub(crate) page: String,
}

impl Default for Paths {
    fn default() -> Self {
        Self {
            document: "/openapi.json".to_owned(),
            page: "/docs".to_owned(),
        }
    }
}

impl OpenApi {
    /// Serves the document at `path` instead of `/openapi.json`. The path must have no variables.
    /// Register the result with [`ApplicationBuilder::feature`].
    pub fn at(mut self, path: impl Into<String>) -> OpenApiFeature {
        self.paths.document = path.into();
        OpenApiFeature {
            api: self,
            has_page: false,
        }
    }
}

impl OpenApiFeature {
    /// Serves the [`DocsPage`] too, at `path`.
    pub fn with_page_at(mut self, path: impl Into<String>) -> Self {
        self.api.paths.page = path.into();
        self.has_page = true;
        self
    }
}

impl Feature for OpenApiFeature {
    fn configure(self, app: ApplicationBuilder) -> ApplicationBuilder {
        let paths = self.api.paths.clone();
        let app = spi::move_root::<OpenApi>(app.resource_instance(self.api), &paths.document);
        match self.has_page {
            true => spi::move_root::<DocsPage>(app.resource::<DocsPage>(), &paths.page),
            false => app,
        }
    }
}
