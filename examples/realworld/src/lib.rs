//! Conduit, the blogging API of the RealWorld project. Start reading at `users.rs`.

mod articles;
mod auth;
mod comments;
mod db;
mod error;
mod fields;
mod listing;
mod profiles;
mod users;

use jaxrs::openapi::{DocsPage, OpenApi};
use jaxrs::{Application, ApplicationBuilder};

pub use crate::db::Db;

/// Puts the application together. A test can add to the builder.
pub async fn application(db: Db) -> anyhow::Result<ApplicationBuilder> {
    Ok(Application::builder()
        .bind(auth::Tokens::load(&db).await?)
        .bind(db)
        .discover(module_path!())
        .resource_instance(OpenApi::new("Conduit", "1.0"))
        .resource::<DocsPage>()
        .bad_query_is_bad_request(true))
}
