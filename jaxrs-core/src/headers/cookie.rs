use std::time::{Duration, SystemTime, UNIX_EPOCH};

use http::{HeaderMap, HeaderValue, header::COOKIE};
use jaxrs_syntax::is_token;

use super::{InvalidHeader, date::format_date, grammar::strip_quotes};

/// A cookie for the client to store, sent as a `Set-Cookie` header.
///
/// Nothing is percent-encoded. A value with spaces or commas is sent in quotes. One with `;`, `"`,
/// `\`, control characters or non-ASCII text cannot be sent, and fails the response, as does a
/// malformed name, path or domain. Encode such values first, for example as Base64.
///
/// ```
/// use std::time::Duration;
/// use jaxrs::headers::{NewCookie, SameSite};
///
/// let session = NewCookie::new("sid", "31d4d96e")
///     .path("/")
///     .max_age(Duration::from_secs(3600))
///     .secure()
///     .http_only()
///     .same_site(SameSite::Lax);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
#[doc(alias = "SetCookie")]
pub struct NewCookie {
    name: String,
    value: String,
    domain: Option<String>,
    path: Option<String>,
    max_age: Option<Duration>,
    expires: Option<SystemTime>,
    same_site: Option<SameSite>,
    secure: bool,
    http_only: bool,
    partitioned: bool,
}

/// Whether a browser sends a cookie with requests that another site starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SameSite {
    /// Never.
    Strict,
    /// Only when the user navigates here with a safe method, as by following a link.
    Lax,
    /// Always. This implies [`NewCookie::secure`], without which browsers refuse the cookie.
    None,
}

impl NewCookie {
    /// A cookie without attributes, which lasts until the browser closes.
    pub fn new(name: impl Into<String>, value: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            value: value.into(),
            domain: None,
            path: None,
            max_age: None,
            expires: None,
            same_site: None,
            secure: false,
            http_only: false,
            partitioned: false,
        }
    }

    /// An expired cookie, which makes the client delete the one it has.
    ///
    /// Give it the path and domain that the cookie was set with.
    pub fn removal(name: impl Into<String>) -> Self {
        Self::new(name, "")
            .max_age(Duration::ZERO)
            .expires(UNIX_EPOCH)
    }

    /// Limits the cookie to this path, which starts with `/`, and those below it.
    pub fn path(mut self, path: impl Into<String>) -> Self {
        self.path = Some(path.into());
        self
    }

    /// Shares the cookie with this domain and its subdomains.
    pub fn domain(mut self, domain: impl Into<String>) -> Self {
        self.domain = Some(domain.into());
        self
    }

    /// How long the cookie lasts, in whole seconds. Clients prefer it to [`expires`](Self::expires).
    #[doc(alias = "maxAge")]
    pub fn max_age(mut self, max_age: Duration) -> Self {
        self.max_age = Some(max_age);
        self
    }

    /// When the cookie ends, by the client's clock.
    #[doc(alias = "expiry")]
    pub fn expires(mut self, time: SystemTime) -> Self {
        self.expires = Some(time);
        self
    }

    /// Limits the cookie to HTTPS.
    pub fn secure(mut self) -> Self {
        self.secure = true;
        self
    }

    /// Hides the cookie from scripts.
    #[doc(alias = "httpOnly")]
    pub fn http_only(mut self) -> Self {
        self.http_only = true;
        self
    }

    /// Says whether requests that other sites start carry the cookie.
    #[doc(alias = "sameSite")]
    pub fn same_site(mut self, same_site: SameSite) -> Self {
        self.same_site = Some(same_site);
        self
    }

    /// Keeps a separate cookie for each site that embeds this one. Implies [`secure`](Self::secure).
    pub fn partitioned(mut self) -> Self {
        self.partitioned = true;
        self
    }

    pub(crate) fn to_header_value(&self) -> Result<HeaderValue, InvalidHeader> {
        self.check().map_err(|cause| self.invalid(cause))?;

        let quote = if self.value.contains([' ', ',']) {
            "\""
        } else {
            ""
        };
        let mut line = format!("{}={quote}{}{quote}", self.name, self.value);
        if let Some(domain) = &self.domain {
            line.extend(["; Domain=", domain]);
        }
        if let Some(path) = &self.path {
            line.extend(["; Path=", path]);
        }
        if let Some(max_age) = self.max_age {
            line.extend(["; Max-Age=", &max_age.as_secs().to_string()]);
        }
        if let Some(expires) = self.expires {
            line.extend(["; Expires=", &format_date(expires)]);
        }
        if self.secure || self.partitioned || self.same_site == Some(SameSite::None) {
            line.push_str("; Secure");
        }
        if self.http_only {
            line.push_str("; HttpOnly");
        }
        line.extend(self.same_site.map(|same_site| match same_site {
            SameSite::Strict => "; SameSite=Strict",
            SameSite::Lax => "; SameSite=Lax",
            SameSite::None => "; SameSite=None",
        }));
        if self.partitioned {
            line.push_str("; Partitioned");
        }
        HeaderValue::try_from(line).map_err(|error| self.invalid(&error.to_string()))
    }

    fn check(&self) -> Result<(), &'static str> {
        let is_text = |c: char| matches!(c, ' '..='~') && c != ';';
        let is_path = |path: &str| path.starts_with('/') && path.chars().all(is_text);
        let is_domain = |domain: &str| {
            !domain.is_empty()
                && domain
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "-._".contains(c))
        };
        if !is_token(&self.name) {
            Err("its name must be a token, such as `session_id`")
        } else if !self
            .value
            .chars()
            .all(|c| is_text(c) && !matches!(c, '"' | '\\'))
        {
            Err("its value must be printable ASCII without `;`, `\"` or `\\`; encode it first")
        } else if !self.path.as_deref().is_none_or(is_path) {
            Err("its path must start with `/` and be printable ASCII without `;`")
        } else if !self.domain.as_deref().is_none_or(is_domain) {
            Err("its domain must be an ASCII host name without a port, such as `example.com`")
        } else {
            Ok(())
        }
    }

    /// Leaves the value out: it is often a secret, and the message is logged.
    fn invalid(&self, cause: &str) -> InvalidHeader {
        InvalidHeader::new(format!("the cookie {:?} cannot be set: {cause}", self.name))
    }
}

