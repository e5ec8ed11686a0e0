use std::fmt::Display;

use super::component::is_ip_literal;
use super::percent::encode_segments;
use super::{UriComponent, UriError};
use crate::template::{Piece, parse_variable, pieces, unbalanced};

/// An argument for a [`UriBuilder`](crate::UriBuilder) that says how its text is to be read.
///
/// Anything that implements `Display` converts to plain text, in which `%` and braces are ordinary
/// characters. Use a constructor if the text is a template, is already encoded, or is a path.
///
/// ```
/// # use jaxrs_syntax::{UriBuilder, UriText};
/// let uri = UriBuilder::new()
///     .query_param("plain", "{x} %41")
///     .query_param("encoded", UriText::encoded("{x} %41"))
///     .query_param("template", UriText::template("{x} %41"))
///     .build_with([7])?;
/// assert_eq!(uri.query(), Some("plain=%7Bx%7D+%2541&encoded=%7Bx%7D+%41&template=7+%41"));
/// # Ok::<(), jaxrs_syntax::UriError>(())
/// ```
#[derive(Clone, Debug)]
pub struct UriText {
    text: String,
    reading: Reading,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Reading {
    Plain,
    Path,
    Encoded,
    Template,
}

impl UriText {
    /// Reads `text` as a template: `{variables}` get their values later, and well-formed escapes
    /// are kept.
    ///
    /// This is how Java's `UriBuilder` reads every argument. Never use it for a user's input.
    pub fn template(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            reading: Reading::Template,
        }
    }

    /// Reads `text` as already encoded: well-formed escapes are kept, and so are `/` and `;` in a
    /// path.
    #[doc(alias = "buildFromEncoded", alias = "resolveTemplateFromEncoded")]
    pub fn encoded(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            reading: Reading::Encoded,
        }
    }

    /// Reads `text` as plain text, except that `/` and `;` remain delimiters in a path.
    #[doc(alias = "encodeSlashInPath")]
    pub fn path(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            reading: Reading::Path,
        }
    }

    pub(super) fn as_plain(&self) -> Option<&str> {
        matches!(self.reading, Reading::Plain | Reading::Path).then_some(&self.text)
    }

    /// Encodes the text for `component`. Any braces left in the result belong to well-formed
    /// variables.
    pub(super) fn encode(&self, component: UriComponent) -> Result<String, UriError> {
        if self.reading == Reading::Template {
            check_variables(&self.text)?;
        }
        let text = self.text.as_str();
        Ok(match (component, self.reading) {
            // A scheme and a port cannot hold escapes, so their text is either legal as it is or an
            // error.
            (UriComponent::Scheme | UriComponent::Port, Reading::Template) => {
                component.validate_template(text)?;
                text.to_owned()
            }
            (UriComponent::Scheme | UriComponent::Port, _) => {
                UriComponent::encode_braces(text).into_owned()
            }
            (UriComponent::Host, _) if is_ip_literal(text) => text.to_owned(),
            (UriComponent::Path, Reading::Plain) => encode_segments(text).into_owned(),
            (_, Reading::Plain | Reading::Path) => component.encode(text).into_owned(),
            (_, Reading::Encoded) => component.encode_contextual(text).into_owned(),
            (_, Reading::Template) => component.encode_template_contextual(text),
        })
    }

    /// Encodes the text as the value of a variable that stands in `component`.
    pub(super) fn encode_value(&self, component: UriComponent) -> Result<String, UriError> {
        self.encode(match component {
            UriComponent::Path if self.reading == Reading::Plain => UriComponent::PathSegment,
            UriComponent::Query => UriComponent::QueryParam,
            _ => component,
        })
    }

    /// Encodes a run of matrix parameters, in which `;` and `=` are delimiters.
    pub(super) fn encode_matrix(mut self) -> Result<String, UriError> {
        if self.reading != Reading::Plain {
            return self.encode(UriComponent::Path);
        }
        self.reading = Reading::Path;
        Ok(self.encode(UriComponent::Path)?.replace('/', "%2F"))
    }
}

impl<T: Display> From<T> for UriText {
    fn from(value: T) -> Self {
        Self {
            text: value.to_string(),
            reading: Reading::Plain,
        }
    }
}

pub(super) fn check_variables(template: &str) -> Result<(), UriError> {
    pieces(template).try_for_each(|piece| match piece {
        Piece::Literal(_) => Ok(()),
        Piece::Variable(text) => parse_variable(text).map(drop),
        Piece::Unbalanced(text) => Err(unbalanced(text)),
    })
}
