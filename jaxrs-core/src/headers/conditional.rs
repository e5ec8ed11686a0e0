//! Conditional requests (RFC 9110 §13).

use std::time::SystemTime;

use http::{
    HeaderMap, HeaderName, HeaderValue, Method,
    header::{
        ETAG, IF_MATCH, IF_MODIFIED_SINCE, IF_NONE_MATCH, IF_UNMODIFIED_SINCE, LAST_MODIFIED,
    },
};
use jaxrs_syntax::MediaType;

use super::{
    EntityTag, InvalidHeader, accepts_encoding,
    date::{date_in, representable},
    entity_tag::{GZIP_SUFFIX, RawTag, type_suffix},
    gzip_etag, http_date, representation_etag,
};

/// The entity tag and modification time of a resource's current version. A conditional request's
/// headers, such as `If-Match`, are checked against them.
///
/// Pass them to
/// [`RequestContext::evaluate_preconditions`](crate::RequestContext::evaluate_preconditions). An
/// [`EntityTag`] or a [`SystemTime`] converts to `Validators` directly. Build one yourself to give
/// both, or to say that the resource does not exist yet.
///
/// ```
/// use std::time::SystemTime;
/// use jaxrs::headers::{EntityTag, Validators};
///
/// let current = Validators::new().with_etag(EntityTag::strong("v7")).with_last_modified(SystemTime::now());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
#[doc(alias = "evaluatePreconditions")]
pub struct Validators {
    is_absent: bool,
    etag: Option<EntityTag>,
    last_modified: Option<SystemTime>,
}

/// The result of evaluating a request's preconditions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Precondition {
    Proceed,
    NotModified,
    /// A 412, because of this header.
    Failed(HeaderName),
}

/// The representation that a request would be answered with.
#[derive(Default)]
pub(crate) struct Selected {
    /// The media type, or `None` for the method's default.
    pub(crate) media_type: Option<MediaType>,
    /// Whether the default type's tag matches too, because `media_type` is only a guess.
    pub(crate) or_default: bool,
}

impl Selected {
    fn has_suffix(&self, suffix: &[u8]) -> bool {
        match &self.media_type {
            Some(_) if suffix.is_empty() => self.or_default,
            Some(media_type) => suffix == type_suffix(media_type).as_bytes(),
            None => suffix.is_empty(),
        }
    }
}

impl Validators {
    /// Validators for a resource that exists, with no tag or date yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Validators for a resource that does not exist: any `If-Match` fails, and any `If-None-Match`
    /// passes.
    pub fn absent() -> Self {
        Self {
            is_absent: true,
            ..Self::default()
        }
    }

    /// Sets the current entity tag, which implies that the resource exists.
    pub fn with_etag(mut self, etag: EntityTag) -> Self {
        self.is_absent = false;
        self.etag = Some(etag);
        self
    }

    /// Sets the time of the last change, which implies that the resource exists.
    ///
    /// HTTP dates have whole seconds, so any fraction is dropped.
    pub fn with_last_modified(mut self, time: SystemTime) -> Self {
        self.is_absent = false;
        self.last_modified = Some(representable(time));
        self
    }

    /// Reads the validators from a response's ETag and Last-Modified.
    pub(crate) fn of_response(headers: &HeaderMap) -> Self {
        Self {
            is_absent: false,
            etag: headers
                .get(ETAG)
                .and_then(|tag| tag.to_str().ok()?.parse().ok()),
            last_modified: date_in(headers, LAST_MODIFIED),
        }
    }

    /// Checks the request's preconditions in the order of RFC 9110 §13.2.2.
    pub(crate) fn evaluate(
        &self,
        method: &Method,
        headers: &HeaderMap,
        selected: &Selected,
    ) -> Result<Precondition, InvalidHeader> {
        // These methods select no representation, so their preconditions are ignored (§13.2.1).
        if matches!(*method, Method::CONNECT | Method::OPTIONS | Method::TRACE) {
            return Ok(Precondition::Proceed);
        }
        let is_read = matches!(*method, Method::GET | Method::HEAD);
        let changed_since = |name| Some(self.last_modified? > date_in(headers, name)?);

        if let Some(tags) = TagList::parse(headers, IF_MATCH)? {
            if !self.is_in(&tags, |sent| sent.is_strong) {
                return Ok(Precondition::Failed(IF_MATCH));
            }
        } else if changed_since(IF_UNMODIFIED_SINCE) == Some(true) {
            return Ok(Precondition::Failed(IF_UNMODIFIED_SINCE));
        }

        let client_is_current = match TagList::parse(headers, IF_NONE_MATCH)? {
            Some(tags) => self.is_in(&tags, |sent| !is_read || self.names(sent, selected)),
            None => is_read && changed_since(IF_MODIFIED_SINCE) == Some(false),
        };
        Ok(match (client_is_current, is_read) {
            (false, _) => Precondition::Proceed,
            (true, true) => Precondition::NotModified,
            (true, false) => Precondition::Failed(IF_NONE_MATCH),
        })
    }

