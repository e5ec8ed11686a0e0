use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use super::normalize::remove_dot_segments;
use super::parts::{Authority, Parts};
use super::{Decode, PathSegment, UriComponent, UriError};

/// A URI or a relative reference (RFC 3986), always valid and encoded.
///
/// Parsing is strict. To have illegal characters encoded instead of rejected, use
/// [`from_lenient`](Self::from_lenient). The accessors return encoded text, and equality compares
/// the text without normalising it. The default value is the empty reference.
///
/// ```
/// # use jaxrs_syntax::UriReference;
/// let base: UriReference = "https://shop.example/api/".parse()?;
/// let order = base.resolve(&"orders/7?full=1".parse()?);
/// assert_eq!(order.as_str(), "https://shop.example/api/orders/7?full=1");
/// assert_eq!(order.path(), "/api/orders/7");
/// # Ok::<(), jaxrs_syntax::UriError>(())
/// ```
#[doc(alias = "URI")]
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct UriReference(String);

impl UriReference {
    /// Parses `text`, after percent-encoding each character that is illegal in its component.
    ///
    /// Well-formed escapes are kept, and braces are ordinary characters.
    ///
    /// ```
    /// # use jaxrs_syntax::UriReference;
    /// let uri = UriReference::from_lenient("/my files/100%?f={%22a%22:1}")?;
    /// assert_eq!(uri.as_str(), "/my%20files/100%25?f=%7B%22a%22:1%7D");
    /// # Ok::<(), jaxrs_syntax::UriError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the scheme, the port or a bracketed IP address is malformed.
    pub fn from_lenient(text: &str) -> Result<Self, UriError> {
        let parts = Parts::split(text);
        let authority = parts.authority.map(encode_authority);
        // RFC 3986 allows the same characters in a query as in a fragment. `Query` would apply the
        // stricter rules of HTML forms.
        let encode_tail = |text| UriComponent::Fragment.encode_contextual(text);
        Self::from_parts(Parts {
            scheme: parts.scheme,
            authority: authority.as_deref(),
            path: &UriComponent::Path.encode_contextual(parts.path),
            query: parts.query.map(encode_tail).as_deref(),
            fragment: parts.fragment.map(encode_tail).as_deref(),
        })
    }

    /// Wraps text that was built from parts known to be valid. Only debug builds check it.
    #[doc(hidden)]
    #[inline]
    pub fn from_checked(text: String) -> Self {
        debug_assert!(text.parse::<Self>().is_ok(), "`{text}` is not a URI");
        Self(text)
    }

    pub(super) fn from_parts(parts: Parts<'_>) -> Result<Self, UriError> {
        parts.validate()?;
        Ok(Self(parts.join()))
    }

