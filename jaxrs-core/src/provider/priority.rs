//! The usual priorities. Lower numbers run first, except among response filters, where they run
//! last; equal ones run in the order of registration, reversed for response filters.

/// For filters that check credentials. Only an
/// [`Authenticator`](crate::security::Authenticator) can name the caller for `#[roles_allowed]`.
pub const AUTHENTICATION: i32 = 1000;
/// For filters that decide what the caller may do.
pub const AUTHORIZATION: i32 = 2000;
/// For filters that add or change headers.
pub const HEADER_DECORATOR: i32 = 3000;
/// For interceptors that encode or decode a body.
pub const ENTITY_CODER: i32 = 4000;
/// The default, 5000.
pub const USER: i32 = crate::model::DEFAULT_PRIORITY;
