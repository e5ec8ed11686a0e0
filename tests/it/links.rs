//! Typed links, and resolving a URI back to its resource.

use jaxrs::context::MatchErrorKind;
use jaxrs::http::Request;
use jaxrs::prelude::*;
use jaxrs::uri::{Link, UriBuilder, UriText};
use proptest::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::support::{Log, call, get, post};

#[jaxrs::path("/users")]
struct Users {
    #[inject]
    log: Log,
}

#[derive(Deserialize, Serialize)]
struct Friend {
    user: Ref<User>,
}

#[resource]
impl Users {
    #[get]
    fn list(
        &self,
        #[query_param] page: Option<u32>,
        #[query_param] tag: Vec<String>,
        #[matrix_param] view: Option<&str>,
    ) -> Response<Vec<Friend>> {
        self.log.note(format!("list {page:?} {tag:?} {view:?}"));
        Response::ok(vec![Friend {
            user: Self::uri().user(7),
        }])
        .link(Link::new(Self::uri().list().page(2), "next"))
    }

    #[post]
    fn create(&self) -> Response {
        Response::created(Self::uri().user(7).trail())
    }

    #[post("broken")]
    fn broken(&self) -> Response {
        Response::created(Self::uri().named(".."))
    }

    #[post("friends")]
    async fn befriend(
        &self,
        #[context] resources: ResourceContext,
        #[context] uri: &dyn UriInfo,
        friend: Friend,
    ) -> jaxrs::Result<String> {
        let user = friend.user.resolve(&resources).await?;
        Ok(format!("{} from {}", user.id, uri.matched_uris()[0]))
    }

    #[post("echo")]
    fn echo(&self, friend: Friend) -> Friend {
        friend
    }

    #[path(r"{id: \d+}")]
    async fn user(&self, #[path_param] id: u64) -> Result<Option<User>, std::io::Error> {
        match id {
            404 => Ok(None),
            500 => Err(std::io::Error::other("the disk is on fire")),
            _ => Ok(Some(User {
                id,
                log: self.log.clone(),
            })),
        }
    }

    #[path("by-name/{name}")]
    fn named(&self, #[path_param] name: String) -> Named {
        Named(vec![name])
    }

    #[get("by-name/me")]
    fn me(&self) {}
}

struct User {
    id: u64,
    log: Log,
}

#[resource]
impl User {
    #[get]
    fn show(&self) {
        self.log.note("show");
    }

    #[put]
    #[consumes("text/plain")]
    fn rename(&self, name: String) {
        self.log.note(name);
    }

    #[get("trail")]
    fn trail(&self) {}
}

/// Collects every parameter value on the path that leads to it.
struct Named(Vec<String>);

#[resource]
impl Named {
    #[get]
    fn values(
        &self,
        #[query_param] q: Option<String>,
        #[matrix_param] m: Option<String>,
    ) -> Vec<String> {
        self.0.iter().cloned().chain(q).chain(m).collect()
    }

    #[path("file/{base}.{ext: [a-z]+}")]
    fn file(&self, #[path_param] base: String, #[path_param] ext: String) -> Self {
        Self([&self.0[..], &[base, ext]].concat())
    }

    #[path("tree/{path: .+}")]
    fn tree(&self, #[path_param] path: String) -> Self {
        Self([&self.0[..], &[path]].concat())
    }
}

#[jaxrs::path("/things/{id}")]
struct ThingReads {
    #[path_param]
    id: u32,
}

#[resource]
impl ThingReads {
    #[get]
    fn get(&self) -> u32 {
        self.id
    }
}

#[jaxrs::path("/things/{key}")]
struct ThingWrites {
    #[path_param]
    key: u32,
}

#[resource]
impl ThingWrites {
    #[delete]
    fn delete(&self) -> u32 {
        self.key
    }
}

/// Sends `/people` to `/users`, and turns away whoever says that they are a robot.
#[provider]
struct Gate;

impl PreMatchingFilter for Gate {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        if let Some(rest) = request.uri_info().encoded_path().strip_prefix("people") {
            let uri = format!("users{rest}");
            request.set_request_uri(&uri)?;
        }
        Ok(())
    }
}

impl RequestFilter for Gate {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        if request.headers().contains_key("x-robot") {
            request.abort_with(Response::new(StatusCode::FORBIDDEN));
        }
        Ok(())
    }
}

fn app(log: &Log) -> Application {
    let builder = Application::builder().bind(log.clone()).provider::<Gate>();
    builder
        .resource::<Users>()
        .resource::<ThingReads>()
        .resource::<ThingWrites>()
        .build()
        .unwrap()
}

fn mounted(log: &Log) -> axum::Router {
    axum::Router::new().mount("/api", app(log))
}

fn under_api(log: &Log) -> ResourceContext {
    app(log)
        .resource_context()
        .with_base_uri(&"http://host/api".parse().unwrap())
}

