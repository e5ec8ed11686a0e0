use std::{collections::BTreeMap, fmt, str::FromStr, time::Duration};

use http::HeaderValue;
use jaxrs_syntax::is_token;

use super::InvalidHeader;
use super::grammar::{
    as_token, escape_unsafe, is_digits, is_printable, quoted, take_until, take_value,
};
use crate::util::{excerpt, listed};

/// The directives of a `Cache-Control` header.
///
/// Durations are rounded down to whole seconds. A directive that has no method of its own, such as
/// `stale-if-error` or a request's `max-stale`, is an [extension](Self::extension).
///
/// ```
/// use std::time::Duration;
/// use jaxrs::headers::CacheControl;
///
/// let cache = CacheControl::new().private().max_age(Duration::from_secs(60));
/// assert_eq!(cache.to_string(), "private, max-age=60");
///
/// let cache: CacheControl = "Max-Age=5, stale-if-error=60".parse()?;
/// assert_eq!(cache.get_max_age(), Some(Duration::from_secs(5)));
/// assert!(cache.extensions().eq([("stale-if-error", Some("60"))]));
/// # Ok::<(), jaxrs::headers::InvalidHeader>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct CacheControl {
    public: bool,
    /// `private` and `no-cache` may each be limited to a list of headers. An empty list means the
    /// whole response.
    private: Option<Vec<String>>,
    no_cache: Option<Vec<String>>,
    no_store: bool,
    no_transform: bool,
    must_revalidate: bool,
    proxy_revalidate: bool,
    immutable: bool,
    max_age: Option<u64>,
    s_max_age: Option<u64>,
    stale_while_revalidate: Option<u64>,
    /// Sorted by name, which is in lower case.
    extensions: Vec<(String, Option<String>)>,
}

impl CacheControl {
    /// Creates a value with no directives. Unlike JAX-RS's `CacheControl`, it does not start with
    /// `no-transform`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets shared caches store the response, even if the request was authenticated. Undoes
    /// [`private`](Self::private).
    pub fn public(mut self) -> Self {
        self.public = true;
        self.private.take_if(|fields| fields.is_empty());
        self
    }

    /// Lets only the user's own cache store the response. Undoes [`public`](Self::public).
    #[doc(alias = "setPrivate")]
    pub fn private(mut self) -> Self {
        self.private = Some(Vec::new());
        self.public = false;
        self
    }

    /// Keeps only these headers, such as `Set-Cookie`, out of shared caches. An empty list is the
    /// same as [`private`](Self::private).
    pub fn private_fields(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        self.public &= !names.is_empty();
        self.private = Some(names);
        self
    }

    /// Makes caches check with the server before each reuse.
    #[doc(alias = "setNoCache")]
    pub fn no_cache(mut self) -> Self {
        self.no_cache = Some(Vec::new());
        self
    }

    /// Forbids caches to reuse these headers without checking with the server. They may reuse the
    /// rest of the response. An empty list is the same as [`no_cache`](Self::no_cache).
    pub fn no_cache_fields(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.no_cache = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Forbids caches to store the response.
    #[doc(alias = "setNoStore")]
    pub fn no_store(mut self) -> Self {
        self.no_store = true;
        self
    }

    /// Forbids intermediaries to alter the content.
    #[doc(alias = "setNoTransform")]
    pub fn no_transform(mut self) -> Self {
        self.no_transform = true;
        self
    }

    /// Forbids caches to reuse the response once it is stale, unless the server confirms it.
    #[doc(alias = "setMustRevalidate")]
    pub fn must_revalidate(mut self) -> Self {
        self.must_revalidate = true;
        self
    }

    /// Like [`must_revalidate`](Self::must_revalidate), for shared caches only.
    #[doc(alias = "setProxyRevalidate")]
    pub fn proxy_revalidate(mut self) -> Self {
        self.proxy_revalidate = true;
        self
    }

    /// Promises that the response will not change while it is fresh.
    pub fn immutable(mut self) -> Self {
        self.immutable = true;
        self
    }

    /// How long the response stays fresh.
    #[doc(alias = "setMaxAge")]
    pub fn max_age(mut self, duration: Duration) -> Self {
        self.max_age = Some(duration.as_secs());
        self
    }

    /// How long the response stays fresh in shared caches, in place of `max-age`.
    #[doc(alias = "setSMaxAge")]
    pub fn s_max_age(mut self, duration: Duration) -> Self {
        self.s_max_age = Some(duration.as_secs());
        self
    }

    /// How long a cache may serve the response stale while it fetches a new one.
    pub fn stale_while_revalidate(mut self, duration: Duration) -> Self {
        self.stale_while_revalidate = Some(duration.as_secs());
        self
    }

    /// Sets a directive by name, with or without a value:
    /// `extension("stale-if-error", Some("60"))`.
    ///
    /// The name must be an HTTP token, and the value printable ASCII. Otherwise, converting to a
    /// `HeaderValue` fails.
    pub fn extension(mut self, name: &str, value: Option<&str>) -> Self {
        let name = name.to_ascii_lowercase();
        if !self.set_standard(&name, value) {
            let entry = (name, value.map(String::from));
            match self.find_extension(&entry.0) {
                Ok(at) => self.extensions[at] = entry,
                Err(at) => self.extensions.insert(at, entry),
            }
        }
        self
    }
}

/// Reading the directives.
impl CacheControl {
    /// Whether it has `public`.
    pub fn is_public(&self) -> bool {
        self.public
    }

