//! Variants, qualities, a filter's base URI, and a name binding on the whole application.

use jaxrs::headers::Variant;
use jaxrs::prelude::*;

use crate::support::get;

struct Stamped;
struct Rare;

#[jaxrs::path("/pages")]
struct Pages;

#[resource]
impl Pages {
    #[get]
    fn list(&self, #[context] uri: &dyn UriInfo) -> Response<String> {
        Response::ok(uri.request_uri().to_string()).location(Pages::uri().weights())
    }

    #[get("weights")]
    #[name_binding(Rare, Stamped)]
    fn weights(&self, #[context] request: &RequestContext) -> Result<String, HttpError> {
        let types = request.weighted_media_types()?.into_iter();
        let types: Vec<_> = types.map(|(one, q)| format!("{one} {q}")).collect();
        Ok(format!(
            "{} | {:?}",
            types.join(", "),
            request.weighted_languages()?
        ))
    }

    #[get("variant")]
    fn variant(&self, #[context] request: &RequestContext) -> Result<Response, HttpError> {
        let types = [MediaType::TEXT_PLAIN, MediaType::TEXT_HTML];
        let variants = Variant::combinations(&types, &["en", "de"], &[]);
        let chosen = request
            .select_variant(&variants)?
            .ok_or(StatusCode::NOT_ACCEPTABLE)?;
        let (media_type, language) = (chosen.media_type().unwrap(), chosen.language().unwrap());
        Ok(Response::ok(format!("{media_type} {language}")))
    }
}

#[provider]
#[name_binding(Stamped)]
struct Stamp;

impl ResponseFilter for Stamp {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        response.headers_mut().append("x-stamp", "any".parse()?);
        Ok(())
    }
}

#[provider]
#[name_binding(Stamped, Rare)]
struct RareStamp;

impl ResponseFilter for RareStamp {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        response.headers_mut().append("x-stamp", "rare".parse()?);
        Ok(())
    }
}

#[provider]
struct Rebase;

impl PreMatchingFilter for Rebase {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        if let Some(base) = request.header("x-base").map(String::from) {
            request.set_base_uri(&base)?;
        } else if request.uri_info().encoded_path().starts_with("v2/") {
            let uri = request.uri_info().request_uri();
            request.set_base_uri("v2")?;
            request.set_request_uri(uri.as_str())?;
        }
        Ok(())
    }
}

fn builder() -> jaxrs::ApplicationBuilder {
    let builder = Application::builder()
        .resource::<Pages>()
        .provider::<Rebase>();
    builder.provider::<Stamp>().provider::<RareStamp>()
}

#[test]
fn combinations_leave_out_none() {
    let variants = Variant::combinations(&[], &["en", "de"], &["identity", "gzip"]);
    let expected = [
        ("en", "identity"),
        ("en", "gzip"),
        ("de", "identity"),
        ("de", "gzip"),
    ]
    .map(|(language, coding)| Variant::new().with_language(language).with_encoding(coding));
    assert_eq!(variants, expected);
}

#[tokio::test]
async fn a_combination_is_selected() {
    let app = builder().build().unwrap();
    assert_eq!(get("/pages/variant").on(&app).await.ok(), "text/plain en");
    let call = get("/pages/variant").header("accept", "text/html");
    let reply = call
        .header("accept-language", "fr, de;q=0.5")
        .on(&app)
        .await;
    assert_eq!(reply.ok(), "text/html de");
}

#[tokio::test]
async fn each_acceptable_type_and_language_has_its_quality() {
    let app = builder().build().unwrap();
    assert_eq!(
        get("/pages/weights").on(&app).await.ok(),
        r#"*/* 1 | [("*", 1.0)]"#
    );
    let call = get("/pages/weights").header("accept", "a/b;q=0, text/*;q=0.125, c/d;v=2");
    let reply = call
        .header("accept-language", "en;q=0.3, de")
        .on(&app)
        .await;
    assert_eq!(
        reply.ok(),
        r#"c/d; v=2 1, text/* 0.125, a/b 0 | [("de", 1.0), ("en", 0.3)]"#
    );
}

#[tokio::test]
async fn a_pre_matching_filter_sets_the_base_uri() {
    let app = builder().build().unwrap();
    let under = |base| get("/pages;m=1?q=%20").header("x-base", base).on(&app);
    let reply = under("https://acme.example:8443/api").await;
    assert_eq!(reply.ok(), "https://acme.example:8443/api/pages;m=1?q=%20");
    assert_eq!(
        reply.header("location"),
        "https://acme.example:8443/api/pages/weights"
    );

    let reply = get("/v2/pages?q=1").on(&app).await;
    assert_eq!(reply.ok(), "http://host/v2/pages?q=1");
    assert_eq!(reply.header("location"), "http://host/v2/pages/weights");

    for base in [
        "ftp://h/",
        "http://u@h/",
        "http:///a",
        "/a?b",
        "/a#b",
        "http://[/",
    ] {
        under(base)
            .await
            .assert_problem(400, "cannot be the base URI");
    }
}

#[tokio::test]
async fn the_applications_binding_applies_everywhere() {
    let plain = builder().build().unwrap();
    let bound = builder().name_binding::<Stamped>().build().unwrap();
    for (path, without, with) in [
        ("/pages", "", "any"),
        ("/nowhere", "", "any"),
        ("/pages/weights", "rare, any", "rare, any"),
    ] {
        assert_eq!(get(path).on(&plain).await.header("x-stamp"), without);
        assert_eq!(get(path).on(&bound).await.header("x-stamp"), with);
    }
    let routes = bound.model().routes();
    assert!(
        routes
            .iter()
            .all(|route| route.has_name_binding::<Stamped>())
    );

    let error = builder()
        .name_binding::<u8>()
        .build()
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("no registered provider carries the name binding `u8`"),
        "{error}"
    );
}
