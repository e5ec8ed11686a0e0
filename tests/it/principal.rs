//! `#[principal]`.

use jaxrs::prelude::*;

use crate::support::*;

#[derive(Clone)]
struct User(String);

#[provider]
struct Tokens;

impl Authenticator for Tokens {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Ok(request.bearer_token().map(|name| match name {
            "robot" => Principal::new(name),
            _ => Principal::new(name).with_property(User(name.to_uppercase())),
        }))
    }

    fn challenge(&self) -> jaxrs::http::HeaderValue {
        "Bearer realm=\"test\"".parse().unwrap()
    }
}

struct Cart(String);

#[jaxrs::request_scoped]
impl Cart {
    fn create(#[header_param] shop: &str, #[principal] user: &User) -> Self {
        Self(format!("{} at {shop}", user.0))
    }
}

#[derive(BeanParam)]
struct Visit {
    #[principal]
    user: Option<User>,
}

#[jaxrs::path("/me")]
struct Me;

#[resource]
impl Me {
    #[post]
    fn lent(&self, #[query_param] n: u8, #[principal] user: &User, text: String) -> String {
        format!("{} {n} {text}", user.0)
    }

    #[get("optional")]
    async fn optional(
        &self,
        #[principal] user: Option<&User>,
        #[bean_param] visit: Visit,
    ) -> String {
        assert_eq!(user.is_some(), visit.user.is_some());
        user.map_or("nobody", |user| &user.0).to_owned()
    }

    #[get("blocking")]
    #[blocking]
    fn on_a_thread(&self, #[principal] caller: &Principal, #[principal] user: User) -> String {
        format!("{} {}", caller.name(), user.0)
    }

    #[get("cart")]
    fn cart(&self, #[context] cart: &Cart) -> String {
        cart.0.clone()
    }

    #[path("profile")]
    fn profile(&self, #[principal] user: &User) -> Profile {
        Profile { user: user.clone() }
    }
}

#[jaxrs::path("/profile")]
struct Profile {
    #[principal]
    user: User,
}

#[resource]
impl Profile {
    #[get]
    fn show(&self) -> &str {
        &self.user.0
    }
}

fn app() -> Application {
    let builder = Application::builder()
        .resource::<Me>()
        .resource::<Profile>();
    builder.provider::<Tokens>().build().unwrap()
}

fn by(name: &str, call: Call) -> Call {
    let call = call.header("shop", "corner");
    call.header("authorization", format!("Bearer {name}"))
}

#[tokio::test]
async fn methods_locators_fields_and_values_take_the_callers_property() {
    for (call, expected) in [
        (post("/me?n=1", "text/plain", "hi"), "ADA 1 hi"),
        (get("/me/optional"), "ADA"),
        (get("/me/blocking"), "ada ADA"),
        (get("/me/cart"), "ADA at corner"),
        (get("/me/profile"), "ADA"),
        (get("/profile"), "ADA"),
    ] {
        assert_eq!(by("ada", call).on(&app()).await.ok(), expected);
    }
}

#[tokio::test]
async fn an_anonymous_caller_gets_the_challenge_before_any_other_refusal() {
    let bad_post = post("/me?n=x", "text/plain", "hi");
    for call in [
        bad_post,
        get("/me/cart"),
        get("/me/profile"),
        get("/profile"),
    ] {
        let reply = call.on(&app()).await;
        reply.assert_problem(401, "credentials");
        assert_eq!(reply.header("www-authenticate"), "Bearer realm=\"test\"");
    }
    assert_eq!(get("/me/optional").on(&app()).await.ok(), "nobody");
}

#[tokio::test]
async fn a_known_caller_without_the_property_is_forbidden() {
    for target in ["/me/blocking", "/me/cart", "/me/profile", "/profile"] {
        let reply = by("robot", get(target)).on(&app()).await;
        reply.assert_problem(403, "not allowed");
    }
    assert_eq!(
        by("robot", get("/me/optional")).on(&app()).await.ok(),
        "nobody"
    );
}

#[test]
fn the_access_table_says_authenticated_wherever_a_principal_is_required() {
    let table = "\
POST   /me (Me::lent): authenticated
GET    /me/blocking (Me::on_a_thread): authenticated
GET    /me/cart (Me::cart): authenticated
GET    /me/optional (Me::optional): anyone
GET    /me/profile (Profile::show): authenticated
GET    /profile (Profile::show): authenticated
";
    let app = app();
    assert_eq!(app.model().access_table(), table);
    for route in app.model().routes() {
        let (callers, is_open) = (route.callers(), route.path() == "/me/optional");
        assert_eq!(callers.is_anyone(), is_open);
        assert_eq!(callers.needs_authentication(), !is_open);
    }
}

#[test]
fn without_an_authenticator_the_build_fails() {
    let error = Application::builder().resource::<Profile>().build();
    let error = error.unwrap_err().to_string();
    assert!(
        error.contains("it has `#[principal]`, but nothing names the caller"),
        "{error}"
    );
}
