use std::fmt;
use std::str::FromStr;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use http::HeaderValue;
use jaxrs_syntax::is_token;

use super::InvalidHeader;
use super::cookie_date::parse_cookie_date;
use super::date::{format_date, representable};
use super::grammar::{escape_unsafe, is_digits, strip_quotes};

/// A cookie for the client to store, sent as a `Set-Cookie` header.
///
/// The value is not percent-encoded. If it has spaces or commas, it is sent in quotes. A value with
/// `;`, `"`, `\`, control characters or non-ASCII text cannot be sent and makes the response fail,
/// so encode such a value first, for example as Base64. A malformed name, path or domain also makes
/// the response fail.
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
/// let header = "sid=31d4d96e; Path=/; Max-Age=3600; Secure; HttpOnly; SameSite=Lax";
/// assert_eq!(session.to_string(), header);
/// assert_eq!(header.parse(), Ok(session));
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
    secure: Secure,
    http_only: bool,
    partitioned: bool,
}

/// The `Secure` attribute, and why it is set. `SameSite::None` implies it only for a cookie that is
/// built; a parsed cookie has it only if its header does.
#[derive(Clone, Copy, Debug, Default, Eq)]
struct Secure {
    is_asked_for: bool,
    is_implied_by_same_site: bool,
}

impl Secure {
    fn is_set(self) -> bool {
        self.is_asked_for || self.is_implied_by_same_site
    }
}

impl PartialEq for Secure {
    fn eq(&self, other: &Self) -> bool {
        self.is_set() == other.is_set()
    }
}

/// Whether a browser sends a cookie with requests that another site starts. Set it with
/// [`NewCookie::same_site`].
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
            secure: Secure::default(),
            http_only: false,
            partitioned: false,
        }
    }

    /// Creates an expired cookie, which makes the client delete its cookie of that name.
    ///
    /// Set the same path and domain that the original cookie had.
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
        self.max_age = Some(Duration::from_secs(max_age.as_secs()));
        self
    }

    /// When the cookie ends, by the client's clock.
    #[doc(alias = "expiry")]
    pub fn expires(mut self, time: SystemTime) -> Self {
        self.expires = Some(representable(time));
        self
    }

    /// Limits the cookie to HTTPS.
    pub fn secure(mut self) -> Self {
        self.secure.is_asked_for = true;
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
        self.secure.is_implied_by_same_site = same_site == SameSite::None;
        self
    }

    /// Keeps a separate cookie for each site that embeds this one. Implies [`secure`](Self::secure).
    pub fn partitioned(mut self) -> Self {
        self.partitioned = true;
        self.secure()
    }
}

/// Reading a cookie.
impl NewCookie {
    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value, without the quotes that it may be sent in.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// The `Path`.
    pub fn get_path(&self) -> Option<&str> {
        self.path.as_deref()
    }

    /// The `Domain`.
    pub fn get_domain(&self) -> Option<&str> {
        self.domain.as_deref()
    }

    /// The `Max-Age`. A negative value is parsed as zero.
    pub fn get_max_age(&self) -> Option<Duration> {
        self.max_age
    }

    /// The `Expires`.
    pub fn get_expires(&self) -> Option<SystemTime> {
        self.expires
    }

    /// The `SameSite`.
    pub fn get_same_site(&self) -> Option<SameSite> {
        self.same_site
    }

    /// Whether it has `Secure`.
    pub fn is_secure(&self) -> bool {
        self.secure.is_set()
    }

    /// Whether it has `HttpOnly`.
    pub fn is_http_only(&self) -> bool {
        self.http_only
    }

    /// Whether it has `Partitioned`.
    pub fn is_partitioned(&self) -> bool {
        self.partitioned
    }

