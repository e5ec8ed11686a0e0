//! Typed header values: parsed, printed, read and compared.

use std::time::{Duration, UNIX_EPOCH};

use jaxrs::headers::{CacheControl, ContentDisposition, NewCookie, SameSite};
use jaxrs::http::HeaderValue;
use jaxrs::prelude::*;
use jaxrs::uri::Link;
use proptest::prelude::*;
use serde_json::json;

use crate::support::get;

const MINUTE: Duration = Duration::from_secs(60);

#[test]
fn cache_control_is_parsed_and_printed() {
    let text =
        r#"No-Cache="Set-Cookie, X-A",, max-age="60", public, ui="a, \"b\"", only-if-cached"#;
    let cache: CacheControl = text.parse().unwrap();
    assert!(cache.is_public() && cache.is_no_cache());
    assert!(!cache.is_private() && !cache.is_no_store() && !cache.is_no_transform());
    assert_eq!(cache.get_no_cache_fields(), ["Set-Cookie", "X-A"]);
    assert_eq!(
        (cache.get_max_age(), cache.get_s_max_age()),
        (Some(MINUTE), None)
    );
    let extensions = [("only-if-cached", None), ("ui", Some(r#"a, "b""#))];
    assert_eq!(Vec::from_iter(cache.extensions()), extensions);
    assert_eq!(
        cache.to_string(),
        r#"public, no-cache="Set-Cookie, X-A", max-age=60, only-if-cached, ui="a, \"b\"""#
    );
    let built = CacheControl::new()
        .extension("ui", Some("replaced"))
        .extension("UI", Some(r#"a, "b""#))
        .extension("only-if-cached", None)
        .extension("max-age", Some("60"))
        .no_cache_fields(["Set-Cookie", "X-A"])
        .public();
    assert_eq!(built, cache);
}

#[test]
fn every_standard_directive_has_a_getter() {
    let text = "private=\"a\", no-store, no-transform, must-revalidate, proxy-revalidate, \
                immutable, s-maxage=60, stale-while-revalidate=120";
    let cache: CacheControl = text.parse().unwrap();
    assert!(cache.is_private() && cache.is_no_store() && cache.is_no_transform());
    assert!(cache.is_must_revalidate() && cache.is_proxy_revalidate() && cache.is_immutable());
    assert_eq!(cache.get_private_fields(), ["a"]);
    assert_eq!(cache.get_s_max_age(), Some(MINUTE));
    assert_eq!(cache.get_stale_while_revalidate(), Some(2 * MINUTE));
    assert_eq!(
        (cache.extensions().count(), cache.to_string()),
        (0, text.to_owned())
    );
}

#[test]
fn odd_cache_directives_are_read_cautiously() {
    let read = |text: &str| text.parse::<CacheControl>().map(|cache| cache.to_string());
    assert_eq!(read("max-age=1, max-age=2").unwrap(), "max-age=1");
    assert_eq!(read("private=a, private").unwrap(), "private");
    assert_eq!(
        read("max-age=99999999999999999999999").unwrap(),
        format!("max-age={}", u64::MAX)
    );
    for (text, cause) in [
        ("max-age", "`max-age` needs a number"),
        ("max-age=-1", "`max-age` needs a number"),
        ("no cache", "not a token"),
        ("a=\"b", "not closed"),
        ("a=b; c", "expected `,`"),
    ] {
        assert!(
            read(text).unwrap_err().to_string().contains(cause),
            "{text}"
        );
    }
}

#[test]
fn a_cookie_is_read_as_a_browser_would() {
    let header = "sid = \"a b\"; path=/x; PATH=/app; domain=.h.example; max-age=60; Priority=High; \
                  expires=Thu, 01-Jan-70 00:01:00 GMT; expires=never; secure; HTTPONLY; samesite=lax";
    let cookie: NewCookie = header.parse().unwrap();
    assert_eq!((cookie.name(), cookie.value()), ("sid", "a b"));
    assert_eq!(
        (cookie.get_path(), cookie.get_domain()),
        (Some("/app"), Some(".h.example"))
    );
    assert_eq!(cookie.get_max_age(), Some(MINUTE));
    assert_eq!(cookie.get_expires(), Some(UNIX_EPOCH + MINUTE));
    assert_eq!(cookie.get_same_site(), Some(SameSite::Lax));
    assert!(cookie.is_secure() && cookie.is_http_only() && !cookie.is_partitioned());

    let careless: NewCookie = "a=; Max-Age=-1; SameSite=None".parse().unwrap();
    assert_eq!(careless.get_max_age(), Some(Duration::ZERO));
    assert!(!careless.is_secure());
    for header in ["", "a", "=b", "; a=b", "a=b\r\nX: y"] {
        assert!(header.parse::<NewCookie>().is_err(), "{header:?}");
    }
}

#[test]
fn a_cookie_equals_what_it_prints() {
    let moment = Duration::from_millis(1500);
    for cookie in [
        NewCookie::new("a", "b, c").same_site(SameSite::None),
        NewCookie::new("a", "").partitioned(),
        NewCookie::new("a", "b")
            .max_age(moment)
            .expires(UNIX_EPOCH + moment),
        NewCookie::removal("a").path("/"),
    ] {
        assert_eq!(cookie.to_string().parse(), Ok(cookie));
    }
    let relaxed = NewCookie::new("a", "b")
        .same_site(SameSite::None)
        .same_site(SameSite::Lax);
    assert_eq!(relaxed.to_string(), "a=b; SameSite=Lax");
}

#[test]
fn a_links_parameter_is_replaced_unless_it_can_have_several_values() {
    let link = [
        ("title", "first"),
        ("rel", "last NEXT"),
        ("Title", "second"),
        ("hreflang", "en"),
        ("hreflang", "de"),
    ]
    .into_iter()
    .fold(Link::new("/a", "next"), |link, (name, value)| {
        link.with_parameter(name, value)
    });
    assert_eq!(link.rels().collect::<Vec<_>>(), ["next", "last"]);
    assert_eq!(link.parameter("title"), Some("second"));
    assert_eq!(
        link.to_string(),
        r#"</a>; rel="next last"; title="second"; hreflang="en"; hreflang="de""#
    );

    let object =
        json!({"href": "/a", "rel": "next last", "title": "second", "hreflang": ["en", "de"]});
    assert_eq!(serde_json::to_value(&link).unwrap(), object);
    assert_eq!(serde_json::from_value::<Link>(object).unwrap(), link);
    let error = serde_json::from_value::<Link>(json!({"rel": "x"})).unwrap_err();
    assert_eq!(error.to_string(), "missing field `href`");
}

#[test]
fn links_are_parsed_and_compared() {
    let link = Link::new("/a", "next").with_parameter("title", "é");
    assert_eq!(
        "</a>; TITLE*=utf-8''%C3%A9; rel=next; rel=up".parse(),
        Ok(link.clone())
    );
    assert_ne!(link, link.clone().with_parameter("type", "text/html"));
    assert_ne!(Link::new("/a", "next"), Link::new("/b", "next"));
    assert_eq!(
        link.parameters().collect::<Vec<_>>(),
        [("rel", "next"), ("title", "é")]
    );
    assert_eq!(link.target().to_uri().unwrap().as_str(), "/a");
    for text in ["", "</a>, </b>", "/a"] {
        assert!(text.parse::<Link>().is_err(), "{text}");
    }
    assert!(HeaderValue::try_from(link.with_parameter("a; rel", "x")).is_err());
}

#[test]
fn other_servers_dispositions_are_read() {
    for (header, kind, file_name) in [
        (
            &b"Attachment; FILENAME=a.txt"[..],
            "attachment",
            Some("a.txt"),
        ),
        (b"inline", "inline", None),
        (
            br#"attachment; filename="a\\b\";%22""#,
            "attachment",
            Some(r#"a\b";%22"#),
        ),
        (
            b"attachment; filename*=iso-8859-1'en'%A3; filename=x",
            "attachment",
            Some("£"),
        ),
        (
            b"attachment; filename*=bad; filename=x; size=1",
            "attachment",
            Some("x"),
        ),
        (
            "attachment; filename=\"表\"".as_bytes(),
            "attachment",
            Some("表"),
        ),
    ] {
        let header = HeaderValue::from_bytes(header).unwrap();
        let found = ContentDisposition::try_from(&header).unwrap();
        assert_eq!((found.kind(), found.file_name()), (kind, file_name));
    }
    assert!("filename=a".parse::<ContentDisposition>().is_err());
}

proptest! {
    #[test]
    fn any_file_name_can_be_sent(name in r#"(?s).{0,12}|[a%2"\\; =\r\n]{0,12}"#) {
        let disposition = ContentDisposition::attachment().with_file_name(name);
        let header = HeaderValue::from(disposition.clone());
        prop_assert_eq!(header.to_str().unwrap().parse(), Ok(disposition));
    }
}

#[jaxrs::path("/")]
struct Downloads;

#[resource]
impl Downloads {
    #[get("named")]
    fn named(&self, #[query_param] name: &str) -> Response<String> {
        let disposition = ContentDisposition::attachment().with_file_name(name);
        Response::ok("a,b").content_disposition(disposition)
    }

    #[get("cached")]
    fn cached(&self, #[header_param] cache_control: CacheControl) -> Response<String> {
        Response::ok("x").cache_control(cache_control.extension("seen", None))
    }

    #[get("unsendable")]
    fn unsendable(&self) -> Response<String> {
        Response::ok("x").cache_control(CacheControl::new().extension("a, public", None))
    }
}

#[tokio::test]
async fn values_pass_through_requests_and_responses() {
    let app = Application::builder()
        .resource::<Downloads>()
        .build()
        .unwrap();
    let reply = get("/named?name=%E8%A1%A8.csv").on(&app).await;
    assert_eq!(
        (reply.ok(), reply.header("content-disposition").as_str()),
        (
            "a,b",
            "attachment; filename=\"_.csv\"; filename*=UTF-8''%E8%A1%A8.csv"
        )
    );
    let reply = get("/named?name=a+b.csv").on(&app).await;
    assert_eq!(
        reply.header("content-disposition"),
        "attachment; filename=\"a b.csv\""
    );

    let cached = |value| get("/cached").header("cache-control", value).on(&app);
    let reply = cached("max-stale=5, no-cache").await;
    assert_eq!(reply.header("cache-control"), "no-cache, max-stale=5, seen");
    cached("max-age=x")
        .await
        .assert_problem(400, "needs a number");
    assert_eq!(get("/unsendable").on(&app).await.status, 500);
}

#[test]
fn an_entity_tag_is_a_header_value() {
    let tag = jaxrs::headers::EntityTag::weak("v1");
    assert_eq!(jaxrs::http::HeaderValue::from(tag), r#"W/"v1""#);
}
