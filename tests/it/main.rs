//! The library through its public API, by topic.

mod application;
mod build_errors;
mod entities;
mod error_bindings;
mod error_format;
mod errors;
mod filters;
mod form_values;
mod forms;
mod header_parameters;
#[cfg(feature = "axum-08")]
mod links;
#[cfg(feature = "axum-08")]
mod mounting;
mod numbers;
mod parameters;
mod responses;
mod routing_context;
mod signatures;
mod support;
mod workers;
