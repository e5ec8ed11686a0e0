//! Authenticators and roles, and that no request can get around them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use jaxrs::ApplicationBuilder;
use jaxrs::http::HeaderValue;
use jaxrs::prelude::*;
use jaxrs::security::{Authenticator, Principal};

use crate::support::*;

/// The token is the caller's name, which is also the caller's role.
#[provider]
struct Tokens;

impl Authenticator for Tokens {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        let name = request.bearer_token().filter(|&token| token != "forged");
        Ok(name.map(|name| {
            Principal::new(name)
                .with_role(name)
                .with_property(name.len())
        }))
    }
}

#[provider(priority = 6000)]
struct Keys;

impl Authenticator for Keys {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Ok(request
            .headers()
            .get("x-key")
            .map(|_| Principal::new("machine")))
    }

    fn challenge(&self) -> HeaderValue {
        HeaderValue::from_static("Key realm=\"test\"")
    }
}

struct Audited;

#[provider]
#[name_binding(Audited)]
struct Audit;

impl RequestFilter for Audit {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        if !request.headers().contains_key("x-reason") {
            request.abort_with(Response::new(StatusCode::IM_A_TEAPOT));
        }
        Ok(())
    }
}

#[jaxrs::path("/admin")]
struct Admin {
    #[inject]
    lookups: Arc<AtomicUsize>,
}

#[resource]
#[roles_allowed("admin")]
impl Admin {
    #[get("secret")]
    fn secret(&self) -> &'static str {
        "secret"
    }

    #[get("status")]
    #[permit_all]
    fn status(&self) -> &'static str {
        "up"
    }

    #[get("report")]
    #[roles_allowed("auditor", "owner")]
    fn report(&self) -> &'static str {
        "report"
    }

    #[get("retired")]
    #[deny_all]
    fn retired(&self) -> &'static str {
        "retired"
    }

    #[path("accounts/{id}")]
    fn account(&self, #[path_param] id: u32) -> Option<Account> {
        self.lookups.fetch_add(1, SeqCst);
        (id == 1).then_some(Account(id))
    }
}

struct Account(u32);

#[resource]
impl Account {
    #[get]
    fn show(&self) -> &'static str {
        "secret"
    }

    #[get("lax")]
    #[permit_all]
    fn lax(&self) -> &'static str {
        "secret"
    }

    #[delete]
    #[roles_allowed("owner")]
    fn remove(&self) {}
}

#[jaxrs::path("/public")]
struct Public;

#[resource]
impl Public {
    #[get("me")]
    fn me(&self, #[context] security: SecurityContext) -> String {
        let caller = security
            .principal()
            .map(|caller| (caller.name(), caller.property::<usize>()));
        format!(
            "{caller:?} {} {}",
            security.has_role("admin"),
            security.is_secure()
        )
    }

    #[post("resolve")]
    async fn resolve(
        &self,
        #[context] resources: ResourceContext,
        account: Ref<Account>,
    ) -> jaxrs::Result<u32> {
        Ok(account.resolve(&resources).await?.0)
    }

    #[post("resolve-root")]
    async fn resolve_root(
        &self,
        #[context] resources: ResourceContext,
        admin: Ref<Admin>,
    ) -> jaxrs::Result<()> {
        admin.resolve(&resources).await?;
        Ok(())
    }

    #[path("open")]
    #[permit_all]
    fn open(&self) -> Account {
        Account(2)
    }

    #[path("audited")]
    #[name_binding(Audited)]
    fn audited(&self) -> Account {
        Account(3)
    }
}

fn builder(lookups: &Arc<AtomicUsize>) -> ApplicationBuilder {
    let builder = Application::builder()
        .bind(lookups.clone())
        .resource::<Admin>()
        .resource::<Public>();
    builder
        .provider::<Keys>()
        .provider::<Tokens>()
        .provider::<Audit>()
}

fn app() -> Application {
    builder(&Arc::default()).build().unwrap()
}

fn by(caller: &str, request: Request) -> Request {
    match caller {
        "" => request,
        token => request.header("authorization", &format!("Bearer {token}")),
    }
}

/// Each row has the status for a stranger, a guest, an admin and an owner.
async fn assert_statuses(app: &Application, rows: &[(&str, &str, [u16; 4])]) {
    for &(method, target, expected) in rows {
        let mut statuses = Vec::new();
        for caller in ["", "guest", "admin", "owner"] {
            statuses.push(call(app, by(caller, request(method, target))).await.status);
        }
        assert_eq!(statuses, expected, "{method} {target}");
    }
}

