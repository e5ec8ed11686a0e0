//! An application with an error format of its own, for `scripts/check-clients.sh`.
//!
//! It keeps no state, and a request can ask for each way to fail. Nothing patches its document.

use std::time::Duration;

use axum::extract::Query;
use garde::Validate;
use jaxrs::Limits;
use jaxrs::context::Outcome;
use jaxrs::http::HeaderValue;
use jaxrs::http::header::RETRY_AFTER;
use jaxrs::openapi::{OpenApi, Operation};
use jaxrs::prelude::*;
use jaxrs::provider::ErrorFormat;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

#[derive(Serialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
struct Fault {
    /// The status before the format changed it.
    code: u16,
    message: String,
    fields: Vec<String>,
}

#[provider]
struct Faults;

impl ErrorFormat for Faults {
    type Body = Fault;

    fn body(&self, problem: &Problem, _: &RequestContext) -> Fault {
        Fault {
            code: problem.status().as_u16(),
            message: problem.detail().unwrap_or("it failed").to_owned(),
            fields: problem.violations().map(|one| one.field().into()).collect(),
        }
    }

    fn status(&self, status: StatusCode) -> StatusCode {
        match status {
            StatusCode::BAD_REQUEST => StatusCode::UNPROCESSABLE_ENTITY,
            other => other,
        }
    }
}

#[provider]
#[annotate(Operation::new().security_scheme("token", json!({
    "type": "apiKey", "in": "header", "name": "Authorization", "description": "`Token <token>`",
})))]
struct Tokens;

impl Authenticator for Tokens {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Ok(match request.header("authorization") {
            Some("Token clerk") => Some(Principal::new("clerk").with_role("clerk")),
            Some("Token guest") => Some(Principal::new("guest")),
            _ => None,
        })
    }

    fn challenge(&self) -> HeaderValue {
        HeaderValue::from_static("Token")
    }
}

struct Metered;

#[provider]
#[name_binding(Metered)]
#[annotate(Operation::new()
    .header_param::<Option<String>>("X-Account", "Who pays.")
    .status(StatusCode::TOO_MANY_REQUESTS, "The account has no calls left.")
    .status_header::<u32>(StatusCode::TOO_MANY_REQUESTS, "Retry-After", "In seconds."))]
struct Meter;

impl RequestFilter for Meter {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        if request.header("x-account") == Some("spent") {
            let error = HttpError::new(StatusCode::TOO_MANY_REQUESTS, "no calls are left");
            return Err(error.with_header(RETRY_AFTER, 60.into()).into());
        }
        Ok(())
    }
}

#[derive(Debug, thiserror::Error, Serialize, JsonSchema)]
#[error("{carrier} does not answer")]
struct Outage {
    carrier: String,
}

#[provider]
#[annotate(Operation::new().status_with::<Outage>(StatusCode::BAD_GATEWAY, "The carrier is down."))]
struct Outages;

impl ErrorMapper for Outages {
    type Error = Outage;

    async fn to_response(&self, outage: &Outage, _: &RequestContext) -> jaxrs::Result<Response> {
        let carrier = outage.carrier.clone();
        Ok(Response::new(StatusCode::BAD_GATEWAY).entity(Entity::serde(Outage { carrier })))
    }
}

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("the branch is taking stock")]
#[status(423)]
struct Stocktaking;

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("it is sold out")]
#[status(409)]
struct SoldOut;

struct Branch {
    is_locked: bool,
}

#[jaxrs::request_scoped]
impl Branch {
    fn create(#[query_param(default = "main")] branch: &str) -> Option<Self> {
        let is_locked = branch == "locked";
        (branch != "closed").then_some(Self { is_locked })
    }

    fn finish(self, outcome: Outcome) -> Result<(), Stocktaking> {
        match self.is_locked && outcome.is_success() {
            true => Err(Stocktaking),
            false => Ok(()),
        }
    }
}

#[derive(Serialize, JsonSchema)]
struct Page<T> {
    items: Vec<T>,
}

#[derive(Serialize, JsonSchema)]
struct Product {
    name: String,
}

#[derive(Serialize, Deserialize, JsonSchema, Validate)]
struct Order {
    #[garde(length(chars, min = 1))]
    product: String,
    #[garde(range(min = 1, max = 9))]
    count: u8,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Carrier {
    Fine,
    Down,
    Slow,
    Broken,
}

#[derive(Deserialize)]
struct Search {
    limit: Option<u8>,
}

#[jaxrs::path("/")]
struct Shop;

#[resource]
impl Shop {
    #[get("products")]
    #[annotate(Operation::new().query_param::<Option<u8>>("limit", "How many to list."))]
    fn products(
        &self,
        #[context] Query(search): Query<Search>,
        #[principal] caller: Option<&Principal>,
    ) -> Page<Product> {
        let names = ["tea"].into_iter().chain(caller.map(|_| "cake"));
        let names = names.take(search.limit.unwrap_or(u8::MAX).into());
        let items = names.map(|name| Product { name: name.into() }).collect();
        Page { items }
    }

    #[get("orders")]
    fn orders(&self, #[principal] _caller: &Principal) -> Page<Order> {
        let (product, count) = ("tea".to_owned(), 1);
        let items = vec![Order { product, count }];
        Page { items }
    }

    #[post("orders")]
    #[status(201)]
    #[name_binding(Metered)]
    #[consumes("application/json")]
    fn place(&self, #[context] _branch: &Branch, #[valid] order: Order) -> Result<Order, SoldOut> {
        match &*order.product {
            "cake" => Err(SoldOut),
            _ => Ok(order),
        }
    }

    #[delete("orders/{id}")]
    #[roles_allowed("clerk")]
    fn cancel(&self, #[path_param] id: u32) -> Option<()> {
        (id < 100).then_some(())
    }

    #[get("tracking")]
    #[timeout(Duration::from_millis(50))]
    async fn track(&self, #[query_param] carrier: Carrier) -> Result<String, Outage> {
        match carrier {
            Carrier::Fine => Ok("on its way".to_owned()),
            Carrier::Down => Err(Outage {
                carrier: "the post".to_owned(),
            }),
            Carrier::Slow => std::future::pending().await,
            Carrier::Broken => panic!("as the request asks"),
        }
    }
}

#[tokio::main]
async fn main() -> jaxrs::Result<()> {
    let app = Application::builder()
        .resource::<Shop>()
        .resource_instance(OpenApi::new("Shop", "1"))
        .provider::<Faults>()
        .provider::<Tokens>()
        .provider::<Meter>()
        .provider::<Outages>()
        .limits(Limits::default().with_entity_size(4096))
        .build()?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, app).await?)
}
