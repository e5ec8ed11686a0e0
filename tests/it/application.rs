//! Registration, injection, lifetimes and the model.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use jaxrs::model::ParamSource;
use jaxrs::prelude::*;

use crate::support::get;

trait Store: Send + Sync {
    fn name(&self, id: u64) -> String;
}

#[derive(Clone)]
struct Numbered;

impl Store for Numbered {
    fn name(&self, id: u64) -> String {
        format!("user {id}")
    }
}

/// The people.
#[jaxrs::path("/users")]
struct Users<S> {
    #[inject]
    store: S,
}

#[resource]
#[produces("application/json", "text/plain;qs=0.5")]
impl<S: Store + Clone + 'static> Users<S> {
    /// Lists them.
    ///
    /// Oldest first.
    #[get]
    fn list(
        &self,
        /// How many.
        #[query_param(default = 2)]
        limit: u64,
    ) -> Vec<String> {
        (0..limit).map(|id| self.store.name(id)).collect()
    }

    #[path(r"{id: \d+}")]
    async fn user(&self, #[path_param] id: u64) -> User {
        User(self.store.name(id))
    }
}

struct User(String);

#[resource]
impl User {
    #[put("name")]
    #[consumes("text/plain")]
    fn rename(&self, name: String) -> String {
        format!("{} is {name}", self.0)
    }

    #[path("boss")]
    fn boss(&self) -> Self {
        Self(format!("the boss of {}", self.0))
    }
}

fn users() -> Application {
    Application::builder()
        .bind(Numbered)
        .resource::<Users<Numbered>>()
        .build()
        .unwrap()
}

#[tokio::test]
async fn a_generic_resource_is_served_and_its_methods_stay_ordinary() {
    assert_eq!(
        get("/users").on(&users()).await.ok(),
        r#"["user 0","user 1"]"#
    );
    assert_eq!(Users { store: Numbered }.list(1), ["user 0"]);
}

#[test]
fn the_model_can_be_walked() {
    let app = users();
    let root = app.model().roots().next().unwrap();
    assert!(root.resource_type().is::<Users<Numbered>>());
    assert_eq!(
        (root.docs(), root.template().unwrap().as_str()),
        ("The people.", "/users")
    );

    let [list, user] = root.methods() else {
        panic!("{root:?}")
    };
    assert_eq!(
        (list.name(), list.docs()),
        ("list", "Lists them.\n\nOldest first.")
    );
    assert_eq!(list.produces(), [MediaType::APPLICATION_JSON]);
    let limit = &list.parameters()[0];
    assert_eq!(
        (limit.source(), limit.name(), limit.default(), limit.docs()),
        (ParamSource::Query, "limit", Some("2"), "How many.")
    );
    assert!(limit.value_type().is::<u64>() && !limit.is_required());

    assert_eq!(user.http_method(), None);
    assert!(user.location().file().ends_with("application.rs"));
    let sub = app
        .model()
        .sub_resource(user.returns().sub_resource().unwrap())
        .unwrap();
    assert_eq!(sub.methods()[0].consumes(), [MediaType::TEXT_PLAIN]);
}

#[test]
fn the_model_prints_as_a_route_table_that_cuts_recursion_off() {
    let table = "\
GET  /users                     Users<Numbered>::list  -> application/json
*    /users/{id}/boss/boss/...  User::boss
PUT  /users/{id}/boss/name      User::rename           text/plain -> text/plain
PUT  /users/{id}/name           User::rename           text/plain -> text/plain
";
    assert_eq!(users().model().to_string(), table);
}

#[jaxrs::path("/shared")]
struct Shared {
    calls: AtomicU32,
}

#[resource]
impl Shared {
    #[get]
    fn count(&self) -> u32 {
        self.calls.fetch_add(1, Ordering::Relaxed) + 1
    }
}

#[jaxrs::path("/fresh/{id}")]
struct Fresh {
    #[path_param]
    id: u64,
    #[inject]
    store: Arc<dyn Store>,
    #[inject]
    shared: Arc<Shared>,
    calls: AtomicU32,
}

