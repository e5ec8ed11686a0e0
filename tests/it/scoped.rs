//! Request-scoped values: who can ask for one, and when it is made and finished.

use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use jaxrs::ApplicationBuilder;
use jaxrs::body::BodyInput;
use jaxrs::context::Outcome;
use jaxrs::prelude::*;
use tokio::io::AsyncWriteExt;
use tower::ServiceExt;

use crate::support::*;

#[derive(Debug, thiserror::Error, ErrorResponse)]
enum TenantError {
    #[error("there is no tenant {0}")]
    #[status(421)]
    Unknown(String),
}

#[derive(Clone)]
struct Tenant(String);

#[jaxrs::request_scoped]
impl Tenant {
    async fn create(
        #[header_param("X-Tenant")] name: &str,
        #[inject] log: &Log,
    ) -> Result<Self, TenantError> {
        log.note(format!("create tenant {name}"));
        match name {
            "nobody" => Err(TenantError::Unknown(name.into())),
            _ => Ok(Self(name.into())),
        }
    }
}

#[derive(Debug, thiserror::Error, ErrorResponse)]
#[error("the writes conflict")]
#[status(409)]
struct Conflict;

/// Like a database connection, this is not `Sync`.
struct Tx {
    writes: Cell<u32>,
    log: Log,
}

#[jaxrs::request_scoped]
impl Tx {
    fn create(#[context] tenant: &Tenant, #[inject] log: Log) -> Self {
        log.note(format!("begin for {}", tenant.0));
        let writes = Cell::new(0);
        Self { writes, log }
    }

    async fn finish(self, outcome: Outcome) -> Result<(), Conflict> {
        tokio::task::yield_now().await;
        let (writes, status) = (self.writes.get(), outcome.status().unwrap().as_u16());
        let verb = if outcome.is_success() {
            "commit"
        } else {
            "roll back"
        };
        self.log.note(format!("{verb} {writes} at {status}"));
        if writes > 9 { Err(Conflict) } else { Ok(()) }
    }
}

impl Tx {
    fn write(&mut self, count: u32) {
        *self.writes.get_mut() += count;
    }
}

struct Outbox(Log);

#[jaxrs::request_scoped]
impl Outbox {
    #[blocking]
    fn create(#[inject] log: Log) -> Self {
        log.note("open outbox");
        Self(log)
    }

    #[blocking]
    fn finish(self, outcome: Outcome) {
        let status = outcome.status().unwrap().as_u16();
        self.0
            .note(format!("outbox {} at {status}", outcome.is_success()));
    }
}

struct Project(u32);

#[jaxrs::request_scoped]
impl Project {
    fn create(#[path_param] project: u32) -> Option<Self> {
        (project > 0).then_some(Self(project))
    }
}

#[derive(BeanParam)]
struct Search {
    #[context]
    tenant: Tenant,
    #[query_param]
    q: String,
}

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[get("none")]
    fn none(&self) {}

    #[get("twice")]
    fn twice(&self, #[context] a: &Tenant, #[context] b: &Tenant, #[context] c: Tenant) -> String {
        format!("{} {} {}", a.0, b.0, c.0)
    }

    #[get("search")]
    fn search(&self, #[context] tenant: &mut Tenant, #[bean_param] search: Search) -> String {
        tenant.0.push('!');
        format!("{} {} {}", tenant.0, search.tenant.0, search.q)
    }

    #[post]
    async fn place(&self, #[context] _outbox: &Outbox, #[context] tx: &mut Tx, count: u32) -> u32 {
        tokio::task::yield_now().await;
        tx.write(count);
        count
    }

    #[post("refused")]
    fn refused(&self, #[context] tx: &mut Tx, count: u32) -> Result<(), HttpError> {
        tx.write(count);
        Err(HttpError::bad_request("no"))
    }

    #[post("broken")]
    fn broken(&self, #[context] tx: &mut Tx) -> jaxrs::body::StreamingOutput {
        tx.write(1);
        jaxrs::body::StreamingOutput::new(|mut output| async move {
            output.write_all(&[b'x'; 9000]).await?;
            Err(HttpError::from(StatusCode::BAD_GATEWAY).into())
        })
    }

    #[post("blocking")]
    #[blocking]
    fn on_a_thread(&self, #[context] tx: &mut Tx, #[context] tenant: &Tenant) -> String {
        tx.write(2);
        tenant.0.clone()
    }

    #[path("projects/{project}")]
    async fn project(
        &self,
        #[context] tenant: &Tenant,
        #[context] project: &Project,
        #[context] tx: &mut Tx,
    ) -> Board {
        tx.write(1);
        Board(format!("{}/{}", tenant.0, project.0))
    }
}

