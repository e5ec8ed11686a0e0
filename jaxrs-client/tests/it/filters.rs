use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::Request;
use bytes::Bytes;
use jaxrs::client::{
    Client, ClientBuilder, ClientErrorKind, ClientRequest, ClientRequestFilter, ClientResponse,
    ClientResponseFilter,
};
use jaxrs::http::Method;
use jaxrs::{Entity, StatusCode};

fn echoing() -> ClientBuilder {
    let echo = async |request: Request| {
        let (head, body) = request.into_parts();
        let body = axum::body::to_bytes(body, 100).await.unwrap();
        format!("{} {} {body:?}", head.method, head.uri)
    };
    Client::builder().service(Router::new().fallback(echo))
}

#[derive(Clone, Default)]
struct Trail(Arc<Mutex<Vec<String>>>);

struct Mark(&'static str);

impl Mark {
    fn leave(&self, request: &ClientRequest, side: &str) {
        let trail = request.extensions().get::<Trail>().unwrap();
        trail.0.lock().unwrap().push(format!("{side} {}", self.0));
    }
}

impl ClientRequestFilter for Mark {
    async fn filter(&self, request: &mut ClientRequest) -> jaxrs::Result<()> {
        self.leave(request, "request");
        if request.uri().path() == "/cached" {
            request.abort_with(http::Response::new("from the cache"));
        }
        Ok(())
    }
}

impl ClientResponseFilter for Mark {
    async fn filter(&self, request: &ClientRequest, _: &mut ClientResponse) -> jaxrs::Result<()> {
        self.leave(request, "response");
        Ok(())
    }
}

#[tokio::test]
async fn filters_nest_and_one_can_answer() -> jaxrs::Result<()> {
    let builder = echoing()
        .request_filter(Mark("a"))
        .request_filter(Mark("b"));
    let client = builder
        .response_filter(Mark("a"))
        .response_filter(Mark("b"))
        .build()?;
    for (path, text, marks) in [
        (
            "/",
            "GET http://localhost/ b\"\"",
            "request a, request b, response b, response a",
        ),
        (
            "/cached",
            "from the cache",
            "request a, response b, response a",
        ),
    ] {
        let trail = Trail::default();
        let response = client.target(path).extension(trail.clone()).get().await?;
        assert_eq!(response.read::<String>().await?, text);
        assert_eq!(trail.0.lock().unwrap().join(", "), marks);
    }
    Ok(())
}

struct Rewrite;

impl ClientRequestFilter for Rewrite {
    async fn filter(&self, request: &mut ClientRequest) -> jaxrs::Result<()> {
        request.set_method(Method::PUT);
        request.set_uri(&"/v2".parse()?);
        let entity = request.entity_mut().as_mut();
        entity
            .and_then(Entity::downcast_mut::<Vec<i32>>)
            .ok_or("no numbers")?
            .push(2);
        Ok(())
    }
}

impl ClientResponseFilter for Rewrite {
    async fn filter(&self, _: &ClientRequest, response: &mut ClientResponse) -> jaxrs::Result<()> {
        let body = response.buffer().await?;
        assert_eq!(response.buffer().await?, body);
        response.set_body(Bytes::from([b"> ", &*body].concat()));
        response.set_status(StatusCode::ACCEPTED);
        Ok(())
    }
}

#[tokio::test]
async fn filters_change_what_passes() -> jaxrs::Result<()> {
    let client = echoing()
        .request_filter(Rewrite)
        .response_filter(Rewrite)
        .build()?;
    let response = client.target("/v1").post(Entity::serde(vec![1])).await?;
    let expected = "> PUT http://localhost/v2 b\"[1,2]\"";
    assert_eq!(response.status(), StatusCode::ACCEPTED);
    assert_eq!(
        response.headers()["content-length"],
        expected.len().to_string()
    );
    assert_eq!(response.read::<String>().await?, expected);

    let error = client.target("/v1").get().await.unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::Filter);
    assert!(format!("{error:?}").ends_with("a request filter failed: no numbers"));

    let client = echoing()
        .response_filter(Rewrite)
        .entity_size_limit(5)
        .build()?;
    let error = client.target("/").get().await.unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::TooLarge);
    Ok(())
}
