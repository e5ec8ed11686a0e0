//! The library through its public API, by topic.
