//! The library, used through its public API.

mod signatures;