    /// Applies one parsed attribute. Unknown attributes and malformed values are ignored.
    fn read_attribute(&mut self, name: &str, value: &str) {
        match (name.to_ascii_lowercase().as_str(), value) {
            ("domain", domain) if !domain.is_empty() => self.domain = Some(domain.to_owned()),
            ("path", path) => self.path = path.starts_with('/').then(|| path.to_owned()),
            ("max-age", digits) if is_digits(digits) => {
                self.max_age = Some(Duration::from_secs(digits.parse().unwrap_or(u64::MAX)));
            }
            ("max-age", negative) if negative.strip_prefix('-').is_some_and(is_digits) => {
                self.max_age = Some(Duration::ZERO);
            }
            ("expires", date) => self.expires = parse_cookie_date(date).or(self.expires),
            ("samesite", name) => {
                let mut all = [SameSite::Strict, SameSite::Lax, SameSite::None].into_iter();
                self.same_site = all.find(|known| known.as_str().eq_ignore_ascii_case(name));
            }
            ("secure", _) => self.secure.is_asked_for = true,
            ("httponly", _) => self.http_only = true,
            ("partitioned", _) => self.partitioned = true,
            _ => {}
        }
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

    /// The error leaves the cookie's value out, because that is often a secret and the error is
    /// logged.
    fn invalid(&self, cause: &str) -> InvalidHeader {
        InvalidHeader::new(format!("the cookie {:?} cannot be set: {cause}", self.name))
    }
}

impl SameSite {
    fn as_str(self) -> &'static str {
        match self {
            Self::Strict => "Strict",
            Self::Lax => "Lax",
            Self::None => "None",
        }
    }
}

/// Formats the value of the `Set-Cookie` header. A `;` or a control character, which cannot be
/// sent, is percent-encoded so that it cannot inject an attribute.
impl fmt::Display for NewCookie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |text: &str| escape_unsafe(text, |c| c == ';');
        let name = escape_unsafe(&self.name, |c| matches!(c, ';' | '='));
        match text(&self.value) {
            value if value.contains([' ', ',']) || strip_quotes(&value) != value => {
                write!(f, "{name}=\"{value}\"")?;
            }
            value => write!(f, "{name}={value}")?,
        }
        if let Some(domain) = &self.domain {
            write!(f, "; Domain={}", text(domain))?;
        }
        if let Some(path) = &self.path {
            write!(f, "; Path={}", text(path))?;
        }
        if let Some(max_age) = self.max_age {
            write!(f, "; Max-Age={}", max_age.as_secs())?;
        }
        if let Some(expires) = self.expires {
            write!(f, "; Expires={}", format_date(expires))?;
        }
        if self.is_secure() {
            f.write_str("; Secure")?;
        }
        if self.http_only {
            f.write_str("; HttpOnly")?;
        }
        if let Some(same_site) = self.same_site {
            write!(f, "; SameSite={}", same_site.as_str())?;
        }
        if self.partitioned {
            f.write_str("; Partitioned")?;
        }
        Ok(())
    }
}

/// Parses one `Set-Cookie` header as a browser does (RFC 6265 §5.2). If an attribute is repeated,
/// the last is used. An unknown or malformed attribute is ignored.
impl FromStr for NewCookie {
    type Err = InvalidHeader;

    fn from_str(header: &str) -> Result<Self, InvalidHeader> {
        let malformed =
            |cause| InvalidHeader::new(format!("the Set-Cookie header is malformed: {cause}"));
        if header.contains(|c: char| c.is_ascii_control() && c != '\t') {
            return Err(malformed("it has a control character"));
        }
        let mut pieces = header.split(';');
        let (name, value) = (pieces.next().and_then(|pair| pair.split_once('=')))
            .filter(|(name, _)| !name.trim_ascii().is_empty())
            .ok_or_else(|| malformed("it must start with `name=value`"))?;
        let mut cookie = Self::new(name.trim_ascii(), strip_quotes(value.trim_ascii()));
        for attribute in pieces {
            let (name, value) = attribute.split_once('=').unwrap_or((attribute, ""));
            cookie.read_attribute(name.trim_ascii(), value.trim_ascii());
        }
        Ok(cookie)
    }
}

impl TryFrom<NewCookie> for HeaderValue {
    type Error = InvalidHeader;

    fn try_from(cookie: NewCookie) -> Result<Self, InvalidHeader> {
        cookie.check().map_err(|cause| cookie.invalid(cause))?;
        Self::try_from(cookie.to_string()).map_err(|error| cookie.invalid(&error.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn attributes_are_written() {
        let cookie = NewCookie::new("sid", "a b")
            .path("/app")
            .domain("example.test")
            .http_only();
        assert_eq!(
            HeaderValue::try_from(cookie.same_site(SameSite::None)).unwrap(),
            "sid=\"a b\"; Domain=example.test; Path=/app; Secure; HttpOnly; SameSite=None"
        );
        assert_eq!(
            HeaderValue::try_from(NewCookie::removal("sid")).unwrap(),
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
                assert!(HeaderValue::try_from(cookie.clone()).is_err(), "{cookie:?}");
                let printed: NewCookie = cookie.to_string().parse().unwrap();
                assert!(!printed.is_secure(), "{cookie}");
            }
        }
    }
}
