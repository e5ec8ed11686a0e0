//! What a resource method can look like, and what else can be written on it.

use std::sync::Arc;

use jaxrs::prelude::*;

use crate::support::{get, post};

#[jaxrs::path("/")]
struct Shapes {
    #[inject]
    name: String,
}

#[resource]
impl Shapes {
    #[get("none")]
    fn without_receiver() -> &'static str {
        "no receiver"
    }

    #[get("shared")]
    async fn shared(self: Arc<Self>) -> String {
        tokio::spawn(async move { self.name.clone() })
            .await
            .unwrap()
    }

    #[get("lent")]
    fn lent(&self) -> &str {
        &self.name
    }

    #[get("injected")]
    fn injected(&self, #[inject] lent: &String, #[inject] owned: String) -> String {
        format!("{lent} {owned}")
    }

    #[post("pattern")]
    fn pattern(&self, #[query_param("by")] mut factor: u32, (x, y): (u32, u32)) -> u32 {
        factor *= x + y;
        factor
    }

    #[get("raw/{type}")]
    fn r#match(&self, #[path_param] r#type: &str, #[query_param] r#in: &str) -> String {
        format!("{type} in {in}")
    }

    #[cfg(any())]
    #[get("absent")]
    fn absent(&self, #[query_param] nothing: NoSuchType) {}

    #[cfg(any())]
    #[get("variant")]
    fn variant(&self) -> &'static str {
        "left out"
    }

    #[cfg(not(any()))]
    #[get("variant")]
    fn variant(&self) -> &'static str {
        "compiled"
    }

    /// Names its span.
    ///
    /// It has two paragraphs.
    #[get("traced")]
    #[tracing::instrument(name = "own span", skip(self))]
    async fn traced(&self, #[query_param] id: u32) -> String {
        let metadata = tracing::Span::current().metadata().unwrap();
        format!("{} {}", metadata.name(), metadata.fields())
    }
}

fn shapes() -> Application {
    let builder = Application::builder().bind("Ada".to_owned());
    builder.resource::<Shapes>().build().unwrap()
}

#[tokio::test]
async fn a_method_takes_any_shared_receiver_or_none() {
    let app = shapes();
    assert_eq!(get("/none").on(&app).await.ok(), "no receiver");
    assert_eq!(get("/shared").on(&app).await.ok(), "Ada");
    assert_eq!(get("/lent").on(&app).await.ok(), "Ada");
}

#[tokio::test]
async fn an_argument_can_be_a_reference_or_a_pattern() {
    let app = shapes();
    assert_eq!(get("/injected").on(&app).await.ok(), "Ada Ada");
    let sum = post("/pattern?by=2", "application/json", "[3, 4]");
    assert_eq!(sum.on(&app).await.ok(), "14");
}

#[tokio::test]
async fn a_raw_identifier_stands_for_its_bare_name() {
    let link = Shapes::uri().r#match("cat").r#in("hat").to_uri().unwrap();
    assert_eq!(link.as_str(), "/raw/cat?in=hat");
    assert_eq!(get(link.as_str()).on(&shapes()).await.ok(), "cat in hat");
    assert!(shapes().model().to_string().contains("Shapes::match"));
}

#[tokio::test]
async fn a_method_under_a_false_cfg_has_no_route() {
    let app = shapes();
    assert_eq!(get("/absent").on(&app).await.status, 404);
    assert_eq!(get("/variant").on(&app).await.ok(), "compiled");
}

#[tokio::test]
async fn doc_comments_and_instrument_pass_through() {
    let _guard = tracing::subscriber::set_default(tracing_subscriber::registry());
    let app = shapes();
    assert_eq!(get("/traced?id=7").on(&app).await.ok(), "own span {id}");
    let routes = app.model().routes();
    let traced = routes.iter().find(|route| route.path() == "/traced");
    assert_eq!(
        traced.unwrap().method().docs(),
        "Names its span.\n\nIt has two paragraphs."
    );
}

#[tokio::test]
async fn a_generic_resource_keeps_its_bounds_and_its_where_clause() {
    trait Store {
        fn count(&self) -> usize;
    }

    impl Store for Vec<u8> {
        fn count(&self) -> usize {
            self.len()
        }
    }

    #[jaxrs::path("/users/{group}")]
    struct Users<S: Store, Unit> {
        #[inject]
        store: S,
        #[inject]
        unit: Unit,
    }

    #[resource]
    impl<S: Store, Unit> Users<S, Unit>
    where
        Unit: std::fmt::Display,
    {
        #[get]
        async fn count(&self, #[path_param] group: &str) -> jaxrs::Result<String> {
            let link = Self::uri(group).to_uri()?;
            Ok(format!("{} {} at {link}", self.store.count(), self.unit))
        }
    }

    let builder = Application::builder().bind(vec![1_u8, 2]).bind("users");
    let app = builder.resource::<Users<Vec<u8>, &str>>().build().unwrap();
    assert_eq!(get("/users/a").on(&app).await.ok(), "2 users at /users/a");
}

#[tokio::test]
async fn a_root_keeps_its_own_method_named_uri() {
    #[jaxrs::path("/own")]
    struct Own;

    #[resource]
    impl Own {
        #[get]
        fn uri(&self, #[context] uri: &dyn UriInfo) -> String {
            uri.matched_uris().join(" ")
        }
    }

    let app = Application::builder().resource::<Own>().build().unwrap();
    assert_eq!(get("/own").on(&app).await.ok(), "own");
}
