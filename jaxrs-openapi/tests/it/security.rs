use jaxrs::ApplicationBuilder;
use jaxrs::http::HeaderValue;
use jaxrs::openapi::OpenApi;
use jaxrs::prelude::*;
use jaxrs::security::{Authenticator, Principal};
use serde_json::json;

use crate::{document, keys};

#[provider]
struct Passwords;

impl Authenticator for Passwords {
    async fn authenticate(&self, _: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Ok(None)
    }

    fn challenge(&self) -> HeaderValue {
        HeaderValue::from_static("Basic realm=\"vault\"")
    }
}

#[jaxrs::path("/")]
struct Bank;
struct Vault;

#[resource]
impl Bank {
    #[get("open")]
    #[permit_all]
    fn open(&self) {}

    #[get("unmarked")]
    fn unmarked(&self) {}

    #[get("closed")]
    #[deny_all]
    fn closed(&self) {}

    #[path("vault")]
    #[roles_allowed("clerk", "guard")]
    fn vault(&self) -> Vault {
        Vault
    }
}

#[resource]
impl Vault {
    #[get]
    fn look(&self) {}

    #[delete]
    #[roles_allowed("boss")]
    fn empty(&self) {}
}

fn bank() -> ApplicationBuilder {
    Application::builder()
        .resource::<Bank>()
        .provider::<Passwords>()
}

#[test]
fn the_challenge_names_the_scheme() {
    assert_eq!(
        document(bank())["components"]["securitySchemes"],
        json!({ "basic": { "type": "http", "scheme": "basic" } })
    );
}

#[test]
fn roles_add_up_through_locators() {
    let paths = &document(bank())["paths"];
    let (look, empty) = (&paths["/vault"]["get"], &paths["/vault"]["delete"]);
    assert_eq!(
        look["security"],
        json!([{ "basic": ["clerk"] }, { "basic": ["guard"] }])
    );
    assert_eq!(
        empty["security"],
        json!([{ "basic": ["boss", "clerk"] }, { "basic": ["boss", "guard"] }])
    );
    assert_eq!(
        empty["description"],
        "Needs the role `clerk` or `guard`, and the role `boss`."
    );
    assert_eq!(
        keys(&look["responses"]),
        ["204", "400", "401", "403", "500"]
    );
    assert_eq!(
        keys(&look["responses"]["401"]["headers"]),
        ["WWW-Authenticate"]
    );
    assert_eq!(paths["/open"]["get"].get("security"), None);
}

#[test]
fn what_nobody_may_call_is_left_out() {
    assert_eq!(
        keys(&document(bank())["paths"]),
        ["/open", "/unmarked", "/vault"]
    );
    let strict = document(bank().deny_by_default(true));
    assert_eq!(keys(&strict["paths"]), ["/open", "/vault"]);
    assert_eq!(keys(&strict["paths"]["/vault"]), ["delete", "get"]);
}

#[test]
fn a_declared_scheme_replaces_the_inferred_one() {
    let key = json!({ "type": "apiKey", "in": "header", "name": "X-Key" });
    let api = OpenApi::new("Bank", "1").security_scheme("key", key.clone());
    let document = api.document(&bank().build().unwrap());
    assert_eq!(
        document["components"]["securitySchemes"],
        json!({ "key": key })
    );
    assert_eq!(
        document["paths"]["/vault"]["get"]["security"][0],
        json!({ "key": ["clerk"] })
    );
}