    pub(super) fn parts(&self) -> Parts<'_> {
        Parts::split(&self.0)
    }

    /// The whole reference.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The scheme, without its `:`.
    pub fn scheme(&self) -> Option<&str> {
        self.parts().scheme
    }

    /// User information, host and port, without the leading `//`.
    pub fn authority(&self) -> Option<&str> {
        self.parts().authority
    }

    /// The user information, which comes before the `@` in the authority.
    pub fn user_info(&self) -> Option<&str> {
        Authority::split(self.authority()?).user_info
    }

    /// The host; an IPv6 address keeps its brackets.
    pub fn host(&self) -> Option<&str> {
        Some(Authority::split(self.authority()?).host)
    }

    /// The port, if one is written and it fits in 16 bits.
    pub fn port(&self) -> Option<u16> {
        Authority::split(self.authority()?).port?.parse().ok()
    }

    /// The path, which may be empty.
    pub fn path(&self) -> &str {
        self.parts().path
    }

    /// The segments of the path, after dropping one leading `/`.
    #[doc(alias = "decodePath")]
    pub fn path_segments(&self, decode: Decode) -> Vec<PathSegment> {
        let path = self.path();
        // Only a malformed escape could fail, and a reference holds none.
        UriComponent::decode_path(path.strip_prefix('/').unwrap_or(path), decode)
            .unwrap_or_default()
    }

    /// The query, without its `?`.
    pub fn query(&self) -> Option<&str> {
        self.parts().query
    }

    /// The fragment, without its `#`.
    pub fn fragment(&self) -> Option<&str> {
        self.parts().fragment
    }

    /// The path and query as they go in an HTTP request line, where an empty path is `/`.
    #[doc(alias = "fullRelativeUri")]
    pub fn path_and_query(&self) -> String {
        let Parts { path, query, .. } = self.parts();
        let path = if path.is_empty() { "/" } else { path };
        query.map_or_else(|| path.to_owned(), |query| format!("{path}?{query}"))
    }

    /// Whether there is a scheme.
    pub fn is_absolute(&self) -> bool {
        self.scheme().is_some()
    }

    /// Resolves `reference` against `self` as the base URI (RFC 3986 section 5.2).
    ///
    /// Dot segments are removed. Escapes and empty segments are kept.
    #[must_use]
    pub fn resolve(&self, reference: &Self) -> Self {
        let (base, mut target) = (self.parts(), reference.parts());
        let mut path = Cow::Borrowed(target.path);
        if target.scheme.is_none() {
            target.scheme = base.scheme;
            if target.authority.is_none() {
                target.authority = base.authority;
                if target.path.is_empty() {
                    let query = target.query.or(base.query);
                    return Self(
                        Parts {
                            path: base.path,
                            query,
                            ..target
                        }
                        .join(),
                    );
                }
                if !target.path.starts_with('/') {
                    path = Cow::Owned([directory(&base), target.path].concat());
                }
            }
        }
        Self(
            Parts {
                path: &remove_dot_segments(&path),
                ..target
            }
            .join(),
        )
    }

    /// Shortens `target` to a relative reference that [resolves](Self::resolve) back to `target`
    /// against `self`.
    ///
    /// A target outside the directory of `self`'s path is returned unchanged.
    ///
    /// ```
    /// # use jaxrs_syntax::UriReference;
    /// let request: UriReference = "https://shop.example/orders/7".parse()?;
    /// let items = "https://shop.example/orders/7/items".parse()?;
    /// assert_eq!(request.relativize(&items).as_str(), "7/items");
    /// # Ok::<(), jaxrs_syntax::UriError>(())
    /// ```
    #[must_use]
    pub fn relativize(&self, target: &Self) -> Self {
        let parts = target.parts();
        let Some(rest) = parts.path.strip_prefix(directory(&self.parts())) else {
            return target.clone();
        };
        // If `rest` is empty or starts with a slash, it means something else on its own, so also
        // try `./rest`.
        [rest, &format!("./{rest}")]
            .into_iter()
            .filter(|path| !path.starts_with('/'))
            .map(|path| {
                Self(
                    Parts {
                        scheme: None,
                        authority: None,
                        path,
                        ..parts
                    }
                    .join(),
                )
            })
            .find(|candidate| self.resolve(candidate) == *target)
            .unwrap_or_else(|| target.clone())
    }
}

/// The path up to and including its last `/`.
fn directory<'a>(base: &Parts<'a>) -> &'a str {
    if base.authority.is_some() && base.path.is_empty() {
        return "/";
    }
    base.path.trim_end_matches(|c| c != '/')
}

fn encode_authority(text: &str) -> String {
    let Authority {
        user_info,
        host,
        port,
    } = Authority::split(text);
    let user_info = user_info.map(|text| UriComponent::UserInfo.encode_contextual(text));
    // A host with brackets or colons is meant as an IP address. Leave it unencoded, for validation
    // to judge.
    let host = if host.contains(['[', ']', ':']) {
        Cow::Borrowed(host)
    } else {
        UriComponent::Host.encode_contextual(host)
    };
    Authority {
        user_info: user_info.as_deref(),
        host: &host,
        port,
    }
    .join()
}

impl FromStr for UriReference {
    type Err = UriError;

    fn from_str(text: &str) -> Result<Self, UriError> {
        Parts::split(text).validate()?;
        Ok(Self(text.to_owned()))
    }
}

impl AsRef<str> for UriReference {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl From<UriReference> for String {
    fn from(reference: UriReference) -> Self {
        reference.0
    }
}

impl fmt::Display for UriReference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for UriReference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}
