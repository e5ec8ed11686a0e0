mod tickets;

use std::io;

use axum::{
    Extension, Json, Router,
    extract::{Path, Query, Request},
    http::{HeaderValue, StatusCode, header},
    middleware::{self, Next},
    response::Response,
    routing::{get, post},
    serve::ListenerExt,
};
use bench_harness::{
    App, Mode, Task,
    model::{self, Item, Message, Order, Paging, Post, Row, Tenant},
};
use tower_http::trace::{DefaultMakeSpan, DefaultOnResponse, TraceLayer};
use tracing::Level;

fn main() -> io::Result<()> {
    let Task { workload, mode } = Task::from_args();
    let mut router = match workload.app {
        App::Tickets => tickets::routes(),
        App::Main => routes(),
        App::Filtered => filtered(),
        App::Table(routes) => table(routes),
    };
    if workload.is_mounted {
        router = Router::new().nest("/api", router);
    }
    if workload.is_traced {
        // The span and the response's line both default to DEBUG.
        let trace = TraceLayer::new_for_http()
            .make_span_with(DefaultMakeSpan::new().level(Level::INFO))
            .on_response(DefaultOnResponse::new().level(Level::INFO));
        router = router.layer(trace);
    }
    // Turns each handler into its route now, as `axum::serve` does, instead of on every request.
    let router: Router = router.with_state(());
    match mode {
        Mode::InProcess(calls) => calls.make(&workload, async || router.clone()),
        Mode::Serve => bench_harness::block_on(async {
            let listener = bench_harness::listen()?
                .tap_io(|stream| stream.set_nodelay(true).expect("cannot set TCP_NODELAY"));
            axum::serve(listener, router.into_make_service()).await
        })?,
    }
    Ok(())
}

fn routes() -> Router {
    Router::new()
        .route("/plaintext", get(async || model::GREETING))
        .route("/json", get(async || Json(Message::HELLO)))
        .route("/users/{user}/posts/{post}", get(user_post))
        .route("/echo", post(async |message: Json<Message>| message))
        .route("/orders", post(async |orders: Json<Vec<Order>>| orders))
        .route("/shops/{shop}/shelves/{shelf}/items/{item}", get(item))
}

async fn user_post(
    Path((user, post)): Path<(u64, u64)>,
    Query(paging): Query<Paging>,
) -> Json<Post> {
    let limit = paging.limit.unwrap_or(model::DEFAULT_LIMIT);
    Json(Post { user, post, limit })
}

async fn item(Path((shop, shelf, item)): Path<(u64, u64, u64)>) -> Json<Item> {
    Json(Item { shop, shelf, item })
}

fn filtered() -> Router {
    Router::new().route("/tenant", get(tenant)).layer((
        middleware::from_fn(check_key),
        middleware::from_fn(note_tenant),
        middleware::from_fn(deny_frames),
    ))
}

async fn tenant(Extension(tenant): Extension<Tenant>) -> Json<Tenant> {
    Json(tenant)
}

async fn check_key(request: Request, next: Next) -> Result<Response, StatusCode> {
    match request.headers().get("x-api-key") {
        Some(key) if key == model::API_KEY => Ok(next.run(request).await),
        _ => Err(StatusCode::UNAUTHORIZED),
    }
}

async fn note_tenant(mut request: Request, next: Next) -> Response {
    let value = request.headers().get("x-tenant");
    let tenant = Tenant::from_header(value.and_then(|value| value.to_str().ok()));
    request.extensions_mut().insert(tenant);
    next.run(request).await
}

async fn deny_frames(request: Request, next: Next) -> Response {
    let mut response = next.run(request).await;
    let deny = HeaderValue::from_static("DENY");
    response.headers_mut().insert(header::X_FRAME_OPTIONS, deny);
    response
}

fn table(routes: usize) -> Router {
    let mut router = Router::new();
    for (group, path) in model::groups(routes) {
        for route in model::GROUP_ROUTES {
            let row = move |Path(id)| async move { Json(Row { group, id }) };
            router = router.route(&format!("{path}{route}"), get(row));
        }
    }
    router
}
