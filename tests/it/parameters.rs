//! Paths, and the parameters from every source.

use std::collections::HashSet;
use std::net::Ipv4Addr;

use jaxrs::prelude::*;
use jaxrs::uri::PathSegment;

use crate::support::{get, post};

#[jaxrs::path("/")]
struct Echo;

#[resource]
impl Echo {
    #[get("tags/{tag}")]
    fn tag(&self, #[path_param] tag: &str, #[query_param] q: &str) -> String {
        format!("{tag}|{q}")
    }

    #[get("files/{name}")]
    fn file(&self, #[path_param] name: String) -> String {
        name
    }

    #[get("cars/{id}")]
    fn car(&self, #[path_param] id: &str, #[matrix_param] src: Option<&str>) -> String {
        format!("{id} {src:?}")
    }

    #[get("{make: makes}/{model}")]
    fn make(&self, #[path_param] make: PathSegment) -> Option<String> {
        make.matrix_parameters().get("color").map(String::from)
    }

    #[get("users/me/info")]
    fn mine(&self) -> &'static str {
        "mine"
    }

    #[get("users/{id}/info/full")]
    fn full(&self, #[path_param] id: &str) -> String {
        format!("full {id}")
    }

    #[get("v{n}")]
    fn version(&self, #[path_param] n: u8) -> u8 {
        n
    }

    #[get("filter")]
    fn filter(
        &self,
        #[query_param] f: &str,
        #[context] uri: &dyn UriInfo,
    ) -> jaxrs::Result<String> {
        Ok(format!(
            "{f} {}",
            uri.request_uri_builder().query_param("page", 2).build()?
        ))
    }

    #[get("numbers")]
    fn numbers(
        &self,
        #[query_param(default = 20)] limit: u32,
        #[query_param] skip: Option<u32>,
        #[matrix_param] m: Option<u32>,
        #[header_param] x_count: Option<u32>,
        #[cookie_param] c: Option<u32>,
    ) -> String {
        format!("{limit} {skip:?} {m:?} {x_count:?} {c:?}")
    }

    #[get("switch")]
    fn switch(&self, #[query_param] on: bool) -> bool {
        on
    }

    #[get("cookies")]
    fn cookies(&self, #[cookie_param] a: &str, #[cookie_param] sid: u32) -> String {
        format!("{a} {sid}")
    }

    #[get("hosts")]
    fn hosts(
        &self,
        #[query_param("ip", default = Ipv4Addr::LOCALHOST)] all: HashSet<Ipv4Addr>,
    ) -> Vec<Ipv4Addr> {
        let mut all = Vec::from_iter(all);
        all.sort();
        all
    }
}

#[derive(BeanParam)]
struct Login {
    #[form_param]
    user: String,
    #[header_param]
    user_agent: Option<String>,
}

#[jaxrs::path("/forms/{kind}")]
struct Forms {
    #[path_param]
    kind: String,
    #[bean_param]
    login: Login,
}

#[resource]
impl Forms {
    #[post]
    fn submit(&self, #[form_param] tries: u8) -> String {
        format!(
            "{} {} {:?} {tries}",
            self.kind, self.login.user, self.login.user_agent
        )
    }
}

fn app() -> Application {
    Application::builder()
        .resource::<Echo>()
        .resource::<Forms>()
        .build()
        .unwrap()
}

#[tokio::test]
async fn plus_is_a_space_only_in_queries() {
    assert_eq!(
        get("/tags/c++%20x?q=c++%2B").on(&app()).await.ok(),
        "c++ x|c  +"
    );
}

#[tokio::test]
async fn paths_are_split_first_and_decoded_once() {
    let app = app();
    assert_eq!(get("/files/a%2Fb").on(&app).await.ok(), "a/b");
    assert_eq!(get("/files/a%252Fb").on(&app).await.ok(), "a%2Fb");
    assert_eq!(get("/files/a%2Fb/c").on(&app).await.status, 404);
    let request =
        RequestContext::new(jaxrs::http::Request::get("/a%2Fb/c").body(()).unwrap()).unwrap();
    let segments = request.uri_info().path_segments();
    assert_eq!(
        segments.iter().map(PathSegment::path).collect::<Vec<_>>(),
        ["a/b", "c"]
    );
}

#[tokio::test]
async fn semicolons_start_matrix_parameters_unless_escaped() {
    let app = app();
    assert_eq!(
        get("/cars;color=red/7;src=a%2Fb").on(&app).await.ok(),
        r#"7 Some("a/b")"#
    );
    assert_eq!(get("/cars/7%3B8").on(&app).await.ok(), "7;8 None");
    assert_eq!(get("/makes;color=red/7").on(&app).await.ok(), "red");
}

