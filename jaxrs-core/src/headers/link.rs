//! The `Link` header (RFC 8288).

use std::collections::HashSet;

use http::HeaderValue;
use jaxrs_syntax::is_token;

use super::{
    InvalidHeader,
    grammar::{extended_value, push_encoded},
};

type Params = Vec<(String, String)>;

/// Writes one link. Characters that no URI can hold are percent-encoded.
pub(crate) fn link_value(
    uri: &str,
    params: &[(String, String)],
) -> Result<HeaderValue, InvalidHeader> {
    let mut line = String::from("<");
    push_encoded(&mut line, uri, |byte| !b"<>\"\\".contains(&byte));
    line.push('>');
    for (name, value) in params {
        let plain_name = name.trim_end_matches('*');
        if !is_token(plain_name) {
            return Err(InvalidHeader::new(format!(
                "{name:?} cannot name a link parameter: use a token, such as `title`"
            )));
        }
        line.extend(["; ", plain_name]);
        if name == plain_name && value.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            line.extend([
                "=\"",
                &value.replace('\\', r"\\").replace('"', "\\\""),
                "\"",
            ]);
        } else {
            line.push_str("*=UTF-8''");
            push_encoded(&mut line, value, |byte| {
                byte.is_ascii_alphanumeric() || b"!#$&+-.^_`|~".contains(&byte)
            });
        }
    }
    HeaderValue::try_from(line).map_err(|error| InvalidHeader::new(error.to_string()))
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
        let value = take_value(rest)?;
        if name.is_empty() && value.is_empty() {
            continue;
        }
        if !is_token(name.trim_end_matches('*')) {
            return Err(malformed("a parameter's name must be a token"));
        }
        if !name.ends_with('*') {
            params.push((name, value, false));
        } else if let Some(text) = extended_value(&value) {
            // One that cannot be decoded is ignored, which leaves the plain form as the fallback.
            let name = name.trim_end_matches('*').to_owned();
            extended.insert(name.clone());
            params.push((name, text, true));
        }
    }
    params.retain(|(name, _, is_extended)| *is_extended || !extended.contains(name));
    Ok(params
        .into_iter()
        .map(|(name, value, _)| (name, value))
        .collect())
}

/// Takes `=value` or `="value"`. A parameter without either is empty.
fn take_value(rest: &mut &str) -> Result<String, InvalidHeader> {
    let Some(after) = rest.strip_prefix('=') else {
        return Ok(String::new());
    };
    *rest = after.trim_ascii_start();
    let Some(quoted) = rest.strip_prefix('"') else {
        return Ok(take_until(rest, &[';', ',']).to_owned());
    };
    let mut value = String::new();
    let mut chars = quoted.chars();
    while let Some(c) = chars.next() {
        match c {
            '"' => {
                *rest = chars.as_str().trim_ascii_start();
                return Ok(value);
            }
            '\\' => value.extend(chars.next()),
            _ => value.push(c),
        }
    }
    Err(malformed("a quoted value is not closed"))
}

fn take_until<'a>(rest: &mut &'a str, delimiters: &[char]) -> &'a str {
    let (taken, after) = rest.split_at(rest.find(delimiters).unwrap_or(rest.len()));
    *rest = after;
    taken.trim_ascii()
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
