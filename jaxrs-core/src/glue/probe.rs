//! Lets generated code choose what to do by the traits that a concrete type implements. The
//! technique is known as autoderef specialisation.
//!
//! Several ranks of [`Probe`] define a method of the same name, each under its own bounds. Each
//! rank dereferences to the next, so a call resolves to the first rank whose bounds hold. For
//! example, `probe::<T>().parser()` uses `FromStr` if `T` has it, and otherwise `Deserialize`.
//!
//! The last rank puts its bounds on the method instead of the `impl`. A type that fits no rank then
//! gets one clear compile error.

use std::marker::PhantomData;
use std::ops::Deref;

use crate::model::TypeModel;

pub struct Probe<T: ?Sized, const RANK: u8 = 0>(PhantomData<fn(&T)>);

macro_rules! ranks {
    ($($rank:literal => $next:literal),*) => {$(
        impl<T: ?Sized> Deref for Probe<T, $rank> {
            type Target = Probe<T, $next>;

            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
    )*};
}

ranks!(0 => 1, 1 => 2, 2 => 3, 3 => 4, 4 => 5, 5 => 6, 6 => 7, 7 => 8);

pub fn probe<T: ?Sized>() -> Probe<T> {
    Probe(PhantomData)
}

/// Probes the return type of `call`, which may be impossible to name. `call` is never run.
pub fn probe_return<T>(_call: impl FnOnce() -> T) -> Probe<T> {
    probe()
}

/// Like [`probe_return`], for an `async fn`.
pub fn probe_future<F: Future>(_call: impl FnOnce() -> F) -> Probe<F::Output> {
    probe()
}

/// An argument for a call that is never run.
pub fn never<T>() -> T {
    unreachable!("a call that only lends its type was run")
}

#[cfg(feature = "openapi")]
mod schemas {
    use futures_core::Stream;
    use schemars::{JsonSchema, SchemaGenerator};

    use super::Probe;
    use crate::glue::writable::StreamItem;
    use crate::model::TypeModel;

    fn with_schema<T: 'static, Like: JsonSchema>() -> TypeModel {
        let mut model = TypeModel::of::<T>();
        model.schema = Some(SchemaGenerator::subschema_for::<Like>);
        model
    }

    impl<T: JsonSchema + 'static> Probe<T> {
        pub fn describe(&self) -> TypeModel {
            with_schema::<T, T>()
        }
    }

    // A stream of text or bytes is not a JSON array, so it gets no schema.
    impl<S: Stream<Item: StreamItem> + 'static> Probe<S, 1> {
        pub fn describe(&self) -> TypeModel {
            TypeModel::of::<S>()
        }
    }

    impl<S: Stream<Item = Result<T, E>> + 'static, T: JsonSchema, E> Probe<S, 2> {
        pub fn describe(&self) -> TypeModel {
            with_schema::<S, Vec<T>>()
        }
    }

    impl<S: Stream<Item: JsonSchema> + 'static> Probe<S, 3> {
        pub fn describe(&self) -> TypeModel {
            with_schema::<S, Vec<S::Item>>()
        }
    }
}

impl<T: 'static> Probe<T, 4> {
    pub fn describe(&self) -> TypeModel {
        TypeModel::of::<T>()
    }
}
