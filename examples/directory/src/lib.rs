//! A directory of users and departments, kept in SQLite. Start reading at `users.rs`.

mod admin;
mod cors;
mod csv;
mod db;
mod departments;
mod error;
mod events;
mod name;
mod page;
mod users;
mod version;

use jaxrs::openapi::{DocsPage, OpenApi};
use jaxrs::provider::Xml;
use jaxrs::{Application, ApplicationBuilder, BuildError};

pub use crate::cors::with_cors;
pub use crate::db::Db;

/// The settings that differ from one deployment to another.
#[derive(Default)]
#[expect(missing_debug_implementations, reason = "it holds a secret")]
pub struct Settings {
    /// The bearer token that allows deletions. If it is `None`, nobody can delete.
    pub admin_token: Option<String>,
    /// Whether to build links from the forwarded headers. Turn this on only behind a proxy that
    /// sets them.
    pub trusts_forwarded_headers: bool,
}

/// Builds the application that `main` serves.
pub fn application(db: Db, settings: Settings) -> Result<Application, BuildError> {
    builder(db, settings).build()
}

/// Registers the resources and providers. It returns the builder so that a test can add its own.
pub fn builder(db: Db, settings: Settings) -> ApplicationBuilder {
    let api = OpenApi::new("Directory", "1.0")
        .description("Users, and the departments that they belong to.");
    Application::builder()
        .bind(db)
        .resource::<users::Users>()
        .resource::<departments::Departments>()
        .resource::<events::Events>()
        .resource_instance(api)
        .resource::<DocsPage>()
        .provider::<Xml>()
        .provider::<csv::UsersCsv>()
        .provider_instance(admin::AdminToken::new(settings.admin_token))
        .bad_query_is_bad_request(true)
        .trust_forwarded_headers(settings.trusts_forwarded_headers)
}
