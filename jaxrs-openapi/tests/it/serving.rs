use axum::Router;
use axum::body::Body;
use http_body_util::BodyExt;
use jaxrs::ApplicationBuilder;
use jaxrs::http::{self, Request};
use jaxrs::openapi::{DocsPage, OpenApi};
use jaxrs::prelude::*;
use jaxrs::uri::UriReference;
use serde_json::{Value, json};
use tower::ServiceExt;

fn documented() -> ApplicationBuilder {
    Application::builder()
        .resource_instance(OpenApi::new("Test", "1"))
        .resource::<DocsPage>()
        .deny_by_default(true)
}

fn mounted(prefix: &str, builder: ApplicationBuilder) -> Router {
    Router::new().mount(prefix, builder.build().unwrap())
}

async fn get(router: &Router, uri: &str, headers: &[(&str, &str)]) -> http::Response<String> {
    let request = headers
        .iter()
        .fold(Request::get(uri), |request, (name, value)| {
            request.header(*name, *value)
        });
    let response = router
        .clone()
        .oneshot(request.body(Body::empty()).unwrap())
        .await
        .unwrap();
    let (head, body) = response.into_parts();
    let bytes = body.collect().await.unwrap().to_bytes();
    http::Response::from_parts(head, String::from_utf8_lossy(&bytes).into_owned())
}

async fn served(router: &Router, uri: &str, headers: &[(&str, &str)]) -> Value {
    let response = get(router, uri, headers).await;
    assert_eq!(response.status(), 200);
    assert_eq!(response.headers()["content-type"], "application/json");
    serde_json::from_str(response.body()).unwrap()
}

#[tokio::test]
async fn the_server_follows_the_mount_of_each_request() {
    let router = mounted("/{tenant}/api", documented());
    for base in ["http://one.test/a/api", "http://two.test:8080/b/api"] {
        let document = served(&router, &format!("{base}/openapi.json"), &[]).await;
        assert_eq!(document["servers"], json!([{ "url": base }]));
        assert_eq!(document["paths"], json!({}));
    }
}

#[tokio::test]
async fn the_server_follows_a_proxy_only_if_it_is_trusted() {
    let headers = [
        ("x-forwarded-proto", "https"),
        ("x-forwarded-prefix", "/outer"),
    ];
    let trusting = documented().trust_forwarded_headers(true);
    for (builder, url) in [
        (documented(), "http://one.test"),
        (trusting, "https://one.test/outer"),
    ] {
        let document = served(
            &mounted("/", builder),
            "http://one.test/openapi.json",
            &headers,
        )
        .await;
        assert_eq!(document["servers"][0]["url"], url);
    }
}

#[test]
fn outside_a_request_only_a_fixed_base_uri_is_a_server() {
    let servers = |builder| crate::document(builder)["servers"].take();
    assert_eq!(servers(Application::builder()), Value::Null);
    assert_eq!(
        servers(Application::builder().base_uri("https://one.test/api/")),
        json!([{ "url": "https://one.test/api" }])
    );
}

#[tokio::test]
async fn servers_from_a_patch_stay() {
    let servers = json!([{ "url": "/v2" }]);
    let api = OpenApi::new("Test", "1").patch(json!({ "servers": servers }));
    let router = mounted("/", Application::builder().resource_instance(api));
    assert_eq!(
        served(&router, "/openapi.json", &[]).await["servers"],
        servers
    );
}

#[tokio::test]
async fn every_link_of_the_page_leads_to_this_server_under_any_mount() {
    for (prefix, path) in [
        ("/", "/docs"),
        ("/", "/docs/"),
        ("/a/{b}", "/a/b/docs"),
        ("/a", "/a/docs/"),
    ] {
        let router = mounted(prefix, documented());
        let address: UriReference = format!("http://one.test{path}").parse().unwrap();
        let page = get(&router, address.as_str(), &[]).await;
        assert_eq!(page.headers()["content-type"], "text/html; charset=utf-8");
        let policy = page.headers()["content-security-policy"].to_str().unwrap();
        assert!(policy.starts_with("default-src 'none'; script-src 'self';"));

        let attributes = ["href=\"", "src=\"", "data-document=\""];
        let values = attributes
            .iter()
            .flat_map(|name| page.body().split(name).skip(1));
        let links: Vec<&str> = values.filter_map(|rest| rest.split('"').next()).collect();
        assert_eq!(links.len(), 6);
        for link in links {
            let target = address.resolve(&link.parse().unwrap());
            assert_eq!(target.host(), Some("one.test"));
            assert_eq!(
                get(&router, target.as_str(), &[]).await.status(),
                200,
                "{target}"
            );
        }
    }
}

#[tokio::test]
async fn assets_have_their_types_and_can_be_revalidated() {
    let router = mounted("/", documented());
    let script = get(&router, "/docs/swagger-ui.js", &[]).await;
    assert_eq!(
        script.headers()["content-type"],
        "text/javascript; charset=utf-8"
    );
    assert!(script.body().contains("SwaggerUIBundle"));
    let styles = get(
        &router,
        "/docs/swagger-ui.css",
        &[("accept", "text/css,*/*;q=0.1")],
    )
    .await;
    assert_eq!(styles.headers()["content-type"], "text/css; charset=utf-8");

    let tag = script.headers()["etag"].to_str().unwrap();
    assert_eq!(
        get(&router, "/docs/swagger-ui.js", &[("if-none-match", tag)])
            .await
            .status(),
        304
    );
    assert_eq!(get(&router, "/docs/other.js", &[]).await.status(), 404);
}

#[test]
fn the_page_without_its_document_is_a_build_error() {
    let error = Application::builder()
        .resource::<DocsPage>()
        .build()
        .unwrap_err();
    assert!(error.to_string().contains("Arc<OpenApi>"), "{error}");
}

#[tokio::test]
async fn the_document_and_the_page_can_be_moved() {
    let api = OpenApi::new("Test", "1").at("/v3/api-docs");
    let builder = Application::builder().feature(api.with_page_at("/tools/swagger"));
    let router = mounted("/api", builder);
    let document = served(&router, "/api/v3/api-docs", &[]).await;
    assert_eq!(document["info"]["title"], "Test");
    for old in ["/api/openapi.json", "/api/docs"] {
        assert_eq!(get(&router, old, &[]).await.status(), 404);
    }

    for uri in [
        "http://host/api/tools/swagger",
        "http://host/api/tools/swagger/",
    ] {
        let (base, page) = (
            uri.parse::<UriReference>().unwrap(),
            get(&router, uri, &[]).await,
        );
        let links: Vec<&str> = page
            .body()
            .split('"')
            .filter(|text| text.starts_with("./"))
            .collect();
        assert_eq!(links.len(), 6);
        for link in links {
            let target = base.resolve(&link.parse().unwrap());
            assert_eq!(
                get(&router, target.as_str(), &[]).await.status(),
                200,
                "{link}"
            );
        }
    }
}

#[test]
fn the_document_cannot_be_moved_to_a_template() {
    let api = OpenApi::new("Test", "1").at("/{version}/api");
    let error = Application::builder().feature(api).build().unwrap_err();
    let cause = "it cannot be served at `/{version}/api`: its path cannot have variables";
    assert!(error.to_string().contains(cause), "{error}");
}