/// The name and value of each cookie in a request.
///
/// Other sites on the domain set cookies too, so a malformed pair is skipped and spoils no other.
pub(crate) fn cookies(headers: &HeaderMap) -> impl Iterator<Item = (&str, &str)> {
    headers
        .get_all(COOKIE)
        .into_iter()
        .flat_map(|line| line.as_bytes().split(|&byte| byte == b';'))
        .filter_map(|pair| str::from_utf8(pair).ok()?.split_once('='))
        .map(|(name, value)| (name.trim_ascii(), strip_quotes(value.trim_ascii())))
        .filter(|(name, _)| !name.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::headers::header_map;

    #[test]
    fn attributes_are_written() {
        let cookie = NewCookie::new("sid", "a b")
            .path("/app")
            .domain("example.test")
            .http_only();
        assert_eq!(
            cookie.same_site(SameSite::None).to_header_value().unwrap(),
            "sid=\"a b\"; Domain=example.test; Path=/app; Secure; HttpOnly; SameSite=None"
        );
        assert_eq!(
            NewCookie::removal("sid").to_header_value().unwrap(),
            "sid=; Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT"
        );
    }

    #[test]
    fn text_cannot_add_an_attribute() {
        for text in ["x; Secure", "x\r\nA: b", "é", "\0"] {
            for cookie in [
                NewCookie::new(text, "v"),
                NewCookie::new("n", text),
                NewCookie::new("n", "v").path(format!("/{text}")),
                NewCookie::new("n", "v").domain(text),
            ] {
                assert!(cookie.to_header_value().is_err(), "{cookie:?}");
            }
        }
    }

    #[test]
    fn a_bad_cookie_spoils_no_other() {
        let mut headers = header_map(&[("cookie", "a=1; junk; b=%db; =x; q=\"x y\"")]);
        headers.append(
            COOKIE,
            HeaderValue::from_bytes(b"bad=\xFF;sid=4=2").unwrap(),
        );
        let found: Vec<_> = cookies(&headers).collect();
        assert_eq!(
            found,
            [("a", "1"), ("b", "%db"), ("q", "x y"), ("sid", "4=2")]
        );
    }
}
