//! A user's text stays text, wherever a method puts it.

use jaxrs::headers::{EntityTag, NewCookie};
use jaxrs::prelude::*;
use jaxrs::uri::Link;

use crate::support::*;

#[jaxrs::path("/")]
struct Mirror;

#[resource]
impl Mirror {
    #[post("{place}")]
    fn reflect(&self, #[path_param] place: &str, text: String) -> Response {
        let response = Response::new(StatusCode::OK);
        match place {
            "header" => response.header("x-text", text),
            "cookie" => response.cookie(NewCookie::new("name", text)),
            "location" => response.location(format!("/to/{text}")),
            "etag" => response.etag(EntityTag::strong(text)),
            "link" => response.link(Link::new(format!("/to/{text}"), "next")),
            "title" => response.link(Link::new("/to", "next").with_parameter("title", text)),
            _ => response.entity(text),
        }
    }

    #[get("page")]
    #[produces("text/html")]
    fn page(
        &self,
        #[query_param] number: u32,
        #[query_param] name: Option<String>,
    ) -> Result<String, HttpError> {
        match name {
            Some(name) => Err(HttpError::not_found(format!("nobody is called {name}"))),
            None => Ok(format!("<p>{number}</p>")),
        }
    }
}

fn app() -> Application {
    Application::builder().resource::<Mirror>().build().unwrap()
}

async fn reflect(place: &str, text: &'static str) -> Reply {
    call(&app(), post(&format!("/{place}"), "text/plain").body(text)).await
}

#[tokio::test]
async fn a_line_break_adds_no_header() {
    let server = Server::start(app()).await;
    for place in ["header", "cookie", "location", "etag", "link", "title"] {
        for text in ["a\r\nX-Forged: 1", "a\nX-Forged: 1", "a\r\n\r\nX-Forged: 1"] {
            let reply = server
                .send(
                    Protocol::Http1,
                    post(&format!("/{place}"), "text/plain").body(text),
                )
                .await;
            assert_eq!(reply.header("x-forged"), None);
            assert!(!reply.text().contains("Forged"));
            let expected = if matches!(place, "header" | "cookie") {
                500
            } else {
                200
            };
            assert_eq!(reply.status, expected, "{place}");
        }
    }
}

#[tokio::test]
async fn a_cookie_value_adds_no_attribute() {
    assert_eq!(
        reflect("cookie", "a b").await.header("set-cookie"),
        Some("name=\"a b\"")
    );
    let reply = reflect("cookie", "a; Domain=example.test").await;
    assert_eq!((reply.status, reply.header("set-cookie")), (500, None));
}

#[tokio::test]
async fn a_link_gains_no_parameter_and_no_neighbour() {
    for text in [
        r#"x>; rel="forged", </other"#,
        r#"x"; rel="forged", </other>; a="\"#,
    ] {
        for place in ["link", "title"] {
            let links =
                Link::parse_list(reflect(place, text).await.header("link").unwrap()).unwrap();
            assert_eq!(links.len(), 1);
            assert_eq!(links[0].rels().collect::<Vec<_>>(), ["next"]);
            assert_eq!(
                links[0].parameter("title"),
                (place == "title").then_some(text)
            );
        }
    }
}

#[tokio::test]
async fn an_error_body_holds_no_markup() {
    for target in [
        "/page?number=%3Cscript%3E",
        "/page?number=1&name=%3Cscript%3E",
    ] {
        let reply = call(&app(), get(target).header("accept", "text/html")).await;
        assert!(
            reply.problem(404)["detail"]
                .as_str()
                .unwrap()
                .contains("<script>")
        );
        assert!(!reply.text().contains(['<', '>']), "{}", reply.text());
    }
}

#[tokio::test]
async fn accept_cannot_turn_text_into_html() {
    let request = post("/entity", "text/plain").header("accept", "text/html, */*;q=0.1");
    let reply = call(&app(), request.body("<script>")).await;
    assert_eq!(
        reply.header("content-type"),
        Some("text/plain; charset=utf-8")
    );
}