#[tokio::test]
async fn a_methods_rule_replaces_its_impls() {
    let rows = [
        ("GET", "/admin/secret", [401, 403, 200, 403]),
        ("HEAD", "/admin/secret", [401, 403, 200, 403]),
        ("OPTIONS", "/admin/secret", [401, 403, 200, 403]),
        ("PUT", "/admin/secret", [401, 403, 405, 403]),
        ("GET", "/admin/status", [200; 4]),
        ("GET", "/admin/report", [401, 403, 403, 200]),
        ("GET", "/admin/retired", [403; 4]),
    ];
    assert_statuses(&app(), &rows).await;
}

#[tokio::test]
async fn a_locators_rule_covers_all_below_it() {
    let rows = [
        ("GET", "/admin/accounts/1", [401, 403, 200, 403]),
        ("HEAD", "/admin/accounts/1", [401, 403, 200, 403]),
        ("GET", "/admin/accounts/1/lax", [401, 403, 200, 403]),
        ("DELETE", "/admin/accounts/1", [401, 403, 403, 403]),
        ("DELETE", "/public/open", [401, 403, 403, 204]),
    ];
    assert_statuses(&app(), &rows).await;
}

#[tokio::test]
async fn a_stranger_cannot_tell_what_exists_and_runs_no_locator() {
    let lookups = Arc::default();
    let app = builder(&lookups).build().unwrap();
    let existing = call(&app, get("/admin/accounts/1")).await.problem(401);
    for target in [
        "/admin/accounts/2",
        "/admin/accounts/x",
        "/admin/accounts/1/nothing",
    ] {
        assert_eq!(call(&app, get(target)).await.problem(401), existing);
    }
    assert_eq!(lookups.load(SeqCst), 0);
    call(&app, by("admin", get("/admin/accounts/2")))
        .await
        .problem(404);
    assert_eq!(lookups.load(SeqCst), 1);
}

#[tokio::test]
async fn a_401_has_every_challenge_and_a_403_none() {
    let reply = call(&app(), by("forged", get("/admin/secret"))).await;
    let challenges: Vec<_> = reply.headers.get_all("www-authenticate").iter().collect();
    assert_eq!(challenges, ["Bearer", "Key realm=\"test\""]);
    let reply = call(&app(), by("guest", get("/admin/secret"))).await;
    assert_eq!(
        (reply.status, reply.header("www-authenticate")),
        (403, None)
    );
}

