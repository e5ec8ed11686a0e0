use jaxrs::client::{Client, ClientErrorKind, Target};
use jaxrs::http::Method;
use jaxrs::prelude::*;
use jaxrs::uri::{UriReference, UriText};

#[jaxrs::path("/echo")]
struct Echo;

#[resource]
impl Echo {
    #[get("{path}")]
    fn values(
        &self,
        #[path_param] path: String,
        #[matrix_param] m: Option<String>,
        #[query_param] q: Option<String>,
    ) -> (String, Option<String>, Option<String>) {
        (path, m, q)
    }

    #[get]
    fn headers(
        &self,
        #[cookie_param] a: String,
        #[cookie_param] b: String,
        #[header_param] authorization: String,
        #[header_param] accept: String,
    ) -> [String; 4] {
        [a, b, authorization, accept]
    }

    #[post]
    fn create(&self) -> Response {
        Response::created("echo/7").link(jaxrs::uri::Link::new("?page=2", "last next"))
    }
}

type Values = (String, Option<String>, Option<String>);

fn client() -> Client {
    Client::in_memory(Application::builder().resource::<Echo>().build().unwrap())
}

fn mistake(target: Target) -> String {
    let error = target.uri().unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::InvalidRequest);
    error.to_string()
}

#[tokio::test]
async fn text_arrives_as_it_was_given() -> jaxrs::Result<()> {
    for text in [
        "{x",
        "{path}",
        "%41",
        "%2e%2e",
        "1+1&50%25",
        "a/b",
        "../x",
        "a;b=c?d#e",
        "é \\",
        "...",
    ] {
        let resolved = client().target("/echo/{path};m={m}?q={q}");
        let resolved = resolved
            .resolve_template("path", text)
            .resolve_template("m", text)
            .resolve_template("q", text);
        let appended = client().target("/echo").segment(text);
        let appended = appended.matrix_param("m", text).query_param("q", text);
        for target in [resolved, appended] {
            let values: Values = target.get().await?.read().await?;
            assert_eq!(values, (text.into(), Some(text.into()), Some(text.into())));
        }
    }
    Ok(())
}

#[test]
fn a_query_value_is_encoded_once() {
    let uri = client()
        .target("/?q={q}")
        .resolve_template("q", "1+1&50%25")
        .uri();
    assert_eq!(uri.unwrap().query(), Some("q=1%2B1%2650%2525"));
}

#[test]
fn a_value_cannot_change_which_path_is_requested() {
    let users = || client().target("/users/{id}/posts");
    for dots in [".", ".."] {
        assert!(mistake(users().resolve_template("id", dots)).contains("`..` segment"));
    }
    assert!(mistake(users().resolve_template("id", "")).contains("`id` cannot be empty"));
    assert!(
        mistake(users().resolve_template("id", UriText::encoded("%2e%2E")))
            .contains("`..` segment")
    );
    let halves = client()
        .target("/a/{x}{y}")
        .resolve_template("x", ".")
        .resolve_template("y", ".");
    assert!(mistake(halves).contains("`..` segment"));
    let with_matrix = client()
        .target("/a/{x}")
        .resolve_template("x", "..")
        .matrix_param("m", 1);
    assert!(mistake(with_matrix).contains("`..` segment"));
    assert!(mistake(client().target("/a").path("b/../../c")).contains("`..` segment"));
    assert!(mistake(client().target("/a").segment("")).contains("cannot be a path segment"));

    let in_query = client()
        .target("/?a={a}&b={b}")
        .resolve_template("a", "")
        .resolve_template("b", "..");
    assert_eq!(in_query.uri().unwrap().query(), Some("a=&b=.."));
}

#[test]
fn slips_with_variables_are_named() {
    assert!(mistake(client().target("/users/{id}")).contains("`id` has no value"));
    let typo = client().target("/users/{id}").resolve_template("di", 7);
    assert!(mistake(typo).contains("no unresolved variable `di`"));
    let as_in_java = client()
        .target("/users")
        .path("{id}")
        .resolve_template("id", 7);
    assert!(mistake(as_in_java).contains("UriText::template"));
    let asked_for = client().target("/users").path(UriText::template("{id}"));
    assert_eq!(
        asked_for.resolve_template("id", 7).uri().unwrap().path(),
        "/users/7"
    );
}

