//! What filters, interceptors and authenticators say that they add.

use jaxrs::ApplicationBuilder;
use jaxrs::openapi::Operation;
use jaxrs::prelude::*;
use jaxrs::provider::Registration;
use serde_json::{Value, json};

use crate::{component, document, json_body, keys, media_types, parameter};

struct Metered;

#[derive(serde::Serialize, schemars::JsonSchema)]
struct Quota {
    left: u8,
}

#[provider]
#[name_binding(Metered)]
#[annotate(Operation::new()
    .header_param::<String>("X-Account", "Who pays.")
    .query_param::<Option<u8>>("priority", "How urgent it is.")
    .status(StatusCode::PAYMENT_REQUIRED, "No account is named.")
    .status(StatusCode::BAD_REQUEST, "The account is malformed.")
    .status_with::<Quota>(StatusCode::TOO_MANY_REQUESTS, "The quota is used up.")
    .status_header::<u8>(StatusCode::TOO_MANY_REQUESTS, "Retry-After", "In seconds.")
    .response_header::<String>("X-Cost", "What it cost."))]
struct Meter;

impl RequestFilter for Meter {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

#[jaxrs::path("/")]
struct Maps;
struct Tiles;

#[resource]
impl Maps {
    #[get("free")]
    fn free(&self) {}

    #[post("free")]
    fn upload(&self, _map: String) {}

    #[get("paid")]
    #[name_binding(Metered)]
    fn paid(&self, #[header_param("x-account")] _account: Option<String>) {}

    #[path("tiles")]
    #[name_binding(Metered)]
    fn tiles(&self) -> Tiles {
        Tiles
    }
}

#[resource]
impl Tiles {
    #[get]
    fn list(&self) {}
}

fn maps() -> ApplicationBuilder {
    Application::builder()
        .resource::<Maps>()
        .provider::<Meter>()
}

/// The operations that have `status`.
fn having(status: &str, builder: ApplicationBuilder) -> Vec<String> {
    let (paths, mut found) = (document(builder)["paths"].take(), Vec::new());
    for path in keys(&paths) {
        let has_it = |verb: &&str| paths[path][verb]["responses"].get(status).is_some();
        let verbs = ["get", "post"].into_iter().filter(has_it);
        found.extend(verbs.map(|verb| format!("{verb} {path}")));
    }
    found
}

fn operation(path: &str) -> Value {
    document(maps())["paths"][path]["get"].take()
}

#[test]
fn a_route_gets_those_of_the_providers_that_are_bound_to_it() {
    assert_eq!(having("402", maps()), ["get /paid", "get /tiles"]);
    assert_eq!(operation("/free").get("parameters"), None);
}

#[test]
fn a_filter_adds_statuses_bodies_and_headers() {
    let list = operation("/tiles");
    let responses = &list["responses"];
    assert_eq!(keys(responses), ["204", "400", "402", "429", "500"]);
    assert_eq!(media_types(&list, "402"), ["application/problem+json"]);
    assert_eq!(media_types(&list, "429"), ["application/json"]);
    assert_eq!(*json_body(&list, "429"), component("Quota"));
    assert_eq!(keys(&responses["204"]["headers"]), ["X-Cost"]);
    assert_eq!(
        keys(&responses["429"]["headers"]),
        ["Retry-After", "X-Cost"]
    );
    assert_eq!(
        responses["400"]["description"],
        "The request is malformed. The account is malformed."
    );
}

#[test]
fn a_filter_adds_parameters() {
    let list = operation("/tiles");
    assert_eq!(
        *parameter(&list, "X-Account"),
        json!({
            "name": "X-Account", "in": "header", "description": "Who pays.", "required": true,
            "schema": { "type": "string" },
        })
    );
    let priority = parameter(&list, "priority");
    assert_eq!(priority.get("required"), None);
    assert_eq!(priority["schema"]["type"], "integer");
}

#[test]
fn a_parameter_that_the_method_reads_too_is_listed_once() {
    let paid = operation("/paid");
    assert_eq!(paid["parameters"].as_array().unwrap().len(), 2);
    assert_eq!(parameter(&paid, "x-account")["required"], true);
}

fn gives_418() -> Operation {
    Operation::new().status(StatusCode::IM_A_TEAPOT, "It refuses.")
}

struct Refuser;

impl ReaderInterceptor for Refuser {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        cx.proceed().await
    }
}

impl RequestFilter for Refuser {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

impl Authenticator for Refuser {
    async fn authenticate(&self, _: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Ok(None)
    }
}

fn refuser() -> Registration<Refuser> {
    Registration::new(Refuser).annotate(gives_418())
}

#[test]
fn a_reader_interceptor_counts_only_where_there_is_a_body() {
    let builder = maps().provider_instance(refuser().reader_interceptor());
    assert_eq!(having("418", builder), ["post /free"]);
}

#[test]
fn an_authenticator_counts_everywhere() {
    let builder = maps().provider_instance(refuser().authenticator());
    assert_eq!(
        having("418", builder),
        ["get /free", "post /free", "get /paid", "get /tiles"]
    );
}

#[provider]
struct OnUploads;

impl DynamicFeature for OnUploads {
    fn configure(&self, cx: &mut FeatureContext<'_>) {
        if cx.method().name() == "upload" {
            cx.register(refuser().request_filter());
        }
    }
}

#[test]
fn so_does_a_filter_where_a_dynamic_feature_has_bound_it() {
    assert_eq!(
        having("418", maps().provider::<OnUploads>()),
        ["post /free"]
    );
}