    /// Whether it has `no-store`.
    pub fn is_no_store(&self) -> bool {
        self.no_store
    }

    /// Whether it has `no-transform`.
    pub fn is_no_transform(&self) -> bool {
        self.no_transform
    }

    /// Whether it has `must-revalidate`.
    pub fn is_must_revalidate(&self) -> bool {
        self.must_revalidate
    }

    /// Whether it has `proxy-revalidate`.
    pub fn is_proxy_revalidate(&self) -> bool {
        self.proxy_revalidate
    }

    /// Whether it has `immutable`.
    pub fn is_immutable(&self) -> bool {
        self.immutable
    }

    /// Whether it has `private`, for the whole response or for [some headers](Self::get_private_fields).
    pub fn is_private(&self) -> bool {
        self.private.is_some()
    }

    /// The headers that `private` is limited to.
    #[doc(alias = "getPrivateFields")]
    pub fn get_private_fields(&self) -> &[String] {
        self.private.as_deref().unwrap_or_default()
    }

    /// Whether it has `no-cache`, for the whole response or for [some headers](Self::get_no_cache_fields).
    pub fn is_no_cache(&self) -> bool {
        self.no_cache.is_some()
    }

    /// The headers that `no-cache` is limited to.
    #[doc(alias = "getNoCacheFields")]
    pub fn get_no_cache_fields(&self) -> &[String] {
        self.no_cache.as_deref().unwrap_or_default()
    }

    /// The value of `max-age`.
    pub fn get_max_age(&self) -> Option<Duration> {
        self.max_age.map(Duration::from_secs)
    }

    /// The value of `s-maxage`.
    pub fn get_s_max_age(&self) -> Option<Duration> {
        self.s_max_age.map(Duration::from_secs)
    }

    /// The value of `stale-while-revalidate`.
    pub fn get_stale_while_revalidate(&self) -> Option<Duration> {
        self.stale_while_revalidate.map(Duration::from_secs)
    }

    /// The extensions with their values, sorted by name. Names are in lower case.
    #[doc(alias = "getCacheExtension")]
    pub fn extensions(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        let extensions = self.extensions.iter();
        extensions.map(|(name, value)| (name.as_str(), value.as_deref()))
    }

    fn find_extension(&self, name: &str) -> Result<usize, usize> {
        (self.extensions).binary_search_by(|(known, _)| known.as_str().cmp(name))
    }

    /// Sets a directive that has a field of its own. Returns `false` for any other directive, or
    /// for a bad value.
    fn set_standard(&mut self, name: &str, value: Option<&str>) -> bool {
        let fields = || {
            let names = value.unwrap_or_default().split(',').map(str::trim_ascii);
            Some(
                names
                    .filter(|name| !name.is_empty())
                    .map(String::from)
                    .collect(),
            )
        };
        // RFC 9111 §1.2.2: a number that is too large counts as the largest.
        let seconds = value
            .filter(|digits| is_digits(digits))
            .map(|digits| digits.parse().unwrap_or(u64::MAX));
        match name {
            "public" => self.public = true,
            "private" => self.private = fields(),
            "no-cache" => self.no_cache = fields(),
            "no-store" => self.no_store = true,
            "no-transform" => self.no_transform = true,
            "must-revalidate" => self.must_revalidate = true,
            "proxy-revalidate" => self.proxy_revalidate = true,
            "immutable" => self.immutable = true,
            "max-age" if seconds.is_some() => self.max_age = seconds,
            "s-maxage" if seconds.is_some() => self.s_max_age = seconds,
            "stale-while-revalidate" if seconds.is_some() => self.stale_while_revalidate = seconds,
            _ => return false,
        }
        true
    }

