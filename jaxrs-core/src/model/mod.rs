//! A description of an application's resources, methods, parameters and providers.
//!
//! `build()` makes the model from what the macros declared. Get it from
//! [`Application::model`](crate::Application::model), for example to list the routes, check them in
//! a test, or generate documentation.
//!
//! ```
//! use jaxrs::prelude::*;
//!
//! #[jaxrs::path("/users")]
//! struct Users;
//!
//! #[resource]
//! impl Users {
//!     /// Finds a user.
//!     #[get("{id}")]
//!     fn find(&self, #[path_param] id: u64) -> String {
//!         format!("user {id}")
//!     }
//! }
//!
//! let app = Application::builder().resource::<Users>().build()?;
//! let method = &app.model().roots().next().unwrap().methods()[0];
//! assert_eq!(method.docs(), "Finds a user.");
//! assert_eq!(method.parameters()[0].name(), "id");
//! assert_eq!(app.model().to_string(), "GET  /users/{id}  Users::find  -> text/plain\n");
//! # Ok::<(), jaxrs::BuildError>(())
//! ```

mod annotations;
mod application;
mod callers;
mod demands;
mod method;
pub(crate) mod parameter;
mod provider;
mod resource;
mod types;

pub use annotations::Annotations;
pub use application::{ApplicationModel, RouteModel};
pub use callers::Callers;
pub(crate) use demands::{Demands, ScopedModel};
pub use method::{Access, EntityKind, EntityModel, MethodModel, ReturnKind, ReturnModel};
pub use parameter::{ParamModel, ParamSource};
pub(crate) use provider::DEFAULT_PRIORITY;
pub use provider::ProviderModel;
pub use resource::ResourceModel;
pub(crate) use resource::clean_docs;
pub use types::{SourceLocation, TypeModel};
