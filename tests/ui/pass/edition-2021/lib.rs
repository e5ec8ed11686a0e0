//! The same cases in edition 2021, where Cargo.toml gives jaxrs another name.

// `cargo package --workspace` builds each package alone, and this one leans on its neighbour.
#![cfg(test)]
#![warn(clippy::pedantic, rust_2018_idioms, unused, unused_qualifications)]

use rest as framework;

#[rustfmt::skip] // It is laid out in the style of edition 2024.
#[path = "../edition-2024/cases/mod.rs"]
pub mod cases;
