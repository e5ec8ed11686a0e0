//! The `Link` header (RFC 8288).

use std::collections::HashSet;

use http::HeaderValue;
use jaxrs_syntax::is_token;

use super::{
    InvalidHeader,
    grammar::{
        as_token, extended_value, is_printable, push_encoded, quoted, take_until, take_value,
        to_extended_value,
    },
};

type Params = Vec<(String, String)>;

/// Writes one link as a header's value.
pub(crate) fn link_value(
    uri: &str,
    params: &[(String, String)],
) -> Result<HeaderValue, InvalidHeader> {
    let mut names = params.iter().map(|(name, _)| name);
    if let Some(name) = names.find(|name| !is_token(name.trim_end_matches('*'))) {
        return Err(InvalidHeader::new(format!(
            "{name:?} cannot name a link parameter: use a token, such as `title`"
        )));
    }
    HeaderValue::try_from(link_text(uri, params))
        .map_err(|error| InvalidHeader::new(error.to_string()))
}

/// Writes one link. Characters that no URI or name can hold are percent-encoded.
pub(crate) fn link_text(uri: &str, params: &[(String, String)]) -> String {
    let mut line = String::from("<");
    push_encoded(&mut line, uri, |byte| !b"<>\"\\".contains(&byte));
    line.push('>');
    // A reader drops every plain `name` beside a `name*`, so if one value of a repeated name needs
    // that form, they all take it. A `name*` that the user wrote is meant to replace the plain one.
    let extended: HashSet<String> = params
        .iter()
        .filter(|(_, value)| !is_printable(value))
        .map(|(name, _)| name.to_ascii_lowercase())
        .collect();
    for (name, value) in params {
        let plain_name = name.trim_end_matches('*');
        line.extend(["; ", &as_token(plain_name)]);
        if name == plain_name && !extended.contains(&name.to_ascii_lowercase()) {
            line.extend(["=", &quoted(value)]);
        } else {
            line.extend(["*=", &to_extended_value(value)]);
        }
    }
    line
}

/// Reads the URI and parameters of each link in a header line.
///
/// Names come back in lower case. A `name*` parameter is decoded, and replaces any plain `name`.
pub(crate) fn parse_links(mut rest: &str) -> Result<Vec<(String, Params)>, InvalidHeader> {
    let mut links = Vec::new();
    loop {
        rest = rest.trim_start_matches([',', ' ', '\t']);
        if rest.is_empty() {
            return Ok(links);
        }
        let (uri, after) = rest
            .strip_prefix('<')
            .and_then(|rest| rest.split_once('>'))
            .ok_or_else(|| malformed("a link must start with a URI between `<` and `>`"))?;
        rest = after.trim_ascii_start();
        links.push((uri.to_owned(), take_params(&mut rest)?));
        if !rest.is_empty() && !rest.starts_with(',') {
            return Err(malformed(
                "expected `;` before a parameter or `,` before a link",
            ));
        }
    }
}

fn take_params(rest: &mut &str) -> Result<Params, InvalidHeader> {
    let mut params = Vec::new();
    let mut extended = HashSet::new();
    while let Some(after) = rest.strip_prefix(';') {
        *rest = after;
        let name = take_until(rest, &['=', ';', ',']).to_ascii_lowercase();
        let value = take_value(rest).map_err(malformed)?.unwrap_or_default();
        if name.is_empty() && value.is_empty() {
            continue;
        }
        if !is_token(name.trim_end_matches('*')) {
            return Err(malformed("a parameter's name must be a token"));
        }
        if !name.ends_with('*') {
            params.push((name, value, false));
        } else if let Some(text) = extended_value(&value) {
            // A `name*` that cannot be decoded is ignored, which leaves the plain `name` as the
            // fallback.
            let name = name.trim_end_matches('*').to_owned();
            extended.insert(name.clone());
            params.push((name, text, true));
        }
    }
    params.retain(|(name, _, is_extended)| *is_extended || !extended.contains(name));
    // RFC 8288 §3.3 and §3.4.1: these occur once, and a parser ignores the later ones.
    let mut seen = HashSet::new();
    params.retain(|(name, ..)| {
        !matches!(name.as_str(), "rel" | "title" | "type" | "media") || seen.insert(name.clone())
    });
    Ok(params
        .into_iter()
        .map(|(name, value, _)| (name, value))
        .collect())
}

fn malformed(cause: &str) -> InvalidHeader {
    InvalidHeader::new(format!("the Link header is malformed: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn params(pairs: &[(&str, &str)]) -> Params {
        pairs
            .iter()
            .map(|&(name, value)| (name.into(), value.into()))
            .collect()
    }

    #[test]
    fn a_repeated_name_keeps_its_plain_value_beside_an_extended_one() {
        let sent = params(&[("x", "é"), ("y", "b"), ("x", "a")]);
        let text = link_text("/", &sent);
        assert_eq!(parse_links(&text).unwrap(), [("/".to_owned(), sent)]);

        let fallback = params(&[("title", "e"), ("title*", "é")]);
        assert_eq!(
            link_text("/", &fallback),
            "</>; title=\"e\"; title*=UTF-8''%C3%A9"
        );
    }

    #[test]
    fn values_are_quoted_or_extended() {
        let value = link_value("/a>, <é", &params(&[("rel", "next"), ("title", "é\n")])).unwrap();
        assert_eq!(
            value,
            "</a%3E,%20%3C%C3%A9>; rel=\"next\"; title*=UTF-8''%C3%A9%0A"
        );
        assert!(link_value("/", &params(&[("a; rel", "x")])).is_err());
    }

    #[test]
    fn any_text_round_trips() {
        for text in ["", "a\"; rel=\"x\", </b>", "\\", "é'%41\r\nX: y"] {
            let params = params(&[("title", text), ("rel", "next")]);
            let value = link_value("/a,b;c", &params).unwrap();
            assert_eq!(
                parse_links(value.to_str().unwrap()).unwrap(),
                [("/a,b;c".into(), params)]
            );
        }
    }

    #[test]
    fn other_servers_spellings_are_read() {
        let links = parse_links("</a> ; REL = next ;x;, </b>;title=e;title*=utf-8'fr'%C3%A9");
        assert_eq!(
            links.unwrap(),
            [
                ("/a".into(), params(&[("rel", "next"), ("x", "")])),
                ("/b".into(), params(&[("title", "é")])),
            ]
        );
        for line in [
            "/a",
            "</a",
            "</a> rel=x",
            "</a>; t=\"x",
            "</a>; t=\"x\"y",
            "</a>; =x",
        ] {
            assert!(parse_links(line).is_err(), "{line}");
        }
    }
}
