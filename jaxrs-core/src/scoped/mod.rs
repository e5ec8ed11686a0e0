//! Request-scoped values, and the other state that lasts until a request ends.

#![allow(missing_docs)]

mod creator;
mod lease;
mod life;
mod outcome;

pub use creator::{Create, Finish};
pub(crate) use creator::{Creator, Creators, Needs, Replacement, ValueFailed};
pub use lease::{Lease, Scoped, Stored};
pub(crate) use life::{Life, OwnLife};
pub use outcome::Outcome;

use crate::application::Binder;
use crate::model::SourceLocation;

/// A value that is created on first use, at most once per request, such as a tenant or a database
/// transaction. Implement it by putting `#[jaxrs::request_scoped]` on an `impl` that has a `create`
/// function, never by hand.
///
/// ```
/// use jaxrs::prelude::*;
///
/// struct Tenant(String);
///
/// #[jaxrs::request_scoped]
/// impl Tenant {
///     fn create(#[header_param("X-Tenant")] name: String) -> Self {
///         Self(name)
///     }
/// }
///
/// #[jaxrs::path("/orders")]
/// struct Orders;
///
/// #[resource]
/// impl Orders {
///     #[get]
///     fn list(&self, #[context] tenant: &Tenant) -> String {
///         format!("the orders of {}", tenant.0)
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a request-scoped value",
    label = "it has no `#[jaxrs::request_scoped] impl`",
    note = "write `#[jaxrs::request_scoped] impl {Self} {{ fn create(..) -> Self {{ .. }} }}`",
    note = "only a request-scoped `#[context]` value can be taken as `&mut`, or borrowed by a \
            `#[blocking]` method"
)]
pub trait RequestScoped: Sized + Send + 'static {
    #[doc(hidden)]
    const LOCATION: SourceLocation;

    #[doc(hidden)]
    fn __store(self) -> Stored;

    #[doc(hidden)]
    fn __create(binder: &mut Binder<'_>) -> Create;

    #[doc(hidden)]
    fn __finish() -> Option<Finish>;
}