struct Board(String);

#[resource]
impl Board {
    #[get]
    fn show(&self, #[context] tx: &mut Tx) -> &str {
        tx.write(1);
        &self.0
    }

    #[get("other")]
    async fn other(
        &self,
        #[context] _tenant: &Tenant,
        #[context] _project: &Project,
        #[context] resources: ResourceContext,
    ) -> jaxrs::Result<String> {
        let other = resources.match_resource::<Board>("/orders/projects/8");
        Ok(format!("{} {}", self.0, other.await?.0))
    }
}

#[jaxrs::path("/home")]
struct Home {
    #[context]
    tenant: Tenant,
}

#[resource]
impl Home {
    #[get]
    fn show(&self) -> &str {
        &self.tenant.0
    }
}

fn builder(log: &Log) -> ApplicationBuilder {
    let builder = Application::builder().bind(log.clone());
    builder.resource::<Orders>().resource::<Home>()
}

fn app() -> (Application, Log) {
    let log = Log::default();
    (builder(&log).build().unwrap(), log)
}

fn acme(call: Call) -> Call {
    call.header("x-tenant", "acme")
}

fn order(target: &str, body: &str) -> Call {
    acme(post(target, "application/json", body))
}

#[tokio::test]
async fn a_value_is_made_once_and_only_for_a_route_that_asks() {
    let (app, log) = app();
    assert_eq!(acme(get("/orders/none")).on(&app).await.status, 204);
    assert!(log.take().is_empty());

    for (target, expected) in [
        ("/orders/twice", "acme acme acme"),
        ("/orders/search?q=x", "acme! acme x"),
        ("/home", "acme"),
    ] {
        assert_eq!(acme(get(target)).on(&app).await.ok(), expected);
        assert_eq!(log.take(), ["create tenant acme"]);
    }
}

#[tokio::test]
async fn values_finish_in_reverse_order_of_creation() {
    let (app, log) = app();
    assert_eq!(order("/orders", "3").on(&app).await.ok(), "3");
    let expected = [
        "open outbox",
        "create tenant acme",
        "begin for acme",
        "commit 3 at 200",
        "outbox true at 200",
    ];
    assert_eq!(log.take(), expected);
}

#[tokio::test]
async fn the_error_of_a_finish_replaces_the_response_and_the_others_see_a_failure() {
    let (app, log) = app();
    let reply = order("/orders", "10").on(&app).await;
    reply.assert_problem(409, "the writes conflict");
    assert_eq!(log.take()[3..], ["commit 10 at 200", "outbox false at 409"]);
}

#[tokio::test]
async fn the_error_of_a_finish_is_mapped_even_after_another() {
    let (app, log) = app();
    let reply = order("/orders/refused", "10").on(&app).await;
    reply.assert_problem(409, "the writes conflict");
    assert_eq!(log.take()[2..], ["roll back 10 at 400"]);
}

#[tokio::test]
async fn a_locator_and_its_method_share_one_value() {
    let (app, log) = app();
    assert_eq!(
        acme(get("/orders/projects/7")).on(&app).await.ok(),
        "acme/7"
    );
    let expected = ["create tenant acme", "begin for acme", "commit 2 at 200"];
    assert_eq!(log.take(), expected);

    let reply = acme(call("PUT", "/orders/projects/7")).on(&app).await;
    assert_eq!(reply.status, 405);
    assert_eq!(log.take()[2..], ["roll back 1 at 405"]);
}

