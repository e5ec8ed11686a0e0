//! What the generated link methods call.

use std::fmt::Display;
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::Arc;

use serde::Serialize;

use crate::link::{LinkPath, LinkTable, Linkable};
use crate::param::{joined, list_item, serde_text};
use crate::{Ref, Resource, SubResource};

/// A parameter value as text, or the reason why it cannot be written so that it parses back.
type Text = Result<String, String>;

/// `<Parsing<T>>::BY_SERDE` is true if `T` lacks `FromStr`. For a `T` that has it, the inherent
/// constant shadows the one from [`BySerde`].
pub struct Parsing<T>(PhantomData<T>);

impl<T: FromStr> Parsing<T> {
    pub const BY_SERDE: bool = false;
}

pub trait BySerde {
    const BY_SERDE: bool = true;
}

impl<T> BySerde for Parsing<T> {}

#[diagnostic::on_unimplemented(
    message = "this link cannot take `{Self}` for a parameter of type `{T}`",
    label = "expected `{T}`, with an implementation of `Display`, or of `Serialize` if it has no `FromStr`",
    note = "a link's argument has the type of the parameter that it fills, and must be written in \
            the form that the server parses"
)]
pub trait LinkValue<T, const BY_SERDE: bool = false> {
    fn text(&self) -> Text;
}

#[diagnostic::do_not_recommend]
impl<T: Display> LinkValue<T> for T {
    fn text(&self) -> Text {
        Ok(self.to_string())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Display> LinkValue<T> for &T {
    fn text(&self) -> Text {
        Ok(self.to_string())
    }
}

#[diagnostic::do_not_recommend]
impl LinkValue<String> for &str {
    fn text(&self) -> Text {
        Ok((*self).to_owned())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Serialize> LinkValue<T, true> for T {
    fn text(&self) -> Text {
        serde_text(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Serialize> LinkValue<T, true> for &T {
    fn text(&self) -> Text {
        serde_text(self)
    }
}

/// The text of a path variable that holds a list.
pub fn separated(items: impl Iterator<Item = Text>, separator: char) -> Text {
    joined(items.collect::<Result<_, _>>()?, separator)
}

/// Names the resource `R` inside a locator's return type.
///
/// `R` is a parameter, not an associated type, so that the compiler looks for it only where a link
/// is made. A bad locator then gives only one error.
#[diagnostic::on_unimplemented(
    message = "a link cannot go through a locator that returns `{Self}`",
    label = "this locator does not return a resource"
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

/// Marks a root whose `uri` function is the typed link that `#[jaxrs::path]` generates.
pub struct GeneratedUri;

/// Marks a root whose `#[resource] impl` has its own `uri` function, which replaces the generated
/// one.
pub struct OwnUri;

pub fn follow<T: Linkable>(
    from: &LinkPath,
    table: &'static LinkTable,
    template: &str,
    values: &[(&str, Text)],
) -> Ref<T> {
    Ref::from_path(from.follow(table, template, values))
}

/// What a link's setter does with the values that its parameter already has.
pub enum Setting {
    Replace,
    Repeat,
    Join(char),
}

pub fn with_query<T: Linkable>(
    link: &LinkPath,
    name: &str,
    text: Text,
    setting: Setting,
) -> Ref<T> {
    let with = |text: String| match setting {
        Setting::Replace => Ok(link.clone().without_query(name).with_query(name, &text)),
        Setting::Repeat => Ok(link.clone().with_query(name, &text)),
        Setting::Join(by) => Ok(link
            .clone()
            .with_query_item(name, &list_item(text, by)?, by)),
    };
    Ref::from_path(
        text.and_then(with)
            .unwrap_or_else(|cause| link.clone().failed(cause)),
    )
}

pub fn with_matrix<T: Linkable>(
    link: &LinkPath,
    name: &str,
    text: Text,
    setting: Setting,
) -> Ref<T> {
    let with = |text: String| match setting {
        Setting::Replace => Ok(link.clone().without_matrix(name).with_matrix(name, &text)),
        Setting::Repeat => Ok(link.clone().with_matrix(name, &text)),
        Setting::Join(by) => Ok(link
            .clone()
            .with_matrix_item(name, &list_item(text, by)?, by)),
    };
    Ref::from_path(
        text.and_then(with)
            .unwrap_or_else(|cause| link.clone().failed(cause)),
    )
}

/// Implements the link traits for `$name<R>`, a generated struct of link methods. `R` is the
/// resource, and carries its generics.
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

            fn into_path(self) -> $crate::glue::LinkPath {
                self.0
            }
        }

        impl<R> $crate::uri::Linkable for $name<R> {
            type Links = Self;
        }
    };
}
