//! Conventional priorities for providers.
//!
//! Providers with lower numbers run first, and providers with equal numbers run in the order of
//! registration. For response filters, the whole order is reversed.

/// For filters that check credentials. A filter cannot set the caller that `#[roles_allowed]`
/// checks; use an [`Authenticator`](crate::security::Authenticator) for that.
pub const AUTHENTICATION: i32 = 1000;
/// For filters that decide what the caller may do.
pub const AUTHORIZATION: i32 = 2000;
/// For filters that add or change headers.
pub const HEADER_DECORATOR: i32 = 3000;
/// For interceptors that encode or decode a body.
pub const ENTITY_CODER: i32 = 4000;
/// The default, 5000.
pub const USER: i32 = crate::model::DEFAULT_PRIORITY;
