use std::sync::OnceLock;

use bytes::Bytes;
use jaxrs_core::context::UriInfo;
use jaxrs_core::uri::UriReference;
use jaxrs_core::{Application, spi};
use jaxrs_macros::resource;
use serde_json::{Map, Value, json};

use crate::Operation;
use crate::document::describe;
use crate::document::json::merge_patch;
use crate::feature::Paths;

/// A resource at `/openapi.json` that serves the application's OpenAPI 3.1 document.
///
/// ```
/// use jaxrs::Application;
/// use jaxrs::openapi::{DocsPage, OpenApi};
///
/// let app = Application::builder()
///     .resource_instance(OpenApi::new("Notes", "1.0").description("Keeps short texts."))
///     .resource::<DocsPage>()
///     .build()?;
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
///
/// Anyone may read the document, even under `deny_by_default`. Its server URL is the request's base
/// URI. To serve it at another path, use [`at`](Self::at).
#[jaxrs_macros::path("/openapi.json", crate = crate::facade)]
#[doc(alias = "OpenAPIDefinition", alias = "OpenApiResource")]
#[derive(Debug)]
#[must_use]
pub struct OpenApi {
    schemes: Map<String, Value>,
    patches: Vec<Value>,
    pub(crate) paths: Paths,
    served: OnceLock<Value>,
}

impl OpenApi {
    /// Starts a document with the API's title and version.
    pub fn new(title: impl Into<String>, version: impl Into<String>) -> Self {
        Self {
            schemes: Map::new(),
            patches: vec![json!({ "info": { "title": title.into(), "version": version.into() } })],
            paths: Paths::default(),
            served: OnceLock::new(),
        }
    }

    /// Sets the API's description, in CommonMark.
    pub fn description(self, description: impl Into<String>) -> Self {
        self.patch(json!({ "info": { "description": description.into() } }))
    }

    /// Declares a way for callers to authenticate. `scheme` is an OpenAPI Security Scheme Object.
    ///
    /// Once you declare a scheme, the authenticators' own schemes are no longer used. Each
    /// operation that needs a role lists all the declared schemes as alternatives.
    #[doc(alias = "SecurityScheme")]
    pub fn security_scheme(mut self, name: impl Into<String>, scheme: Value) -> Self {
        self.schemes.insert(name.into(), scheme);
        self
    }

    /// Changes anything else in the finished document, with a JSON merge patch (RFC 7396).
    pub fn patch(mut self, patch: Value) -> Self {
        self.patches.push(patch);
        self
    }

    /// Generates the document for `app`, for example to write it to a file. `app` does not have to
    /// serve the document, and the result is the same on every run.
    ///
    /// The document lists a server only if the application has a fixed base URI.
    ///
    /// ```
    /// use jaxrs::Application;
    /// use jaxrs::openapi::OpenApi;
    /// use serde_json::json;
    ///
    /// let app = Application::builder().build()?;
    /// let api = OpenApi::new("Notes", "1.0").patch(json!({ "info": { "license": { "name": "MIT" } } }));
    /// let document = api.document(&app);
    /// assert_eq!(document["info"]["title"], "Notes");
    /// assert_eq!(document["info"]["license"]["name"], "MIT");
    /// # Ok::<(), jaxrs::BuildError>(())
    /// ```
    pub fn document(&self, app: &Application) -> Value {
        let mut document = describe(app, self.schemes.clone());
        let defaults = json!({ "info": { "title": "API", "version": "0" } });
        for patch in [&defaults].into_iter().chain(&self.patches) {
            merge_patch(&mut document, patch);
        }
        if let Some(base) = spi::fixed_base_uri(app) {
            add_server(&mut document, base);
        }
        document
    }
}

#[resource(crate = crate::facade)]
impl OpenApi {
    #[get]
    #[permit_all]
    #[produces("application/json")]
    #[annotate(Operation::new().hidden())]
    fn json(&self, #[context] app: &Application, #[context] uri: &dyn UriInfo) -> Bytes {
        let mut document = self.served.get_or_init(|| self.document(app)).clone();
        add_server(&mut document, &uri.base_uri());
        format!("{document:#}\n").into()
    }
}

/// Adds `base` as the document's server, unless a patch has already set `servers`.
fn add_server(document: &mut Value, base: &UriReference) {
    if let Some(members) = document.as_object_mut() {
        let server = json!([{ "url": base.as_str().trim_end_matches('/') }]);
        members.entry("servers").or_insert(server);
    }
}
