//! What a response filter sees of a response, and how it replaces one.

use jaxrs::body::StreamingOutput;
use jaxrs::prelude::*;
use jaxrs::provider::{MethodInterceptor, MethodInterceptorContext};
use jaxrs::uri::Link;

use crate::support::{Log, get};

#[derive(Debug, PartialEq, serde::Serialize)]
struct Reason {
    code: u8,
}

struct Shout(&'static str);

#[provider]
#[produces("text/plain")]
struct ShoutWriter;

impl MessageBodyWriter for ShoutWriter {
    type Entity = Shout;

    async fn write_to(&self, shout: Shout, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(shout.0.to_uppercase()).await?)
    }
}

fn conflict(entity: Entity) -> HttpError {
    let response = Response::new(StatusCode::CONFLICT).entity(entity);
    response.location("there").header("x-a", "1").into()
}

#[jaxrs::path("/things")]
struct Things;

#[resource]
impl Things {
    #[get]
    fn list(&self) -> Response<String> {
        Response::created("things/7")
            .entity("secret")
            .header("link", "</raw>; rel=a")
            .link(Link::new(Things::uri().list(), "self"))
    }

    #[get("failing/{kind}")]
    fn failing(&self, #[path_param] kind: &str) -> Result<(), HttpError> {
        let error = conflict(match kind {
            "text" => "text".into(),
            "serde" => Entity::serde(Reason { code: 1 }),
            "custom" => Entity::custom(Shout("custom")),
            _ => StreamingOutput::from_reader(&b"stream"[..]).into(),
        });
        drop((error.to_response(), error.to_response()));
        Err(error)
    }
}

/// Runs first, and acts on the request's `x-do`.
#[provider(priority = 2)]
struct Meddler;

impl RequestFilter for Meddler {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        if request.header("x-do") == Some("abort and fail") {
            request.abort_with(Response::ok("stale"));
            return Err(HttpError::bad_request("failed").into());
        }
        Ok(())
    }
}

impl MethodInterceptor for Meddler {
    async fn around_call(
        &self,
        call: &mut MethodInterceptorContext<'_>,
    ) -> jaxrs::Result<Response> {
        let response = call.proceed().await?;
        if call.header("x-do") == Some("abort after the call") {
            call.abort_with(Response::see_other("login").entity("withheld"));
        }
        Ok(response)
    }
}

impl ResponseFilter for Meddler {
    async fn filter(
        &self,
        request: &mut RequestContext,
        response: &mut Response,
    ) -> jaxrs::Result<()> {
        match request.header("x-do") {
            Some("abort") => request.abort_with(Response::see_other("login").entity("withheld")),
            Some("edit") => {
                assert_eq!(response.links().len(), 2);
                response.headers_mut().remove("link");
                response.headers_mut().insert("location", "/moved".parse()?);
            }
            _ => {}
        }
        Ok(())
    }
}

#[provider(priority = 1)]
struct Witness {
    #[inject]
    log: Log,
}

impl ResponseFilter for Witness {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        if let Some(location) = response.location_ref() {
            self.log.note(location.to_uri()?);
        }
        for link in response.links() {
            self.log.note(link.to_string());
        }
        Ok(())
    }
}

fn app() -> (Application, Log) {
    let log = Log::default();
    let builder = Application::builder()
        .bind(log.clone())
        .resource::<Things>();
    let builder = builder.provider::<Meddler>().provider::<Witness>();
    (builder.provider::<ShoutWriter>().build().unwrap(), log)
}

#[tokio::test]
async fn a_filter_sees_the_location_and_links_as_they_will_be_sent() {
    let (app, log) = app();
    let reply = get("/things").on(&app).await;
    let own = "<http://host/things>; rel=\"self\"";
    assert_eq!(
        log.take(),
        ["http://host/things/7", "</raw>; rel=\"a\"", own]
    );
    assert_eq!(reply.header("link"), format!("</raw>; rel=a, {own}"));

    let reply = get("/things").header("x-do", "edit").on(&app).await;
    assert_eq!(log.take(), ["/moved"]);
    assert_eq!(
        [reply.header("location"), reply.header("link")],
        ["/moved", ""]
    );
}

#[tokio::test]
async fn aborting_after_the_method_replaces_its_response() {
    let (app, log) = app();
    for (action, seen) in [
        ("abort", "login"),
        ("abort after the call", "http://host/login"),
    ] {
        let reply = get("/things").header("x-do", action).on(&app).await;
        assert_eq!((reply.status, reply.text()), (303, "withheld"));
        assert_eq!(
            [reply.header("location"), reply.header("link")],
            ["http://host/login", ""]
        );
        assert_eq!(log.take(), [seen]);
    }
    let reply = get("/things")
        .header("x-do", "abort and fail")
        .on(&app)
        .await;
    reply.assert_problem(400, "failed");
}

#[test]
fn an_error_gives_its_whole_response_every_time() {
    let error = conflict(Entity::serde(Reason { code: 1 }));
    let [first, second] = [error.to_response(), error.to_response()];
    for response in [&first, &second] {
        assert_eq!(
            response.entity_ref().unwrap().downcast_ref(),
            Some(&Reason { code: 1 })
        );
        assert_eq!(response.location_ref(), Some(&"there".into()));
        assert_eq!(response.headers()["x-a"], "1");
    }
    let take = |mut response: Response| response.entity_mut().take().unwrap().downcast::<Reason>();
    assert!(take(first).is_err(), "the second still holds it");
    assert_eq!(take(second).unwrap(), Reason { code: 1 });
}

#[tokio::test]
async fn looking_at_an_errors_response_leaves_it_for_the_client() {
    let (app, _) = app();
    for (kind, body) in [
        ("text", "text"),
        ("serde", r#"{"code":1}"#),
        ("custom", "CUSTOM"),
        ("stream", "stream"),
    ] {
        let reply = get(&format!("/things/failing/{kind}")).on(&app).await;
        assert_eq!((reply.status, reply.text()), (409, body));
        assert_eq!(reply.header("location"), "http://host/there");
    }
}
