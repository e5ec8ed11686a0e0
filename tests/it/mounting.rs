//! An application inside an axum router, and the base URI that follows.

use axum::extract::{ConnectInfo, MatchedPath, Path, Query, Request, State};
use axum::middleware::{Next, from_fn};
use axum::response::{Html, IntoResponse, Redirect};
use axum::{Extension, Json, Router, routing};
use jaxrs::ApplicationBuilder;
use jaxrs::prelude::*;

use crate::support::{call, get, post};

#[jaxrs::path("/")]
struct Home;

#[resource]
impl Home {
    #[get]
    fn base(&self, #[context] uri: &dyn UriInfo) -> String {
        uri.base_uri().into()
    }

    #[post("orders")]
    fn order(&self) -> Response {
        Response::created("orders/7")
    }

    #[get("orders/{id}")]
    fn show(&self, #[path_param] id: u32, #[path_param] tenant: Option<&str>) -> String {
        format!("{id} {tenant:?}")
    }

    #[get("café")]
    fn cafe(&self) -> &'static str {
        "café"
    }

    #[path("shelves/{shelf}")]
    fn shelf(&self) -> Shelf {
        Shelf
    }
}

struct Shelf;

#[resource]
impl Shelf {
    #[get("books")]
    fn books(&self, #[context] uri: &dyn UriInfo) -> String {
        uri.request_uri().into()
    }
}

fn builder() -> ApplicationBuilder {
    Application::builder().resource::<Home>()
}

fn app() -> Application {
    builder().build().unwrap()
}

#[tokio::test]
async fn the_base_uri_keeps_the_mount() {
    let routers: [Router; 4] = [
        Router::new().mount("/api", app()),
        Router::new().mount("api/", app()),
        Router::new().nest_service("/api", app().into_service()),
        Router::new().nest("/api", Router::new().mount("/", app())),
    ];
    for (at, router) in routers.iter().enumerate() {
        assert_eq!(get("/api").through(router).await.ok(), "http://host/api/");
        // axum itself does not route `/api/` to a nested router.
        if at < 3 {
            assert_eq!(get("/api/").through(router).await.ok(), "http://host/api/");
            let missing = get("/api/nowhere").through(router).await;
            missing.assert_problem(404, "the path /api/nowhere");
        }
        assert_eq!(
            call("POST", "/api/orders")
                .through(router)
                .await
                .header("location"),
            "http://host/api/orders/7"
        );
        let books = "/api/shelves/a%20b;row=2/books?all";
        assert_eq!(
            get(books).through(router).await.ok(),
            format!("http://host{books}")
        );
        assert_eq!(get("/apiary").through(router).await.status, 404);
    }
}

#[tokio::test]
async fn a_prefix_can_have_variables_and_lie_under_another() {
    let inner = Router::new().mount("/{tenant}/api", app());
    let router = Router::new().nest("/v1", inner.clone());
    assert_eq!(
        get("/acme/api/").through(&inner).await.ok(),
        "http://host/acme/api/"
    );
    assert_eq!(
        get("/v1/acme/api").through(&router).await.ok(),
        "http://host/v1/acme/api/"
    );
    assert_eq!(
        get("/v1/a%20b/api/orders/7").through(&router).await.ok(),
        r#"7 Some("a b")"#
    );
}

#[tokio::test]
async fn dot_segments_cannot_climb_out_of_the_mount() {
    let router = Router::new().mount("/api", app());
    assert_eq!(
        get("/api/x/../orders/7").through(&router).await.ok(),
        "7 None"
    );
    get("/api/../orders/7")
        .through(&router)
        .await
        .assert_problem(404, "outside");
}

async fn guard(request: Request, next: Next) -> axum::response::Response {
    match request.headers().contains_key("x-key") {
        true => next.run(request).await,
        false => StatusCode::UNAUTHORIZED.into_response(),
    }
}

fn host() -> Router {
    Router::new().route("/old", routing::get(async || "old"))
}

