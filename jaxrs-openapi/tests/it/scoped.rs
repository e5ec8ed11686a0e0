//! Request-scoped values and time-outs.

use std::time::Duration;

use jaxrs::Limits;
use jaxrs::context::Outcome;
use jaxrs::prelude::*;
use serde_json::Value;

use crate::{document, document_of, keys, media_types, parameter};

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("the tenant has not paid")]
#[status(402)]
struct Unpaid;

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("another request came first")]
#[status(409)]
struct Conflict;

#[derive(Clone)]
struct Tenant;

#[jaxrs::request_scoped]
impl Tenant {
    fn create(#[header_param("X-Tenant")] _name: &str) -> Result<Option<Self>, Unpaid> {
        Ok(Some(Self))
    }
}

struct Tx;

#[jaxrs::request_scoped]
impl Tx {
    fn create(#[context] _tenant: &Tenant) -> Self {
        Self
    }

    fn finish(self, _: Outcome) -> Result<(), Conflict> {
        Ok(())
    }
}

struct Lock;

#[jaxrs::request_scoped]
impl Lock {
    fn create() -> Result<Self, Conflict> {
        Ok(Self)
    }

    fn finish(self, _: Outcome) -> std::io::Result<()> {
        Ok(())
    }
}

#[jaxrs::path("/")]
struct Shop;
struct Basket;

#[resource]
impl Shop {
    #[post("plain")]
    fn plain(&self) {}

    #[post("direct")]
    fn direct(&self, #[context] _tenant: &Tenant) {}

    #[post("locked")]
    fn locked(&self, #[context] _lock: &Lock) {}

    #[path("basket")]
    fn basket(&self, #[context] _tx: &mut Tx) -> Basket {
        Basket
    }
}

#[resource]
impl Basket {
    #[post]
    fn add(&self) {}
}

#[jaxrs::path("/held")]
struct Holder {
    #[context]
    _tenant: Tenant,
}

#[resource]
impl Holder {
    #[post]
    fn add(&self) {}
}

#[track_caller]
fn statuses<'a>(document: &'a Value, path: &str) -> Vec<&'a str> {
    keys(&document["paths"][path]["post"]["responses"])
}

#[test]
fn a_value_adds_the_statuses_of_its_create() {
    let (shop, expected) = (document_of::<Shop>(), ["204", "400", "402", "404", "500"]);
    assert_eq!(statuses(&shop, "/plain"), ["204", "400", "500"]);
    assert_eq!(statuses(&shop, "/direct"), expected);
    assert_eq!(statuses(&document_of::<Holder>(), "/held"), expected);
}

#[test]
fn values_count_through_locators_and_other_values_and_so_does_finish() {
    let shop = document_of::<Shop>();
    assert_eq!(
        statuses(&shop, "/basket"),
        ["204", "400", "402", "404", "409", "500"]
    );
    let add = &shop["paths"]["/basket"]["post"];
    assert_eq!(media_types(add, "409"), ["application/problem+json"]);
    assert_eq!(parameter(add, "X-Tenant")["required"], true);
}

#[test]
fn a_finish_whose_error_derives_nothing_leaves_the_statuses_open() {
    assert_eq!(
        statuses(&document_of::<Shop>(), "/locked"),
        ["204", "400", "409", "500", "default"]
    );
}

#[jaxrs::path("/")]
struct Timed;

#[resource]
impl Timed {
    #[post("plain")]
    fn plain(&self) {}

    #[post("limited")]
    #[timeout(Duration::from_secs(1))]
    fn limited(&self) {}

    #[post("lifted")]
    #[timeout(Duration::MAX)]
    fn lifted(&self) {}

    #[path("below")]
    #[timeout(Duration::from_secs(1))]
    fn below(&self) -> Basket {
        Basket
    }
}

#[test]
fn a_time_limit_adds_503() {
    let with_503 = |document: Value| -> Vec<&str> {
        let paths = ["/plain", "/limited", "/lifted", "/below"].into_iter();
        paths
            .filter(|path| statuses(&document, path).contains(&"503"))
            .collect()
    };
    assert_eq!(with_503(document_of::<Timed>()), ["/limited", "/below"]);

    let limits = Limits::default().with_timeout(Duration::from_secs(9));
    let builder = Application::builder().resource::<Timed>().limits(limits);
    assert_eq!(
        with_503(document(builder)),
        ["/plain", "/limited", "/below"]
    );
}

#[test]
fn a_cap_on_requests_adds_503() {
    let limits = Limits::default().with_requests_in_flight(9);
    let builder = Application::builder().resource::<Timed>().limits(limits);
    assert!(statuses(&document(builder), "/lifted").contains(&"503"));
}
