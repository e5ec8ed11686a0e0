//! Mappers and error formats for part of an application.

use std::num::ParseIntError;

use jaxrs::ApplicationBuilder;
use jaxrs::prelude::*;
use jaxrs::provider::{ErrorFormat, Registration};

use crate::support::{call, get, post};

struct V1;
struct V2;

/// Answers with its own name.
struct Named(&'static str);

impl ErrorFormat for Named {
    type Body = &'static str;

    fn body(&self, _: &Problem, _: &RequestContext) -> &'static str {
        self.0
    }
}

impl ErrorMapper for Named {
    type Error = ParseIntError;

    async fn to_response(&self, _: &ParseIntError, _: &RequestContext) -> jaxrs::Result<Response> {
        Ok(Response::new(StatusCode::BAD_GATEWAY).entity(self.0))
    }
}

impl RequestFilter for Named {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

fn named(name: &'static str) -> Registration<Named> {
    Registration::new(Named(name))
}

#[jaxrs::path("/v1")]
struct Old;

#[resource]
#[name_binding(V1)]
impl Old {
    #[get("number")]
    fn number(&self) -> Result<u8, ParseIntError> {
        "x".parse()
    }

    #[get("guarded")]
    #[roles_allowed("admin")]
    fn guarded(&self) {}
}

#[jaxrs::path("/")]
struct Mixed;
struct Item;

#[resource]
impl Mixed {
    #[get("number")]
    fn number(&self) -> Result<u8, ParseIntError> {
        "x".parse()
    }

    #[post("number")]
    #[consumes("text/plain")]
    #[name_binding(V2)]
    fn set(&self, _number: u8) {}

    #[path("items/{id}")]
    fn item(&self, #[path_param] id: &str) -> Result<Item, ParseIntError> {
        id.parse::<u8>().map(|_| Item)
    }

    #[path("chosen")]
    fn chosen(&self) -> SubResource {
        SubResource::new(Item)
    }

    #[path("old")]
    #[name_binding(V1)]
    fn old(&self) -> Plain {
        Plain
    }
}

#[resource]
#[name_binding(V2)]
impl Item {
    #[get]
    fn show(&self) -> Option<String> {
        None
    }
}

struct Plain;

#[resource]
impl Plain {
    #[get]
    fn number(&self) -> Result<u8, ParseIntError> {
        "x".parse()
    }

    #[path("again")]
    fn again(&self) -> Plain {
        Plain
    }
}

#[provider]
struct Strict;

impl Authenticator for Strict {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        match request.bearer_token() {
            Some(_) => Err(HttpError::from(StatusCode::UNAUTHORIZED).into()),
            None => Ok(None),
        }
    }
}

fn versions() -> ApplicationBuilder {
    Application::builder()
        .resource::<Old>()
        .resource::<Mixed>()
        .provider::<Strict>()
}

#[tokio::test]
async fn a_request_gets_the_format_of_the_method_that_it_was_meant_for() {
    let app = versions()
        .provider_instance(named("any").error_format())
        .provider_instance(named("v1").error_format().name_binding::<V1>())
        .provider_instance(named("v2").error_format().name_binding::<V2>())
        .build()
        .unwrap();
    let with_token = |path| get(path).header("authorization", "Bearer stale");
    for (request, status, format) in [
        (get("/v1/number"), 500, "v1"),
        (get("/v1/guarded"), 401, "v1"),
        (with_token("/v1/number"), 401, "v1"),
        (call("PUT", "/v1/number"), 405, "v1"),
        (get("/v1/nothing"), 404, "v1"),
        (get("/v1/%zz"), 400, "v1"),
        (get("/number"), 500, "any"),
        (post("/number", "image/png", "1"), 415, "v2"),
        (call("PUT", "/number"), 405, "any"),
        (get("/nothing"), 404, "any"),
        (get("*"), 404, "any"),
        (get("/items/1"), 404, "v2"),
        (get("/items/x"), 500, "v2"),
        (with_token("/items/1"), 401, "v2"),
        (get("/chosen"), 404, "v2"),
        (call("PUT", "/chosen"), 405, "v2"),
        (get("/old/nothing"), 404, "v1"),
        (get(&format!("/old{}", "/again".repeat(1000))), 400, "v1"),
    ] {
        let reply = request.on(&app).await;
        assert_eq!((reply.status, reply.text()), (status, format));
    }
}

#[tokio::test]
async fn a_bound_mapper_comes_before_a_global_one_and_stays_in_its_part() {
    let with_both = |builder: ApplicationBuilder| {
        builder
            .provider_instance(named("v1").error_mapper().name_binding::<V1>())
            .provider_instance(named("v2").error_mapper().name_binding::<V2>())
            .build()
            .unwrap()
    };
    let app = with_both(versions());
    for (path, mapper) in [("/v1/number", "v1"), ("/old", "v1"), ("/items/x", "v2")] {
        assert_eq!(get(path).on(&app).await.text(), mapper);
    }
    get("/number").on(&app).await.assert_problem(500, "");

    for (priority, in_v1) in [(5000, "v1"), (4999, "any")] {
        let global = named("any").error_mapper().priority(priority);
        let app = with_both(versions().provider_instance(global));
        assert_eq!(get("/v1/number").on(&app).await.text(), in_v1);
        assert_eq!(get("/number").on(&app).await.text(), "any");
    }
}

#[tokio::test]
async fn the_binding_of_a_filter_does_not_limit_its_mapper() {
    let both = named("both").request_filter().error_mapper();
    let app = versions()
        .provider_instance(both.name_binding::<V1>())
        .provider_instance(named("v2").request_filter().name_binding::<V2>())
        .build()
        .unwrap();
    assert_eq!(get("/number").on(&app).await.text(), "both");
}
