//! One response that an operation can send. Several may share a status.

use std::fmt;

use http::StatusCode;
use jaxrs_core::MediaType;

use crate::annotation::SchemaOf;

#[derive(Clone)]
pub(super) struct Reply {
    /// The status before an error format changes it.
    pub(super) statuses: Statuses,
    /// If `None`, a stock phrase for the status is used.
    pub(super) description: Option<String>,
    pub(super) body: Body,
}

/// A key of a Responses Object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Statuses {
    One(StatusCode),
    AnySuccess,
    Others,
}

#[derive(Clone)]
pub(super) enum Body {
    None,
    /// The method's entity.
    Own,
    /// A problem, or the body that the error format makes from it.
    Problem(Origin),
    Typed(SchemaOf, Vec<MediaType>),
    /// The text of an axum extractor's rejection.
    Text,
    /// A body whose type nobody has declared.
    Unknown,
}

/// The kind of error that a problem comes from, which decides which mappers see it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    HttpError,
    Derived,
    Any,
}

impl Reply {
    pub(super) fn new(statuses: Statuses, body: Body) -> Self {
        Self {
            statuses,
            description: None,
            body,
        }
    }
}

impl Statuses {
    pub(super) fn code(self) -> Option<StatusCode> {
        match self {
            Self::One(code) => Some(code),
            Self::AnySuccess | Self::Others => None,
        }
    }

    pub(super) fn is_error(self) -> bool {
        self == Self::Others || self.code().is_some_and(|code| code.as_u16() >= 400)
    }

    pub(super) fn is_success(self) -> bool {
        self == Self::AnySuccess || self.code().is_some_and(|code| code.is_success())
    }

    pub(super) fn phrase(self) -> &'static str {
        match self {
            Self::Others => "Another status.",
            _ if self.is_success() => "Success.",
            _ => (self.code().and_then(|code| code.canonical_reason())).unwrap_or("An error."),
        }
    }
}

impl fmt::Display for Statuses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::One(code) => code.as_str(),
            Self::AnySuccess => "2XX",
            Self::Others => "default",
        })
    }
}