#[resource]
impl Fresh {
    #[get]
    fn count(&self) -> String {
        let own = self.calls.fetch_add(1, Ordering::Relaxed) + 1;
        format!(
            "{}: {own} {}",
            self.store.name(self.id),
            self.shared.count()
        )
    }
}

#[tokio::test]
async fn a_resource_is_shared_unless_a_field_comes_from_the_request() {
    let builder = Application::builder()
        .resource::<Fresh>()
        .resource::<Shared>();
    let app = builder
        .bind::<Arc<dyn Store>>(Arc::new(Numbered))
        .build()
        .unwrap();
    assert_eq!(get("/shared").on(&app).await.ok(), "1");
    assert_eq!(get("/fresh/7").on(&app).await.ok(), "user 7: 1 2");
    assert_eq!(get("/fresh/8").on(&app).await.ok(), "user 8: 1 3");
}

#[tokio::test]
async fn a_ready_made_instance_replaces_the_one_that_would_be_built() {
    let builder = Application::builder().resource::<Shared>();
    let app = builder
        .resource_instance(Shared { calls: 41.into() })
        .build()
        .unwrap();
    assert_eq!(get("/shared").on(&app).await.ok(), "42");
}

#[jaxrs::path("/threads")]
struct Threads;

#[resource]
impl Threads {
    #[get]
    #[blocking]
    fn blocking(&self) -> String {
        format!("{:?}", std::thread::current().id())
    }
}

#[tokio::test]
async fn a_blocking_method_leaves_the_executor() {
    let app = Application::builder()
        .resource::<Threads>()
        .build()
        .unwrap();
    assert_ne!(
        get("/threads").on(&app).await.ok(),
        format!("{:?}", std::thread::current().id())
    );
}

#[cfg(feature = "discover")]
mod discovery {
    use super::*;

    macro_rules! stamp {
        ($(#[$attribute:meta])* $name:ident) => {
            $(#[$attribute])*
            pub(super) struct $name;

            impl ResponseFilter for $name {
                async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
                    response.headers_mut().append("x-stamp", stringify!($name).parse()?);
                    Ok(())
                }
            }
        };
    }

    mod api {
        use super::*;

        stamp!(
            #[provider]
            Zulu
        );
        stamp!(
            #[provider(manual)]
            Manual
        );

        #[jaxrs::path("/found")]
        struct Found;

        #[resource]
        impl Found {
            #[get]
            fn get(&self) {}
        }

        mod inner {
            use super::*;

            stamp!(
                #[provider]
                Alpha
            );
        }
    }

    mod api_v2 {
        use super::*;

        stamp!(
            #[provider]
            Outsider
        );
    }

    const API: &str = concat!(module_path!(), "::api");

    fn providers(app: &Application) -> Vec<String> {
        app.model()
            .providers()
            .map(|provider| provider.name())
            .collect()
    }

    #[tokio::test]
    async fn discovery_keeps_to_its_module_in_a_stable_order() {
        let app = Application::builder().discover(API).build().unwrap();
        assert_eq!(providers(&app), ["Zulu", "Alpha"]);
        let reply = get("/found").on(&app).await;
        assert_eq!(
            (reply.status, reply.header("x-stamp").as_str()),
            (204, "Alpha, Zulu")
        );
    }

    #[test]
    fn explicit_registration_always_works_and_the_providers_can_be_listed() {
        let builder = Application::builder()
            .provider::<api::Manual>()
            .provider::<api::Zulu>();
        let app = builder
            .discover(API)
            .provider::<api_v2::Outsider>()
            .build()
            .unwrap();
        assert_eq!(providers(&app), ["Manual", "Zulu", "Alpha", "Outsider"]);
        assert_eq!(
            app.model().providers().next().unwrap().to_string(),
            "Manual: ResponseFilter; priority 5000"
        );

        let error = Application::builder()
            .discover("never_linked")
            .build()
            .unwrap_err();
        assert!(
            error.to_string().contains("use that_crate as _;"),
            "{error}"
        );
    }
}
