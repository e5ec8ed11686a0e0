//! The request's path as the application sees it: normalised, and relative to the base URI.

use std::ops::Range;

use http::Version;
use jaxrs_syntax::{UriReference, is_plain_path, normalize_path};

use super::UriRoutingContext;
use crate::HttpError;
use crate::headers::as_in_http_1;
use crate::media::count_parameters;
use crate::util::excerpt;

/// The path to route. Most paths need no normalising, and are read from the request without a copy.
#[derive(Clone, Debug, Default)]
pub(super) struct Target {
    mount_length: usize,
    rewritten: Option<Box<Rewritten>>,
}

#[derive(Clone, Debug)]
struct Rewritten {
    path: String,
    /// The path without matrix parameters, if it has any.
    bare: Option<String>,
    /// Set once the request's URI or base URI has been replaced, as by a pre-matching filter.
    replaced: Option<Replaced>,
}

#[derive(Clone, Debug)]
struct Replaced {
    base: UriReference,
    query: Option<String>,
}

impl Rewritten {
    fn new(path: String, replaced: Option<Replaced>) -> Result<Self, HttpError> {
        let mut bare = None;
        if path.contains(';') {
            let segments: Vec<&str> = path
                .split('/')
                .filter_map(|segment| segment.split(';').next())
                .collect();
            // RFC 3986 does not treat `..;x` as a dot segment, but a path variable would get `..`.
            if segments
                .iter()
                .any(|segment| matches!(*segment, "." | ".."))
            {
                return Err(HttpError::bad_request(
                    "a dot segment of the path has matrix parameters",
                ));
            }
            bare = Some(segments.join("/"));
        }
        Ok(Self {
            path,
            bare,
            replaced,
        })
    }
}

fn normalized(path: &str) -> Result<String, HttpError> {
    let malformed = |error| HttpError::bad_request(format!("the path is malformed: {error}"));
    normalize_path(path).map(String::from).map_err(malformed)
}

/// Strips `prefix` from `path`, if the prefix ends at a segment boundary.
fn strip_segments<'a>(path: &'a str, prefix: &str) -> Option<&'a str> {
    let rest = path.strip_prefix(prefix.trim_end_matches('/'))?;
    (rest.is_empty() || rest.starts_with('/')).then_some(rest)
}

#[cold]
fn outside_application(path: &str) -> HttpError {
    HttpError::not_found(format!("`{}` lies outside the application", excerpt(path)))
}

/// The part of `uri`'s path under `base`, normalised. The origins are not compared.
pub(super) fn path_under(
    base: &UriReference,
    uri: &UriReference,
) -> Result<Option<String>, HttpError> {
    Ok(strip_segments(&normalized(uri.path())?, &normalized(base.path())?).map(String::from))
}

pub(super) fn is_same_origin(a: &UriReference, b: &UriReference) -> bool {
    let origin = |uri: &UriReference| {
        let scheme = uri.scheme()?.to_ascii_lowercase();
        let port = uri
            .port()
            .unwrap_or(if scheme == "https" { 443 } else { 80 });
        Some((scheme, uri.host()?.to_ascii_lowercase(), port))
    };
    origin(a) == origin(b)
        && a.is_absolute() == b.is_absolute()
        && a.host().is_some() == b.host().is_some()
}

impl UriRoutingContext {
    #[inline]
    pub(crate) fn normalize(&mut self) -> Result<(), HttpError> {
        if self.head().uri.authority().is_some() || self.head().version == Version::HTTP_2 {
            as_in_http_1(self.head_mut());
        }
        self.target.mount_length = self.arrival.mount_length(self.head().uri.path());
        let path = self.full_path();
        if !is_plain_path(path) || path == "*" {
            self.target.rewritten = Some(Box::new(self.rewrite(path)?));
        }
        self.count_query()
    }

    #[inline]
    fn count_query(&self) -> Result<(), HttpError> {
        self.query().map_or(Ok(()), |query| {
            count_parameters(query.as_bytes(), self.app.limits().parameters, "query")
        })
    }

    /// Normalises the path together with its mount prefix, to detect dot segments that escape the
    /// mount.
    fn rewrite(&self, path: &str) -> Result<Rewritten, HttpError> {
        if path == "*" {
            return Err(outside_application(path));
        }
        let prefix = self.arrival.prefix(self.head());
        let whole = normalized(&format!("{prefix}{path}"))?;
        let path = strip_segments(&whole, &normalized(prefix)?)
            .ok_or_else(|| outside_application(&whole))?;
        Rewritten::new(path.to_owned(), None)
    }

