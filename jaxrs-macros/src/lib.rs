//! The attribute macros of jaxrs.
