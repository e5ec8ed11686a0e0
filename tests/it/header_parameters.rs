//! Header and cookie parameters as clients and proxies send them.

use std::str::FromStr;

use jaxrs::headers::EntityTag;
use jaxrs::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::support::{Reply, get};

/// Takes text with at most one comma, as a date or a link may have.
#[derive(Serialize)]
struct Item(String);

impl FromStr for Item {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.matches(',').count() {
            0 | 1 => Ok(Self(text.into())),
            _ => Err("too many commas"),
        }
    }
}

#[jaxrs::path("/")]
struct Headers;

#[resource]
impl Headers {
    #[get("ids")]
    fn ids(&self, #[header_param] x: Vec<u32>) -> Vec<u32> {
        x
    }

    #[get("amount")]
    fn amount(&self, #[header_param] x: f64) -> f64 {
        x
    }

    #[get("tags")]
    fn tags(&self, #[header_param] x: Vec<EntityTag>) -> Vec<String> {
        x.iter().map(ToString::to_string).collect()
    }

    #[get("items")]
    fn items(&self, #[header_param] x: Vec<Item>, #[header_param] cookie: Vec<Item>) -> Vec<Item> {
        x.into_iter().chain(cookie).collect()
    }

    #[get("texts")]
    fn texts(&self, #[header_param] x: Vec<String>, #[cookie_param] c: Vec<String>) -> Vec<String> {
        [x, c].concat()
    }
}

async fn send(target: &str, name: &'static str, line: impl AsRef<[u8]>) -> Reply {
    let app = Application::builder().resource::<Headers>().build();
    get(target).header(name, line).on(&app.unwrap()).await
}

#[tokio::test]
async fn values_on_one_line_are_read_as_on_several() {
    for line in ["1, 2", "1,2", ",1 ,\t, 2,"] {
        assert_eq!(send("/ids", "x", line).await.ok(), "[1,2]");
    }
    let reply = send("/ids", "x", "1, two").await;
    reply.assert_problem(400, "`x` cannot be `two`");
}

#[tokio::test]
async fn a_comma_in_quotes_a_link_or_a_date_separates_nothing() {
    let tags = send("/tags", "x", r#""a,b", W/"c""#).await;
    assert_eq!(tags.json(), json!([r#""a,b""#, r#"W/"c""#]));
    let members = [
        "Sun, 06 Nov 1994 08:49:37 GMT",
        r#""a\",b""#,
        "</a,b>; rel=next",
        "Monday, 07-Nov-94 08:49:37 GMT",
        "Mon",
        "Tue",
    ];
    let items = send("/items", "x", members.join(", ")).await;
    assert_eq!(items.json(), json!(members));
}

#[tokio::test]
async fn a_line_that_is_one_value_stays_whole() {
    assert_eq!(send("/texts", "x", "Doe, J").await.ok(), r#"["Doe, J"]"#);
    assert_eq!(send("/items", "x", "3,4").await.ok(), r#"["3,4"]"#);
    assert_eq!(send("/texts", "cookie", "c=1,2").await.ok(), r#"["1,2"]"#);
    let cookies = send("/items", "cookie", "c=1,2,3").await;
    cookies.assert_problem(400, "too many commas");
}

#[tokio::test]
async fn a_single_value_is_never_cut_at_a_comma() {
    let reply = send("/amount", "x", "1,5").await;
    reply.assert_problem(400, "cannot be `1,5`");
}

#[tokio::test]
async fn bytes_that_are_not_utf_8_are_latin_1() {
    for (name, line) in [
        ("x", &b"K\xF6ln"[..]),
        ("x", "Köln".as_bytes()),
        ("cookie", b"cc=1; c = \"K\xF6ln\"; d=\xFF"),
        ("cookie", "c=Köln".as_bytes()),
    ] {
        assert_eq!(send("/texts", name, line).await.ok(), r#"["Köln"]"#);
    }
}
