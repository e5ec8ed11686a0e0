use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use http::StatusCode;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};
use smallvec::SmallVec;

/// The body of an error response, in the format of RFC 9457. It is sent as
/// `application/problem+json`.
///
/// To send a problem, convert it into an [`HttpError`](crate::HttpError) or a
/// [`Response`](crate::Response).
///
/// ```
/// use jaxrs::prelude::*;
///
/// let problem = Problem::new(StatusCode::CONFLICT)
///     .with_detail("that name is taken")
///     .with_member("name", "ada");
/// assert_eq!(
///     serde_json::to_string(&problem)?,
///     r#"{"status":409,"detail":"that name is taken","name":"ada","title":"Conflict"}"#,
/// );
///
/// let error = HttpError::from(problem);
/// assert_eq!(error.to_string(), "409 Conflict: that name is taken");
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    status: StatusCode,
    /// Sorted by name. In an `Arc` because an error is found by reference, so its problem has to be
    /// cloned into the response.
    members: Arc<SmallVec<[Member; 3]>>,
}

type Member = (Cow<'static, str>, Cow<'static, Value>);

/// The status's reason phrase as a JSON value, allocated once per status.
fn title(status: StatusCode) -> Option<&'static Value> {
    static TITLES: [OnceLock<Value>; 600] = [const { OnceLock::new() }; 600];
    let reason = status.canonical_reason()?;
    let title = TITLES.get(usize::from(status.as_u16()))?;
    Some(title.get_or_init(|| reason.into()))
}

impl Problem {
    /// A problem whose `title` is the status's reason phrase, such as "Not Found".
    pub fn new(status: StatusCode) -> Self {
        let title = title(status).map(|title| ("title".into(), Cow::Borrowed(title)));
        Self {
            status,
            members: Arc::new(title.into_iter().collect()),
        }
    }

    /// Sets `detail`, which explains this occurrence of the problem to the client.
    #[must_use]
    pub fn with_detail(self, detail: impl Into<String>) -> Self {
        self.with("detail".into(), detail.into().into())
    }

    /// Sets `type`, `title`, `instance` or a member of your own. The name `status` is ignored.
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

    /// The `title` member. Unless it was set, this is the status's usual phrase, such as "Not Found".
    pub fn title(&self) -> Option<&str> {
        self.member("title")?.as_str()
    }

    /// The `detail` member, which explains this occurrence of the problem.
    pub fn detail(&self) -> Option<&str> {
        self.member("detail")?.as_str()
    }

    /// The member called `name`. For `status`, use [`status`](Self::status) instead.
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

/// RFC 9457 makes `status` optional. If it is missing or invalid, the problem's status is 500.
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
