//! The body as it was sent, beside form parameters or a parsed entity.

use jaxrs::context::RawBody;
use jaxrs::prelude::*;
use jaxrs::provider::Gzip;
use jaxrs::{ApplicationBuilder, Limits};

use crate::support::*;

const FORM: &str = "application/x-www-form-urlencoded";
const JSON: &str = "application/json";

fn signature(body: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(body);
    crc.sum()
}

struct Signed;

#[jaxrs::request_scoped]
impl Signed {
    fn create(
        #[context] body: &RawBody,
        #[header_param("X-Signature")] claimed: u32,
    ) -> Result<Self, HttpError> {
        (signature(body) == claimed)
            .then_some(Self)
            .ok_or(StatusCode::FORBIDDEN.into())
    }
}

#[derive(BeanParam)]
struct Command {
    #[context]
    body: RawBody,
    #[form_param]
    text: String,
}

#[jaxrs::path("/")]
struct Hooks;

struct Team(String);

#[resource]
impl Hooks {
    #[post("form")]
    #[consumes("application/x-www-form-urlencoded", "multipart/form-data")]
    fn form(&self, #[form_param] text: String, #[context] body: RawBody) -> String {
        format!("{text} {}", signature(&body))
    }

    #[post("bean")]
    fn bean(&self, #[bean_param] command: Command) -> String {
        format!("{} {}", command.text, signature(&command.body))
    }

    #[post("entity")]
    #[blocking]
    fn entity(&self, words: Vec<String>, #[context] body: RawBody) -> String {
        format!("{} {}", words.join(" "), signature(&body))
    }

    #[post("signed")]
    fn signed(&self, #[context] _signed: &Signed, words: Vec<String>) -> String {
        words.join(" ")
    }

    #[post("unsigned")]
    fn unsigned(&self, words: Vec<String>) -> String {
        words.join(" ")
    }

    #[path("team")]
    fn team(&self, #[form_param] text: String) -> Team {
        Team(text)
    }
}

#[resource]
impl Team {
    #[post]
    fn run(&self, #[context] body: RawBody) -> String {
        format!("{} {}", self.0, signature(&body))
    }
}

#[jaxrs::path("/root")]
struct PerRequest {
    #[context]
    body: RawBody,
}

#[resource]
impl PerRequest {
    #[post]
    fn run(&self, text: String) -> String {
        format!("{text} {}", signature(&self.body))
    }
}

fn builder() -> ApplicationBuilder {
    Application::builder()
        .resource::<Hooks>()
        .resource::<PerRequest>()
}

fn bodies() -> [(&'static str, &'static str, Vec<u8>); 6] {
    [
        ("/form", FORM, b"text=a%20%62&other".into()),
        ("/form", MULTIPART, multipart(&[("name=text", b"a b")])),
        ("/bean", FORM, b"text=a+b".into()),
        ("/team", FORM, b"&text=a+b".into()),
        ("/entity", JSON, br#" [ "a", "\u0062" ] "#.into()),
        ("/root", "text/plain", b"a b".into()),
    ]
}

#[tokio::test]
async fn the_bytes_are_those_that_were_sent_beside_what_they_parse_as() {
    let app = builder().build().unwrap();
    for (target, media_type, body) in bodies() {
        let expected = format!("a b {}", signature(&body));
        let reply = call(&app, post(target, media_type).in_pieces(body, 3)).await;
        assert_eq!(reply.ok(), expected, "{target}");
    }
}

#[tokio::test]
async fn reader_interceptors_change_only_what_is_parsed() {
    let app = builder().provider::<Gzip>().build().unwrap();
    for (target, media_type, body) in bodies() {
        let packed = gzip(&body);
        let expected = format!("a b {}", signature(&packed));
        let request = post(target, media_type).header("content-encoding", "gzip");
        assert_eq!(
            call(&app, request.body(packed)).await.ok(),
            expected,
            "{target}"
        );
    }
}

fn signed(target: &str, body: &'static str, signed: &str) -> Request {
    let signature = signature(signed.as_bytes()).to_string();
    post(target, JSON)
        .header("x-signature", &signature)
        .body(body)
}

#[tokio::test]
async fn a_request_scoped_value_checks_the_body_before_it_is_parsed() {
    let app = builder().build().unwrap();
    assert_eq!(
        call(&app, signed("/signed", r#"["a"]"#, r#"["a"]"#))
            .await
            .ok(),
        "a"
    );
    call(&app, signed("/signed", "[", "]")).await.problem(403);
    call(&app, signed("/signed", "[", "[")).await.problem(400);
}

#[tokio::test]
async fn a_filter_can_ask_before_the_entity_is_read_but_an_interceptor_is_too_late() {
    #[provider(manual)]
    struct Early;

    impl RequestFilter for Early {
        async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
            request.scoped::<Signed>().await.map(drop)
        }
    }

    #[provider(manual)]
    struct Late;

    impl ReaderInterceptor for Late {
        async fn around_read(
            &self,
            cx: &mut ReaderInterceptorContext<'_>,
        ) -> jaxrs::Result<Entity> {
            cx.scoped::<Signed>().await?;
            cx.proceed().await
        }
    }

    let early = builder().provider::<Early>().build().unwrap();
    assert_eq!(
        call(&early, signed("/unsigned", r#"["a"]"#, r#"["a"]"#))
            .await
            .ok(),
        "a"
    );
    // The signature of an empty body must not let another one in.
    let late = builder().provider::<Late>().build().unwrap();
    call(&late, signed("/unsigned", r#"["a"]"#, ""))
        .await
        .problem(500);
}

#[tokio::test]
async fn the_limit_for_entities_in_memory_holds() {
    let limits = Limits::default().with_entity_size(4);
    let app = builder().limits(limits).build().unwrap();
    let reply = call(&app, post("/root", "text/plain").in_pieces("abcde", 2)).await;
    assert_eq!(reply.problem(413)["limit"], "entity_size");
}
