//! No password or token reaches a message or `Debug` output.

use std::sync::{Arc, Mutex};

use jaxrs::client::{Client, ClientRequest, ClientRequestFilter};
use jaxrs::http::{HeaderValue, Response};
use jaxrs::uri::UriReference;

const CREDENTIAL_HEADERS: [&str; 7] = [
    "authorization",
    "proxy-authorization",
    "cookie",
    "set-cookie",
    "x-api-key",
    "x-auth-token",
    "x-amz-security-token",
];

#[track_caller]
fn assert_no_secret(text: &str) {
    assert!(!text.contains("QQ") && !text.contains("ZZ"), "{text}");
}

/// The secret is gone, and the host is still there.
#[track_caller]
fn assert_hidden(text: &str) {
    assert_no_secret(text);
    assert!(text.contains("api.test"), "{text}");
}

#[jaxrs::client]
trait Notes {
    #[get]
    async fn list(&self) -> Result<String, jaxrs::client::ClientError>;
}

#[tokio::test]
async fn a_password_in_a_uri_is_hidden_even_if_the_uri_is_malformed() {
    let passwords = "QQZZ QQ@ZZ QQ/ZZ QQ?ZZ QQ#ZZ QQ:ZZ QQ%ZZ QQ{ZZ QQ{ZZ} QQ[ZZ QQ%40ZZ QQ\\ZZ";
    for password in passwords.split(' ') {
        for start in ["http://ann:", "https://:", "ftp://ann:", "//ann:", "ann:"] {
            let uri = format!("{start}{password}@api.test/notes");
            let target = Client::new().target(&uri);
            let error = target.get().await.unwrap_err();
            let proxy = NotesClient::new(target.clone());
            let of_proxy = proxy.list().await.unwrap_err();
            let of_base = Client::builder().base_uri(&uri).build().unwrap_err();
            assert_hidden(&format!("{target:?} {target:#?} {proxy:?}"));
            assert_no_secret(&format!("{of_base} {of_base:?}"));
            for error in [error, of_proxy] {
                assert_hidden(&format!("{error} {error:?}"));
            }
        }
    }
    let parsed: UriReference = "http://ann:QQ@api.test/".parse().unwrap();
    assert_hidden(&format!("{:?}", Client::new().target(parsed)));
}

#[test]
fn an_at_sign_elsewhere_is_no_password() {
    for (template, expected) in [
        ("http://api.test:80/ann@a", "http://api.test:80/ann@a"),
        ("http://[::1]/{x}?to=ann@a", "http://[::1]/a?to=ann@a"),
        ("http://{x: [^@]+}/@me", "http://a/@me"),
    ] {
        let mut target = Client::new().target(template);
        if template.contains('{') {
            target = target.resolve_template("x", "a");
        }
        assert_eq!(target.uri().unwrap().as_str(), expected);
    }
}

#[test]
fn a_target_shows_neither_its_query_nor_its_credentials() {
    let target = Client::new().target("http://api.test/?key=QQ");
    let target = target.header("x-plain", "shown").cookie("id", "QQ");
    for name in CREDENTIAL_HEADERS {
        let text = format!("{:?}", target.clone().header(name, "QQ"));
        assert_hidden(&text);
        assert!(text.contains(name) && text.contains("shown"), "{text}");
    }
}

/// Adds credentials to both messages, and notes how the request then looks.
struct Careless(Arc<Mutex<String>>);

impl ClientRequestFilter for Careless {
    async fn filter(&self, request: &mut ClientRequest) -> jaxrs::Result<()> {
        request.set_uri(&"http://ann:QQ@api.test/?key=QQ".parse()?);
        let mut answer = Response::builder()
            .status(302)
            .header("www-authenticate", "Basic")
            .header("location", "http://ann:QQ@api.test/")
            .header("link", "</a>; rel=up, <//ann:QQ@api.test/>; rel=next");
        for name in CREDENTIAL_HEADERS {
            let secret = HeaderValue::from_static("QQ");
            request.headers_mut().insert(name, secret.clone());
            answer = answer.header(name, secret);
        }
        request.abort_with(answer.body("")?);
        *self.0.lock().unwrap() = format!("{request:?}");
        Ok(())
    }
}

#[tokio::test]
async fn credentials_from_a_filter_or_a_server_are_hidden() -> jaxrs::Result<()> {
    let request = Arc::<Mutex<String>>::default();
    let client = Client::builder().request_filter(Careless(request.clone()));
    let response = client.build()?.target("http://api.test/").get().await?;
    assert_hidden(&request.lock().unwrap());
    assert_hidden(&format!("{response:?}"));
    assert!(format!("{response:?}").contains("Basic"));
    let error = response.error_for_status().await.unwrap_err();
    assert_hidden(&format!("{error} {error:?}"));
    Ok(())
}
