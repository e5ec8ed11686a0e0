//! Builds an [`Application`] from what was registered, and checks it.
//!
//! `builder` collects resources, providers and settings. On `build()`, `providers` sorts the
//! providers by the traits that they implement, and `compile` turns each resource into its model
//! and routes. Mistakes are collected along the way, so that `build()` reports them all at once.
//! `warnings` finds what is legal but probably unintended.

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
    /// Returns a builder for an application. It starts with no resources, and with the built-in
    /// readers and writers.
    pub fn builder() -> ApplicationBuilder {
        ApplicationBuilder::default()
    }
}

impl RequestContext {
    /// Creates a context that belongs to no application, for calling a method or filter from a unit
    /// test. Fails if the request's URI cannot be normalised.
    ///
    /// ```
    /// use jaxrs::{RequestContext, http};
    ///
    /// let request = http::Request::get("/orders").header("x-tenant", "acme").body(())?;
    /// let context = RequestContext::new(request)?;
    /// assert_eq!(context.headers()["x-tenant"], "acme");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(request: http::Request<()>) -> Result<Self, HttpError> {
        static EMPTY: LazyLock<Application> =
            LazyLock::new(|| Application::builder().assemble(&mut Mistakes::default()));
        let head = request.into_parts().0;
        let mut cx = Self::arrived(EMPTY.clone(), head, Body::empty(), Arrival::default());
        cx.routing.normalize()?;
        Ok(cx)
    }
}
