use std::convert::identity;
use std::fmt::Display;
use std::str::FromStr;

use jaxrs_syntax::PathSegment;
use serde::de::DeserializeOwned;

use crate::glue::Probe;
#[cfg(feature = "multipart")]
use crate::multipart::FilePart;
use crate::param::{Failure, Parser, Shape, normalized};
use crate::util::cast;
use crate::{Error, HttpError};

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

impl<E: FromStr<Err: Display + 'static> + 'static> Probe<E, 1> {
    pub fn parser(&self) -> Parser<E> {
        Parser::Text(|text| {
            let text = normalized::<E>(text).map_err(|cause| Failure::Invalid(cause.to_owned()))?;
            text.parse().map_err(|error| {
                let own = cast::<HttpError, E::Err>(error)
                    .map(Error::from)
                    .or_else(cast::<Error, E::Err>);
                own.map_or_else(|error| Failure::Invalid(error.to_string()), Failure::of)
            })
        })
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be parsed from a parameter",
    label = "it does not implement `FromStr`",
    note = "implement `FromStr` for it (strum derives that for an enum); or register a \
            `ParamConverter` and add the option `convert`, as in `#[query_param(convert)]`",
    note = "for a struct of several parameters, derive `BeanParam` and write `#[bean_param]`"
)]
pub trait Parseable: Sized {
    fn parse(text: &str) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<E: FromStr> Parseable for E {
    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }
}

impl<E> Probe<E, 2> {
    pub fn parser(&self) -> Parser<E>
    where
        E: Parseable,
    {
        Parser::Text(|text| {
            E::parse(text).ok_or_else(|| Failure::Invalid("it is not a valid value".to_owned()))
        })
    }
}
