//! The request's span, and the route that outer layers see.

use jaxrs::body::StreamingOutput;
use jaxrs::context::MatchedRoute;
use jaxrs::prelude::*;
use tower::ServiceExt;

use crate::support::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) -> &'static str {
        tracing::info!("in the method");
        "all"
    }

    #[post]
    fn create(&self, name: String) -> jaxrs::Result<()> {
        Err(format!("cannot store {name}").into())
    }

    #[path(r"{id: \d+}")]
    fn user(&self, #[path_param] id: u32) -> Option<User> {
        (id == 7).then_some(User)
    }
}

struct User;

#[resource]
impl User {
    #[get("posts/{post}")]
    fn post(&self, #[path_param] post: String) -> String {
        post
    }

    #[get("failing")]
    fn failing(&self) -> std::io::Result<()> {
        Err(std::io::Error::other("planted"))
    }

    #[get("export")]
    fn export(&self) -> StreamingOutput {
        StreamingOutput::new(|mut output| async move {
            output.commit().await?;
            tracing::info!("in the writer");
            Err("planted".into())
        })
    }
}

fn app() -> Application {
    Application::builder().resource::<Users>().build().unwrap()
}

#[track_caller]
fn assert_line(log: &str, message: &str, fields: &[&str]) {
    let line = log.lines().find(|line| line.contains(message));
    let line = line.unwrap_or_else(|| panic!("no `{message}` in:\n{log}"));
    for field in fields {
        assert!(line.contains(field), "no `{field}` in: {line}");
    }
}

#[tokio::test]
async fn the_span_has_opentelemetrys_fields_and_no_query() {
    let [_, server] = Server::alone_and_mounted(app()).await;
    let request = get("/users/7/posts/a%20b?token=hidden").header("user-agent", "tester");
    server.send(Protocol::Http2, request).await.ok();
    let log = Log::take();
    let fields = [
        "http.request.method=GET",
        "url.scheme=\"http\"",
        "url.path=/api/users/7/posts/a%20b",
        "network.protocol.version=\"2\"",
        "network.peer.address=127.0.0.1",
        "user_agent.original=\"tester\"",
        "http.route=/api/users/{id}/posts/{post}",
        "http.response.status_code=200",
        "otel.kind=\"server\"",
        "otel.name=\"GET /api/users/{id}/posts/{post}\"",
    ];
    assert_line(&log, "responded", &fields);
    assert!(!log.contains("hidden") && !log.contains("ERROR"), "{log}");
}

#[tokio::test]
async fn what_a_method_or_writer_logs_is_inside_the_span() {
    call(&app(), get("/users")).await.ok();
    assert_line(&Log::take(), "in the method", &["http.route=/users"]);

    assert!(
        open(&app(), get("/users/7/export"))
            .await
            .finish()
            .await
            .is_err()
    );
    let (log, route) = (Log::take(), "http.route=/users/{id}/export");
    assert_line(&log, "in the writer", &[route]);
    assert_line(
        &log,
        "broke off",
        &[route, "planted", "otel.status_code=\"ERROR\""],
    );
}

#[tokio::test]
async fn only_a_server_fault_marks_the_span() {
    call(&app(), get("/users/7/failing")).await.problem(500);
    let log = Log::take();
    assert_line(&log, "failed", &["ERROR", "User::failing", "planted"]);
    assert_line(
        &log,
        "responded",
        &["otel.status_code=\"ERROR\"", "error.type=\"500\""],
    );

    call(&app(), get("/nothing")).await.problem(404);
    let log = Log::take();
    assert_line(&log, "responded", &["http.response.status_code=404"]);
    assert!(
        !log.contains("ERROR") && !log.contains("http.route"),
        "{log}"
    );
}

#[tokio::test]
async fn outer_layers_find_the_route_in_the_response() {
    let router: axum::Router = axum::Router::new().mount("/{tenant}/api", app());
    for (method, target, expected) in [
        ("GET", "/users", Some("/users")),
        ("PUT", "/users", Some("/users")),
        ("GET", "/users/7/posts/1", Some("/users/{id}/posts/{post}")),
        ("GET", "/users/7/failing", Some("/users/{id}/failing")),
        ("GET", "/users/7/export", Some("/users/{id}/export")),
        ("GET", "/users/8/export", None),
        ("GET", "/nothing", None),
    ] {
        let Ok(alone) = app()
            .into_service()
            .oneshot(request(method, target).0)
            .await;
        let route = alone
            .extensions()
            .get::<MatchedRoute>()
            .map(ToString::to_string);
        assert_eq!(route.as_deref(), expected);

        let Ok(mounted) = router
            .clone()
            .oneshot(request(method, &format!("/acme/api{target}")).0)
            .await;
        let route = mounted
            .extensions()
            .get::<MatchedRoute>()
            .map(ToString::to_string);
        assert_eq!(
            route,
            expected.map(|route| format!("/{{tenant}}/api{route}"))
        );
    }
}

#[tokio::test]
async fn a_clients_line_break_forges_no_log_line() {
    let forged = post("/users", "text/plain").body("ada\r\nERROR forged\u{2028}\u{1B}[2J");
    call(&app(), forged).await.problem(500);
    let escaped = r"cannot store ada\r\nERROR forged\u{2028}\u{1b}[2J";
    assert_line(&Log::take(), "Users::create", &[escaped]);
}
