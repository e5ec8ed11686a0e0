//! From a method's arguments to text and entities.

use std::fmt::Display;

use jaxrs_core::Entity;
use jaxrs_core::model::ParamSource;
use jaxrs_syntax::percent_decode_lossy;
use serde::Serialize;

use super::probe::Probe;

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the value of a path variable",
    label = "expected exactly one value, of a type that implements `Display`"
)]
pub trait Segment {
    fn text(&self) -> String;
}

#[diagnostic::do_not_recommend]
impl<T: Display + ?Sized> Segment for T {
    fn text(&self) -> String {
        self.to_string()
    }
}

pub fn segment<T: Segment>(value: &T) -> String {
    value.text()
}

/// The plain text of an `encoded` parameter's value.
pub fn decode(source: ParamSource, text: String) -> String {
    match source {
        ParamSource::Header | ParamSource::Cookie => text,
        ParamSource::Query | ParamSource::Form => percent_decode_lossy(&text, true).into(),
        _ => percent_decode_lossy(&text, false).into(),
    }
}

/// A request keeps its entity. With `O` apart, a missing `Clone` is one error and not two.
pub fn own<T: ToOwned<Owned = O> + ?Sized, O>(value: &T) -> O {
    value.to_owned()
}

fn texts(values: impl IntoIterator<Item: Display>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

impl<T: Display + ?Sized> Probe<T> {
    pub fn texts(&self, value: &T) -> Vec<String> {
        texts([value])
    }
}

impl<T: ?Sized> Probe<T, 1>
where
    for<'a> &'a T: IntoIterator<Item: Display>,
{
    pub fn texts(&self, values: &T) -> Vec<String> {
        texts(values)
    }
}

impl<T: ?Sized> Probe<Option<&T>, 2>
where
    for<'a> &'a T: IntoIterator<Item: Display>,
{
    pub fn texts(&self, values: &Option<&T>) -> Vec<String> {
        values.map(texts).unwrap_or_default()
    }
}

impl<T> Probe<Option<T>, 3>
where
    for<'a> &'a T: IntoIterator<Item: Display>,
{
    pub fn texts(&self, values: &Option<T>) -> Vec<String> {
        values.as_ref().map(texts).unwrap_or_default()
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent as a parameter",
    label = "this type has no text",
    note = "a parameter implements `Display`, or is an `Option` or a collection of such values"
)]
pub trait HasText {}

impl<T: ?Sized> Probe<T, 4> {
    pub fn texts(&self, _: &T) -> Vec<String>
    where
        T: HasText,
    {
        Vec::new()
    }
}

impl<T: Into<Entity>> Probe<T> {
    pub fn entity(&self, value: T) -> Entity {
        value.into()
    }
}

impl<T: Serialize + Send + Sync + 'static> Probe<T, 1> {
    pub fn entity(&self, value: T) -> Entity {
        Entity::serde(value)
    }
}

impl<T> Probe<T, 2> {
    pub fn entity(&self, value: T) -> Entity
    where
        T: Send + Sync + 'static,
    {
        Entity::custom(value)
    }
}
