use jaxrs::ApplicationBuilder;
use jaxrs::http::HeaderValue;
use jaxrs::openapi::{OpenApi, Operation};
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

#[derive(Clone)]
struct User;

struct Profile;

#[jaxrs::request_scoped]
impl Profile {
    fn create(#[principal] _user: &User) -> Self {
        Self
    }
}

#[jaxrs::path("/")]
struct Club;

#[resource]
impl Club {
    #[get("required")]
    fn required(&self, #[principal] _user: &User) {}

    #[get("through-value")]
    fn through_value(&self, #[context] _profile: &Profile) {}

    #[path("through-locator")]
    fn through_locator(&self, #[principal] _user: &User) -> Vault {
        Vault
    }

    #[get("optional")]
    fn optional(&self, #[principal] _user: Option<&User>) {}

    #[get("context")]
    fn context(&self, #[context] _security: SecurityContext) {}

    #[get("declared")]
    #[annotate(Operation::new().optional_authentication())]
    fn declared(&self) {}
}

fn club() -> ApplicationBuilder {
    Application::builder().resource::<Club>()
}

#[test]
fn a_principal_needs_authentication() {
    let paths = &document(club().provider::<Passwords>())["paths"];
    for path in ["/required", "/through-value", "/through-locator"] {
        let get = &paths[path]["get"];
        assert_eq!(get["security"], json!([{ "basic": [] }]), "{path}");
        assert_eq!(keys(&get["responses"]), ["204", "400", "401", "403", "500"]);
    }
}

#[test]
fn optional_authentication_shows() {
    let paths = &document(club().provider::<Passwords>())["paths"];
    for path in ["/optional", "/context", "/declared"] {
        let get = &paths[path]["get"];
        assert_eq!(get["security"], json!([{}, { "basic": [] }]), "{path}");
        assert_eq!(keys(&get["responses"]), ["204", "400", "500"]);
    }
}

fn in_header(name: &str) -> serde_json::Value {
    json!({ "type": "apiKey", "in": "header", "name": name })
}

#[provider]
#[annotate(Operation::new().security_scheme("token", in_header("Authorization")))]
struct Tokens;

impl Authenticator for Tokens {
    async fn authenticate(&self, _: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Ok(None)
    }

    fn challenge(&self) -> HeaderValue {
        HeaderValue::from_static("Token")
    }
}

#[test]
fn an_authenticator_describes_its_own_scheme() {
    let document = document(bank().resource::<Guest>().provider::<Tokens>());
    let schemes = &document["components"]["securitySchemes"];
    assert_eq!(keys(schemes), ["basic", "token"]);
    assert_eq!(schemes["token"], in_header("Authorization"));
    assert_eq!(
        document["paths"]["/guest"]["get"]["security"],
        json!([{ "basic": [] }, { "token": [] }])
    );
    assert_eq!(document["paths"]["/open"]["get"].get("security"), None);
}

#[jaxrs::path("/guest")]
struct Guest;

#[resource]
impl Guest {
    #[get]
    fn show(&self, #[principal] _user: &User) {}
}

#[provider]
#[annotate(Operation::new().security_scheme("key", in_header("X-Key")))]
struct Keys;

impl RequestFilter for Keys {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

#[test]
fn the_scheme_of_a_filter_is_needed_besides_the_caller() {
    let document = document(bank().resource::<Guest>().provider::<Keys>());
    let security = |path: &str| &document["paths"][path]["get"]["security"];
    assert_eq!(*security("/open"), json!([{ "key": [] }]));
    assert_eq!(*security("/guest"), json!([{ "basic": [], "key": [] }]));
    assert_eq!(
        document["components"]["securitySchemes"]["key"],
        in_header("X-Key")
    );
}
