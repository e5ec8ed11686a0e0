use std::sync::Arc;

use jaxrs::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone)]
struct Db;
#[derive(Clone, Serialize, Deserialize)]
struct User {
    id: u64,
}
#[derive(Debug, thiserror::Error, ErrorResponse)]
enum DbError {
    #[error("gone")]
    #[status(GONE, title = "x")]
    Gone,
}
#[derive(BeanParam)]
struct Paging {
    #[query_param(default = 1)]
    page: u32,
}

#[jaxrs::path("/users/{org}")]
struct Users<S> {
    #[inject]
    db: S,
    #[path_param]
    org: String,
    n: u8,
}

#[produces("application/json")]
#[resource]
impl<S: Clone> Users<S> {
    #[get]
    async fn list(
        &self,
        /** docs */
        #[query_param(default = 20)]
        limit: u32,
        #[bean_param] p: Paging,
        #[inject] db: &Db,
        #[header_param] user_agent: Option<&str>,
    ) -> Result<Vec<User>, DbError> {
        Err(DbError::Gone)
    }
    #[post]
    async fn create(&self, new: User) -> Result<Response<User>, DbError> {
        Ok(Response::created(Self::uri("a").user(7).trail()).entity(new))
    }
    #[path(r"{id: \d+}")]
    async fn user(&self, #[path_param] id: u64) -> Result<Option<UserResource>, DbError> {
        Ok(Some(UserResource))
    }
}
struct UserResource;
#[resource]
impl UserResource {
    #[get("trail")]
    fn trail(&self, #[context] uri: &dyn UriInfo, #[path_param] id: u64) -> String {
        uri.matched_uris().join(" < ")
    }
    #[get("s")]
    fn s(&self, #[query_param] r#type: &str) -> impl futures_util::Stream<Item = String> {
        futures_util::stream::iter([r#type.to_owned()])
    }
    #[post("b")]
    #[blocking]
    fn b(&self, #[context] h: jaxrs::http::HeaderMap, body: &str) -> &str {
        "x"
    }
    #[post("ax")]
    async fn ax(
        self: Arc<Self>,
        #[context] axum::extract::State(db): axum::extract::State<Db>,
        #[context] e: axum::Extension<u8>,
        axum::Json(u): axum::Json<User>,
    ) -> Result<impl axum::response::IntoResponse, (StatusCode, String)> {
        Ok(axum::Json(u))
    }
    #[path("me")]
    fn me(&self) -> Self {
        Self
    }
    #[get("any")]
    fn any() -> anyhow::Result<()> {
        Ok(())
    }
}
#[test]
fn works() {
    let app = Application::builder()
        .bind(Db)
        .resource::<Users<Db>>()
        .build()
        .unwrap();
    println!("{}", app.model());
    println!(
        "{:?} {:?}",
        Users::<Db>::uri("o").user(7).me().s().r#type("a b"),
        Users::<Db>::uri("o").list().limit(3)
    );
    let _: axum::Router = axum::Router::new().mount("/", app);
}
