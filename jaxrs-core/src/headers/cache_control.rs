use std::{fmt, time::Duration};

use http::HeaderValue;

/// The directives of a response's `Cache-Control` header.
///
/// Durations are rounded down to whole seconds.
///
/// ```
/// use std::time::Duration;
/// use jaxrs::headers::CacheControl;
///
/// let cache = CacheControl::new().private().max_age(Duration::from_secs(60));
/// assert_eq!(cache.to_string(), "private, max-age=60");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct CacheControl {
    public: bool,
    private: bool,
    no_cache: bool,
    no_store: bool,
    no_transform: bool,
    must_revalidate: bool,
    proxy_revalidate: bool,
    immutable: bool,
    max_age: Option<u64>,
    s_max_age: Option<u64>,
    stale_while_revalidate: Option<u64>,
}

impl CacheControl {
    /// No directives. Unlike Java's, it does not start with `no-transform`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets shared caches store the response, even if the request was authenticated. Undoes
    /// [`private`](Self::private).
    pub fn public(mut self) -> Self {
        self.public = true;
        self.private = false;
        self
    }

    /// Lets only the user's own cache store the response. Undoes [`public`](Self::public).
    #[doc(alias = "setPrivate")]
    pub fn private(mut self) -> Self {
        self.private = true;
        self.public = false;
        self
    }

    /// Makes caches check with the server before each reuse.
    #[doc(alias = "setNoCache")]
    pub fn no_cache(mut self) -> Self {
        self.no_cache = true;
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

    pub(crate) fn to_header_value(&self) -> HeaderValue {
        HeaderValue::try_from(self.to_string()).expect("directives are printable ASCII")
    }
}

impl fmt::Display for CacheControl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = [
            ("public", self.public),
            ("private", self.private),
            ("no-cache", self.no_cache),
            ("no-store", self.no_store),
            ("no-transform", self.no_transform),
            ("must-revalidate", self.must_revalidate),
            ("proxy-revalidate", self.proxy_revalidate),
            ("immutable", self.immutable),
        ];
        let durations = [
            ("max-age", self.max_age),
            ("s-maxage", self.s_max_age),
            ("stale-while-revalidate", self.stale_while_revalidate),
        ];
        let mut separator = "";
        for (name, is_set) in flags {
            if is_set {
                write!(f, "{separator}{name}")?;
                separator = ", ";
            }
        }
        for (name, seconds) in durations {
            if let Some(seconds) = seconds {
                write!(f, "{separator}{name}={seconds}")?;
                separator = ", ";
            }
        }
        Ok(())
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
            cache.private().to_header_value(),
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
