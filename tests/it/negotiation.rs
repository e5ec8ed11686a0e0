//! Negotiation's caches and short cuts do not change any answer.

use jaxrs::prelude::*;

use crate::support::get;

#[jaxrs::path("/")]
struct Report;

#[resource]
impl Report {
    #[get("declared")]
    #[produces("text/plain", "text/csv;qs=0.9", "image/*;qs=0.5")]
    fn declared(&self) -> Response<String> {
        Response::ok("a,b")
    }

    #[get("undeclared")]
    fn undeclared(&self) -> Response {
        Response::ok("a,b")
    }
}

/// Gives text a second writer, so that negotiation cannot take the short cut for a single writer.
#[provider]
#[produces("text/plain")]
struct Declining;

impl MessageBodyWriter for Declining {
    type Entity = String;

    fn is_writeable(
        &self,
        _: jaxrs::EntityType,
        _: &jaxrs::model::Annotations,
        _: &MediaType,
    ) -> bool {
        false
    }

    async fn write_to(&self, _: String, _: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Err("it has declined".into())
    }
}

const ACCEPTS: &[&str] = &[
    "text/csv",
    "*/*",
    "image/png",
    "application/json",
    "text/plain;q=0, */*",
    "text/csv;q=x",
    "text/csv;q=0",
    "text/*",
    "TEXT/CSV",
    "image/*",
    "image/gif, text/plain;q=0.1",
    "text/csv, text/plain",
    "text/csv;q=0.1, image/webp",
];

fn builder() -> jaxrs::ApplicationBuilder {
    Application::builder().resource::<Report>()
}

async fn answer(app: &Application, path: &str, accept: &str) -> (u16, String, String, String) {
    let reply = get(path).header("accept", accept).on(app).await;
    let (media_type, vary) = (reply.header("content-type"), reply.header("vary"));
    (reply.status, media_type, vary, reply.text().to_owned())
}

#[tokio::test]
async fn an_accept_header_seen_before_gets_what_it_got_first() {
    let used = builder().build().unwrap();
    for accept in ACCEPTS.iter().chain(ACCEPTS.iter().rev()) {
        let fresh = builder().build().unwrap();
        assert_eq!(
            answer(&used, "/declared", accept).await,
            answer(&fresh, "/declared", accept).await,
            "{accept}"
        );
    }
    assert_eq!(answer(&used, "/declared", "image/png").await.1, "image/png");
}

#[tokio::test]
async fn an_entity_with_one_writer_is_labelled_as_one_with_several() {
    let one = builder().build().unwrap();
    let several = builder().provider::<Declining>().build().unwrap();
    for accept in ACCEPTS {
        assert_eq!(
            answer(&one, "/undeclared", accept).await,
            answer(&several, "/undeclared", accept).await,
            "{accept}"
        );
    }
}