#[test]
fn outside_a_request_a_link_is_root_relative() {
    assert_eq!(
        Users::uri().user(7).trail().to_uri().unwrap().as_str(),
        "/users/7/trail"
    );
    let list = Users::uri()
        .list()
        .page(1)
        .view("old")
        .page(2)
        .tag("a b")
        .tag("c&d")
        .view("x;y");
    assert_eq!(
        list.to_uri().unwrap().as_str(),
        "/users;view=x%3By?page=2&tag=a+b&tag=c%26d"
    );
    assert_eq!(
        json!(Friend {
            user: Users::uri().user(7)
        }),
        json!({"user": "/users/7"})
    );
    assert_eq!(
        ThingReads::uri(3)
            .query_param("q", "{x")
            .to_uri()
            .unwrap()
            .as_str(),
        "/things/3?q=%7Bx"
    );
}

#[tokio::test]
async fn in_a_response_a_link_is_absolute_and_includes_the_mount() {
    let router = mounted(&Log::default());
    assert_eq!(
        call("POST", "/api/users")
            .through(&router)
            .await
            .header("location"),
        "http://host/api/users/7/trail"
    );
    let list = get("/api/users").through(&router).await;
    assert_eq!(list.json(), json!([{"user": "http://host/api/users/7"}]));
    assert_eq!(
        list.header("link"),
        r#"<http://host/api/users?page=2>; rel="next""#
    );
}

#[tokio::test]
async fn a_link_that_would_not_lead_back_is_an_error() {
    let cause = |link: Ref<Named>| link.to_uri().unwrap_err().to_string();
    assert!(cause(Users::uri().named("")).contains("`name`"));
    assert!(cause(Users::uri().named("..")).contains(".."));
    assert!(cause(Users::uri().named("a").file("b", "PDF")).contains("[a-z]+"));
    assert!(cause(Users::uri().named("me")).contains("by-name/me"));
    assert_eq!(
        call("POST", "/users/broken")
            .on(&app(&Log::default()))
            .await
            .status,
        500
    );
}

#[test]
fn values_are_never_templates_or_escapes() {
    let built = |builder: UriBuilder| builder.build().unwrap().to_string();
    let template = UriBuilder::from_template("/s?q={q}");
    assert_eq!(
        built(template.resolve_template("q", "1+1&50%25")),
        "/s?q=1%2B1%2650%2525"
    );
    assert_eq!(
        built(UriBuilder::new().path("/{x").query_param("a", "%41")),
        "/%7Bx?a=%2541"
    );
    assert_eq!(
        built(UriBuilder::new().path(UriText::encoded("/%41"))),
        "/%41"
    );
}

#[tokio::test]
async fn a_uri_resolves_to_its_resource_without_calling_a_method() {
    let log = Log::default();
    let resources = under_api(&log);
    for uri in [
        "http://host/api/users/7",
        "HTTP://HOST:80/api/users/7/",
        "/api/users/7?x=1#y",
        "/api/x/../users;m=1/%37",
    ] {
        let user = resources.match_resource::<User>(uri).await.unwrap();
        assert_eq!(
            (user.id, user.path_parameters().get("id")),
            (7, Some("7")),
            "{uri}"
        );
    }
    assert_eq!(log.take(), [""; 0]);
}

#[tokio::test]
async fn each_way_of_failing_has_its_own_kind() {
    let resources = under_api(&Log::default());
    for (uri, kind) in [
        ("users/7", MatchErrorKind::Malformed),
        ("/api/users/%zz", MatchErrorKind::Malformed),
        ("http://other/api/users/7", MatchErrorKind::OtherOrigin),
        ("https://host/api/users/7", MatchErrorKind::OtherOrigin),
        ("http://host:81/api/users/7", MatchErrorKind::OtherOrigin),
        ("//other/api/users/7", MatchErrorKind::OtherOrigin),
        ("http://host@other/api/users/7", MatchErrorKind::OtherOrigin),
        ("/users/7", MatchErrorKind::OutsideMount),
        ("/apiary/users/7", MatchErrorKind::OutsideMount),
        ("/api/../users/7", MatchErrorKind::OutsideMount),
        ("/api/%2E%2E/users/7", MatchErrorKind::OutsideMount),
        ("/api/users/seven", MatchErrorKind::NoMatch),
        // Filters do not run when a URI is resolved.
        ("/api/people/7", MatchErrorKind::NoMatch),
        ("/api/things/7", MatchErrorKind::WrongType),
        ("/api/users/404", MatchErrorKind::LocatorFailed),
        ("/api/users/500", MatchErrorKind::LocatorFailed),
    ] {
        let error = resources.match_resource::<User>(uri).await.unwrap_err();
        assert_eq!((error.kind(), error.uri()), (kind, uri));
    }
}

#[tokio::test]
async fn structs_that_share_a_path_are_each_found_there() {
    let resources = app(&Log::default()).resource_context();
    assert_eq!(
        resources
            .match_resource::<ThingReads>("/things/3")
            .await
            .unwrap()
            .id,
        3
    );
    let writes = resources
        .match_resource::<ThingWrites>("/things/3")
        .await
        .unwrap();
    assert_eq!(
        (writes.key, writes.path_parameters().get("key")),
        (3, Some("3"))
    );
}