    /// Whether `list` has a tag of the current version for which `counts` is true.
    fn is_in(&self, list: &TagList<'_>, counts: impl Fn(&Sent<'_>) -> bool) -> bool {
        match list {
            TagList::Any => !self.is_absent,
            TagList::Tags(tags) => self.current_among(tags).any(|sent| counts(&sent)),
        }
    }

    fn current_among<'a>(&self, tags: &[RawTag<'a>]) -> impl Iterator<Item = Sent<'a>> {
        tags.iter()
            .filter_map(|tag| Sent::new(tag, self.etag.as_ref()?))
    }

    /// Whether the client's tag identifies the selected representation. A strong tag identifies one
    /// representation, and a weak tag all of them.
    fn names(&self, sent: &Sent<'_>, selected: &Selected) -> bool {
        self.etag.as_ref().is_some_and(EntityTag::is_weak) || selected.has_suffix(sent.type_suffix)
    }

    /// Sets `ETag` and `Last-Modified`, where they are known.
    pub(crate) fn write_to(&self, headers: &mut HeaderMap) {
        if let Some(etag) = &self.etag {
            headers.insert(ETAG, etag.to_header_value());
        }
        if let Some(time) = self.last_modified {
            headers.insert(LAST_MODIFIED, http_date(time));
        }
    }

    /// The ETag to send with a 304. It is the selected representation's tag, in its gzip form if
    /// that is what `If-None-Match` has.
    ///
    /// This matters because a cache uses a 304's tag to find the stored response that it confirms.
    pub(crate) fn echo_etag(
        &self,
        request: &HeaderMap,
        selected: &Selected,
    ) -> Option<HeaderValue> {
        let mut etag = self.etag.as_ref()?.to_header_value();
        let tags = match TagList::parse(request, IF_NONE_MATCH) {
            Ok(Some(TagList::Tags(tags))) => tags,
            _ => Vec::new(),
        };
        // A shared cache may send the tags of both forms. Accept-Encoding says which its client can
        // use.
        let wants_gzip = accepts_encoding(request, "gzip");
        let confirmed = self
            .current_among(&tags)
            .filter(|sent| self.names(sent, selected))
            .max_by_key(|sent| (!sent.type_suffix.is_empty(), sent.is_gzip == wants_gzip));
        if let Some(media_type) = &selected.media_type
            && confirmed
                .as_ref()
                .is_none_or(|sent| !sent.type_suffix.is_empty())
        {
            etag = representation_etag(&etag, media_type).unwrap_or(etag);
        }
        match confirmed {
            Some(sent) if sent.is_gzip => gzip_etag(&etag),
            _ => Some(etag),
        }
    }
}

impl From<EntityTag> for Validators {
    fn from(etag: EntityTag) -> Self {
        Self::new().with_etag(etag)
    }
}

impl From<&EntityTag> for Validators {
    fn from(etag: &EntityTag) -> Self {
        etag.clone().into()
    }
}

impl From<SystemTime> for Validators {
    fn from(last_modified: SystemTime) -> Self {
        Self::new().with_last_modified(last_modified)
    }
}

/// A tag from the request that matches some representation of the current version.
struct Sent<'a> {
    /// Empty for the default type.
    type_suffix: &'a [u8],
    is_gzip: bool,
    /// Whether this tag and the current one are both strong.
    is_strong: bool,
}

impl<'a> Sent<'a> {
    fn new(sent: &RawTag<'a>, current: &EntityTag) -> Option<Self> {
        let suffixes = sent.tag.strip_prefix(current.tag().as_bytes())?;
        let type_suffix = suffixes.strip_suffix(GZIP_SUFFIX).unwrap_or(suffixes);
        let names_a_type = type_suffix.starts_with(b";") && type_suffix.contains(&b'/');
        (type_suffix.is_empty() || names_a_type).then_some(Self {
            type_suffix,
            is_gzip: type_suffix.len() < suffixes.len(),
            is_strong: !sent.is_weak && !current.is_weak(),
        })
    }
}

/// The value of `If-Match` or `If-None-Match`.
enum TagList<'a> {
    Any,
    Tags(Vec<RawTag<'a>>),
}

