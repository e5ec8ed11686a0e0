//! A response's headers as typed values.

use std::borrow::Cow;

use http::HeaderName;
use http::header::{CACHE_CONTROL, CONTENT_DISPOSITION, ETAG, LINK, SET_COOKIE};
use jaxrs_core::headers::{CacheControl, ContentDisposition, EntityTag, NewCookie};
use jaxrs_core::uri::Link;
use jaxrs_syntax::UriReference;

use crate::ClientResponse;

/// Typed access to headers. A malformed header counts as missing.
impl ClientResponse {
    /// The target of the first link with the relation `rel`, such as `next`, as an absolute URI.
    #[doc(alias = "getLink")]
    pub fn link(&self, rel: &str) -> Option<UriReference> {
        let mut links = self.links().into_iter();
        let link = links.find(|link| link.rels().any(|known| known.eq_ignore_ascii_case(rel)))?;
        Some(self.uri().resolve(&link.to_uri().ok()?))
    }

    /// The links in the Link headers, with their targets as they were sent.
    #[doc(alias = "getLinks")]
    pub fn links(&self) -> Vec<Link> {
        let lists = self.lines(LINK).map(|line| Link::parse_list(&line));
        lists.flatten().flatten().collect()
    }

    /// The cookies in the Set-Cookie headers.
    #[doc(alias = "getCookies")]
    pub fn cookies(&self) -> Vec<NewCookie> {
        let cookies = self.lines(SET_COOKIE).map(|line| line.parse());
        cookies.flatten().collect()
    }

    /// The directives of all the Cache-Control headers, combined.
    pub fn cache_control(&self) -> Option<CacheControl> {
        let lines: Vec<_> = self.lines(CACHE_CONTROL).collect();
        lines.first()?;
        lines.join(",").parse().ok()
    }

    /// The Content-Disposition header, which holds a download's file name.
    pub fn content_disposition(&self) -> Option<ContentDisposition> {
        self.headers().get(CONTENT_DISPOSITION)?.try_into().ok()
    }

    /// The ETag header.
    #[doc(alias = "getEntityTag")]
    pub fn etag(&self) -> Option<EntityTag> {
        self.lines(ETAG).next()?.parse().ok()
    }

    fn lines(&self, name: HeaderName) -> impl Iterator<Item = Cow<'_, str>> {
        let lines = self.headers().get_all(name).into_iter();
        lines.map(|line| String::from_utf8_lossy(line.as_bytes()))
    }
}
