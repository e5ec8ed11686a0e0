use axum::Router;
use axum::routing::get;
use jaxrs::client::{Client, ClientErrorKind};
use jaxrs::prelude::*;
use serde::Deserialize;

use crate::support::{at, over, serve_raw};

#[jaxrs::path("/names")]
struct Names;

#[resource]
impl Names {
    #[post]
    fn claim(&self, name: String) -> Result<(), HttpError> {
        let problem = Problem::new(StatusCode::CONFLICT).with_detail("that name\nis taken");
        Err(problem.with_member("name", name).into())
    }
}

#[tokio::test]
async fn a_problem_becomes_a_typed_error() -> jaxrs::Result<()> {
    #[derive(Deserialize)]
    struct Taken {
        name: String,
    }

    let client = Client::in_memory(Application::builder().resource::<Names>().build()?);
    let names = client.target("/names").query_param("token", "secret");
    let error = names.post("ada").await?.read::<String>().await.unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::Status);
    assert_eq!(error.status(), Some(StatusCode::CONFLICT));
    assert_eq!(error.problem().unwrap().member("name").unwrap(), "ada");
    assert_eq!(error.read::<Taken>().await?.name, "ada");
    assert_eq!(
        error.to_string(),
        "POST http://localhost/names: the server answered 409 Conflict: that name is taken"
    );

    let problem: Problem = names.post("ada").await?.any_status().read().await?;
    assert_eq!(Some(&problem), error.problem());
    assert_eq!(
        names
            .post("ada")
            .await?
            .stream()
            .await
            .unwrap_err()
            .status(),
        error.status()
    );
    Ok(())
}

#[tokio::test]
async fn any_refusal_keeps_its_status_headers_and_body() -> jaxrs::Result<()> {
    let problem = [("content-type", "application/problem+json")];
    let busy = async || {
        (
            StatusCode::TOO_MANY_REQUESTS,
            [("retry-after", "3")],
            "later",
        )
    };
    let router = Router::new()
        .route("/text", get(busy))
        .route(
            "/bare",
            get(async move || (StatusCode::GONE, problem, "{}")),
        )
        .route(
            "/junk",
            get(async move || (StatusCode::GONE, problem, "<html>")),
        );
    let client = over(router);
    let refusal = async |path| client.target(path).get().await?.error_for_status().await;

    let error = refusal("/text").await.unwrap_err();
    assert_eq!(error.headers().unwrap()["retry-after"], "3");
    assert_eq!(
        (error.problem(), error.read::<String>().await?),
        (None, "later".into())
    );
    let error = refusal("/bare").await.unwrap_err();
    assert_eq!(error.problem().unwrap().status(), StatusCode::GONE);
    let error = refusal("/junk").await.unwrap_err();
    assert_eq!(
        (error.status(), error.problem()),
        (Some(StatusCode::GONE), None)
    );
    Ok(())
}

#[tokio::test]
async fn a_refusal_whose_body_breaks_off_is_still_a_refusal() -> jaxrs::Result<()> {
    let address = serve_raw(b"HTTP/1.1 403 Forbidden\r\ncontent-length: 10\r\n\r\nno").await;
    let response = at(address).build()?.target("/").get().await?;
    let error = response.read::<()>().await.unwrap_err();
    assert_eq!(error.status(), Some(StatusCode::FORBIDDEN));
    assert_eq!(
        error.read::<String>().await.unwrap_err().kind(),
        ClientErrorKind::Transport
    );
    Ok(())
}

#[test]
fn a_provider_that_would_never_run_is_refused() {
    #[provider(manual)]
    struct Stamp;

    impl RequestFilter for Stamp {
        async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
            Ok(())
        }
    }

    let error = Client::builder().provider::<Stamp>().build().unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::Configuration);
    assert!(
        error.to_string().starts_with("`Stamp` is a RequestFilter"),
        "{error}"
    );
}
