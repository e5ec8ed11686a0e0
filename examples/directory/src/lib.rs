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

/// What differs from one installation to the next.
#[derive(Default)]
#[expect(missing_debug_implementations, reason = "it holds a secret")]
pub struct Settings {
    /// The bearer token that may delete. Without one, nobody may.
    pub admin_token: Option<String>,
    /// Whether a proxy stands in front, and sets the headers that say where links should point.
    pub trusts_forwarded_headers: bool,
}

/// The application as it is served.
pub fn application(db: Db, settings: Settings) -> Result<Application, BuildError> {
    builder(db, settings).build()
}

/// Puts the resources and providers together. A test can add to them.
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
