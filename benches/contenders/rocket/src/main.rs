use std::convert::Infallible;

use bench_harness::{
    App, Task,
    model::{self, Item, Message, Order, Post, Row, Tenant},
};
use rocket::{
    Build, Config, Data, Request, Rocket, Route,
    config::LogLevel,
    fairing::AdHoc,
    get,
    http::{Method, Status},
    post,
    request::{FromRequest, Outcome},
    route::{self, Handler},
    routes,
    serde::json::Json,
    shield::Shield,
};

fn main() {
    let config = Config {
        port: 0,
        log_level: LogLevel::Off,
        ..Config::release_default()
    };
    // An empty shield, since no other contender sends security headers.
    let rocket = rocket::custom(config)
        .attach(Shield::new())
        .attach(AdHoc::on_liftoff("Announce", |rocket| {
            Box::pin(async { bench_harness::announce(rocket.config().port) })
        }));
    let rocket = match Task::from_args().workload.app {
        App::Main => rocket.mount(
            "/",
            routes![plaintext, json, user_post, echo, echo_orders, shop_item],
        ),
        App::Filtered => filtered(rocket),
        App::Table(routes) => table(rocket, routes),
        App::Tickets => panic!("Rocket has no production workloads"),
    };
    bench_harness::block_on(rocket.launch()).expect("cannot launch");
}

#[get("/plaintext")]
fn plaintext() -> &'static str {
    model::GREETING
}

#[get("/json")]
fn json() -> Json<Message> {
    Json(Message::HELLO)
}

#[get("/users/<user>/posts/<post>?<limit>")]
fn user_post(user: u64, post: u64, limit: Option<u32>) -> Json<Post> {
    let limit = limit.unwrap_or(model::DEFAULT_LIMIT);
    Json(Post { user, post, limit })
}

#[post("/echo", format = "json", data = "<message>")]
fn echo(message: Json<Message>) -> Json<Message> {
    message
}

#[post("/orders", format = "json", data = "<orders>")]
fn echo_orders(orders: Json<Vec<Order>>) -> Json<Vec<Order>> {
    orders
}

#[get("/shops/<shop>/shelves/<shelf>/items/<item>")]
fn shop_item(shop: u64, shelf: u64, item: u64) -> Json<Item> {
    Json(Item { shop, shelf, item })
}

/// Rocket's guide does the first two filters' jobs with request guards, and the third with a fairing.
fn filtered(rocket: Rocket<Build>) -> Rocket<Build> {
    rocket
        .mount("/", routes![tenant])
        .attach(AdHoc::on_response("Deny frames", |_, response| {
            Box::pin(async {
                response.set_raw_header("x-frame-options", "DENY");
            })
        }))
}

#[get("/tenant")]
fn tenant(_key: ApiKey, tenant: CurrentTenant) -> Json<Tenant> {
    Json(tenant.0)
}

struct ApiKey;

#[rocket::async_trait]
impl<'r> FromRequest<'r> for ApiKey {
    type Error = ();

    async fn from_request(request: &'r Request<'_>) -> Outcome<Self, ()> {
        match request.headers().get_one("x-api-key") {
            Some(model::API_KEY) => Outcome::Success(Self),
            _ => Outcome::Error((Status::Unauthorized, ())),
        }
    }
}

struct CurrentTenant(Tenant);

#[rocket::async_trait]
impl<'r> FromRequest<'r> for CurrentTenant {
    type Error = Infallible;

    async fn from_request(request: &'r Request<'_>) -> Outcome<Self, Infallible> {
        let value = request.headers().get_one("x-tenant");
        Outcome::Success(Self(Tenant::from_header(value)))
    }
}

fn table(rocket: Rocket<Build>, routes: usize) -> Rocket<Build> {
    model::groups(routes).fold(rocket, |rocket, (group, path)| {
        let routes = model::GROUP_ROUTES
            .map(|route| Route::new(Method::Get, &route.replace("{id}", "<id>"), Group(group)));
        rocket.mount(path, routes)
    })
}

#[derive(Clone)]
struct Group(usize);

#[rocket::async_trait]
impl Handler for Group {
    async fn handle<'r>(&self, request: &'r Request<'_>, data: Data<'r>) -> route::Outcome<'r> {
        match request.param(1) {
            Some(Ok(id)) => route::Outcome::from(request, Json(Row { group: self.0, id })),
            _ => route::Outcome::forward(data, Status::NotFound),
        }
    }
}
