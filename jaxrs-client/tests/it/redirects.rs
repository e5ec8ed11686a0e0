//! Every origin here is the same router in memory.

use axum::Router;
use axum::extract::{Path, Request};
use axum::response::Redirect;
use axum::routing::any;
use http::StatusCode;
use jaxrs::body::StreamingOutput;
use jaxrs::client::{Client, ClientBuilder, ClientErrorKind, Target};
use tokio::io::AsyncReadExt;

fn builder() -> ClientBuilder {
    let redirect = async |Path((status, to)): Path<(u16, String)>| {
        (StatusCode::from_u16(status).unwrap(), [("location", to)])
    };
    let echo = async |request: Request| {
        let (head, body) = request.into_parts();
        let mut names: Vec<_> = head.headers.keys().map(|name| name.as_str()).collect();
        names.sort_unstable();
        let body = axum::body::to_bytes(body, 100).await.unwrap();
        format!(
            "{} {:?} [{}] {body:?}",
            head.method,
            head.headers["host"],
            names.join(" ")
        )
    };
    let router = Router::new()
        .route("/go/{status}/{to}", any(redirect))
        .route("/loop", any(async || Redirect::temporary("loop")))
        .route("/echo", any(echo));
    Client::builder().service(router)
}

fn redirecting(status: u16, to: &str) -> Target {
    let client = builder().follow_redirects(true).build().unwrap();
    let target = client
        .target("https://a.test/go")
        .segment(status)
        .segment(to);
    target
        .bearer_auth("t")
        .header("x-api-key", "k")
        .cookie("sid", 1)
        .accept("text/plain")
}

#[tokio::test]
async fn by_default_a_redirect_is_the_response() -> jaxrs::Result<()> {
    let response = builder()
        .build()?
        .target("/go/303")
        .segment("/echo")
        .get()
        .await?;
    assert_eq!(response.status(), StatusCode::SEE_OTHER);
    let error = response.read::<String>().await.unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with("the redirect to http://localhost/echo was not followed")
    );
    Ok(())
}

#[tokio::test]
async fn the_status_decides_whether_the_request_is_repeated() -> jaxrs::Result<()> {
    let as_get = r#"GET "a.test" [accept authorization cookie host user-agent x-api-key] b"""#;
    let repeated = "POST \"a.test\" [accept authorization content-length content-type cookie host \
                    user-agent x-api-key] b\"hi\"";
    for (status, seen) in [
        (301, as_get),
        (302, as_get),
        (303, as_get),
        (307, repeated),
        (308, repeated),
    ] {
        let response = redirecting(status, "/echo").post("hi").await?;
        assert_eq!(response.uri().as_str(), "https://a.test/echo");
        assert_eq!(response.read::<String>().await?, seen);
    }
    Ok(())
}

#[tokio::test]
async fn another_origin_gets_no_credentials() -> jaxrs::Result<()> {
    for (to, host) in [
        ("https://b.test/echo", "b.test"),
        ("//a.test:444/echo", "a.test:444"),
        ("https://b.test/go/302/https:%2F%2Fa.test%2Fecho", "a.test"),
    ] {
        let seen: String = redirecting(302, to).get().await?.read().await?;
        assert_eq!(seen, format!("GET {host:?} [accept host user-agent] b\"\""));
    }
    Ok(())
}

#[tokio::test]
async fn a_redirect_that_is_not_safe_to_follow_is_returned() -> jaxrs::Result<()> {
    let stream = StreamingOutput::from_reader(tokio::io::repeat(0).take(100_000));
    for response in [
        redirecting(307, "https://b.test/echo")
            .post("password=1")
            .await?,
        redirecting(307, "/echo").post(stream).await?,
        redirecting(307, "http://a.test/echo").get().await?,
        redirecting(307, "ftp://a.test/echo").get().await?,
        redirecting(307, "https://ada@a.test/echo").get().await?,
    ] {
        assert_eq!(response.status(), StatusCode::TEMPORARY_REDIRECT);
    }
    Ok(())
}

#[tokio::test]
async fn a_loop_ends() {
    let error = redirecting(302, "/loop").get().await.unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::Redirect);
}
