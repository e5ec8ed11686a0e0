//! Parses parameters from the request's text into typed values.
//!
//! The same rules hold for every source, and for a serde type that is read from a form:
//!
//! - If a name is repeated, a single value takes the first, and a collection takes them all.
//! - A blank value that does not parse counts as missing.
//! - A missing value becomes the default, `None` or an empty collection. If the parameter has none
//!   of these, the request is refused.

#![allow(missing_docs, missing_debug_implementations)]

mod header;
mod parser;
mod refusal;
mod ruled;
mod rules;
mod scalar;
#[cfg(feature = "openapi")]
mod schema_names;
mod shape;
mod source;
mod texts;
mod write;

pub(crate) use self::parser::Failure;
pub use self::parser::Parser;
pub(crate) use self::ruled::Ruled;
pub(crate) use self::rules::{Comparison, Order};
pub(crate) use self::scalar::{normalized, parse_scalar};
pub(crate) use self::shape::Shape;
use self::source::Source;
pub(crate) use self::texts::{Asked, DEEPEST, Texts, too_deep};
pub use self::write::{joined, serde_texts};
pub(crate) use self::write::{list_item, serde_text};
use crate::model::parameter::ParamRules;
use crate::model::{ParamModel, ParamSource, TypeModel, clean_docs};
use crate::{Error, RequestContext};

/// A parameter as its attribute declares it.
pub struct ParamDecl {
    pub source: ParamSource,
    pub name: &'static str,
    /// The name of the Rust argument or field.
    pub ident: &'static str,
    pub docs: &'static str,
    pub is_encoded: bool,
    /// The default as text. It is parsed like a client's value, unless there is a typed default
    /// too.
    pub default: Option<&'static str>,
}

/// How a parameter of type `T` holds values of type `E`: `T` is `E`, an `Option` or a collection.
pub enum Arity<T, E> {
    One {
        present: fn(E) -> T,
        absent: Option<fn() -> T>,
    },
    Many {
        collect: fn(Vec<E>) -> T,
        /// The number of values in a `T`; `None` if the `T` is an `Option` that is `None`.
        count: fn(&T) -> Option<usize>,
    },
}

/// Reads one parameter from each request.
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

