//! Converts the arguments of a generated client method to parameter text and entities.

use std::fmt::Display;

use jaxrs_core::model::ParamSource;
use jaxrs_core::{Entity, spi};
use jaxrs_syntax::percent_decode_lossy;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::probe::Probe;

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the value of a path variable",
    label = "expected exactly one value, of a type that implements `Display`"
)]
pub trait Segment {}

/// The values of a parameter as text, or the reason why it cannot be sent.
pub(super) type Texts = Result<Vec<String>, String>;

impl<T: Display + ?Sized> Probe<T> {
    pub fn segment(&self, value: &T) -> Texts {
        texts([value])
    }
}

/// Ranks 1 and 2 catch an `Option` and a collection, which may not hold exactly one value, and make
/// them a compile error. Otherwise rank 3 would accept them as serde types.
impl<T> Probe<Option<T>, 1> {
    pub fn segment(&self, _: &Option<T>) -> Texts
    where
        Option<T>: Segment,
    {
        Ok(Vec::new())
    }
}

impl<T: ?Sized> Probe<T, 2>
where
    for<'a> &'a T: IntoIterator,
{
    pub fn segment(&self, _: &T) -> Texts
    where
        T: Segment,
    {
        Ok(Vec::new())
    }
}

impl<T: Serialize + DeserializeOwned> Probe<T, 3> {
    pub fn segment(&self, value: &T) -> Texts {
        spi::serde_texts(value)
    }
}

impl<T: ?Sized> Probe<T, 4> {
    pub fn segment(&self, _: &T) -> Texts
    where
        T: Segment,
    {
        Ok(Vec::new())
    }
}

/// Joins the values with `separator` into a single text. An empty list stays empty.
pub fn separated(source: ParamSource, texts: Texts, separator: char) -> Texts {
    let texts = texts?;
    if source == ParamSource::Header && texts.iter().any(|text| text.trim_ascii() != text) {
        return Err("a value in a header's list would lose the spaces around it".to_owned());
    }
    match texts.is_empty() {
        true => Ok(texts),
        false => Ok(vec![spi::joined(texts, separator)?]),
    }
}

/// Decodes the values of a parameter that is marked `encoded`, since the target encodes them again.
pub fn decode(source: ParamSource, texts: Texts) -> Texts {
    let decode = |text: String| match source {
        ParamSource::Header | ParamSource::Cookie => text,
        ParamSource::Query | ParamSource::Form => percent_decode_lossy(&text, true).into(),
        _ => percent_decode_lossy(&text, false).into(),
    };
    Ok(texts?.into_iter().map(decode).collect())
}

/// Clones a borrowed entity, because a request must own it. `O` is a separate type parameter so
/// that a missing `Clone` gives one compile error instead of two.
pub fn own<T: ToOwned<Owned = O> + ?Sized, O>(value: &T) -> O {
    value.to_owned()
}

fn texts(values: impl IntoIterator<Item: Display>) -> Texts {
    Ok(values.into_iter().map(|value| value.to_string()).collect())
}

impl<T: Display + ?Sized> Probe<T> {
    pub fn texts(&self, value: &T) -> Texts {
        texts([value])
    }
}

impl<T: ?Sized> Probe<T, 1>
where
    for<'a> &'a T: IntoIterator<Item: Display>,
{
    pub fn texts(&self, values: &T) -> Texts {
        texts(values)
    }
}

impl<T: ?Sized> Probe<Option<&T>, 2>
where
    for<'a> &'a T: IntoIterator<Item: Display>,
{
    pub fn texts(&self, values: &Option<&T>) -> Texts {
        values.map_or(Ok(Vec::new()), texts)
    }
}

impl<T> Probe<Option<T>, 3>
where
    for<'a> &'a T: IntoIterator<Item: Display>,
{
    pub fn texts(&self, values: &Option<T>) -> Texts {
        values.as_ref().map_or(Ok(Vec::new()), texts)
    }
}

impl<T: Serialize + DeserializeOwned> Probe<T, 4> {
    pub fn texts(&self, value: &T) -> Texts {
        spi::serde_texts(value)
    }
}

impl<T: Serialize + DeserializeOwned> Probe<[T], 5> {
    pub fn texts(&self, values: &[T]) -> Texts {
        spi::serde_texts(values)
    }
}

impl<T: Serialize + DeserializeOwned> Probe<Option<&[T]>, 5> {
    pub fn texts(&self, values: &Option<&[T]>) -> Texts {
        spi::serde_texts(values)
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent as a parameter",
    label = "the client cannot write this type as text",
    note = "implement `Display` for it, or both `Serialize` and `Deserialize`; an `Option` or a \
            collection of such values works too"
)]
pub trait HasText {}

impl<T: ?Sized> Probe<T, 6> {
    pub fn texts(&self, _: &T) -> Texts
    where
        T: HasText,
    {
        Ok(Vec::new())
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
