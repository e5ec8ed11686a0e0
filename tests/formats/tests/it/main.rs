//! How JSON, XML, CBOR and forms read, write and refuse values.

mod cbor;
mod json;
mod model;
mod properties;
mod refusals;
mod support;
mod xml;
