//! The library through its public API, by topic.

mod application;
mod build_errors;
mod departures;
mod entities;
mod error_bindings;
mod error_format;
mod errors;
mod features;
mod filters;
mod form_values;
mod forms;
mod header_parameters;
mod header_values;
#[cfg(feature = "axum-08")]
mod links;
mod markdown;
mod media_types;
mod method_interceptors;
#[cfg(feature = "axum-08")]
mod mounting;
mod negotiation;
mod numbers;
mod parameter_rules;
mod parameters;
mod principal;
mod request_details;
mod response_filters;
mod responses;
mod route_rules;
mod routing_context;
mod scoped;
mod scoped_faults;
mod serde_parameters;
mod signatures;
mod statuses;
mod support;
mod timeouts;
mod workers;
