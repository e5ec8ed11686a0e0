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

/// The same resources, with no mapper and no global filter or interceptor. Most requests then take
/// jaxrs's short cuts.
pub fn builder_without_global_providers() -> ApplicationBuilder {
    let whole_modules = [
        "conditional",
        "entities",
        "locators",
        "matching",
        "methods",
        "negotiation",
        "params",
        "responses",
        "streaming",
        "uri_info",
    ];
    whole_modules
        .iter()
        .map(|module| format!("{}::{module}", module_path!()))
        .fold(Application::builder(), |builder, module| {
            builder.discover(&module)
        })
        .resource::<errors::Errors>()
        .resource::<filters::Filtered>()
        .resource::<filters::AuditedClass>()
        .resource::<interceptors::Intercepted>()
        .provider::<filters::Audit>()
        .provider::<filters::Both>()
        .provider::<filters::Login>()
        .provider::<filters::Envelope>()
        .provider::<interceptors::Outer>()
        .provider::<interceptors::Inner>()
        .provider::<interceptors::HexCoding>()
}