impl<'a> TagList<'a> {
    fn parse(headers: &'a HeaderMap, name: HeaderName) -> Result<Option<Self>, InvalidHeader> {
        if !headers.contains_key(&name) {
            return Ok(None);
        }
        let malformed = || {
            InvalidHeader::new(format!(
                r#"the {name} header must be `*` or list quoted tags, as in `"v1", W/"v2"`"#
            ))
        };
        let mut tags = Vec::new();
        for line in headers.get_all(&name) {
            let mut rest = line.as_bytes().trim_ascii();
            if rest == b"*" {
                return Ok(Some(Self::Any));
            }
            // A tag may hold commas, so the line cannot be split first.
            while !rest.is_empty() {
                if let Some(after) = rest.strip_prefix(b",") {
                    rest = after.trim_ascii_start();
                    continue;
                }
                let (tag, after) = RawTag::split_first(rest).ok_or_else(malformed)?;
                tags.push(tag);
                rest = after.trim_ascii_start();
                if !matches!(rest, [] | [b',', ..]) {
                    return Err(malformed());
                }
            }
        }
        Ok(Some(Self::Tags(tags)))
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, UNIX_EPOCH};

    use super::*;
    use crate::headers::header_map;

    const NOON: &str = "Wed, 15 Jan 2020 12:00:00 GMT";
    const EARLIER: &str = "Wed, 15 Jan 2020 11:59:59 GMT";

    fn current() -> Validators {
        let just_after_noon = UNIX_EPOCH + Duration::from_millis(1_579_089_600_750);
        Validators::from(just_after_noon).with_etag(EntityTag::strong("v1"))
    }

    /// The statuses for a GET and a PUT.
    fn statuses(validators: &Validators, lines: &[(&'static str, &str)]) -> [u16; 2] {
        [Method::GET, Method::PUT].map(|method| {
            match validators.evaluate(&method, &header_map(lines), &Selected::default()) {
                Ok(Precondition::Proceed) => 200,
                Ok(Precondition::NotModified) => 304,
                Ok(Precondition::Failed(_)) => 412,
                Err(_) => 400,
            }
        })
    }

    #[test]
    fn single_preconditions() {
        for (name, value, expected) in [
            ("if-none-match", r#""a,b", W/"v1""#, [304, 412]),
            ("if-none-match", r#""v1-gzip""#, [304, 412]),
            ("if-none-match", r#""v2""#, [200, 200]),
            ("if-none-match", "*", [304, 412]),
            ("if-none-match", "v1", [400, 400]),
            ("if-match", r#""v1""#, [200, 200]),
            ("if-match", r#""v1-gzip""#, [200, 200]),
            ("if-match", r#"W/"v1""#, [412, 412]),
            ("if-match", r#""v1" "v2""#, [400, 400]),
            ("if-match", "", [412, 412]),
            ("if-modified-since", NOON, [304, 200]),
            ("if-modified-since", EARLIER, [200, 200]),
            ("if-modified-since", "yesterday", [200, 200]),
            ("if-unmodified-since", NOON, [200, 200]),
            ("if-unmodified-since", EARLIER, [412, 412]),
        ] {
            assert_eq!(
                statuses(&current(), &[(name, value)]),
                expected,
                "{name}: {value}"
            );
        }
    }

    #[test]
    fn tags_override_dates() {
        let lines = [("if-none-match", "\"v2\""), ("if-modified-since", NOON)];
        assert_eq!(statuses(&current(), &lines), [200, 200]);
        let lines = [("if-match", "\"v1\""), ("if-unmodified-since", EARLIER)];
        assert_eq!(statuses(&current(), &lines), [200, 200]);
    }

    #[test]
    fn a_star_asks_whether_the_resource_exists() {
        assert_eq!(
            statuses(&Validators::new(), &[("if-match", "*")]),
            [200, 200]
        );
        assert_eq!(
            statuses(&Validators::absent(), &[("if-match", "*")]),
            [412, 412]
        );
        assert_eq!(
            statuses(&Validators::absent(), &[("if-none-match", "*")]),
            [200, 200]
        );
    }

    #[test]
    fn the_echo_has_the_clients_suffix_and_our_strength() {
        let echo = |value| {
            current().echo_etag(
                &header_map(&[("if-none-match", value)]),
                &Selected::default(),
            )
        };
        assert_eq!(echo(r#"W/"v1""#).unwrap(), r#""v1""#);
        assert_eq!(echo(r#""x", "v1-gzip""#).unwrap(), r#""v1-gzip""#);
        assert_eq!(echo(r#""v1-gzip", "v1""#).unwrap(), r#""v1""#);
        assert_eq!(echo("*").unwrap(), r#""v1""#);
    }
}
