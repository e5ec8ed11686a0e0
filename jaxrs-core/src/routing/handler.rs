//! What a route calls.

#![allow(missing_docs, missing_debug_implementations)]

use crate::resource::Instance;
use crate::util::BoxFuture;
use crate::{Error, RequestContext, Response, SubResource};

/// Extracts a function's arguments, calls it and converts its result.
pub enum Handler {
    Method(Box<dyn Invoke<Response>>),
    Locator(Box<dyn Invoke<SubResource>>),
}

/// A plain `fn` answers without a boxed future.
pub enum Call<'a, T> {
    Ready(Result<T, Error>),
    Pending(BoxFuture<'a, Result<T, Error>>),
}

pub trait Invoke<T>: Send + Sync {
    fn invoke<'a>(&'a self, this: &'a Instance, request: &'a mut RequestContext) -> Call<'a, T>;
}
