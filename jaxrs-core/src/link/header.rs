use http::HeaderValue;
use jaxrs_syntax::UriReference;

use super::{LinkBase, LinkError, LinkTarget};
use crate::Error;
use crate::headers::{InvalidHeader, link_value, parse_links};

/// A link with a relation, as in RFC 8288. In an entity, it is `{"href": .., "rel": ..}`.
///
/// ```
/// use jaxrs::Response;
/// use jaxrs::uri::Link;
///
/// let next = Link::new("/users?page=2", "next").with_parameter("title", "More users");
/// let response: Response<String> = Response::ok("page 1").link(next);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Link {
    pub(crate) target: LinkTarget,
    pub(crate) parameters: Vec<(String, String)>,
}

impl Link {
    /// A link to a typed link or a URI. A relative URI is sent as it is.
    pub fn new(target: impl Into<LinkTarget>, rel: impl Into<String>) -> Self {
        Self {
            target: target.into(),
            parameters: vec![("rel".to_owned(), rel.into())],
        }
    }

    /// The links in a Link header's value.
    pub fn parse_list(header: &str) -> Result<Vec<Self>, InvalidHeader> {
        let links = parse_links(header)?.into_iter();
        Ok(links
            .map(|(uri, parameters)| Self {
                target: uri.into(),
                parameters,
            })
            .collect())
    }

    /// Adds a parameter such as `title` or `type`.
    pub fn with_parameter(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.parameters.push((name.into(), value.into()));
        self
    }

    /// The target; a typed link is a path from the application's root.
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

    pub(crate) fn to_header_value(&self, base: LinkBase<'_>) -> Result<HeaderValue, Error> {
        Ok(link_value(
            self.target.render(Some(base))?.as_str(),
            &self.parameters,
        )?)
    }
}
