//! Parses one parameter value from its text.

use jaxrs_syntax::PathSegment;

use super::Shape;
use super::scalar::{NOT_FINITE, is_finite};
use crate::model::{ParamSource, TypeModel};
#[cfg(feature = "multipart")]
use crate::multipart::{FilePart, TempFile};
use crate::provider::Converter;
use crate::{EntityType, Error, HttpError, RequestContext};

/// How one value of type `E` is made from the request.
pub enum Parser<E> {
    Text(fn(&str) -> Result<E, Failure>),
    /// Like `Text`, for a float or a newtype of one. A client may send only finite numbers.
    Float(fn(&str) -> Result<E, Failure>, fn(&E, &str) -> bool),
    /// For a type that has `Deserialize` and no `FromStr`.
    Serde(fn(&str) -> Result<E, Failure>, Shape),
    Converter(Converter<E>),
    /// The parameter is marked `convert`, and the binder has not found a converter for it.
    NeedsConverter,
    Segment(fn(PathSegment) -> E),
    #[cfg(feature = "multipart")]
    File(fn(FilePart) -> E),
    #[cfg(feature = "multipart")]
    TempFile(fn(TempFile) -> E),
    /// The parameter is marked `entity`: a multipart part that a message body reader reads.
    Entity(EntityType),
}

/// Why a text could not be parsed.
pub enum Failure {
    Invalid(String),
    /// Like `Invalid`, with an error that becomes the `source()` of the refusal.
    Caused(Error),
    /// The parser returned an `HttpError`, which is used as the response.
    Own(Error),
}

impl Failure {
    pub(crate) fn of(error: Error) -> Self {
        match error.downcast_ref::<HttpError>() {
            Some(_) => Self::Own(error),
            None => Self::Caused(error),
        }
    }
}

impl<E: 'static> Parser<E> {
    /// Makes the parser of a float, or of a type that serde sees as one, refuse NaN and infinity.
    pub(crate) fn for_shape(self, shape: Option<Shape>) -> Self {
        let Self::Text(parse) = self else {
            return self;
        };
        let value_type = TypeModel::of::<E>();
        let check: fn(&E, &str) -> bool = match shape {
            _ if value_type.is::<f32>() || value_type.is::<f64>() => |value, _| is_finite(value),
            // The number inside a newtype is not accessible, so parse the text a second time.
            Some(Shape::F32) => |_, text| text.trim().parse().map_or(true, f32::is_finite),
            Some(Shape::F64) => |_, text| text.trim().parse().map_or(true, f64::is_finite),
            _ => return self,
        };
        Self::Float(parse, check)
    }

    /// Parses what a client has sent.
    #[inline]
    pub(super) fn parse(&self, text: &str, cx: &RequestContext) -> Result<E, Failure> {
        match self {
            Self::Text(parse) => parse(text),
            _ => self.parse_uncommon(text, cx),
        }
    }

    /// The other parsers. They are out of line, so that the commonest parser costs only one call.
    #[inline(never)]
    fn parse_uncommon(&self, text: &str, cx: &RequestContext) -> Result<E, Failure> {
        match self {
            Self::Float(parse, is_finite) => match parse(text)? {
                value if is_finite(&value, text) => Ok(value),
                _ => Err(Failure::Invalid(NOT_FINITE.to_owned())),
            },
            Self::Serde(parse, _) => parse(text),
            Self::Converter(converter) => converter.parse(text, cx).map_err(Failure::of),
            _ => Err(Failure::Invalid("it is not parsed from text".to_owned())),
        }
    }

    /// Parses a literal from the program's source. Unlike a client's value, it may be `inf`.
    pub(super) fn parse_declared(&self, text: &str, cx: &RequestContext) -> Result<E, String> {
        let parsed = match self {
            Self::Float(parse, _) => parse(text),
            _ => self.parse(text, cx),
        };
        parsed.map_err(|failure| match failure {
            Failure::Invalid(cause) => cause,
            Failure::Caused(error) | Failure::Own(error) => error.to_string(),
        })
    }

    /// The names of an enum's variants, without those that need data.
    pub(super) fn variants(&self) -> Vec<&'static str> {
        let Self::Serde(parse, Shape::Enum(names)) = self else {
            return Vec::new();
        };
        names
            .iter()
            .copied()
            .filter(|name| parse(name).is_ok())
            .collect()
    }

    pub(super) fn takes_text(&self) -> bool {
        !(self.is_file() || matches!(self, Self::Segment(_) | Self::Entity(_)))
    }

    pub(super) fn is_file(&self) -> bool {
        #[cfg(feature = "multipart")]
        if let Self::File(_) = self {
            return true;
        }
        self.is_spooled()
    }

    pub(super) fn is_spooled(&self) -> bool {
        #[cfg(feature = "multipart")]
        if let Self::TempFile(_) = self {
            return true;
        }
        false
    }

    pub(crate) fn entity_type(&self) -> Option<EntityType> {
        match self {
            Self::Entity(entity_type) => Some(*entity_type),
            _ => None,
        }
    }

    pub(super) fn misuse(&self, source: ParamSource, value_type: TypeModel) -> Option<String> {
        match self {
            Self::NeedsConverter => Some(format!(
                "no ParamConverter parses `{value_type}`\n\
                 help: register a `#[provider]` that implements `ParamConverter` with `type Value = {value_type}`"
            )),
            Self::Serde(_, Shape::Compound) => Some(format!(
                "`{value_type}` has several parts, so it cannot be parsed from one value\n\
                 help: for a struct of parameters, derive `BeanParam` and write `#[bean_param]`; \
                 otherwise implement `FromStr`{}",
                match source {
                    ParamSource::Form =>
                        "\nhelp: for a JSON part of a multipart form, write `#[form_param(entity)]`",
                    _ => "",
                }
            )),
            Self::Entity(_) if !cfg!(feature = "multipart") => {
                Some("the option `entity` needs jaxrs's `multipart` feature".to_owned())
            }
            Self::Segment(_) if source != ParamSource::Path => {
                Some("only a `#[path_param]` can be a `PathSegment`".to_owned())
            }
            _ => (self.is_file() && source != ParamSource::Form)
                .then(|| format!("only a `#[form_param]` can be a `{value_type}`")),
        }
    }
}
