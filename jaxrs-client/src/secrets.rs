//! Keeps passwords and tokens out of error messages and `Debug` output.

use std::fmt;

use http::{HeaderMap, HeaderName, HeaderValue};

/// A header whose name contains one of these words is treated as a credential, as `X-Api-Key` is.
const CREDENTIAL_WORDS: [&str; 10] = [
    "auth",
    "cookie",
    "credential",
    "jwt",
    "key",
    "password",
    "secret",
    "session",
    "signature",
    "token",
];

pub(crate) fn is_credential(name: &HeaderName) -> bool {
    let name = name.as_str();
    // A challenge such as WWW-Authenticate is public, and explains a 401.
    !name.ends_with("-authenticate") && CREDENTIAL_WORDS.iter().any(|word| name.contains(word))
}

/// Hides credentials in the `Debug` output of headers, even those not marked as sensitive.
pub(crate) struct RedactedHeaders<'a>(pub(crate) &'a HeaderMap);

impl fmt::Debug for RedactedHeaders<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.0.iter().map(|(name, value)| {
            let mut value = value.clone();
            if is_credential(name) || has_uri_with_password(&value) {
                value.set_sensitive(true);
            }
            (name, value)
        });
        f.debug_map().entries(entries).finish()
    }
}

/// Whether the value holds a URI with credentials, as Location, Link and Referer can.
fn has_uri_with_password(value: &HeaderValue) -> bool {
    let text = String::from_utf8_lossy(value.as_bytes());
    let mut uris = text.match_indices("//").map(|(at, _)| &text[at..]);
    uris.any(|uri| around_user_info(uri).is_some())
}

/// Strips the user, password, query and fragment from a URI or template, which may be malformed.
pub(crate) fn redacted(uri: &str) -> String {
    let (scheme, rest) = around_user_info(uri).unwrap_or(("", uri));
    let rest = rest.split(['?', '#']).next().unwrap_or_default();
    format!("{scheme}{rest}")
}

/// Returns the text before and after the `user:password@` of a URI, which may be malformed.
pub(crate) fn around_user_info(uri: &str) -> Option<(&str, &str)> {
    let is_scheme = |at: &usize| !uri[..*at].contains(['/', '?', '#', '@']);
    let (scheme, rest) = uri.split_at(uri.find("//").filter(is_scheme).map_or(0, |at| at + 2));
    let authority = rest.split(['/', '?', '#']).next()?;
    // An unescaped `/`, `?` or `#` in a password ends the authority before the `@`. The sign of
    // this is that the text after the `:` is not a port.
    let is_port =
        |text: &str| text.contains(['{', '}']) || text.chars().all(|c| c.is_ascii_digit());
    let port = authority
        .split_once(':')
        .filter(|_| !authority.starts_with('['));
    if !authority.contains('@') && port.is_none_or(|(_, port)| is_port(port)) {
        return None;
    }
    Some((scheme, rest.rsplit_once('@')?.1))
}
