//! What the generated link methods call.

use std::fmt::Display;
use std::sync::Arc;

use crate::link::{LinkPath, LinkTable, Linkable};
use crate::{Ref, Resource, SubResource};

#[diagnostic::on_unimplemented(
    message = "this link cannot take `{Self}` for a parameter of type `{T}`",
    label = "expected `{T}`, with an implementation of `Display`",
    note = "a link takes the type of the parameter that it fills, and writes it with `Display`"
)]
pub trait LinkValue<T> {
    fn text(&self) -> String;
}

#[diagnostic::do_not_recommend]
impl<T: Display> LinkValue<T> for T {
    fn text(&self) -> String {
        self.to_string()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Display> LinkValue<T> for &T {
    fn text(&self) -> String {
        self.to_string()
    }
}

#[diagnostic::do_not_recommend]
impl LinkValue<String> for &str {
    fn text(&self) -> String {
        (*self).to_owned()
    }
}

/// Names the resource inside a locator's return type. As a parameter rather than an associated
/// type, it is looked for only where a link is made, so a bad locator gives one error.
#[diagnostic::on_unimplemented(
    message = "no link leads through a locator that returns `{Self}`",
    label = "this locator returns no resource"
)]
pub trait Locates<R> {}

#[diagnostic::do_not_recommend]
impl<R: Resource> Locates<R> for R {}
#[diagnostic::do_not_recommend]
impl<R: Resource> Locates<R> for Arc<R> {}
#[diagnostic::do_not_recommend]
impl Locates<SubResource> for SubResource {}
#[diagnostic::do_not_recommend]
impl<R, T: Locates<R>> Locates<R> for Option<T> {}
#[diagnostic::do_not_recommend]
impl<R, T: Locates<R>, E> Locates<R> for Result<T, E> {}

/// A root's `uri` is the typed link that `#[jaxrs::path]` writes.
pub struct GeneratedUri;

/// The `#[resource] impl` has a function `uri`, to which the typed link gives way.
pub struct OwnUri;

pub fn follow<T: Linkable>(
    from: &LinkPath,
    table: &'static LinkTable,
    template: &str,
    values: &[(&str, String)],
) -> Ref<T> {
    Ref::from_path(from.follow(table, template, values))
}

pub fn with_query<T: Linkable>(
    link: &LinkPath,
    name: &str,
    value: &str,
    is_repeated: bool,
) -> Ref<T> {
    let link = if is_repeated {
        link.clone()
    } else {
        link.clone().without_query(name)
    };
    Ref::from_path(link.with_query(name, value))
}

pub fn with_matrix<T: Linkable>(
    link: &LinkPath,
    name: &str,
    value: &str,
    is_repeated: bool,
) -> Ref<T> {
    let link = if is_repeated {
        link.clone()
    } else {
        link.clone().without_matrix(name)
    };
    Ref::from_path(link.with_matrix(name, value))
}

/// Makes `$name<R>` a struct of link methods. `R` is the resource, and carries its generics.
#[doc(hidden)]
#[macro_export]
macro_rules! __links {
    ($name:ident) => {
        impl<R> $crate::glue::Links for $name<R> {
            fn from_path(path: $crate::glue::LinkPath) -> Self {
                Self(path, ::core::marker::PhantomData)
            }

            fn as_path(&self) -> &$crate::glue::LinkPath {
                &self.0
            }
        }

        impl<R> $crate::uri::Linkable for $name<R> {
            type Links = Self;
        }
    };
}
