//! The documentation page and its assets.

use std::sync::Arc;

use bytes::Bytes;
use http::header::{CONTENT_SECURITY_POLICY, X_CONTENT_TYPE_OPTIONS};
use jaxrs_core::context::UriInfo;
use jaxrs_core::headers::{CacheControl, EntityTag};
use jaxrs_core::{HttpError, RequestContext, Response};
use jaxrs_macros::resource;
use jaxrs_syntax::PathPattern;

use crate::{OpenApi, Operation};

/// The Content-Security-Policy. The page cannot load anything from another host, whatever a doc
/// comment links to. It may connect to any host, because "Try it out" sends requests to the
/// document's `servers`.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; \
                      img-src 'self' data: blob:; connect-src *; frame-ancestors 'self'";

/// A resource at `/docs` that shows the [`OpenApi`] document as a web page, from which readers can
/// also send requests. Register it together with an `OpenApi`:
///
/// ```
/// use jaxrs::Application;
/// use jaxrs::openapi::{DocsPage, OpenApi};
///
/// let app = Application::builder()
///     .resource_instance(OpenApi::new("Notes", "1.0")) // GET /openapi.json
///     .resource::<DocsPage>() // GET /docs
///     .build()?;
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
///
/// The page is Swagger UI, compiled into the program. It loads nothing from another host.
#[jaxrs_macros::path("/docs", crate = crate::facade)]
#[derive(Debug)]
pub struct DocsPage {
    #[inject]
    document: Arc<OpenApi>,
}

#[resource(crate = crate::facade)]
#[permit_all]
#[annotate(Operation::new().hidden())]
impl DocsPage {
    #[get]
    #[produces("text/html")]
    fn page(&self, #[context] uri: &dyn UriInfo) -> Response<String> {
        // Relative links work under any mount prefix, and behind a proxy that the application does
        // not know about.
        let base = "../".repeat(uri.encoded_path().matches('/').count());
        let link = |path: &str| {
            let pattern = PathPattern::parse(path);
            format!(
                "./{base}{}",
                pattern
                    .as_ref()
                    .map_or("", PathPattern::route)
                    .trim_start_matches('/')
            )
        };
        let paths = &self.document.paths;
        let page = include_str!("index.html")
            .replace("{document}", &link(&paths.document))
            .replace("{page}", link(&paths.page).trim_end_matches('/'));
        Response::ok(page).header(CONTENT_SECURITY_POLICY, POLICY)
    }

    #[get("{name}")]
    fn asset(
        &self,
        #[path_param] name: String,
        #[context] request: &RequestContext,
    ) -> Result<Option<Response<Bytes>>, HttpError> {
        let Some((media_type, content)) = asset(&name) else {
            return Ok(None);
        };
        let tag = EntityTag::strong(concat!(
            env!("SWAGGER_UI_RELEASE"),
            "+",
            env!("CARGO_PKG_VERSION")
        ));
        request.evaluate_preconditions(&tag)?;
        let response = Response::ok(Bytes::from_static(content))
            .content_type(media_type)
            .header(X_CONTENT_TYPE_OPTIONS, "nosniff")
            .cache_control(CacheControl::new().no_cache())
            .etag(tag);
        Ok(Some(response))
    }
}

fn asset(name: &str) -> Option<(&'static str, &'static [u8])> {
    macro_rules! unpacked {
        ($name:literal) => {
            include_bytes!(concat!(env!("OUT_DIR"), "/", $name))
        };
    }
    const SCRIPT: &str = "text/javascript; charset=utf-8";
    Some(match name {
        "start.js" => (SCRIPT, include_bytes!("start.js")),
        "swagger-ui.js" => (SCRIPT, unpacked!("swagger-ui-bundle.js")),
        "swagger-ui.css" => ("text/css; charset=utf-8", unpacked!("swagger-ui.css")),
        "favicon.png" => ("image/png", unpacked!("favicon-32x32.png")),
        _ => return None,
    })
}
