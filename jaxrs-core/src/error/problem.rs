use std::fmt;

use http::StatusCode;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

/// An RFC 9457 problem, written as `application/problem+json`.
///
/// ```
/// use jaxrs::{HttpError, Problem, StatusCode};
///
/// let problem = Problem::new(StatusCode::CONFLICT)
///     .with_detail("that name is taken")
///     .with_member("name", "ada");
/// let error = HttpError::from(problem);
/// assert_eq!(error.to_string(), "409 Conflict: that name is taken");
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    status: StatusCode,
    members: Map<String, Value>,
}

impl Problem {
    /// A problem whose title is the status's usual phrase.
    pub fn new(status: StatusCode) -> Self {
        let problem = Self {
            status,
            members: Map::new(),
        };
        match status.canonical_reason() {
            Some(title) => problem.with_member("title", title),
            None => problem,
        }
    }

    /// Says what went wrong this time.
    #[must_use]
    pub fn with_detail(self, detail: impl Into<String>) -> Self {
        self.with_member("detail", detail.into())
    }

    /// Sets `type`, `title`, `instance` or a member of your own. `status` cannot be replaced.
    #[must_use]
    pub fn with_member(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        let name = name.into();
        if name != "status" {
            self.members.insert(name, value.into());
        }
        self
    }

    /// The HTTP status.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// What went wrong this time.
    pub fn detail(&self) -> Option<&str> {
        self.member("detail")?.as_str()
    }

    /// Any member but `status`.
    pub fn member(&self, name: &str) -> Option<&Value> {
        self.members.get(name)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.detail() {
            Some(detail) => write!(f, "{}: {detail}", self.status),
            None => self.status.fmt(f),
        }
    }
}

/// With `?`, a problem becomes an [`HttpError`](crate::HttpError).
impl std::error::Error for Problem {}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.members.len() + 1))?;
        map.serialize_entry("status", &self.status.as_u16())?;
        for (name, value) in &self.members {
            map.serialize_entry(name, value)?;
        }
        map.end()
    }
}

/// `status` is optional in RFC 9457; a problem without a usable one reads as a 500.
impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut members = Map::deserialize(deserializer)?;
        let status = members
            .remove("status")
            .and_then(|status| StatusCode::from_u16(status.as_u64()?.try_into().ok()?).ok())
            .unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        Ok(Self { status, members })
    }
}