#[tokio::test]
async fn the_first_authenticator_to_name_a_caller_counts() {
    for (caller, expected) in [
        ("admin", r#"Some(("admin", Some(5))) true false"#),
        ("forged", r#"Some(("machine", None)) false false"#),
    ] {
        let request = by(caller, get("/public/me").header("x-key", "1"));
        assert_eq!(call(&app(), request).await.ok(), expected);
    }
    assert_eq!(
        call(&app(), get("/public/me")).await.ok(),
        "None false false"
    );
}

#[tokio::test]
async fn deny_by_default_refuses_what_has_no_rule() {
    let rows = [
        ("GET", "/public/me", [403; 4]),
        ("GET", "/public/open", [403; 4]),
        ("GET", "/public/open/lax", [200; 4]),
        ("GET", "/public/audited/lax", [403; 4]),
        ("GET", "/admin/status", [200; 4]),
        ("GET", "/admin/accounts/1", [401, 403, 200, 403]),
    ];
    assert_statuses(
        &builder(&Arc::default())
            .deny_by_default(true)
            .build()
            .unwrap(),
        &rows,
    )
    .await;
}

#[test]
fn roles_without_an_authenticator_fail_the_build() {
    let builder = Application::builder()
        .bind(Arc::<AtomicUsize>::default())
        .resource::<Admin>();
    assert!(
        builder
            .build()
            .unwrap_err()
            .to_string()
            .contains("Authenticator")
    );
}

#[tokio::test]
async fn resolving_a_ref_honours_roles() {
    let lookups = Arc::default();
    let app = builder(&lookups).build().unwrap();
    let resolve = |target, caller, uri: &str| {
        call(
            &app,
            by(
                caller,
                post(target, "application/json").body(format!("{uri:?}")),
            ),
        )
    };
    for uri in [
        "/admin/accounts/1",
        "/admin/accounts/2",
        "http://localhost/public/../admin/accounts/1",
    ] {
        let reply = resolve("/public/resolve", "", uri).await;
        assert_eq!(
            (reply.status, reply.header("www-authenticate")),
            (401, Some("Bearer"))
        );
        resolve("/public/resolve", "guest", uri).await.problem(403);
    }
    assert_eq!(lookups.load(SeqCst), 0);
    assert_eq!(
        resolve("/public/resolve", "admin", "/admin/accounts/1")
            .await
            .ok(),
        "1"
    );
    resolve("/public/resolve", "admin", "/admin/accounts/2")
        .await
        .problem(422);

    resolve("/public/resolve-root", "guest", "/admin/secret")
        .await
        .problem(403);
    assert_eq!(
        resolve("/public/resolve-root", "admin", "/admin/secret")
            .await
            .status,
        204
    );
}

/// Every combination of some ways to write each segment and each slash.
fn spellings(segments: [&str; 2]) -> Vec<String> {
    let slashes = [
        "/",
        "//",
        "/./",
        "/x/../",
        "/%2e/",
        "/x/%2E%2e/",
        "/x/..;/",
        "/;/",
        "%2F",
        "\\",
    ];
    let ways = |segment: &str| {
        let (first, rest) = (segment.as_bytes()[0], &segment[1..]);
        [
            segment.to_owned(),
            format!("{segment};a=b"),
            format!("%{first:x}{rest}"),
            format!("%25{first:x}{rest}"),
        ]
    };
    let mut paths = Vec::new();
    for start in [
        "/",
        "//",
        "/../",
        "/admin/status/../../",
        "/admin/status/..%2F..%2F",
    ] {
        for first in ways(segments[0]) {
            for slash in slashes {
                for second in ways(segments[1]) {
                    paths.extend(
                        ["", "/."].map(|end| format!("{start}{first}{slash}{second}{end}")),
                    );
                }
            }
        }
    }
    paths
}

#[tokio::test]
async fn no_spelling_of_a_path_gets_round_a_role_or_a_filter() {
    for server in Server::alone_and_mounted(app()).await {
        let mut client = server.connect(Protocol::Http1).await;
        for (segments, refusal) in [(["admin", "secret"], 401), (["public", "audited"], 418)] {
            let mut reached = 0;
            for path in spellings(segments) {
                let entitled = client
                    .send(by("admin", get(&path).header("x-reason", "test")))
                    .await;
                let stranger = client.send(get(&path)).await;
                assert!(
                    (400..500).contains(&stranger.status),
                    "{path}: {stranger:?}"
                );
                if entitled.text() == "secret" {
                    assert_eq!(stranger.status, refusal, "{path}");
                    reached += 1;
                }
            }
            assert!(reached > 100, "only {reached} spellings lead to the method");
        }
    }
}

#[tokio::test]
async fn a_401_from_the_applications_own_error_gets_the_challenge() {
    #[derive(Debug, thiserror::Error, ErrorResponse)]
    #[error("is wrong")]
    #[status(401, field = "password")]
    struct WrongPassword;

    #[provider]
    struct Nobody;

    impl Authenticator for Nobody {
        async fn authenticate(&self, _: &RequestContext) -> jaxrs::Result<Option<Principal>> {
            Ok(None)
        }
    }

    #[jaxrs::path("/")]
    struct Login;

    #[resource]
    impl Login {
        #[get("derived")]
        fn derived(&self) -> Result<(), WrongPassword> {
            Err(WrongPassword)
        }

        #[get("plain")]
        fn plain(&self) -> Result<(), HttpError> {
            Err(StatusCode::UNAUTHORIZED.into())
        }

        #[get("own-challenge")]
        fn own_challenge(&self) -> Result<(), HttpError> {
            let (name, value) = ("www-authenticate".parse().unwrap(), "Own".parse().unwrap());
            Err(HttpError::from(StatusCode::UNAUTHORIZED).with_header(name, value))
        }

        #[get("own-response")]
        fn own_response(&self) -> Response {
            Response::new(StatusCode::UNAUTHORIZED)
        }
    }

    let app = Application::builder()
        .resource::<Login>()
        .provider::<Nobody>();
    let client = jaxrs::client::Client::in_memory(app.build().unwrap());
    for (path, expected) in [
        ("/derived", &["Bearer"][..]),
        ("/plain", &["Bearer"]),
        ("/own-challenge", &["Own"]),
        ("/own-response", &[]),
    ] {
        let reply = client.target(path).get().await.unwrap();
        assert_eq!(reply.status(), 401);
        let challenges: Vec<_> = reply.headers().get_all("www-authenticate").iter().collect();
        assert_eq!(challenges, expected, "{path}");
    }

    let reply = client.target("/derived").get().await.unwrap();
    let error = reply.read::<()>().await.unwrap_err();
    let violation = error.problem().unwrap().violations().next().unwrap();
    assert_eq!(
        (violation.field(), violation.message()),
        ("password", "is wrong")
    );
}
