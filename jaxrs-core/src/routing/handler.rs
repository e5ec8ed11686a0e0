//! The type-erased function behind a route. The macros generate one for each method and locator.

#![allow(missing_docs, missing_debug_implementations)]

use http::StatusCode;

use crate::resource::Instance;
use crate::util::BoxFuture;
use crate::{Error, HttpError, RequestContext, Response, SubResource};

/// Extracts a function's arguments, calls it and converts its result.
pub enum Handler {
    Method(Box<dyn Invoke<Response>>),
    Locator(Box<dyn Invoke<SubResource>>),
}

/// The result of calling a handler. A plain `fn` is `Ready` at once, and needs no boxed future.
pub enum Call<'a, T> {
    Ready(Result<T, Error>),
    Pending(BoxFuture<'a, Result<T, Error>>),
}

pub trait Invoke<T>: Send + Sync {
    fn invoke<'a>(&'a self, this: &'a Instance, request: &'a mut RequestContext) -> Call<'a, T>;
}

impl Handler {
    /// A handler of the same kind that answers 501.
    pub(crate) fn unimplemented(&self) -> Self {
        match self {
            Self::Method(_) => Self::Method(Box::new(NotImplemented)),
            Self::Locator(_) => Self::Locator(Box::new(NotImplemented)),
        }
    }
}

struct NotImplemented;

impl<T> Invoke<T> for NotImplemented {
    fn invoke<'a>(&'a self, _: &'a Instance, _: &'a mut RequestContext) -> Call<'a, T> {
        let error = HttpError::new(
            StatusCode::NOT_IMPLEMENTED,
            "this API has no implementation",
        );
        Call::Ready(Err(error.into()))
    }
}
