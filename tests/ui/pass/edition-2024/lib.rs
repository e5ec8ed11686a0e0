//! What must compile without a warning, in edition 2024.

#![warn(clippy::pedantic, rust_2018_idioms, unused, unused_qualifications)]

pub use jaxrs as framework;

pub mod cases;
