//! Serves a jaxrs application through tower, axum and hyper.
