//! What decides which filters run, and for which requests.

use jaxrs::http::Method;
use jaxrs::prelude::*;
use jaxrs::provider::{DynamicFeature, FeatureContext, Registration};
use jaxrs::security::{Authenticator, Principal};

use crate::support::{Log, call, get};

struct Audited;

/// An annotation, `#[annotate(Tag(..))]`. A filter is bound to each method that has one.
#[derive(Clone, Copy)]
struct Tag(&'static str);

#[derive(Clone)]
struct Note(&'static str, Log);

impl RequestFilter for Note {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        let tag = request
            .uri_info()
            .resource_method()
            .and_then(|method| method.annotations().get::<Tag>());
        self.1
            .note(format!("{} at {}", self.0, tag.map_or("-", |tag| tag.0)));
        Ok(())
    }
}

#[provider]
struct Tags {
    #[inject]
    log: Log,
}

impl DynamicFeature for Tags {
    fn configure(&self, cx: &mut FeatureContext<'_>) {
        if let Some(Tag(name)) = cx.method().annotations().get() {
            cx.register(
                Registration::new(Note(name, self.log.clone()))
                    .priority(2)
                    .request_filter(),
            );
        }
    }
}

#[jaxrs::path("/")]
struct Site;

#[resource]
impl Site {
    #[get("plain")]
    fn plain(&self) {}

    #[get("tagged")]
    #[annotate(Tag("method"))]
    fn tagged(&self) {}

    #[path("open")]
    fn open(&self) -> Folder {
        Folder
    }

    #[path("audited")]
    #[name_binding(Audited)]
    #[annotate(Tag("locator"))]
    fn audited(&self) -> Folder {
        Folder
    }

    #[get("secret")]
    #[roles_allowed("spy")]
    fn secret(&self) {}
}

struct Folder;

#[resource]
impl Folder {
    #[get]
    fn list(&self) -> &'static str {
        "files"
    }

    #[options]
    fn options(&self) -> &'static str {
        "my own options"
    }

    #[path("{name}")]
    fn folder(&self) -> Self {
        Self
    }
}

#[provider]
struct Nobody;

impl Authenticator for Nobody {
    async fn authenticate(&self, _: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Ok(None)
    }
}

fn builder(log: &Log) -> jaxrs::ApplicationBuilder {
    let audit = Registration::new(Note("audit", log.clone()))
        .name_binding::<Audited>()
        .priority(3);
    let builder = Application::builder()
        .bind(log.clone())
        .resource::<Site>()
        .provider::<Nobody>();
    builder
        .provider::<Tags>()
        .provider_instance(audit.request_filter())
}

#[tokio::test]
async fn what_is_bound_to_a_locator_covers_all_that_is_reached_through_it() {
    let log = Log::default();
    let everywhere = Registration::new(Note("global", log.clone()))
        .priority(1)
        .request_filter();
    let app = builder(&log).provider_instance(everywhere).build().unwrap();
    for (path, expected) in [
        ("/plain", &["global at -"][..]),
        ("/tagged", &["global at method", "method at method"]),
        ("/open/a/b", &["global at -"]),
        ("/audited", &["global at -", "locator at -", "audit at -"]),
        (
            "/audited/a/b",
            &["global at -", "locator at -", "audit at -"],
        ),
        ("/nowhere", &[]),
    ] {
        get(path).on(&app).await;
        assert_eq!(log.take(), expected, "{path}");
    }
}

#[provider]
struct Cors;

impl PreMatchingFilter for Cors {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        if request.method() == Method::OPTIONS
            && request
                .headers()
                .contains_key("access-control-request-method")
        {
            request.abort_with(Response::no_content());
        }
        Ok(())
    }
}

impl ResponseFilter for Cors {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        response
            .headers_mut()
            .insert("access-control-allow-origin", "*".parse()?);
        Ok(())
    }
}

#[tokio::test]
async fn cors_comes_before_authentication_and_an_explicit_options_wins() {
    let app = builder(&Log::default()).provider::<Cors>().build().unwrap();
    let preflight = call("OPTIONS", "/secret")
        .header("access-control-request-method", "GET")
        .on(&app)
        .await;
    assert_eq!(
        (
            preflight.status,
            preflight.header("access-control-allow-origin").as_str()
        ),
        (204, "*")
    );
    let refused = get("/secret").on(&app).await;
    assert_eq!(
        (
            refused.status,
            refused.header("access-control-allow-origin").as_str()
        ),
        (401, "*")
    );
    assert_eq!(
        call("OPTIONS", "/open/a").on(&app).await.ok(),
        "my own options"
    );
    assert_eq!(
        call("OPTIONS", "/plain").on(&app).await.header("allow"),
        "GET, HEAD, OPTIONS"
    );
}
