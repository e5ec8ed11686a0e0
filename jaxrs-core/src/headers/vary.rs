use http::{HeaderMap, HeaderValue, header::VARY};

use super::grammar::members;

pub(crate) const VARY_ACCEPT: u8 = 1;
pub(crate) const VARY_LANGUAGE: u8 = 1 << 1;
pub(crate) const VARY_CHARSET: u8 = 1 << 2;
pub(crate) const VARY_ENCODING: u8 = 1 << 3;

/// Adds a header's name to `Vary`, unless it or `*` is there already.
pub(crate) fn add_vary(headers: &mut HeaderMap, name: &'static str) {
    if !headers.contains_key(VARY) {
        headers.insert(VARY, HeaderValue::from_static(name));
        return;
    }
    let mut names: Vec<&[u8]> = members(headers, VARY).collect();
    if names
        .iter()
        .any(|known| *known == b"*" || known.eq_ignore_ascii_case(name.as_bytes()))
    {
        return;
    }
    // Write a single line, because some caches read only one.
    names.push(name.as_bytes());
    if let Ok(line) = HeaderValue::try_from(names.join(&b", "[..])) {
        headers.insert(VARY, line);
    }
}

/// Adds to `Vary` each header whose `VARY_*` bit is in `mask`.
pub(crate) fn add_varying(headers: &mut HeaderMap, mask: u8) {
    for (bit, name) in [
        (VARY_ACCEPT, "Accept"),
        (VARY_LANGUAGE, "Accept-Language"),
        (VARY_CHARSET, "Accept-Charset"),
        (VARY_ENCODING, "Accept-Encoding"),
    ] {
        if mask & bit != 0 {
            add_vary(headers, name);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::headers::header_map;

    #[test]
    fn names_are_merged_without_duplicates() {
        let mut headers = header_map(&[("vary", "Origin"), ("vary", "accept")]);
        add_varying(&mut headers, VARY_ACCEPT | VARY_ENCODING);
        assert_eq!(
            headers,
            header_map(&[("vary", "Origin, accept, Accept-Encoding")])
        );
    }

    #[test]
    fn a_star_covers_everything() {
        let mut headers = header_map(&[("vary", "*")]);
        add_vary(&mut headers, "Accept");
        assert_eq!(headers[VARY], "*");
    }
}
