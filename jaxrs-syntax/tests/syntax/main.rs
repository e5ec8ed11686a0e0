//! Tests of the public API, in one binary.

mod media;
mod pattern;
mod properties;
mod uri;
mod vectors;
