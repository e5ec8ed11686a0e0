use std::fmt;
use std::str::FromStr;

use http::HeaderValue;
use jaxrs_syntax::UriReference;

use super::{LinkBase, LinkError, LinkTarget};
use crate::Error;
use crate::headers::{InvalidHeader, link_text, link_value, parse_links};

/// A link with a relation type (RFC 8288), for a `Link` header or a field of an entity.
///
/// In an entity, a link is serialised as `{"href": .., "rel": ..}`. A parameter that has several
/// values becomes an array.
///
/// ```
/// use jaxrs::Response;
/// use jaxrs::uri::Link;
///
/// let next = Link::new("/users?page=2", "next").with_parameter("title", "More users");
/// let header = r#"</users?page=2>; rel="next"; title="More users""#;
/// assert_eq!(next.to_string(), header);
/// assert_eq!(header.parse(), Ok(next.clone()));
///
/// let response: Response<String> = Response::ok("page 1").link(next);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Link {
    pub(crate) target: LinkTarget,
    pub(crate) parameters: Vec<(String, String)>,
}

impl Link {
    /// Creates a link to a [`Ref`](crate::Ref) or a URI. A relative URI is sent unchanged.
    pub fn new(target: impl Into<LinkTarget>, rel: impl Into<String>) -> Self {
        Self {
            target: target.into(),
            parameters: vec![("rel".to_owned(), rel.into())],
        }
    }

    /// Parses all the links in the value of a `Link` header.
    pub fn parse_list(header: &str) -> Result<Vec<Self>, InvalidHeader> {
        let links = parse_links(header)?.into_iter();
        Ok(links
            .map(|(uri, parameters)| Self {
                target: uri.into(),
                parameters,
            })
            .collect())
    }

    /// Sets a parameter such as `title` or `type`, replacing any earlier value. The exceptions are
    /// `rel` and `hreflang`, which can have several values: for them, the value is added.
    pub fn with_parameter(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        let (name, value) = (name.into(), value.into());
        let mut parameters = self.parameters.iter_mut();
        match parameters.find(|(known, _)| known.eq_ignore_ascii_case(&name)) {
            Some((_, rels)) if name.eq_ignore_ascii_case("rel") => add_rels(rels, &value),
            Some((_, first)) if !name.eq_ignore_ascii_case("hreflang") => {
                *first = value;
                let mut is_first = true;
                self.parameters.retain(|(known, _)| {
                    !known.eq_ignore_ascii_case(&name) || std::mem::take(&mut is_first)
                });
            }
            _ => self.parameters.push((name, value)),
        }
        self
    }

    /// The link's target.
    pub fn target(&self) -> &LinkTarget {
        &self.target
    }

    /// The target as a URI. A typed link becomes a path from the application's root.
    pub fn to_uri(&self) -> Result<UriReference, LinkError> {
        self.target.to_uri()
    }

    /// The relation types.
    pub fn rels(&self) -> impl Iterator<Item = &str> {
        self.parameter("rel").unwrap_or_default().split_whitespace()
    }

    /// The first parameter of that name.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        let found = self
            .parameters
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_str())
    }

    /// Every parameter's name and value, `rel` included.
    #[doc(alias = "getParams")]
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &str)> {
        let parameters = self.parameters.iter();
        parameters.map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The parameters with their names in lower case, sorted by name.
    fn sorted_parameters(&self) -> Vec<(String, &str)> {
        let lower = |(name, value): (&str, _)| (name.to_ascii_lowercase(), value);
        let mut parameters: Vec<_> = self.parameters().map(lower).collect();
        parameters.sort_by(|a, b| a.0.cmp(&b.0));
        parameters
    }

    pub(crate) fn to_header_value(&self, base: LinkBase<'_>) -> Result<HeaderValue, Error> {
        Ok(link_value(
            self.target.render(Some(base))?.as_str(),
            &self.parameters,
        )?)
    }
}

fn add_rels(rels: &mut String, more: &str) {
    for rel in more.split_whitespace() {
        let is_known = (rels.split_whitespace()).any(|known| known.eq_ignore_ascii_case(rel));
        if !is_known {
            rels.extend([if rels.is_empty() { "" } else { " " }, rel]);
        }
    }
}

/// Links are equal if they have equal targets and parameters. The order of the parameters, and the
/// case of their names, do not matter.
impl PartialEq for Link {
    fn eq(&self, other: &Self) -> bool {
        self.target == other.target && self.sorted_parameters() == other.sorted_parameters()
    }
}

impl Eq for Link {}

/// Formats the link as in a `Link` header. If [`to_uri`](Link::to_uri) fails, the target is written
/// as `about:invalid`.
impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let uri = self.to_uri();
        let uri = uri.as_ref().map_or("about:invalid", UriReference::as_str);
        f.write_str(&link_text(uri, &self.parameters))
    }
}

/// Parses exactly one link. For a header that may have several, use [`Link::parse_list`].
impl FromStr for Link {
    type Err = InvalidHeader;

    fn from_str(text: &str) -> Result<Self, InvalidHeader> {
        match <[Self; 1]>::try_from(Self::parse_list(text)?) {
            Ok([link]) => Ok(link),
            Err(links) => Err(InvalidHeader::new(format!(
                "expected one link, but there are {}",
                links.len()
            ))),
        }
    }
}

/// A typed link becomes a path from the application's root.
impl TryFrom<Link> for HeaderValue {
    type Error = InvalidHeader;

    fn try_from(link: Link) -> Result<Self, InvalidHeader> {
        let uri = (link.to_uri()).map_err(|error| InvalidHeader::new(error.to_string()))?;
        link_value(uri.as_str(), &link.parameters)
    }
}
