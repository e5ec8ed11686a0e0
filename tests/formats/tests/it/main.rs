//! How JSON, XML and CBOR read, write and refuse values.

mod json;
mod refusals;
mod support;