impl<T, E: 'static> Param<T, E> {
    pub(crate) fn new(
        decl: &ParamDecl,
        parser: Parser<E>,
        arity: Arity<T, E>,
        default: Option<fn() -> E>,
    ) -> Self {
        Self {
            source: Source::new(decl, matches!(arity, Arity::Many { .. })),
            arity,
            parser,
            default: default
                .map(Default::Typed)
                .or(decl.default.map(Default::Text)),
        }
    }

    /// The mistake in the declaration, if any, for `build()` to report.
    pub(crate) fn mistake(&self, value_type: TypeModel) -> Option<String> {
        let misuse = self.parser.misuse(self.source.kind, value_type);
        let (None, Some(Default::Text(text))) = (&misuse, &self.default) else {
            return misuse;
        };
        self.parse_literal("default", text, value_type).err()
    }

    /// Parses the text that the attribute gives for `option`.
    fn parse_literal(&self, option: &str, text: &str, value_type: TypeModel) -> Result<E, String> {
        let blank =
            RequestContext::new(http::Request::new(())).map_err(|error| error.to_string())?;
        let parsed = self.parser.parse_declared(text, &blank);
        parsed.map_err(|cause| {
            format!("its {option} `{text}` is not a valid `{value_type}`: {cause}")
        })
    }

    pub(crate) fn model(&self, decl: &ParamDecl, value_type: TypeModel) -> ParamModel {
        ParamModel {
            source: decl.source,
            name: decl.name,
            ident: decl.ident,
            bean: None,
            docs: clean_docs(decl.docs),
            value_type,
            default: decl.default,
            is_required: self.default.is_none()
                && matches!(self.arity, Arity::One { absent: None, .. }),
            is_repeated: self.source.is_repeated,
            is_encoded: decl.is_encoded,
            is_file: self.parser.is_file(),
            is_spooled: self.parser.is_spooled(),
            entity_type: self.parser.entity_type(),
            media_types: Vec::new(),
            is_converted: matches!(self.parser, Parser::Converter(_)),
            rules: ParamRules::default(),
            variants: self.parser.variants(),
            #[cfg(feature = "openapi")]
            refused_names: schema_names::refused(&self.parser, value_type),
            #[cfg(not(feature = "openapi"))]
            refused_names: Vec::new(),
        }
    }

    pub fn extract(&self, cx: &RequestContext) -> Result<T, Error> {
        match self.arity {
            Arity::One { present, absent } => {
                let mut first = None;
                self.each_value(cx, |value| first = Some(value))?;
                if first.is_none() {
                    first = self.default(cx)?;
                }
                match (first, absent) {
                    (Some(value), _) => Ok(present(value)),
                    (None, Some(absent)) => Ok(absent()),
                    (None, None) => Err(self.source.missing(cx)),
                }
            }
            Arity::Many { collect, .. } => {
                let mut all = Vec::new();
                self.each_value(cx, |value| all.push(value))?;
                if all.is_empty() {
                    all.extend(self.default(cx)?);
                }
                Ok(collect(all))
            }
        }
    }

    /// Gives `take` every value of a repeated parameter, and at most one of any other.
    #[inline]
    fn each_value(&self, cx: &RequestContext, mut take: impl FnMut(E)) -> Result<(), Error> {
        match self.parser {
            Parser::Segment(convert) => {
                let segments = self.source.segments(cx);
                segments.into_iter().map(convert).for_each(take);
                Ok(())
            }
            #[cfg(feature = "multipart")]
            Parser::File(_) | Parser::TempFile(_) | Parser::Entity(_) => {
                self.each_part(cx, &mut take)
            }
            _ => self
                .source
                .each_text(cx, &mut |text| match self.parser.parse(text, cx) {
                    Ok(value) => {
                        take(value);
                        Ok(())
                    }
                    Err(failure) => self.recover(text, failure, cx, &mut |_, value| {
                        take(value);
                        Ok(())
                    }),
                }),
        }
    }

    #[cfg(feature = "multipart")]
    #[inline(never)]
    fn each_part(&self, cx: &RequestContext, take: &mut dyn FnMut(E)) -> Result<(), Error> {
        let (Some(parts), source) = (cx.body.parts(), &self.source) else {
            return Ok(());
        };
        match self.parser {
            Parser::File(convert) => {
                let files = source.wanted(parts.filled(source.name));
                files.cloned().map(convert).for_each(take);
            }
            Parser::TempFile(convert) => {
                let files = source.wanted(parts.temp_files(source.name));
                files.cloned().map(convert).for_each(take);
            }
            Parser::Entity(entity_type) => {
                for entity in parts.take_entities(source.name, entity_type)? {
                    take(entity.expect()?);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Handles text that failed to parse. It may be a blank form input, which is skipped, or a
    /// header line with several values, which is split. Anything else is an error.
    #[cold]
    fn recover(
        &self,
        text: &str,
        failure: Failure,
        cx: &RequestContext,
        take: &mut dyn FnMut(&str, E) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // A form sends a number that was left blank as `?limit=`. A converter, however, has already
        // had the chance to accept blank text.
        if text.is_empty() && !matches!(self.parser, Parser::Converter(_)) {
            return Ok(());
        }
        if !(self.source.is_header_list() && text.contains(',')) {
            return Err(self.source.invalid(cx, text, failure));
        }
        header::members(text).try_for_each(|member| match self.parser.parse(member, cx) {
            Ok(value) => take(member, value),
            Err(failure) => Err(self.source.invalid(cx, member, failure)),
        })
    }

    fn default(&self, cx: &RequestContext) -> Result<Option<E>, Error> {
        Ok(match self.default {
            None => None,
            Some(Default::Typed(make)) => Some(make()),
            Some(Default::Text(text)) => Some(self.parser.parse_declared(text, cx)?),
        })
    }
}