#[tokio::test]
async fn a_whole_request_is_matched_through_the_filters() {
    let log = Log::default();
    let resources = under_api(&log);
    let put = |media_type| Request::put("/api/people/7").header("content-type", media_type);

    let matched = resources
        .match_request(put("text/plain").body(()).unwrap())
        .await
        .unwrap();
    assert_eq!(matched.method().name(), "rename");
    assert_eq!(matched.resource().downcast_ref::<User>().unwrap().id, 7);
    assert_eq!(log.take(), [""; 0]);

    let kind = async |request: jaxrs::http::request::Builder| {
        resources
            .match_request(request.body(()).unwrap())
            .await
            .unwrap_err()
            .kind()
    };
    assert_eq!(kind(put("image/png")).await, MatchErrorKind::NoMatch);
    assert_eq!(
        kind(put("text/plain").header("x-robot", "1")).await,
        MatchErrorKind::Denied
    );
}

#[tokio::test]
async fn a_reference_in_a_body_resolves_and_leaves_the_request_as_it_was() {
    let router = mounted(&Log::default());
    let send = async |path, uri: &str| {
        post(path, "application/json", json!({"user": uri}).to_string())
            .through(&router)
            .await
    };
    assert_eq!(
        send("/api/users/friends", "http://host/api/users/7")
            .await
            .ok(),
        "7 from users/friends"
    );
    assert_eq!(
        send("/api/users/echo", "http://host/api/users/7")
            .await
            .json(),
        json!({"user": "http://host/api/users/7"})
    );

    for (uri, cause) in [
        ("http://host/api/users/404", "does not exist"),
        ("http://host/api/nothing", "no resource matches"),
        ("http://host/api/things/1", "not a User"),
        ("http://elsewhere/api/users/7", "another origin"),
        ("http://[", "http://["),
        ("", "neither an absolute URI"),
    ] {
        let reply = send("/api/users/friends", uri).await;
        reply.assert_problem(422, cause);
        assert_eq!(reply.json()["uri"], uri);
    }
    let fault = send("/api/users/friends", "/api/users/500").await;
    assert_eq!((fault.status, fault.text().contains("fire")), (500, false));
}

fn value() -> impl Strategy<Value = String> {
    let pieces = [
        "a", "me", "pdf", "é", " ", "/", ".", "..", "%", "%2F", ";", "=", "?", "#", "&", "+", "{",
        "}", "\\", "\n",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..4)
        .prop_map(|pieces| pieces.concat())
}

#[test]
fn a_link_leads_back_to_its_values_or_cannot_be_built() {
    let (app, built) = (app(&Log::default()), std::cell::Cell::new(0));
    let runtime = tokio::runtime::Builder::new_current_thread()
        .build()
        .unwrap();
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let extension = prop_oneof![Just("pdf".to_owned()), value()];
    let values = (value(), value(), extension, value(), value(), value());
    let outcome = runner.run(&values, |(name, base, ext, path, q, m)| {
        let named = Users::uri().named(&name);
        for (link, values) in [
            (named.clone(), vec![&name]),
            (named.file(&base, &ext), vec![&name, &base, &ext]),
            (named.tree(&path), vec![&name, &path]),
        ] {
            let Ok(uri) = link.values().q(&q).m(&m).to_uri() else {
                continue;
            };
            built.set(built.get() + 1);
            let resolved = runtime
                .block_on(link.resolve(&app.resource_context()))
                .unwrap();
            prop_assert_eq!(resolved.0.iter().collect::<Vec<_>>(), values.clone());
            let reply = runtime.block_on(get(uri.as_str()).on(&app));
            prop_assert_eq!(
                reply.json(),
                json!([values, vec![&q, &m]].concat()),
                "{}",
                uri
            );
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(
        built.get() > 250,
        "only {} of 768 links could be built",
        built.get()
    );
}

proptest! {
    #[test]
    fn any_value_but_an_empty_or_dot_segment_makes_a_link(name in any::<String>()) {
        let is_refused = matches!(name.as_str(), "" | "." | ".." | "me");
        prop_assert_eq!(Users::uri().named(&name).to_uri().is_err(), is_refused);
    }
}

#[test]
fn a_unit_test_can_read_a_responses_links() {
    let users = Users {
        log: Log::default(),
    };
    assert_eq!(
        users
            .create()
            .location_ref()
            .unwrap()
            .to_uri()
            .unwrap()
            .as_str(),
        "/users/7/trail"
    );
    assert_eq!(
        users.list(None, Vec::new(), None).links()[0]
            .to_uri()
            .unwrap()
            .as_str(),
        "/users?page=2"
    );
}

#[cfg(feature = "client")]
#[tokio::test]
async fn a_client_sends_typed_links_under_its_base_uri() {
    let builder = jaxrs::client::Client::builder().base_uri("http://host/api");
    let client = builder.service(mounted(&Log::default())).build().unwrap();
    let friend = Entity::serde(Friend {
        user: Users::uri().user(7),
    });
    let reply = client
        .target(Users::uri().befriend())
        .post(friend)
        .await
        .unwrap();
    assert_eq!(
        reply.read::<String>().await.unwrap(),
        "7 from users/friends"
    );
}
