use std::convert::identity;
use std::fmt::Display;
use std::str::FromStr;

use jaxrs_syntax::PathSegment;
use serde::de::DeserializeOwned;

use crate::glue::{Probe, Readable};
#[cfg(feature = "multipart")]
use crate::multipart::{FilePart, TempFile};
use crate::param::{Failure, Parser, Shape, Texts, normalized};
use crate::util::cast;
use crate::{EntityType, Error, HttpError};

impl<E: DeserializeOwned> Probe<E> {
    pub fn shape(&self) -> Option<Shape> {
        Some(Shape::of::<E>())
    }
}

impl<E> Probe<E, 1> {
    pub fn shape(&self) -> Option<Shape> {
        None
    }
}

impl Probe<PathSegment> {
    pub fn parser(&self) -> Parser<PathSegment> {
        Parser::Segment(identity)
    }
}

#[cfg(feature = "multipart")]
impl Probe<FilePart> {
    pub fn parser(&self) -> Parser<FilePart> {
        Parser::File(identity)
    }
}

#[cfg(feature = "multipart")]
impl Probe<TempFile> {
    pub fn parser(&self) -> Parser<TempFile> {
        Parser::TempFile(identity)
    }
}

impl<E: 'static> Readable<E> {
    /// The parser for a `#[form_param(entity)]`. It always uses a message body reader, because
    /// another library's extractor cannot read a part.
    pub fn parser(self) -> Parser<E> {
        Parser::Entity(match self {
            Self::ByReader(entity_type) => entity_type,
            Self::JsonStream(_) | Self::Foreign(_) => EntityType::custom::<E>(),
        })
    }
}

/// Parses with `FromStr`. If the error is an `HttpError`, it becomes the response. Any other error
/// is converted with `failure`.
#[inline]
fn from_str<E: FromStr<Err: 'static> + 'static>(
    text: &str,
    failure: impl FnOnce(E::Err) -> Failure,
) -> Result<E, Failure> {
    let text = normalized::<E>(text).map_err(|cause| Failure::Invalid(cause.to_owned()))?;
    text.parse().map_err(|error| {
        let own = cast::<HttpError, E::Err>(error)
            .map(Error::from)
            .or_else(cast::<Error, E::Err>);
        own.map_or_else(failure, Failure::of)
    })
}

impl<E: FromStr<Err: Into<Error> + 'static> + 'static> Probe<E, 1> {
    pub fn parser(&self) -> Parser<E> {
        Parser::Text(|text| from_str::<E>(text, |error| Failure::Caused(error.into())))
    }
}

impl<E: FromStr<Err: Display + 'static> + 'static> Probe<E, 2> {
    pub fn parser(&self) -> Parser<E> {
        Parser::Text(|text| from_str::<E>(text, |error| Failure::Invalid(error.to_string())))
    }
}

impl<E: FromStr> Probe<E, 3> {
    pub fn parser(&self) -> Parser<E> {
        Parser::Text(|text| {
            let invalid = |_| Failure::Invalid("it is not a valid value".to_owned());
            text.parse().map_err(invalid)
        })
    }
}

impl<E: DeserializeOwned> Probe<E, 4> {
    pub fn parser(&self) -> Parser<E> {
        let parse = |text: &str| {
            E::deserialize(Texts::<serde::de::value::Error>::new(&[text]))
                .map_err(|error| Failure::Invalid(error.to_string()))
        };
        Parser::Serde(parse, Shape::of::<E>())
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be parsed from a parameter",
    label = "it does not implement `FromStr`",
    note = "implement `FromStr` for it, or derive `Deserialize` for an enum or a newtype; or register \
            a `ParamConverter` and add the option `convert`, as in `#[query_param(convert)]`",
    note = "for a struct of several parameters, derive `BeanParam` and write `#[bean_param]`"
)]
pub trait Parseable {}

impl<E> Probe<E, 5> {
    pub fn parser(&self) -> Parser<E>
    where
        E: Parseable,
    {
        Parser::NeedsConverter
    }
}
