//! The same cases in edition 2021, where Cargo.toml gives jaxrs another name.

#![cfg(feature = "cases")]
#![warn(clippy::pedantic, rust_2018_idioms, unused, unused_qualifications)]

use rest as framework;

#[rustfmt::skip] // It is laid out in the style of edition 2024.
#[path = "../edition-2024/cases/mod.rs"]
pub mod cases;
