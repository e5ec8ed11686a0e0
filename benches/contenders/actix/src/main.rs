mod in_process;
mod tickets;
mod trace;

use std::io;

use actix_web::{
    Error, HttpMessage, HttpServer,
    body::MessageBody,
    dev::{ServiceRequest, ServiceResponse},
    error::ErrorUnauthorized,
    get,
    http::header::{self, HeaderValue},
    middleware::{Next, from_fn},
    post, rt, test,
    web::{self, Data, Json, Path, Query, ReqData, ServiceConfig},
};
use bench_harness::{
    App, Mode, Task, Workload,
    model::{self, Item, Message, Order, Paging, Post, Row, Tenant},
    tickets::Store,
};
use tracing_actix_web::TracingLogger;

use self::{in_process::InProcess, trace::LogResponse};

/// Serves the `App` that an expression makes. It is a macro because each middleware changes the
/// `App`'s type.
macro_rules! serve {
    ($app:expr) => {
        rt::System::new().block_on(async {
            HttpServer::new(move || $app)
                .workers(1)
                .tcp_nodelay(true)
                .listen(bench_harness::listen_blocking()?)?
                .run()
                .await
        })
    };
}

fn main() -> io::Result<()> {
    let Task { workload, mode } = Task::from_args();
    let Workload {
        app,
        is_mounted,
        is_traced,
        ..
    } = workload;
    let store = Data::from(Store::sample());
    let tickets = move || tickets::app(store.clone(), is_mounted);
    if let Mode::InProcess(calls) = mode {
        assert!(
            app == App::Tickets && !is_traced,
            "actix-web only serves this workload"
        );
        calls.make(&workload, async || {
            InProcess(test::init_service(tickets()).await)
        });
        return Ok(());
    }
    match app {
        App::Tickets if is_traced => serve!(tickets().wrap(TracingLogger::<LogResponse>::new())),
        App::Tickets => serve!(tickets()),
        App::Main => serve!(actix_web::App::new().configure(routes)),
        App::Filtered => serve!(actix_web::App::new().configure(filtered)),
        App::Table(routes) => {
            serve!(actix_web::App::new().configure(|config| table(config, routes)))
        }
    }
}

fn routes(config: &mut ServiceConfig) {
    config.service((plaintext, json, user_post, echo, echo_orders, shop_item));
}

#[get("/plaintext")]
async fn plaintext() -> &'static str {
    model::GREETING
}

#[get("/json")]
async fn json() -> Json<Message> {
    Json(Message::HELLO)
}

#[get("/users/{user}/posts/{post}")]
async fn user_post(path: Path<(u64, u64)>, paging: Query<Paging>) -> Json<Post> {
    let (user, post) = path.into_inner();
    let limit = paging.limit.unwrap_or(model::DEFAULT_LIMIT);
    Json(Post { user, post, limit })
}

#[post("/echo")]
async fn echo(message: Json<Message>) -> Json<Message> {
    message
}

#[post("/orders")]
async fn echo_orders(orders: Json<Vec<Order>>) -> Json<Vec<Order>> {
    orders
}

#[get("/shops/{shop}/shelves/{shelf}/items/{item}")]
async fn shop_item(path: Path<(u64, u64, u64)>) -> Json<Item> {
    let (shop, shelf, item) = path.into_inner();
    Json(Item { shop, shelf, item })
}

fn filtered(config: &mut ServiceConfig) {
    config.service(
        web::resource("/tenant")
            .get(async |tenant: ReqData<Tenant>| Json(*tenant))
            .wrap(from_fn(deny_frames))
            .wrap(from_fn(note_tenant))
            .wrap(from_fn(check_key)),
    );
}

async fn check_key<B: MessageBody>(
    request: ServiceRequest,
    next: Next<B>,
) -> Result<ServiceResponse<B>, Error> {
    match request.headers().get("x-api-key") {
        Some(key) if key == model::API_KEY => next.call(request).await,
        _ => Err(ErrorUnauthorized("")),
    }
}

async fn note_tenant<B: MessageBody>(
    request: ServiceRequest,
    next: Next<B>,
) -> Result<ServiceResponse<B>, Error> {
    let value = request.headers().get("x-tenant");
    let tenant = Tenant::from_header(value.and_then(|value| value.to_str().ok()));
    request.extensions_mut().insert(tenant);
    next.call(request).await
}

async fn deny_frames<B: MessageBody>(
    request: ServiceRequest,
    next: Next<B>,
) -> Result<ServiceResponse<B>, Error> {
    let mut response = next.call(request).await?;
    let deny = HeaderValue::from_static("DENY");
    response.headers_mut().insert(header::X_FRAME_OPTIONS, deny);
    Ok(response)
}

fn table(config: &mut ServiceConfig, routes: usize) {
    for (group, path) in model::groups(routes) {
        let mut scope = web::scope(&path);
        for route in model::GROUP_ROUTES {
            let row = move |id: Path<u64>| async move { Json(Row { group, id: *id }) };
            scope = scope.route(route, web::get().to(row));
        }
        config.service(scope);
    }
}