#[tokio::test]
async fn the_hosts_route_layer_covers_the_routes_and_its_fallback_survives() {
    let fallback = async || "the host's fallback";
    for prefix in ["", "/api"] {
        let routers = [
            host()
                .fallback(fallback)
                .mount(prefix, app())
                .route_layer(from_fn(guard)),
            host()
                .mount(prefix, app())
                .route_layer(from_fn(guard))
                .fallback(fallback),
        ];
        for router in &routers {
            for path in [
                "/",
                "/orders/7",
                "/orders/7/",
                "/orders;m=1/7",
                "/caf%C3%A9",
                "/caf%c3%a9",
                "/shelves/1/books",
            ] {
                let path = format!("{prefix}{path}");
                assert_eq!(get(&path).through(router).await.status, 401, "{path}");
                let admitted = get(&path).header("x-key", "1").through(router).await;
                assert_ne!(admitted.ok(), "the host's fallback", "{path}");
            }
            assert_eq!(
                get("/old").header("x-key", "1").through(router).await.ok(),
                "old"
            );
            assert_eq!(
                get("/elsewhere").through(router).await.ok(),
                "the host's fallback"
            );
        }
    }
}

#[tokio::test]
async fn the_hosts_layer_covers_the_routes_and_their_errors() {
    for prefix in ["", "/api"] {
        let router = host().mount(prefix, app()).layer(from_fn(guard));
        assert_eq!(
            get(&format!("{prefix}/orders/7"))
                .through(&router)
                .await
                .status,
            401
        );
        let wrong_verb = call("PUT", &format!("{prefix}/orders/7"));
        let reply = wrong_verb.header("x-key", "1").through(&router).await;
        assert_eq!(
            (reply.status, reply.header("allow").as_str()),
            (405, "GET, HEAD, OPTIONS")
        );
    }
}

#[tokio::test]
async fn the_hosts_own_routes_win_beside_the_applications() {
    let own = |prefix: &str| {
        Router::new().route(
            &format!("{prefix}/orders/latest"),
            routing::get(async || "latest"),
        )
    };
    for prefix in ["", "/api"] {
        let router = own(prefix).mount(prefix, app());
        assert_eq!(
            get(&format!("{prefix}/orders/latest"))
                .through(&router)
                .await
                .ok(),
            "latest"
        );
        assert_eq!(
            get(&format!("{prefix}/orders/7"))
                .through(&router)
                .await
                .ok(),
            "7 None"
        );
    }
}

#[jaxrs::path(r"/{year: \d+}")]
struct Years;

#[resource]
impl Years {
    #[get]
    fn show(&self, #[path_param] year: u32) -> u32 {
        year
    }
}

#[tokio::test]
async fn a_root_that_starts_with_a_variable_leaves_the_rest_to_the_host() {
    let app = Application::builder().resource::<Years>().build().unwrap();
    let router = host().fallback(async || "fallback").mount("/", app);
    for (path, expected) in [
        ("/2026", "2026"),
        ("/old", "old"),
        ("/new", "fallback"),
        ("/2026/x", "fallback"),
    ] {
        assert_eq!(get(path).through(&router).await.ok(), expected);
    }
}

#[tokio::test]
async fn head_has_a_length_and_no_body_however_it_is_mounted() {
    let routers = [
        Router::new().mount("/api", app()),
        Router::new().nest_service("/api", app().into_service()),
    ];
    for router in routers {
        let reply = call("HEAD", "/api/orders/7").through(&router).await;
        assert_eq!(
            (reply.header("content-length").as_str(), reply.ok()),
            ("6", "")
        );
    }
}

#[derive(Clone)]
struct AppState {
    region: &'static str,
}

#[derive(Clone)]
struct RequestId(u32);

#[derive(serde::Deserialize, serde::Serialize)]
struct Page {
    page: u32,
}

