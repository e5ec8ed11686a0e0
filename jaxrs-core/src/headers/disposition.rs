//! The `Content-Disposition` header of a multipart part (RFC 7578 §4.2).

use std::borrow::Cow;

use super::grammar::extended_value;

/// The names that a part was sent under.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Disposition {
    pub name: Option<String>,
    /// As the client gave it, directories included. Empty if the user chose no file.
    pub file_name: Option<String>,
}

/// Reads the header as browsers and other clients write it. Of repeated parameters the first counts.
pub(crate) fn content_disposition(value: &[u8]) -> Disposition {
    // Names arrive as raw UTF-8, or from old clients as ISO-8859-1.
    let text: Cow<'_, str> = match str::from_utf8(value) {
        Ok(text) => text.into(),
        Err(_) => value.iter().copied().map(char::from).collect(),
    };
    let (mut name, mut file_name, mut extended_file_name) = (None, None, None);
    let mut rest = &*text;
    while let Some((before, after)) = rest.split_once('=') {
        let key = before.rsplit(';').next().unwrap_or(before).trim_ascii();
        let (value, after) = split_value(after.trim_ascii_start());
        rest = after;
        if key.eq_ignore_ascii_case("name") {
            name.get_or_insert_with(|| unescape(value));
        } else if key.eq_ignore_ascii_case("filename") {
            file_name.get_or_insert_with(|| unescape(value));
        } else if key.eq_ignore_ascii_case("filename*") {
            extended_file_name = extended_file_name.or_else(|| extended_value(value));
        }
    }
    Disposition {
        name,
        file_name: extended_file_name.or(file_name),
    }
}

/// Splits the value that `input` starts with, less its quotes, from what follows.
fn split_value(input: &str) -> (&str, &str) {
    let Some(quoted) = input.strip_prefix('"') else {
        let (value, rest) = input.split_once(';').unwrap_or((input, ""));
        return (value.trim_ascii_end(), rest);
    };
    // Some clients write a quote as `\"`, while to browsers a backslash is plain text that may come
    // last. So it escapes a quote only if the value then ends where a value can.
    let mut is_escaped = false;
    let closing_quote = |c| {
        let is_closing = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        is_closing
    };
    quoted
        .split_once(closing_quote)
        .filter(|(_, rest)| matches!(rest.trim_ascii_start().as_bytes(), [] | [b';', ..]))
        .or_else(|| quoted.split_once('"'))
        .unwrap_or((quoted, ""))
}

/// Restores quotes, which browsers send as `%22`. Other backslashes stay, as in `C:\docs`.
fn unescape(value: &str) -> String {
    value.replace("\\\"", "\"").replace("%22", "\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn file_names_arrive_intact() {
        for (parameter, expected) in [
            (r#"filename="résumé.pdf""#, "résumé.pdf"),
            (r#"filename="C:\docs\a.txt""#, r"C:\docs\a.txt"),
            (r#"filename="\\host\docs\""#, r"\\host\docs\"),
            (r#"filename="""#, ""),
            (r#"FileName = a.txt "#, "a.txt"),
            (r#"filename="%22a%22 100%25""#, r#""a" 100%25"#),
            (r#"filename="a; name=b""#, "a; name=b"),
            (r#"filename="a\"; name=\"b""#, r#"a"; name="b"#),
            (r#"filename*=UTF-8''%C3%A9; filename="e""#, "é"),
        ] {
            for header in [
                format!("form-data; name=\"f\"; {parameter}"),
                format!("form-data; {parameter}; name=\"f\""),
            ] {
                let found = content_disposition(header.as_bytes());
                assert_eq!(found.name.as_deref(), Some("f"), "{header}");
                assert_eq!(found.file_name.as_deref(), Some(expected), "{header}");
            }
        }
    }

    #[test]
    fn odd_input_is_tolerated() {
        assert_eq!(content_disposition(b"form-data"), Disposition::default());
        assert_eq!(
            content_disposition(b"form-data; name=\"\xE9").name.unwrap(),
            "é"
        );
    }
}
