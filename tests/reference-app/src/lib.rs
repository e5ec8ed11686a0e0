//! The application that the conformance cases talk to; one module for each group of cases.

mod conditional;
mod entities;
mod errors;
mod filters;
mod interceptors;
mod java;
mod locators;
mod matching;
mod methods;
mod negotiation;
mod params;
mod print;
mod responses;
mod streaming;
mod uri_info;

use jaxrs::{Application, ApplicationBuilder};

/// A builder that holds all of the application's resources and providers.
pub fn builder() -> ApplicationBuilder {
    Application::builder().discover(module_path!())
}
