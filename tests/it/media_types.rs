//! Constants in `#[consumes]` and `#[produces]`, and types that differ only in a parameter.

use jaxrs::prelude::*;

use crate::support::{get, post};

const V1: &str = "application/vnd.note+json;v=1";
const V2: &str = "application/vnd.note+json;v=2";
const NOTE: &str = "application/vnd.note+json";

struct Shout(&'static str);

#[provider]
#[produces(MediaType::TEXT_CSV)]
struct ShoutWriter;

impl MessageBodyWriter for ShoutWriter {
    type Entity = Shout;

    async fn write_to(&self, shout: Shout, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(shout.0.to_uppercase()).await?)
    }
}

#[jaxrs::path("/")]
struct Constants;

#[resource]
#[produces(MediaType::TEXT_HTML, concat!("text/", "x-note"))]
impl Constants {
    const OWN: &str = "text/x-own";

    #[get]
    fn shared(&self) -> &'static str {
        "shared"
    }

    #[post]
    #[consumes(Self::OWN, "text/plain")]
    #[produces(MediaType::TEXT_CSV)]
    fn own(&self, _text: String) -> Shout {
        Shout("own")
    }
}

#[tokio::test]
async fn constants_stand_for_media_types() {
    let builder = Application::builder().resource::<Constants>();
    let app = builder.provider::<ShoutWriter>().build().unwrap();
    assert_eq!(
        get("/").on(&app).await.header("content-type"),
        "text/html; charset=utf-8"
    );
    let reply = get("/").header("accept", "text/x-note").on(&app).await;
    assert_eq!(reply.header("content-type"), "text/x-note; charset=utf-8");
    assert_eq!(post("/", "text/x-own", "x").on(&app).await.ok(), "OWN");
    let reply = post("/", "text/html", "x").on(&app).await;
    reply.assert_problem(415, "text/plain, text/x-own");
}

#[test]
fn build_checks_what_the_macros_cannot_read() {
    const NO_SLASH: &str = "json";
    const RANKED: &str = "text/plain;qs=0.5";
    const LATIN: &str = "application/vnd.note+json; V=\"1\"; charset=iso-8859-1";

    #[jaxrs::path("/")]
    struct Slips;

    #[resource]
    #[produces(NO_SLASH)]
    impl Slips {
        #[post]
        #[consumes(RANKED)]
        fn ranked(&self) {}

        #[get]
        #[produces(V1)]
        fn first(&self) {}

        #[get]
        #[produces(LATIN)]
        fn second(&self) {}
    }

    let error = Application::builder()
        .resource::<Slips>()
        .build()
        .unwrap_err()
        .to_string();
    for expected in [
        "its `#[produces]` has the malformed media type `json`",
        "its `#[consumes]` has the malformed media type `text/plain;qs=0.5`",
        "no request can tell it from `Slips::first`",
        "a `charset` does not count",
    ] {
        assert_eq!(error.matches(expected).count(), 1, "{expected}: {error}");
    }
}

#[cfg(feature = "client")]
#[tokio::test]
async fn a_proxy_sends_its_constants() -> jaxrs::Result<()> {
    use jaxrs::client::{Client, ClientError};

    const NO_SLASH: &str = "json";

    #[jaxrs::client]
    trait Notes {
        #[get("two")]
        #[produces(V2)]
        async fn fetch(&self) -> Result<u8, ClientError>;

        #[post]
        #[consumes(V2)]
        async fn send(&self, note: u8) -> Result<u8, ClientError>;

        #[get]
        #[produces(NO_SLASH)]
        async fn slip(&self) -> Result<u8, ClientError>;
    }

    let notes = NotesClient::new(Client::in_memory(versions()).target("/"));
    assert_eq!((notes.fetch().await?, notes.send(7).await?), (2, 2));
    let error = notes.slip().await.unwrap_err().to_string();
    assert!(
        error.contains("the media type `json` is malformed"),
        "{error}"
    );
    Ok(())
}

#[jaxrs::path("/")]
struct Versions;

#[resource]
impl Versions {
    #[get("two")]
    #[produces("application/vnd.note+json;v=1")]
    fn first(&self) -> u8 {
        1
    }

    #[get("two")]
    #[produces("application/vnd.note+json;v=2")]
    fn second(&self) -> u8 {
        2
    }

    #[get("plain")]
    #[produces("application/vnd.note+json;v=2;qs=0.5")]
    fn newer(&self) -> u8 {
        2
    }

    #[get("plain")]
    #[produces(NOTE)]
    fn plain(&self) -> u8 {
        0
    }

    #[get("both")]
    #[produces(V1, V2)]
    fn both(&self) -> u8 {
        3
    }

    #[get("lone")]
    #[produces(V1)]
    fn lone(&self) -> u8 {
        1
    }

    #[post]
    #[consumes(V1)]
    fn take_first(&self, _note: u8) -> u8 {
        1
    }

    #[post]
    #[consumes(V2)]
    fn take_second(&self, _note: u8) -> u8 {
        2
    }
}

fn versions() -> Application {
    Application::builder()
        .resource::<Versions>()
        .build()
        .unwrap()
}

#[tokio::test]
async fn accept_chooses_by_a_parameter() {
    let app = versions();
    for (target, accept, expected) in [
        ("/two", "N;v=1", "1"),
        ("/two", "N;v=2", "2"),
        ("/two", "N; charset=utf-8; V=\"2\"; other=x", "2"),
        ("/two", "N", "1"),
        ("/two", "*/*", "1"),
        ("/two", "N;v=2, N;v=1", "2"),
        ("/two", "N;v=1;q=0.5, N;v=2", "2"),
        ("/two", "N;v=1;q=0, N", "2"),
        ("/two", "N;v=1;q=0, */*", "2"),
        ("/two", "N;v=3, N;v=2;q=0.1", "2"),
        ("/plain", "N;v=2", "2"),
        ("/plain", "N;v=1", "0"),
        ("/plain", "N", "0"),
        ("/plain", "*/*", "0"),
    ] {
        let reply = get(target)
            .header("accept", accept.replace('N', NOTE))
            .on(&app)
            .await;
        assert_eq!(reply.ok(), expected, "{target} {accept}");
        assert_eq!(reply.header("vary"), "Accept");
    }
    let reply = get("/both").header("accept", V2).on(&app).await;
    assert_eq!(reply.header("content-type"), format!("{NOTE}; v=2"));
    let reply = get("/two")
        .header("accept", format!("{NOTE};v=3"))
        .on(&app)
        .await;
    reply.assert_problem(406, &format!("{NOTE}; v=1, {NOTE}; v=2"));
}

#[tokio::test]
async fn content_type_chooses_by_a_parameter() {
    let app = versions();
    for (sent, expected) in [(V1, "1"), (V2, "2"), (NOTE, "1")] {
        assert_eq!(post("/", sent, "7").on(&app).await.ok(), expected);
    }
    let reply = post("/", &format!("{NOTE};v=3"), "7").on(&app).await;
    reply.assert_problem(415, &format!("{NOTE}; v=3 is not supported"));
    assert_eq!(reply.header("accept"), format!("{NOTE}; v=1, {NOTE}; v=2"));
}

#[tokio::test]
async fn a_parameter_that_tells_nothing_apart_is_ignored() {
    let reply = get("/lone").header("accept", V2).on(&versions()).await;
    assert_eq!((reply.ok(), &*reply.header("vary")), ("1", ""));
}
