//! Parameters: from the request's text to typed values.

mod arity;
mod parser;
mod values;

use http::StatusCode;

use self::arity::Arity;
use self::parser::Failure;
pub use self::parser::Parser;
use self::values::Source;
use super::Binder;
use crate::model::{ParamModel, ParamSource, TypeModel, clean_docs};
use crate::util::excerpt;
use crate::{Error, HttpError, Problem, RequestContext};

pub struct ParamDecl {
    pub source: ParamSource,
    pub name: &'static str,
    /// The argument's or field's own name.
    pub ident: &'static str,
    pub docs: &'static str,
    pub is_encoded: bool,
    /// Parsed like a client's text, unless there is a typed default too.
    pub default: Option<&'static str>,
}

pub struct Param<T, E> {
    source: Source,
    arity: Arity<T, E>,
    parser: Parser<E>,
    default: Option<Default<E>>,
}

enum Default<E> {
    Typed(fn() -> E),
    Text(&'static str),
}

impl Binder<'_> {
    pub fn param<T, E: 'static>(
        &mut self,
        decl: ParamDecl,
        mut parser: Parser<E>,
        value_type: TypeModel,
        arity: Arity<T, E>,
        default: Option<fn() -> E>,
    ) -> Param<T, E> {
        if let Some(converter) = self.providers.and_then(|providers| providers.converter()) {
            parser = Parser::Converter(converter);
        }
        let default = default
            .map(Default::Typed)
            .or(decl.default.map(Default::Text));
        let mut mistake = parser.misuse(decl.source, value_type);
        if let (None, Some(Default::Text(text))) = (&mistake, &default) {
            mistake = parser.check_default(text).map(|cause| {
                format!("its default `{text}` is not a valid `{value_type}`: {cause}")
            });
        }
        self.found.mistakes.extend(
            mistake.map(|what| format!("the {} parameter `{}`: {what}", decl.source, decl.name)),
        );
        self.found.parameters.push(ParamModel {
            source: decl.source,
            name: decl.name,
            ident: decl.ident,
            bean: None,
            docs: clean_docs(decl.docs),
            value_type,
            default: decl.default,
            is_required: default.is_none() && arity.is_required(),
            is_repeated: arity.is_repeated(),
            is_encoded: decl.is_encoded,
            is_file: parser.is_file(),
            is_converted: matches!(parser, Parser::Converter(_)),
        });
        Param {
            source: Source::new(&decl),
            arity,
            parser,
            default,
        }
    }
}

impl<T, E: 'static> Param<T, E> {
    pub fn extract(&self, cx: &RequestContext) -> Result<T, Error> {
        match self.arity {
            Arity::One { present, absent } => {
                if let Some(value) = self.plain_value(cx) {
                    return Ok(present(value));
                }
                let mut first = None;
                self.each_value(cx, false, &mut |value| first = first.take().or(Some(value)))?;
                match (first, absent) {
                    (Some(value), _) => Ok(present(value)),
                    (None, _) if self.default.is_some() => self
                        .default(cx)?
                        .map(present)
                        .ok_or_else(|| self.source.missing(cx)),
                    (None, Some(absent)) => Ok(absent()),
                    (None, None) => Err(self.source.missing(cx)),
                }
            }
            Arity::Many(collect) => {
                let mut all = Vec::new();
                self.each_value(cx, true, &mut |value| all.push(value))?;
                if all.is_empty() {
                    all.extend(self.default(cx)?);
                }
                Ok(collect(all))
            }
        }
    }

    /// A valid value that needs no decoding. For all else, `each_value` starts again.
    #[inline]
    fn plain_value(&self, cx: &RequestContext) -> Option<E> {
        match self.parser {
            Parser::FromStr(parse) => parse(self.source.plain_text(cx)?).ok(),
            _ => None,
        }
    }

    fn each_value(
        &self,
        cx: &RequestContext,
        wants_all: bool,
        take: &mut dyn FnMut(E),
    ) -> Result<(), Error> {
        match &self.parser {
            Parser::Segment(convert) => self
                .source
                .segments(cx, wants_all)
                .into_iter()
                .map(convert)
                .for_each(take),
            #[cfg(feature = "multipart")]
            Parser::File(convert) => self.source.files(cx).cloned().map(convert).for_each(take),
            parser => {
                for text in &self.source.values(cx, wants_all)? {
                    match parser.parse(text, cx) {
                        Ok(value) => take(value),
                        // `?limit=` is how a form sends a number that was left blank. A converter
                        // has decided for itself.
                        Err(_) if text.is_empty() && matches!(parser, Parser::FromStr(_)) => {}
                        Err(failure) => return Err(self.source.invalid(cx, text, failure)),
                    }
                }
            }
        }
        Ok(())
    }

    fn default(&self, cx: &RequestContext) -> Result<Option<E>, Error> {
        match self.default {
            None => Ok(None),
            Some(Default::Typed(make)) => Ok(Some(make())),
            Some(Default::Text(text)) => Ok(Some(
                self.parser.parse(text, cx).map_err(Failure::into_cause)?,
            )),
        }
    }
}

impl Source {
    #[cold]
    fn problem(&self, status: StatusCode, what: &str) -> Error {
        let problem = Problem::new(status)
            .with_detail(format!(
                "the {} parameter `{}` {what}",
                self.kind, self.name
            ))
            .with_member("parameter", self.name)
            .with_member("in", self.kind.to_string());
        HttpError::from(problem).into()
    }

    #[cold]
    fn missing(&self, cx: &RequestContext) -> Error {
        match self.kind {
            ParamSource::Path if cx.routing.variables().any(|(name, _)| name == self.name) => {
                self.problem(StatusCode::NOT_FOUND, "is empty")
            }
            // No request could have supplied it, so the fault is the route's.
            ParamSource::Path => format!(
                "the route has no value for the path parameter `{}`",
                self.name
            )
            .into(),
            _ => self.problem(StatusCode::BAD_REQUEST, "is required"),
        }
    }

    #[cold]
    fn malformed(&self, cause: impl std::fmt::Display) -> Error {
        self.problem(StatusCode::BAD_REQUEST, &format!("is malformed: {cause}"))
    }

    #[cold]
    fn invalid(&self, cx: &RequestContext, text: &str, failure: Failure) -> Error {
        let status = match self.kind {
            ParamSource::Path => StatusCode::NOT_FOUND,
            ParamSource::Query | ParamSource::Matrix if !cx.settings().bad_query_is_bad_request => {
                StatusCode::NOT_FOUND
            }
            _ => StatusCode::BAD_REQUEST,
        };
        match failure {
            Failure::Own(error) => error,
            Failure::Invalid(cause) => self.problem(
                status,
                &format!("cannot be `{}`: {}", excerpt(text), excerpt(&cause)),
            ),
        }
    }
}