struct Region(&'static str);

impl axum::extract::FromRequestParts<AppState> for Region {
    type Rejection = StatusCode;

    async fn from_request_parts(
        _: &mut jaxrs::http::request::Parts,
        state: &AppState,
    ) -> Result<Self, StatusCode> {
        Ok(Self(state.region))
    }
}

#[jaxrs::path("/bridge")]
struct Bridge;

#[resource]
impl Bridge {
    #[get]
    async fn extracted(
        &self,
        #[context] State(state): State<AppState>,
        #[context] Extension(id): Extension<RequestId>,
        #[context] Query(page): Query<Page>,
        #[context(state = AppState)] region: Region,
        #[context] extensions: &jaxrs::http::Extensions,
    ) -> String {
        format!(
            "{} {} {} {} {}",
            state.region,
            id.0,
            page.page,
            region.0,
            extensions.get::<RequestId>().is_some()
        )
    }

    #[post]
    fn json(&self, Json(page): Json<Page>) -> (StatusCode, Json<Page>) {
        (StatusCode::ACCEPTED, Json(page))
    }

    #[put]
    fn wrapped(&self) -> Response<Json<Page>> {
        Response::created("bridge/1")
            .header("x-own", "yes")
            .entity(Json(Page { page: 1 }))
    }

    #[get("peer")]
    fn peer(&self, #[context] ConnectInfo(peer): ConnectInfo<std::net::SocketAddr>) -> String {
        peer.ip().to_string()
    }

    #[get("html")]
    fn html(&self) -> impl IntoResponse {
        Html("<p>")
    }

    #[get("away")]
    fn away(&self) -> Result<axum::response::Response, Redirect> {
        Err(Redirect::to("/old"))
    }
}

#[tokio::test]
async fn axums_extractors_state_and_responses_work_in_a_method() {
    let app = Application::builder().resource::<Bridge>().build().unwrap();
    let bare = Router::new()
        .mount("/api", app)
        .with_state(AppState { region: "north" });
    let router: Router = bare.clone().layer(Extension(RequestId(9)));

    assert_eq!(
        get("/api/bridge?page=2").through(&router).await.ok(),
        "north 9 2 north true"
    );
    assert_eq!(get("/api/bridge?page=x").through(&router).await.status, 400);
    let unextended = get("/api/bridge?page=2").through(&bare).await;
    assert_eq!(
        (unextended.status, unextended.text().contains("RequestId")),
        (500, false)
    );

    let json = post("/api/bridge", "application/json", r#"{"page":1}"#)
        .through(&router)
        .await;
    assert_eq!((json.status, json.text()), (202, r#"{"page":1}"#));
    let wrapped = call("PUT", "/api/bridge").through(&router).await;
    assert_eq!((wrapped.status, wrapped.text()), (201, r#"{"page":1}"#));
    assert_eq!(
        ["content-type", "x-own", "location"].map(|name| wrapped.header(name)),
        ["application/json", "yes", "http://host/api/bridge/1"]
    );
    let html = get("/api/bridge/html").through(&router).await;
    assert_eq!(
        (html.header("content-type").as_str(), html.ok()),
        ("text/html; charset=utf-8", "<p>")
    );
    let away = get("/api/bridge/away").through(&router).await;
    assert_eq!(
        (away.status, away.header("location").as_str()),
        (303, "/old")
    );
}

#[tokio::test]
async fn proxy_headers_count_only_where_they_are_trusted() {
    let mounted = |app| Router::new().mount("/api", app);
    let (wary, trusting) = (
        mounted(app()),
        mounted(builder().trust_forwarded_headers(true).build().unwrap()),
    );
    for (name, value, base) in [
        ("x-forwarded-proto", "https", "https://host/api/"),
        (
            "x-forwarded-host",
            "public.example",
            "http://public.example/api/",
        ),
        ("x-forwarded-prefix", "/shop/", "http://host/shop/api/"),
        ("forwarded", "proto=https", "https://host/api/"),
        (
            "forwarded",
            r#"for=192.0.2.1;host="public.example:8443";proto=https"#,
            "https://public.example:8443/api/",
        ),
        ("x-forwarded-host", "evil.example/path?", "http://host/api/"),
    ] {
        assert_eq!(
            get("/api")
                .header(name, value)
                .through(&trusting)
                .await
                .ok(),
            base
        );
        assert_eq!(
            get("/api").header(name, value).through(&wary).await.ok(),
            "http://host/api/"
        );
    }
    // HTTP/2 has an authority in place of a Host header.
    assert_eq!(
        get("https://h2.example/api")
            .without("host")
            .through(&wary)
            .await
            .ok(),
        "https://h2.example/api/"
    );
}

#[tokio::test]
async fn a_fixed_base_uri_overrides_the_request() {
    let app = builder()
        .base_uri("https://example.com/shop")
        .build()
        .unwrap();
    let router = Router::new().mount("/api", app);
    assert_eq!(
        call("POST", "/api/orders")
            .through(&router)
            .await
            .header("location"),
        "https://example.com/shop/orders/7"
    );
}

#[cfg(feature = "client")]
#[tokio::test]
async fn connect_info_is_there_without_a_router() -> jaxrs::Result<()> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let peer = jaxrs::client::Client::new()
        .target(format!("http://{}/bridge/peer", listener.local_addr()?));
    tokio::spawn(
        jaxrs::serve(
            listener,
            Application::builder().resource::<Bridge>().build()?,
        )
        .into_future(),
    );
    assert_eq!(peer.get().await?.read::<String>().await?, "127.0.0.1");
    Ok(())
}

#[derive(serde::Serialize)]
struct Refused {
    code: u16,
}

impl IntoResponse for Refused {
    fn into_response(self) -> axum::response::Response {
        (StatusCode::FORBIDDEN, Json(self)).into_response()
    }
}

#[jaxrs::path("/")]
struct Habits;

#[resource]
impl Habits {
    #[get("refused")]
    fn refused(&self) -> Refused {
        Refused { code: 403 }
    }

    #[get("tuple")]
    fn tuple(&self) -> ([(&'static str, &'static str); 1], &'static str) {
        ([("x-a", "b")], "body")
    }

    #[get("pairs")]
    fn pairs(&self) -> [(&'static str, &'static str); 1] {
        [("x-a", "b")]
    }

    #[get("tenant/of/this")]
    fn tenant(&self, #[context] Path(tenant): Path<String>) -> String {
        tenant
    }
}

#[tokio::test]
async fn a_serde_type_that_is_a_response_too_keeps_its_status_and_headers() {
    let app = Application::builder().resource::<Habits>().build().unwrap();
    let refused = get("/refused").on(&app).await;
    assert_eq!((refused.status, refused.text()), (403, r#"{"code":403}"#));
    let tuple = get("/tuple").on(&app).await;
    assert_eq!((tuple.header("x-a").as_str(), tuple.ok()), ("b", "body"));
    assert_eq!(get("/pairs").on(&app).await.ok(), r#"[["x-a","b"]]"#);
}

#[tokio::test]
async fn axums_path_sees_the_prefixs_variables_and_nothing_of_ours() {
    let app = Application::builder().resource::<Habits>().build().unwrap();
    let router = Router::new().mount("/t/{tenant}", app);
    assert_eq!(
        get("/t/acme/tenant/of/this").through(&router).await.ok(),
        "acme"
    );
}

#[tokio::test]
async fn a_prefix_that_the_host_uses_already_is_shared_by_nesting() {
    async fn label(matched: MatchedPath, request: Request, next: Next) -> impl IntoResponse {
        (
            [("x-route", matched.as_str().to_owned())],
            next.run(request).await,
        )
    }
    let old = Router::new().route("/orders/{id}", routing::delete(async || "deleted"));
    let router = Router::new()
        .nest("/api", old.mount("/", app()))
        .route_layer(from_fn(label))
        .fallback(async || "fallback");
    let shown = get("/api/orders/7").through(&router).await;
    assert_eq!(
        (shown.ok(), shown.header("x-route").as_str()),
        ("7 None", "/api/orders/{id}")
    );
    assert_eq!(
        call("DELETE", "/api/orders/7").through(&router).await.ok(),
        "deleted"
    );
    assert_eq!(get("/api/nothing").through(&router).await.ok(), "fallback");
}

#[test]
#[should_panic(expected = "there is no state of the type `AppState`")]
fn a_state_that_the_router_lacks_stops_the_mount() {
    let app = Application::builder().resource::<Bridge>().build().unwrap();
    let _: Router = Router::new().mount("/api", app).with_state(7_u8);
}

#[tokio::test]
async fn a_bound_state_stands_in_for_the_routers() {
    let state = AppState { region: "south" };
    let app = Application::builder()
        .bind(state)
        .resource::<Bridge>()
        .build()
        .unwrap();
    let router: Router = Router::new().mount("/", app).layer(Extension(RequestId(1)));
    assert_eq!(
        get("/bridge?page=2").through(&router).await.ok(),
        "south 1 2 south true"
    );
}
