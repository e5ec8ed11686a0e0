use std::marker::PhantomData;

use jaxrs::openapi::Operation;
use jaxrs::prelude::*;
use jaxrs::provider::Registration;
use serde_json::Value;

use crate::{component, document, json_body, keys, media_types};

const PROBLEM: &str = "application/problem+json";

#[derive(serde::Serialize, schemars::JsonSchema)]
struct Fault {
    code: u16,
}

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("it is full")]
#[status(409)]
struct Full;

struct Mapper<E>(PhantomData<E>);

impl<E: std::error::Error + Send + Sync + 'static> ErrorMapper for Mapper<E> {
    type Error = E;

    async fn to_response(&self, _: &E, _: &RequestContext) -> jaxrs::Result<Response> {
        Ok(Response::new(StatusCode::INSUFFICIENT_STORAGE))
    }
}

fn mapper<E: std::error::Error + Send + Sync + 'static>() -> Registration<Mapper<E>> {
    Registration::new(Mapper(PhantomData)).error_mapper()
}

struct Old;

#[jaxrs::path("/")]
struct Shelf;

#[resource]
impl Shelf {
    #[post("fallible")]
    fn fallible(&self) -> Result<(), Full> {
        Err(Full)
    }

    #[post("safe")]
    fn safe(&self) {}
}

fn paths<P: Send + Sync + 'static>(mapper: Registration<P>) -> Value {
    let builder = Application::builder().resource::<Shelf>();
    document(builder.provider_instance(mapper))["paths"].take()
}

#[test]
fn a_mapper_takes_the_place_of_derived_statuses() {
    let said = Operation::new().status_with::<Fault>(StatusCode::INSUFFICIENT_STORAGE, "Full.");
    let add = &paths(mapper::<Full>().annotate(said))["/fallible"]["post"];
    assert_eq!(keys(&add["responses"]), ["204", "400", "500", "507"]);
    assert_eq!(*json_body(add, "507"), component("Fault"));
    assert_eq!(media_types(add, "400"), [PROBLEM]);
}

#[test]
fn one_that_declares_nothing_may_answer_anything_where_it_can_run() {
    let paths = paths(mapper::<Full>());
    let add = &paths["/fallible"]["post"];
    assert_eq!(keys(&add["responses"]), ["204", "400", "500", "default"]);
    assert_eq!(media_types(add, "default"), ["*/*"]);
    assert_eq!(media_types(add, "400"), ["*/*", PROBLEM]);
    assert_eq!(media_types(&paths["/safe"]["post"], "400"), [PROBLEM]);
}

#[test]
fn one_for_http_errors_that_declares_nothing_leaves_no_promise_of_a_problem() {
    let safe = &paths(mapper::<HttpError>())["/safe"]["post"];
    assert_eq!(keys(&safe["responses"]), ["204", "400", "500", "default"]);
    for status in ["400", "500", "default"] {
        assert_eq!(media_types(safe, status), ["*/*"]);
    }
}

fn with_faults() -> Registration<Mapper<HttpError>> {
    mapper().annotate(Operation::new().errors_with::<Fault>())
}

#[test]
fn one_for_http_errors_replaces_only_the_bodies_that_it_sees() {
    let add = &paths(with_faults())["/fallible"]["post"];
    assert_eq!(keys(&add["responses"]), ["204", "400", "409", "500"]);
    assert_eq!(media_types(add, "400"), ["application/json"]);
    assert_eq!(*json_body(add, "400"), component("Fault"));
    assert_eq!(media_types(add, "409"), [PROBLEM]);
    // No mapper sees a panic.
    assert_eq!(media_types(add, "500"), ["application/json", PROBLEM]);
}

#[jaxrs::path("/v1")]
struct OldShelf;

#[resource]
#[name_binding(Old)]
impl OldShelf {
    #[post]
    fn add(&self) {}
}

#[test]
fn a_name_bound_one_changes_only_its_routes() {
    let builder = Application::builder()
        .resource::<Shelf>()
        .resource::<OldShelf>();
    let builder = builder.provider_instance(with_faults().name_binding::<Old>());
    let paths = &document(builder)["paths"];
    assert_eq!(
        media_types(&paths["/v1"]["post"], "400"),
        ["application/json"]
    );
    assert_eq!(media_types(&paths["/safe"]["post"], "400"), [PROBLEM]);
}
