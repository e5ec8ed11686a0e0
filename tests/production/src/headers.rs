//! Every header that jaxrs parses. The input is a request's header lines.

use std::sync::LazyLock;
use std::time::{Duration, UNIX_EPOCH};

use jaxrs::headers::{CacheControl, ContentDisposition, EntityTag, NewCookie, Validators, Variant};
use jaxrs::prelude::*;
use jaxrs::provider::Gzip;
use jaxrs::uri::Link;

use crate::Property;
use crate::exchange::{exchange, request};

/// No header causes a 5xx, and values that parse survive being written.
pub const HEADERS: Property = Property {
    name: "headers",
    check,
    examples: &[
        b"accept:text/html, *; q=.2, application/*+json ; a=\"\\\"\";q=0.9\naccept-language:de-CH, *;q=0.1",
        b"accept-encoding:gzip;q=1.0, identity;q=0, *\ncontent-type:Text/Plain; charset=\"utf-8\"",
        b"if-none-match:W/\"v1-gzip\", \"x\"\nif-modified-since:Sun, 06 Nov 1994 08:49:37 GMT",
        b"if-match:*\nif-unmodified-since:Sunday, 06-Nov-94 08:49:37 GMT\nx:W/\"tag\"",
        b"range:bytes=5-20\nif-range:\"v1\"",
        b"range:bytes=-7\nif-range:Sun Nov  6 08:49:37 1994",
        b"forwarded:for=\"[::1]:1\";proto=https;host=\"a.test:81\", for=b\nhost:[::1]:8080",
        b"x-forwarded-host:a.test\nx-forwarded-proto:https\nx-forwarded-port:8\nx-forwarded-prefix:/p%20q/",
        b"cookie:a=1; junk; b=\"x y\"\nauthorization:Bearer abc",
        b"cache-control:private=\"a, b\", max-age=5, x=\"\\\"\"\ncontent-disposition:inline; filename*=utf-8''%22",
        b"set-cookie:a=\"b c\"; Path=/; Max-Age=-1; Expires=Sun, 06-Nov-94 08:49:37 GMT; SameSite=None",
        b"link:</a>; rel=\"next x\"; title*=UTF-8'fr'%C3%A9, <http://b>;rel=up",
    ],
};

#[jaxrs::path("/")]
struct Inspector;

#[resource]
impl Inspector {
    #[get]
    fn inspect(
        &self,
        #[context] request: &RequestContext,
        #[context] uri: &dyn UriInfo,
    ) -> Result<Response<String>, HttpError> {
        let validators = Validators::new().with_etag(EntityTag::strong("v1"));
        request.evaluate_preconditions(
            validators.with_last_modified(UNIX_EPOCH + Duration::from_secs(784_111_777)),
        )?;
        let variants = [
            Variant::new()
                .with_media_type(MediaType::TEXT_PLAIN)
                .with_language("de")
                .with_encoding("gzip"),
            Variant::new()
                .with_media_type(MediaType::APPLICATION_JSON)
                .with_language("en-GB"),
        ];
        let base = uri.base_uri();
        assert!(
            matches!(base.scheme(), Some("http" | "https")) && base.path().ends_with('/'),
            "{base}"
        );
        assert_eq!(
            (base.user_info(), base.query(), base.fragment()),
            (None, None, None)
        );
        let seen = (
            request.select_variant(&variants).ok(),
            request.acceptable_media_types().ok(),
            request.acceptable_languages().ok(),
            request.cookies().count(),
            request.bearer_token(),
        );
        let response = Response::ok(format!("{seen:?}")).location("there");
        Ok(response.cookie(NewCookie::new("seen", "1")))
    }

    #[get("file")]
    fn file(&self) -> std::io::Result<Response<std::fs::File>> {
        let file = std::fs::File::open(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml"))?;
        Ok(Response::ok(file).etag(EntityTag::strong("v1")))
    }
}

static APP: LazyLock<Application> = LazyLock::new(|| {
    let builder = Application::builder()
        .resource::<Inspector>()
        .provider::<Gzip>();
    builder.trust_forwarded_headers(true).build().unwrap()
});

fn check(input: &[u8]) {
    let mut request = request(b"GET", b"/", input).unwrap();
    let values = request.headers().values();
    values.for_each(|value| typed_values(&String::from_utf8_lossy(value.as_bytes())));
    if request.headers().contains_key("range") {
        *request.uri_mut() = "/file".parse().unwrap();
    }
    exchange(APP.clone().into_service(), request);
}

fn typed_values(text: &str) {
    if let Ok(media_type) = text.parse::<MediaType>() {
        assert_eq!(
            media_type.as_str().parse::<MediaType>().unwrap(),
            media_type
        );
    }
    if let Ok(media_type) = MediaType::TEXT_PLAIN.with_parameter("p", text) {
        let parsed: MediaType = media_type.as_str().parse().unwrap();
        assert_eq!(parsed.parameter("p").unwrap(), text);
    }
    if let Ok(tag) = text.parse::<EntityTag>() {
        assert_eq!(tag.to_string().parse::<EntityTag>().unwrap(), tag);
    }
    for link in Link::parse_list(text).unwrap_or_default() {
        if link.to_uri().is_ok() {
            assert_eq!(link.to_string().parse(), Ok(link));
        }
    }
    if let Ok(cache) = text.parse::<CacheControl>() {
        assert_eq!(cache.to_string().parse(), Ok(cache));
    }
    if let Ok(disposition) = text.parse::<ContentDisposition>() {
        assert_eq!(disposition.to_string().parse(), Ok(disposition));
    }
    // A tab is printed as `%09`.
    if let Ok(cookie) = text.replace('\t', " ").parse::<NewCookie>() {
        assert_eq!(cookie.to_string().parse(), Ok(cookie));
    }
    let _ = jaxrs_syntax::parse_produces(text);
}
