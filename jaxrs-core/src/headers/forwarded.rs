//! What a reverse proxy says about the URI that its client asked for.

use std::{borrow::Cow, iter, net::Ipv6Addr};

use http::{
    HeaderMap,
    header::{FORWARDED, HOST},
};
use jaxrs_syntax::{UriComponent, percent_decode};

use super::grammar::{number, single, strip_quotes};

/// The parts of the original URI that the nearest proxy reported. Invalid ones are left out.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Forwarded<'a> {
    /// `http` or `https`.
    pub proto: Option<&'a str>,
    /// A host with an optional port.
    pub host: Option<Cow<'a, str>>,
    /// An absolute path without a trailing slash.
    pub prefix: Option<&'a str>,
}

/// Reads `Forwarded` (RFC 7239) or, if that gives neither scheme nor host, `X-Forwarded-*`.
///
/// Proxies append, so only the last value counts: those before it may be the client's own.
pub(crate) fn forwarded(headers: &HeaderMap) -> Forwarded<'_> {
    let mut found = standard(headers);
    if found.proto.is_none() && found.host.is_none() {
        found.proto = last_member(headers, "x-forwarded-proto").and_then(scheme);
        found.host = legacy_host(headers, found.proto);
    }
    found.prefix = last_member(headers, "x-forwarded-prefix").and_then(plain_prefix);
    found
}

fn standard(headers: &HeaderMap) -> Forwarded<'_> {
    let mut found = Forwarded::default();
    let Some(line) = headers.get_all(FORWARDED).into_iter().next_back() else {
        return found;
    };
    let element = rsplit_unquoted(line.as_bytes(), b',')
        .next()
        .unwrap_or_default();
    let pairs = rsplit_unquoted(element, b';')
        .filter_map(|pair| str::from_utf8(pair).ok()?.trim_ascii().split_once('='));
    for (name, value) in pairs {
        let value = strip_quotes(value);
        if name.eq_ignore_ascii_case("proto") {
            found.proto = scheme(value);
        } else if name.eq_ignore_ascii_case("host") {
            found.host = is_valid_host(value).then_some(value.into());
        }
    }
    found
}

/// Splits outside quoted strings, last piece first.
///
/// Going backwards, a quote that the client left open cannot swallow what the proxy appended.
fn rsplit_unquoted(input: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut remaining = Some(input);
    iter::from_fn(move || {
        let rest = remaining.take()?;
        let mut is_quoted = false;
        for (at, &byte) in rest.iter().enumerate().rev() {
            if byte == b'"' && !(is_quoted && rest[..at].ends_with(b"\\")) {
                is_quoted = !is_quoted;
            } else if byte == separator && !is_quoted {
                remaining = Some(&rest[..at]);
                return Some(&rest[at + 1..]);
            }
        }
        Some(rest)
    })
}

fn legacy_host<'a>(headers: &'a HeaderMap, proto: Option<&str>) -> Option<Cow<'a, str>> {
    let host = last_member(headers, "x-forwarded-host").filter(|host| is_valid_host(host));
    let port = last_member(headers, "x-forwarded-port").and_then(number::<u16>);
    let Some(port) = port.filter(|_| host.is_none_or(|host| split_port(host).1.is_none())) else {
        return host.map(Cow::Borrowed);
    };
    // Load balancers that pass `Host` through report only the port.
    let host = host.or_else(|| single(headers, HOST).filter(|host| is_valid_host(host)))?;
    let (name, _) = split_port(host);
    Some(match (proto, port) {
        (Some("https"), 443) | (Some("http"), 80) => name.into(),
        _ => format!("{name}:{port}").into(),
    })
}

fn last_member<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let line = headers.get_all(name).into_iter().next_back()?;
    let member = line.as_bytes().rsplit(|&byte| byte == b',').next()?;
    str::from_utf8(member.trim_ascii()).ok()
}

