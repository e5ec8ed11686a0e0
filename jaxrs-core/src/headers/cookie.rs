//! The `Cookie` header of a request.

use http::{HeaderMap, header::COOKIE};

use super::grammar::strip_quotes;

/// The name and value of each cookie in a request.
///
/// Other sites on the domain can set cookies too, so a malformed pair is skipped without affecting
/// the others.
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
    use http::HeaderValue;

    use super::*;
    use crate::headers::header_map;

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