    fn check(&self) -> Result<(), String> {
        let fields = self.private.iter().chain(&self.no_cache).flatten();
        let mut names = fields.chain(self.extensions.iter().map(|(name, _)| name));
        if let Some(name) = names.find(|name| !is_token(name)) {
            return Err(format!("{:?} is not a token", excerpt(name)));
        }
        for (name, value) in self.extensions() {
            if matches!(name, "max-age" | "s-maxage" | "stale-while-revalidate") {
                return Err(format!("`{name}` needs a number of seconds"));
            }
            if !value.is_none_or(is_printable) {
                let name = excerpt(name);
                return Err(format!("the value of `{name}` is not printable ASCII"));
            }
        }
        Ok(())
    }
}

/// Formats the header's value. Characters that cannot be sent are percent-encoded, so that a name
/// or value cannot inject a directive.
impl fmt::Display for CacheControl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flag = |is_set: bool| is_set.then_some(&[][..]);
        let flags = [
            ("public", flag(self.public)),
            ("private", self.private.as_deref()),
            ("no-cache", self.no_cache.as_deref()),
            ("no-store", flag(self.no_store)),
            ("no-transform", flag(self.no_transform)),
            ("must-revalidate", flag(self.must_revalidate)),
            ("proxy-revalidate", flag(self.proxy_revalidate)),
            ("immutable", flag(self.immutable)),
        ];
        let durations = [
            ("max-age", self.max_age),
            ("s-maxage", self.s_max_age),
            ("stale-while-revalidate", self.stale_while_revalidate),
        ];
        let mut separator = "";
        let mut next = || std::mem::replace(&mut separator, ", ");
        for (name, fields) in flags {
            let Some(fields) = fields else { continue };
            write!(f, "{}{name}", next())?;
            if !fields.is_empty() {
                write!(
                    f,
                    "=\"{}\"",
                    listed(fields.iter().map(|name| as_token(name)))
                )?;
            }
        }
        for (name, seconds) in durations {
            if let Some(seconds) = seconds {
                write!(f, "{}{name}={seconds}", next())?;
            }
        }
        for (name, value) in self.extensions() {
            write!(f, "{}{}", next(), as_token(name))?;
            match value {
                Some(value) if is_token(value) => write!(f, "={value}")?,
                Some(value) => write!(f, "={}", quoted(&escape_unsafe(value, |_| false)))?,
                None => {}
            }
        }
        Ok(())
    }
}

/// If a directive is repeated, the first is used. The exception is a plain `private` or `no-cache`,
/// which overrides one that names headers.
impl FromStr for CacheControl {
    type Err = InvalidHeader;

    fn from_str(mut rest: &str) -> Result<Self, InvalidHeader> {
        let malformed = |cause: &str| {
            InvalidHeader::new(format!("the Cache-Control header is malformed: {cause}"))
        };
        let mut directives = BTreeMap::new();
        loop {
            rest = rest.trim_start_matches([',', ' ', '\t']);
            if rest.is_empty() {
                break;
            }
            let name = take_until(&mut rest, &['=', ',']).to_ascii_lowercase();
            let value = take_value(&mut rest).map_err(malformed)?;
            if !rest.is_empty() && !rest.starts_with(',') {
                return Err(malformed("expected `,` between directives"));
            }
            if value.is_none() && matches!(name.as_str(), "private" | "no-cache") {
                directives.insert(name, None);
            } else {
                directives.entry(name).or_insert(value);
            }
        }
        let add = |cache: Self, (name, value): (String, Option<String>)| {
            cache.extension(&name, value.as_deref())
        };
        let cache = directives.into_iter().fold(Self::new(), add);
        cache.check().map_err(|cause| malformed(&cause))?;
        Ok(cache)
    }
}

impl TryFrom<CacheControl> for HeaderValue {
    type Error = InvalidHeader;

    fn try_from(cache: CacheControl) -> Result<Self, InvalidHeader> {
        cache.check().map_err(InvalidHeader::new)?;
        Self::try_from(cache.to_string()).map_err(|error| InvalidHeader::new(error.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directives_have_a_fixed_order() {
        let cache = CacheControl::new()
            .s_max_age(Duration::from_millis(60_900))
            .must_revalidate();
        assert_eq!(
            cache.private().to_string(),
            "private, must-revalidate, s-maxage=60"
        );
    }

    #[test]
    fn the_later_of_public_and_private_wins() {
        assert_eq!(CacheControl::new().private().public().to_string(), "public");
        assert_eq!(
            CacheControl::new().public().private().to_string(),
            "private"
        );
    }
}