fn scheme(text: &str) -> Option<&'static str> {
    ["http", "https"]
        .into_iter()
        .find(|scheme| text.eq_ignore_ascii_case(scheme))
}

fn plain_prefix(text: &str) -> Option<&str> {
    let prefix = text.trim_end_matches('/');
    let is_plain = |segment: &str| {
        // Browsers take `%2e` for a dot too.
        UriComponent::Path.validate(segment).is_ok()
            && percent_decode(segment.as_bytes(), false)
                .is_ok_and(|name| !matches!(&*name, b"" | b"." | b".."))
    };
    prefix
        .strip_prefix('/')?
        .split('/')
        .all(is_plain)
        .then_some(prefix)
}

/// Whether `text` is `host[:port]` by RFC 3986, with a host that is not empty and a 16-bit port.
pub(crate) fn is_valid_host(text: &str) -> bool {
    let (host, port) = split_port(text);
    let is_host = match host
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
    {
        Some(address) => address.parse::<Ipv6Addr>().is_ok(),
        None => !host.is_empty() && UriComponent::Host.validate(host).is_ok(),
    };
    is_host && port.is_none_or(|port| port.is_empty() || number::<u16>(port).is_some())
}

fn split_port(authority: &str) -> (&str, Option<&str>) {
    match authority.rsplit_once(':') {
        Some((host, port)) if !authority.ends_with(']') => (host, Some(port)),
        _ => (authority, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::headers::header_map;

    fn origin(lines: &[(&'static str, &str)]) -> String {
        let headers = header_map(lines);
        let Forwarded { proto, host, .. } = forwarded(&headers);
        format!(
            "{}://{}",
            proto.unwrap_or("-"),
            host.as_deref().unwrap_or("-")
        )
    }

    #[test]
    fn the_last_element_counts() {
        for (line, expected) in [
            (
                r#"host=first, For="[::1]";Proto=HTTPS;host="a.test:8443""#,
                "https://a.test:8443",
            ),
            (
                r#"host=first;x=", proto=https;host=a.test"#,
                "https://a.test",
            ),
            (r#"host=a.test;x="\",;host=quoted""#, "-://a.test"),
            ("host=first, for=unknown", "-://-"),
            ("proto=ftp;host=user@a.test", "-://-"),
        ] {
            assert_eq!(origin(&[("forwarded", line)]), expected, "{line}");
        }
    }

    #[test]
    fn legacy_headers_are_the_fallback() {
        let https = ("x-forwarded-proto", "http, https");
        let host = ("x-forwarded-host", "first, a.test");
        let port = |port| ("x-forwarded-port", port);
        assert_eq!(origin(&[https, host, port("443")]), "https://a.test");
        assert_eq!(origin(&[https, host, port("8443")]), "https://a.test:8443");
        assert_eq!(origin(&[("host", "b.test:1"), port("2")]), "-://b.test:2");
        assert_eq!(
            origin(&[("x-forwarded-host", "a.test:1"), port("2")]),
            "-://a.test:1"
        );
        assert_eq!(
            origin(&[https, host, ("forwarded", "proto=http")]),
            "http://-"
        );
    }

    #[test]
    fn a_prefix_is_a_plain_absolute_path() {
        assert_eq!(plain_prefix("/a/b%20c/"), Some("/a/b%20c"));
        for text in [
            "", "/", "a", "//a", "/a/../b", "/%2E", "/a?b", "/a#b", "/\\a", "/%z", "/é",
        ] {
            assert_eq!(plain_prefix(text), None, "{text}");
        }
    }

    #[test]
    fn hosts() {
        for text in [
            "a.test",
            "a_b:80",
            "127.0.0.1:65535",
            "[::1]",
            "[::1]:80",
            "a:",
        ] {
            assert!(is_valid_host(text), "{text}");
        }
        for text in [
            "", ":80", "u@a", "a/b", "a b", "a:b", "a:65536", "::1", "[a]", "[::1", "a%4",
        ] {
            assert!(!is_valid_host(text), "{text}");
        }
    }
}
