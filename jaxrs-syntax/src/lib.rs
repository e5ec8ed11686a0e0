//! URI templates, percent-encoding and media types for jaxrs.
