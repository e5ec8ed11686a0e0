//! From registrations to a checked application.

mod builder;
mod check;
mod compile;
pub(crate) mod discover;
mod error_formats;
mod feature;
mod media_types;
mod name_bindings;
mod providers;
#[cfg(test)]
mod random_models;
mod replace;
mod route_rules;
pub(crate) mod warnings;

use std::sync::LazyLock;

pub use builder::ApplicationBuilder;
pub use feature::Feature;

use crate::application::Mistakes;
use crate::body::Body;
use crate::context::arrival::Arrival;
use crate::{Application, HttpError, RequestContext};

impl Application {
    /// Starts an application with no resources, and the built-in readers and writers.
    pub fn builder() -> ApplicationBuilder {
        ApplicationBuilder::default()
    }
}

impl RequestContext {
    /// A context outside any application, for calling a method or filter from a unit test.
    pub fn new(request: http::Request<()>) -> Result<Self, HttpError> {
        static EMPTY: LazyLock<Application> =
            LazyLock::new(|| Application::builder().assemble(&mut Mistakes::default()));
        let head = request.into_parts().0;
        let mut cx = Self::arrived(EMPTY.clone(), head, Body::empty(), Arrival::default());
        cx.routing.normalize()?;
        Ok(cx)
    }
}