    /// Points the request at another URI under its base.
    pub(crate) fn rewrite_uri(&mut self, uri: &str) -> Result<(), HttpError> {
        let base = self.base().clone();
        let uri = UriReference::from_lenient(uri)
            .map_err(|error| HttpError::bad_request(error.to_string()))?;
        let uri = base.resolve(&uri);
        let path = path_under(&base, &uri)?.filter(|_| is_same_origin(&base, &uri));
        let path = path.ok_or_else(|| outside_application(uri.as_str()))?;
        self.set_target(base, path, uri.query())
    }

    /// Replaces the base URI, and keeps the path below it.
    pub(crate) fn rebase(&mut self, uri: &str) -> Result<(), HttpError> {
        let is_base = |base: &UriReference| {
            matches!(base.scheme(), Some("http" | "https"))
                && base.host().is_some_and(|host| !host.is_empty())
                && (base.user_info().or(base.query()).or(base.fragment())).is_none()
        };
        let slash = if uri.ends_with('/') || uri.is_empty() {
            ""
        } else {
            "/"
        };
        let base = UriReference::from_lenient(&format!("{uri}{slash}")).ok();
        let base = base.map(|base| self.base().resolve(&base)).filter(is_base);
        let base = base.ok_or_else(|| {
            HttpError::bad_request(format!(
                "`{}` cannot be the base URI: that is an http or https URI with a host, and no \
                 user, query or fragment",
                excerpt(uri)
            ))
        })?;
        let (path, query) = (self.full_path().to_owned(), self.query().map(String::from));
        self.set_target(base, path, query.as_deref())
    }

    pub(super) fn set_target(
        &mut self,
        base: UriReference,
        path: String,
        query: Option<&str>,
    ) -> Result<(), HttpError> {
        let replaced = Replaced {
            base,
            query: query.map(String::from),
        };
        self.target.rewritten = Some(Box::new(Rewritten::new(path, Some(replaced))?));
        self.count_query()
    }

    fn replaced(&self) -> Option<&Replaced> {
        self.target.rewritten.as_ref()?.replaced.as_ref()
    }

    pub(crate) fn base(&self) -> &UriReference {
        self.given_base().unwrap_or_else(|| self.derived_base())
    }

    /// The base URI that a filter, a lookup or the builder has set. If `None`, it is derived from
    /// the request.
    fn given_base(&self) -> Option<&UriReference> {
        let replaced = self.replaced().map(|replaced| &replaced.base);
        replaced.or(self.app.settings().base_uri.as_ref())
    }

    /// Whether the base URI's scheme is `https`. This avoids building the base URI.
    pub(crate) fn is_secure(&self) -> bool {
        match self.given_base() {
            Some(base) => base.scheme() == Some("https"),
            None => self.arrival.scheme(self.head(), self.app.settings()) == "https",
        }
    }

    /// The path below the base URI, with matrix parameters. It is empty or starts with a slash.
    #[inline]
    pub(crate) fn full_path(&self) -> &str {
        match &self.target.rewritten {
            Some(rewritten) => &rewritten.path,
            None => &self.head().uri.path()[self.target.mount_length..],
        }
    }

    /// What templates are matched against: the path without its matrix parameters.
    #[inline]
    pub(crate) fn bare_path(&self) -> &str {
        let bare = self
            .target
            .rewritten
            .as_ref()
            .and_then(|rewritten| rewritten.bare.as_deref());
        bare.unwrap_or_else(|| self.full_path())
    }

    /// Whether the path may hold escapes.
    #[inline]
    pub(crate) fn is_rewritten(&self) -> bool {
        self.target.rewritten.is_some()
    }

    #[inline]
    pub(crate) fn query(&self) -> Option<&str> {
        match self.replaced() {
            Some(replaced) => replaced.query.as_deref(),
            None => self.head().uri.query(),
        }
    }

    /// The mount's prefix, where it has variables.
    pub(super) fn mount_text(&self) -> &str {
        &self.head().uri.path()[..self.target.mount_length]
    }

    /// The segments that overlap `range` of the bare path, each in full with its matrix parameters.
    pub(crate) fn segments_over(&self, range: Range<usize>) -> impl Iterator<Item = &str> {
        let bare = self.bare_path();
        let first = bare[..range.start].matches('/').count().max(1);
        let last = bare[..range.end].matches('/').count().max(1);
        self.full_path().split('/').take(last + 1).skip(first)
    }
}
