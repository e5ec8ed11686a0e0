//! What a reverse proxy says about its client, and the URI that the client asked for.

use std::borrow::Cow;
use std::iter;
use std::net::{IpAddr, Ipv6Addr};

use http::{
    HeaderMap,
    header::{FORWARDED, HOST},
};
use jaxrs_syntax::{UriComponent, percent_decode};

use super::grammar::{number, single, strip_quotes};

/// The parts of the original URI that the outermost trusted proxy reported. Invalid ones are left out.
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
/// Each proxy appends a value, so the outermost trusted proxy's is number `proxies` from the end.
/// Earlier values may have been forged by the client. If the list is shorter, its first value is
/// used.
pub(crate) fn forwarded(headers: &HeaderMap, proxies: usize) -> Forwarded<'_> {
    if proxies == 0 {
        return Forwarded::default();
    }
    let mut found = Forwarded::default();
    for (name, value) in standard_pairs(headers, proxies) {
        if name.eq_ignore_ascii_case("proto") {
            found.proto = scheme(value);
        } else if name.eq_ignore_ascii_case("host") {
            found.host = is_valid_host(value).then_some(value.into());
        }
    }
    if found.proto.is_none() && found.host.is_none() {
        found.proto = member(headers, "x-forwarded-proto", proxies).and_then(scheme);
        found.host = legacy_host(headers, found.proto, proxies);
    }
    found.prefix = member(headers, "x-forwarded-prefix", proxies).and_then(plain_prefix);
    found
}

/// The client address that the outermost of the trusted `proxies` reported, or `peer` if none was
/// reported.
///
/// X-Forwarded-For takes precedence, because most proxies write that header and pass a client's own
/// `Forwarded` through unchanged.
pub(crate) fn client_ip(
    headers: &HeaderMap,
    proxies: usize,
    peer: Option<IpAddr>,
) -> Option<IpAddr> {
    let reported = match headers.contains_key("x-forwarded-for") && proxies > 0 {
        true => Some(member(headers, "x-forwarded-for", proxies).unwrap_or_default()),
        false => standard_pairs(headers, proxies)
            .find_map(|(name, value)| name.eq_ignore_ascii_case("for").then_some(value)),
    };
    reported.map_or(peer, node_ip).map(|ip| ip.to_canonical())
}

/// Parses an IP address that may have brackets and a port. RFC 7239 allows an obfuscated name as
/// the port.
fn node_ip(node: &str) -> Option<IpAddr> {
    let host = || split_port(node).0.trim_matches(['[', ']']);
    node.parse().or_else(|_| host().parse()).ok()
}

/// The names and values in the outermost trusted proxy's element of `Forwarded`.
fn standard_pairs(headers: &HeaderMap, proxies: usize) -> impl Iterator<Item = (&str, &str)> {
    let lines = headers.get_all(FORWARDED).into_iter().rev();
    let elements = lines.flat_map(|line| rsplit_unquoted(line.as_bytes(), b','));
    rsplit_unquoted(elements.take(proxies).last().unwrap_or_default(), b';')
        .filter_map(|pair| str::from_utf8(pair).ok()?.trim_ascii().split_once('='))
        .map(|(name, value)| (name, strip_quotes(value)))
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

fn legacy_host<'a>(
    headers: &'a HeaderMap,
    proto: Option<&str>,
    proxies: usize,
) -> Option<Cow<'a, str>> {
    let host = member(headers, "x-forwarded-host", proxies).filter(|host| is_valid_host(host));
    let port = member(headers, "x-forwarded-port", proxies).and_then(number::<u16>);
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

/// The outermost trusted proxy's value in an `X-Forwarded-*` list.
fn member<'a>(headers: &'a HeaderMap, name: &str, proxies: usize) -> Option<&'a str> {
    let lines = headers.get_all(name).into_iter().rev();
    let members = lines.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b','));
    str::from_utf8(members.take(proxies).last()?.trim_ascii()).ok()
}

fn scheme(text: &str) -> Option<&'static str> {
    ["http", "https"]
        .into_iter()
        .find(|scheme| text.eq_ignore_ascii_case(scheme))
}

fn plain_prefix(text: &str) -> Option<&str> {
    let prefix = text.trim_end_matches('/');
    let is_plain = |segment: &str| {
        // Decode first, because browsers treat `%2e` as a dot too.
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
        let Forwarded { proto, host, .. } = forwarded(&headers, 1);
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