#[tokio::test]
async fn a_blocking_method_takes_values_to_its_thread_and_gives_them_back() {
    let (app, log) = app();
    assert_eq!(order("/orders/blocking", "").on(&app).await.ok(), "acme");
    assert_eq!(log.take()[2..], ["commit 2 at 200"]);
}

#[tokio::test(start_paused = true)]
async fn a_slow_upload_holds_no_value_that_has_a_finish() {
    let (app, log) = app();
    let (mut client, body) = tokio::io::duplex(8);
    let request = jaxrs::http::Request::post("/orders/refused")
        .header("x-tenant", "acme")
        .header("content-type", "application/json")
        .body(axum::body::Body::from_stream(BodyInput::from_reader(body)));
    let reply = tokio::spawn(app.into_service().oneshot(request.unwrap()));

    client.write_all(b"3").await.unwrap();
    tokio::time::sleep(Duration::from_secs(1)).await;
    assert_eq!(log.take(), ["create tenant acme"]);

    drop(client);
    assert_eq!(reply.await.unwrap().unwrap().status(), 400);
    assert_eq!(log.take(), ["begin for acme", "roll back 3 at 400"]);
}

#[tokio::test]
async fn a_create_refuses_as_a_method_would() {
    let (app, _) = app();
    get("/home").on(&app).await.assert_problem(400, "X-Tenant");
    let unknown = get("/home").header("x-tenant", "nobody").on(&app).await;
    unknown.assert_problem(421, "there is no tenant nobody");
    let missing = acme(get("/orders/projects/0")).on(&app).await;
    missing.assert_problem(404, "does not exist");
}

#[tokio::test]
async fn a_mapper_comes_before_the_derived_status_of_a_create() {
    #[provider]
    struct Gone;

    impl ErrorMapper for Gone {
        type Error = TenantError;

        async fn to_response(
            &self,
            _: &TenantError,
            _: &RequestContext,
        ) -> jaxrs::Result<Response> {
            Ok(Response::new(StatusCode::GONE))
        }
    }

    let app = builder(&Log::default()).provider::<Gone>().build().unwrap();
    let reply = get("/home").header("x-tenant", "nobody").on(&app).await;
    assert_eq!(reply.status, 410);
}

#[tokio::test]
async fn a_lookup_shares_the_values_that_do_not_come_from_the_uri() {
    let (app, log) = app();
    let reply = acme(get("/orders/projects/7/other")).on(&app).await;
    assert_eq!(reply.ok(), "acme/7 acme/8");
    let expected = ["create tenant acme", "begin for acme", "commit 2 at 200"];
    assert_eq!(log.take(), expected);
}

/// No resource takes this value, so `build()` does not see it.
struct Visits(u32, Log);

#[jaxrs::request_scoped]
impl Visits {
    fn create(#[inject] log: Log) -> Self {
        Self(0, log)
    }

    fn finish(self, _: Outcome) {
        self.1.note(format!("{} visits", self.0));
    }
}

#[provider]
struct Visitor;

impl RequestFilter for Visitor {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        request.scoped::<Visits>().await?.0 += 1;
        // The method is given the same error, without a second try.
        let _ = request.scoped::<Tenant>().await;
        Ok(())
    }
}

impl ReaderInterceptor for Visitor {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        cx.scoped::<Visits>().await?.0 += 1;
        cx.scoped::<Tx>().await?.write(1);
        cx.proceed().await
    }
}

impl ResponseFilter for Visitor {
    async fn filter(&self, request: &mut RequestContext, _: &mut Response) -> jaxrs::Result<()> {
        request.scoped::<Visits>().await?.0 += 1;
        Ok(())
    }
}

