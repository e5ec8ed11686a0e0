use std::convert::identity;
use std::fmt::Display;
use std::str::FromStr;

use jaxrs_syntax::PathSegment;

use crate::glue::Probe;
use crate::model::{ParamSource, TypeModel};
#[cfg(feature = "multipart")]
use crate::multipart::FilePart;
use crate::provider::Converter;
use crate::util::cast;
use crate::{Error, HttpError, RequestContext};

/// How one value is made.
pub enum Parser<E> {
    FromStr(fn(&str) -> Result<E, Failure>),
    Converter(Converter<E>),
    /// Marked `convert`, and waiting for the binder to find the converter.
    NeedsConverter,
    Segment(fn(PathSegment) -> E),
    #[cfg(feature = "multipart")]
    File(fn(FilePart) -> E),
}

pub enum Failure {
    Invalid(String),
    /// The parser has chosen its own response.
    Own(Error),
}

impl Failure {
    pub(super) fn into_cause(self) -> String {
        match self {
            Self::Invalid(cause) => cause,
            Self::Own(error) => error.to_string(),
        }
    }
}

impl<E: 'static> Parser<E> {
    #[inline]
    pub(super) fn parse(&self, text: &str, cx: &RequestContext) -> Result<E, Failure> {
        match self {
            Self::FromStr(parse) => parse(text),
            Self::Converter(converter) => converter.parse(text, cx).map_err(from_error),
            _ => Err(Failure::Invalid("it is not parsed from text".to_owned())),
        }
    }

    pub(super) fn is_file(&self) -> bool {
        #[cfg(feature = "multipart")]
        if let Self::File(_) = self {
            return true;
        }
        false
    }

    pub(super) fn misuse(&self, source: ParamSource, value_type: TypeModel) -> Option<String> {
        match self {
            Self::NeedsConverter => Some(format!(
                "no ParamConverter parses `{value_type}`\n\
                 help: register a `#[provider]` that implements `ParamConverter` with `type Value = {value_type}`"
            )),
            Self::Segment(_) if source != ParamSource::Path => {
                Some("only a `#[path_param]` can be a `PathSegment`".to_owned())
            }
            _ => (self.is_file() && source != ParamSource::Form)
                .then(|| "only a `#[form_param]` can be a `FilePart`".to_owned()),
        }
    }

    pub(super) fn check_default(&self, text: &str) -> Option<String> {
        let blank = RequestContext::new(http::Request::new(())).ok()?;
        self.parse(text, &blank).err().map(Failure::into_cause)
    }
}

fn from_error(error: Error) -> Failure {
    match error.downcast_ref::<HttpError>() {
        Some(_) => Failure::Own(error),
        None => Failure::Invalid(error.to_string()),
    }
}

/// In any case, since Python's clients send `True`.
impl Probe<bool> {
    pub fn parser(&self) -> Parser<bool> {
        Parser::FromStr(|text| {
            let parsed = text.to_ascii_lowercase().parse();
            parsed.map_err(|_| Failure::Invalid("expected `true` or `false`".to_owned()))
        })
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

impl<E: FromStr<Err: Display + 'static>> Probe<E, 1> {
    pub fn parser(&self) -> Parser<E> {
        Parser::FromStr(|text| {
            text.parse().map_err(|error| {
                let own = cast::<HttpError, E::Err>(error)
                    .map(Error::from)
                    .or_else(cast::<Error, E::Err>);
                own.map_or_else(|error| Failure::Invalid(error.to_string()), from_error)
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
        Parser::FromStr(|text| {
            E::parse(text).ok_or_else(|| Failure::Invalid("it is not a valid value".to_owned()))
        })
    }
}
