//! Values that are made for one request, and the state that lasts until that request has ended.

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

/// A value that is made for a request. Only `#[jaxrs::request_scoped]`, on its `impl`, implements
/// this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a request-scoped value",
    label = "it has no `#[jaxrs::request_scoped] impl`",
    note = "write `#[jaxrs::request_scoped] impl {Self} {{ fn create(..) -> Self {{ .. }} }}`",
    note = "no other `#[context]` argument can be `&mut`, or be lent to a `#[blocking]` method"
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