impl WriterInterceptor for Visitor {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        cx.scoped::<Visits>().await?.0 += 1;
        cx.proceed().await
    }
}

#[tokio::test]
async fn filters_and_interceptors_ask_the_request() {
    let log = Log::default();
    let app = builder(&log).provider::<Visitor>().build().unwrap();
    assert_eq!(order("/orders", "3").on(&app).await.ok(), "3");
    let expected = ["commit 4 at 200", "outbox true at 200", "4 visits"];
    assert_eq!(log.take()[3..], expected);

    let unknown = get("/orders/twice").header("x-tenant", "nobody");
    unknown.on(&app).await.assert_problem(421, "nobody");
    assert_eq!(log.take(), ["create tenant nobody", "3 visits"]);
}

#[test]
fn the_model_gives_a_method_the_parameters_of_its_values() {
    let (app, _) = app();
    let orders = app.model().roots().next().unwrap();
    let place = orders.methods().iter().find(|one| one.name() == "place");
    let parameters = place.unwrap().parameters();
    assert_eq!(
        Vec::from_iter(parameters.iter().map(|one| one.name())),
        ["X-Tenant"]
    );
}

#[tokio::test]
async fn a_test_replaces_a_value_and_a_binding() {
    let (real, fake) = (Log::default(), Log::default());
    let app = Application::builder()
        .replace(fake.clone())
        .bind(real.clone())
        .resource::<Orders>()
        .replace_scoped(|request| {
            let name = request.method().to_string();
            async { Ok(Tenant(name)) }
        })
        .build()
        .unwrap();
    let reply = post("/orders/blocking", "text/plain", "").on(&app).await;
    assert_eq!(reply.ok(), "POST");
    assert_eq!(fake.take(), ["begin for POST", "commit 2 at 200"]);
    assert!(real.take().is_empty());
}

#[test]
fn replacing_what_is_not_bound_fails_the_build() {
    let builder = builder(&Log::default()).replace(Arc::new(Log::default()));
    let error = builder.build().unwrap_err().to_string();
    assert!(
        error.contains("it is replaced, but nothing is bound to it"),
        "{error}"
    );
    assert!(
        error.contains("Log` is bound; replace that type"),
        "{error}"
    );
}

#[test]
fn the_build_finds_cycles_missing_bindings_missing_variables_and_aliases() {
    struct Hen;
    struct Egg;
    type Alias = Tx;

    #[jaxrs::request_scoped]
    impl Hen {
        fn create(#[context] _egg: &Egg) -> Self {
            Self
        }
    }

    #[jaxrs::request_scoped]
    impl Egg {
        fn create(#[context] _hen: &Hen) -> Self {
            Self
        }
    }

    #[jaxrs::path("/farm")]
    struct Farm;

    #[resource]
    impl Farm {
        #[get]
        fn cycle(&self, #[context] _hen: &Hen, #[context] _project: &Project) {}

        #[post]
        fn aliased(&self, #[context] _a: &mut Tx, #[context] _b: &mut Alias) {}
    }

    let error = Application::builder().resource::<Farm>().build();
    let error = error.unwrap_err().to_string();
    for phrase in [
        "has 5 mistakes",
        "in a cycle: Hen -> Egg -> Hen",
        "`Tenant::create` (tests/it/scoped.rs",
        "nothing is bound to inject into `log: Log`",
        "it needs the path parameter `project`, which the route /farm does not have",
        "it takes the request's `Tx` twice",
    ] {
        assert!(error.contains(phrase), "{phrase}: {error}");
    }
}

#[tokio::test]
async fn a_stream_that_fails_as_it_commits_is_no_success() {
    let log = Log::default();
    let app = builder(&log).build().unwrap();
    let request = call("POST", "/orders/broken").header("x-tenant", "acme");
    assert_eq!(request.on(&app).await.status, 502);
    assert_eq!(log.take().last().unwrap(), "roll back 1 at 502");
}