#[test]
fn a_relative_target_is_appended_to_the_base_uri() {
    for base in ["http://api.test/v1", "http://api.test/v1/"] {
        let client = Client::builder().base_uri(base).build().unwrap();
        for (target, uri) in [
            ("", base),
            ("/", "http://api.test/v1/"),
            ("users", "http://api.test/v1/users"),
            (
                "/users/a:b?to=http://x",
                "http://api.test/v1/users/a:b?to=http://x",
            ),
            ("//other.test/x", "http://api.test/v1//other.test/x"),
            ("https://other.test/x", "https://other.test/x"),
        ] {
            assert_eq!(client.target(target).uri().unwrap().as_str(), uri);
        }
    }
}

#[test]
fn a_uri_that_cannot_be_requested_is_refused() {
    let client = Client::new();
    assert!(mistake(client.target("api.test:3000/users")).contains("no base URI"));
    assert!(mistake(client.target("ftp://api.test/")).contains("not an http or https URI"));
    assert!(mistake(client.target("http:///users")).contains("host"));
    assert!(mistake(client.target("http://api.test:70000/")).contains("port"));
    let credentials = mistake(client.target("http://ada:secret@api.test/"));
    assert!(credentials.contains("basic_auth") && !credentials.contains("secret"));

    for base in ["/api", "http://api.test/?a=1", "http://api.test/{x}"] {
        let error = Client::builder().base_uri(base).build().unwrap_err();
        assert_eq!(error.kind(), ClientErrorKind::Configuration, "{base}");
    }
}

#[tokio::test]
async fn links_and_locations_are_targets() -> jaxrs::Result<()> {
    let client = client();
    let created = client.target("/echo").send(Method::POST, None).await?;
    assert_eq!(created.status(), StatusCode::CREATED);
    assert_eq!(
        created.link("next").unwrap().as_str(),
        "http://localhost/echo?page=2"
    );
    assert_eq!(created.link("prev"), None);

    let values: Values = client
        .target(created.location().unwrap())
        .get()
        .await?
        .read()
        .await?;
    assert_eq!(values.0, "7");
    let values: Values = client
        .target(Echo::uri().values("{a}"))
        .get()
        .await?
        .read()
        .await?;
    assert_eq!(values.0, "{a}");
    let dotted: UriReference = "http://localhost/x/../echo/%7Bb%7D".parse()?;
    assert_eq!(
        client
            .target(&dotted)
            .get()
            .await?
            .read::<Values>()
            .await?
            .0,
        "{b}"
    );
    Ok(())
}

#[tokio::test]
async fn headers_reach_the_method() -> jaxrs::Result<()> {
    let target = client().target("/echo").cookie("a", 1).cookie("b", "x y");
    let target = target.accept("application/json").accept("text/*;q=0.5");
    let target = target
        .bearer_auth("replaced")
        .basic_auth("Aladdin", "open sesame");
    let [a, b, authorization, accept] = target.get().await?.read::<[String; 4]>().await?;
    assert_eq!([a, b], ["1", "x y"]);
    assert_eq!(authorization, "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==");
    assert_eq!(accept.replace(' ', ""), "application/json,text/*;q=0.5");
    assert!(!format!("{target:?}").contains("QWxh"));
    Ok(())
}

#[test]
fn a_header_that_cannot_be_sent_is_a_mistake() {
    let echo = || client().target("/echo");
    assert!(mistake(echo().header("x-a", "1\r\nx-b: 2")).contains("x-a"));
    assert!(mistake(echo().cookie("sid", "1; admin=1")).contains("\"sid\""));
    assert!(mistake(echo().content_type("json")).contains("content-type"));
    assert!(mistake(echo().basic_auth("a:b", "c")).contains("`:`"));
}