#[tokio::test]
async fn matching_is_not_a_prefix_tree() {
    let app = app();
    assert_eq!(get("/users/me/info").on(&app).await.ok(), "mine");
    assert_eq!(get("/users/me/info/full").on(&app).await.ok(), "full me");
    assert_eq!(get("/v2").on(&app).await.ok(), "2");
}

#[tokio::test]
async fn braces_in_a_request_are_no_template() {
    let reply = get("/filter?f={%22a%22:1}").on(&app()).await;
    assert_eq!(
        reply.ok(),
        r#"{"a":1} http://host/filter?f=%7B%22a%22:1%7D&page=2"#
    );
}

#[tokio::test]
async fn an_empty_number_is_absent_and_a_bad_one_is_refused() {
    let app = app();
    assert_eq!(
        get("/numbers?limit=&skip=").on(&app).await.ok(),
        "20 None None None None"
    );
    get("/numbers?limit=abc")
        .on(&app)
        .await
        .assert_problem(404, "the query parameter `limit` cannot be `abc`");
    get("/numbers?skip=abc")
        .on(&app)
        .await
        .assert_problem(404, "`skip`");
    get("/numbers;m=abc")
        .on(&app)
        .await
        .assert_problem(404, "the matrix parameter `m`");
    get("/v256")
        .on(&app)
        .await
        .assert_problem(404, "the path parameter `n`");
    get("/numbers")
        .header("x-count", "abc")
        .on(&app)
        .await
        .assert_problem(400, "the header parameter `x-count`");
    get("/numbers")
        .header("cookie", "c=abc")
        .on(&app)
        .await
        .assert_problem(400, "the cookie parameter `c`");
}

#[tokio::test]
async fn a_bad_cookie_does_not_spoil_the_others() {
    let app = app();
    for cookies in [&b"a=1; junk; b=%db; sid=42"[..], b"a=1; b=\xFF; =; sid=42"] {
        assert_eq!(
            get("/cookies")
                .header("cookie", cookies)
                .on(&app)
                .await
                .ok(),
            "1 42"
        );
    }
}

#[tokio::test]
async fn one_call_makes_bad_query_and_matrix_values_bad_requests() {
    let app = Application::builder()
        .resource::<Echo>()
        .bad_query_is_bad_request(true)
        .build()
        .unwrap();
    assert_eq!(get("/numbers?limit=abc").on(&app).await.status, 400);
    assert_eq!(get("/numbers;m=abc").on(&app).await.status, 400);
    assert_eq!(get("/v256").on(&app).await.status, 404);
}

#[tokio::test]
async fn a_missing_or_malformed_value_is_a_bad_request_that_names_it() {
    let app = app();
    let missing = get("/tags/a").on(&app).await;
    missing.assert_problem(400, "the query parameter `q` is required");
    assert_eq!(
        (&missing.json()["parameter"], &missing.json()["in"]),
        (&"q".into(), &"query".into())
    );
    get("/tags/a?q=%zz")
        .on(&app)
        .await
        .assert_problem(400, "`q` is malformed");
    get("/tags/a?q=%FF")
        .on(&app)
        .await
        .assert_problem(400, "not UTF-8");
    get("/files/%FF")
        .on(&app)
        .await
        .assert_problem(400, "`name` is malformed");
    get("/files/50%")
        .on(&app)
        .await
        .assert_problem(400, "the path is malformed");
}

#[tokio::test]
async fn a_collection_takes_every_value_or_its_typed_default() {
    let app = app();
    assert_eq!(get("/hosts").on(&app).await.ok(), r#"["127.0.0.1"]"#);
    assert_eq!(
        get("/hosts?ip=10.0.0.2&ip=10.0.0.1&ip=10.0.0.2")
            .on(&app)
            .await
            .ok(),
        r#"["10.0.0.1","10.0.0.2"]"#
    );
}

#[tokio::test]
async fn fields_beans_and_arguments_share_one_form() {
    let form = post(
        "/forms/login",
        "application/x-www-form-urlencoded",
        "user=ada&tries=3",
    );
    assert_eq!(
        form.header("user-agent", "test").on(&app()).await.ok(),
        r#"login ada Some("test") 3"#
    );
}

#[tokio::test]
async fn a_boolean_is_true_or_false_in_any_case() {
    let app = app();
    assert_eq!(get("/switch?on=True").on(&app).await.ok(), "true");
    assert_eq!(get("/switch?on=FALSE").on(&app).await.ok(), "false");
    get("/switch?on=yes")
        .on(&app)
        .await
        .assert_problem(404, "expected `true` or `false`");
}
