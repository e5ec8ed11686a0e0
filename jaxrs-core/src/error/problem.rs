use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use http::StatusCode;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};
use smallvec::SmallVec;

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
    /// Sorted by name. Shared, because an error is found by reference and copied into its response.
    members: Arc<SmallVec<[Member; 3]>>,
}

type Member = (Cow<'static, str>, Cow<'static, Value>);

/// The status's reason phrase, which is made once.
fn title(status: StatusCode) -> Option<&'static Value> {
    static TITLES: [OnceLock<Value>; 600] = [const { OnceLock::new() }; 600];
    let reason = status.canonical_reason()?;
    let title = TITLES.get(usize::from(status.as_u16()))?;
    Some(title.get_or_init(|| reason.into()))
}

impl Problem {
    /// A problem whose title is the status's usual phrase.
    pub fn new(status: StatusCode) -> Self {
        let title = title(status).map(|title| ("title".into(), Cow::Borrowed(title)));
        Self {
            status,
            members: Arc::new(title.into_iter().collect()),
        }
    }

    /// Says what went wrong this time.
    #[must_use]
    pub fn with_detail(self, detail: impl Into<String>) -> Self {
        self.with("detail".into(), detail.into().into())
    }

    /// Sets `type`, `title`, `instance` or a member of your own. `status` cannot be replaced.
    #[must_use]
    pub fn with_member(self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        match name.into() {
            name if name == "status" => self,
            name => self.with(name.into(), value.into()),
        }
    }

    fn with(mut self, name: Cow<'static, str>, value: Value) -> Self {
        let place = self.place_of(&name);
        let members = Arc::make_mut(&mut self.members);
        match place {
            Ok(at) => members[at].1 = Cow::Owned(value),
            Err(at) => members.insert(at, (name, Cow::Owned(value))),
        }
        self
    }

    fn place_of(&self, name: &str) -> Result<usize, usize> {
        self.members.binary_search_by_key(&name, |(own, _)| own)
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
        Some(&self.members[self.place_of(name).ok()?].1)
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
        for (name, value) in self.members.iter() {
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
        members.sort_keys();
        let members = members
            .into_iter()
            .map(|(name, value)| (name.into(), Cow::Owned(value)));
        Ok(Self {
            status,
            members: Arc::new(members.collect()),
        })
    }
}
