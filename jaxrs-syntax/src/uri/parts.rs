//! Splitting a reference at its delimiters, and joining it again. Nothing here encodes.

use super::{UriComponent, UriError};

/// The five components of RFC 3986 section 3, without their delimiters.
#[derive(Clone, Copy, Default)]
pub(super) struct Parts<'a> {
    pub(super) scheme: Option<&'a str>,
    pub(super) authority: Option<&'a str>,
    pub(super) path: &'a str,
    pub(super) query: Option<&'a str>,
    pub(super) fragment: Option<&'a str>,
}

impl<'a> Parts<'a> {
    pub(super) fn split(text: &'a str) -> Self {
        let (rest, fragment) = split_off(text, '#');
        let (rest, query) = split_off(rest, '?');
        let (scheme, rest) = match rest.split_once(':') {
            Some((scheme, rest)) if !scheme.contains('/') => (Some(scheme), rest),
            _ => (None, rest),
        };
        let (authority, path) = match rest.strip_prefix("//") {
            Some(rest) => {
                let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
                (Some(authority), path)
            }
            None => (None, rest),
        };
        Self {
            scheme,
            authority,
            path,
            query,
            fragment,
        }
    }

    pub(super) fn validate(&self) -> Result<(), UriError> {
        validate_present([
            (UriComponent::Scheme, self.scheme),
            (UriComponent::Authority, self.authority),
            (UriComponent::Path, Some(self.path)),
            (UriComponent::Query, self.query),
            (UriComponent::Fragment, self.fragment),
        ])
    }

    /// Joins the parts, so that [`split`](Self::split) reads each of them as the same component.
    pub(super) fn join(&self) -> String {
        self.join_with(self.path_guard())
    }

    pub(super) fn join_with(&self, path_guard: &str) -> String {
        let mut out = String::with_capacity(self.path.len() + 48);
        if let Some(scheme) = self.scheme {
            out.extend([scheme, ":"]);
        }
        if let Some(authority) = self.authority {
            out.extend(["//", authority]);
        }
        out.extend([path_guard, self.path]);
        if let Some(query) = self.query {
            out.extend(["?", query]);
        }
        if let Some(fragment) = self.fragment {
            out.extend(["#", fragment]);
        }
        out
    }

    /// The prefix that keeps the start of the path from being read as a scheme or an authority.
    pub(super) fn path_guard(&self) -> &'static str {
        let (first_segment, _) = split_off(self.path, '/');
        match (self.scheme, self.authority) {
            (_, Some(_)) if !first_segment.is_empty() => "/",
            (_, None) if self.path.starts_with("//") => "/.",
            (None, None) if first_segment.contains(':') => "./",
            _ => "",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Authority<'a> {
    pub(super) user_info: Option<&'a str>,
    pub(super) host: &'a str,
    pub(super) port: Option<&'a str>,
}

impl<'a> Authority<'a> {
    pub(super) fn split(text: &'a str) -> Self {
        let (user_info, rest) = match text.rsplit_once('@') {
            Some((user_info, rest)) => (Some(user_info), rest),
            None => (None, text),
        };
        let (host, port) = match rest.rsplit_once(':') {
            // Without this guard, a colon inside an IPv6 address would be read as the start of a
            // port.
            Some((host, port)) if !host.starts_with('[') || host.ends_with(']') => {
                (host, Some(port))
            }
            _ => (rest, None),
        };
        Self {
            user_info,
            host,
            port,
        }
    }

    pub(super) fn validate(&self) -> Result<(), UriError> {
        validate_present([
            (UriComponent::UserInfo, self.user_info),
            (UriComponent::Host, Some(self.host)),
            (UriComponent::Port, self.port),
        ])
    }

    pub(super) fn join(&self) -> String {
        let mut out = String::new();
        if let Some(user_info) = self.user_info {
            out.extend([user_info, "@"]);
        }
        out.push_str(self.host);
        if let Some(port) = self.port {
            out.extend([":", port]);
        }
        out
    }
}

fn split_off(text: &str, delimiter: char) -> (&str, Option<&str>) {
    text.split_once(delimiter)
        .map_or((text, None), |(head, tail)| (head, Some(tail)))
}

fn validate_present<const N: usize>(
    parts: [(UriComponent, Option<&str>); N],
) -> Result<(), UriError> {
    parts
        .into_iter()
        .try_for_each(|(component, text)| text.map_or(Ok(()), |text| component.validate(text)))
}
