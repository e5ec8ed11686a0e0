//! The `Content-Disposition` header of a download (RFC 6266) or of a form's part (RFC 7578 §4.2).

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use http::HeaderValue;
use jaxrs_syntax::is_token;

use super::InvalidHeader;
use super::grammar::{extended_value, is_printable, quoted, to_extended_value};

/// The value of a `Content-Disposition` header: whether a browser shows a response or saves it, and
/// under which name.
///
/// Any file name can be sent. A name that is not plain ASCII goes in `filename*`, after an ASCII
/// fallback in `filename` for old clients. Parsing prefers `filename*`, and ignores every parameter
/// except the file name and the form field's name.
///
/// ```
/// use jaxrs::Response;
/// use jaxrs::headers::ContentDisposition;
///
/// let download = ContentDisposition::attachment().with_file_name("表.csv");
/// let header = r#"attachment; filename="_.csv"; filename*=UTF-8''%E8%A1%A8.csv"#;
/// assert_eq!(download.to_string(), header);
/// assert_eq!(header.parse(), Ok(download.clone()));
///
/// let response: Response<String> = Response::ok("a,b").content_disposition(download);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct ContentDisposition {
    kind: String,
    name: Option<String>,
    file_name: Option<String>,
}

impl ContentDisposition {
    /// Asks the browser to save the response.
    pub fn attachment() -> Self {
        Self::of_kind("attachment")
    }

    /// Asks the browser to show the response.
    pub fn inline() -> Self {
        Self::of_kind("inline")
    }

    fn of_kind(kind: &str) -> Self {
        Self {
            kind: kind.to_ascii_lowercase(),
            name: None,
            file_name: None,
        }
    }

    /// Suggests a file name to save the response under.
    pub fn with_file_name(mut self, file_name: impl Into<String>) -> Self {
        self.file_name = Some(file_name.into());
        self
    }

    /// The type, in lower case: `attachment`, `inline`, or `form-data` for a part of a form.
    #[doc(alias = "getType")]
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// The name of a form's field.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The file name as it was given, including any directories. Never use it as a path without
    /// checking it.
    #[doc(alias = "getFileName")]
    pub fn file_name(&self) -> Option<&str> {
        self.file_name.as_deref()
    }

    /// Parses the header of a form's part, leniently: it is read as `form-data` whatever type it
    /// names.
    #[cfg(feature = "multipart")]
    pub(crate) fn of_part(header: &[u8]) -> Self {
        Self::of_kind("form-data").with_parameters_of(&decoded(header))
    }

    /// Formats the header of a form's part, as browsers do. RFC 7578 §4.2 forbids `filename*`, so
    /// names are raw UTF-8 with only quotes and control characters escaped.
    #[cfg(feature = "multipart")]
    pub(crate) fn for_part(name: &str, file_name: Option<&str>) -> String {
        let escaped = |text: &str| -> String {
            let escape = |c: char| match c == '"' || c.is_ascii_control() {
                true => format!("%{:02X}", u32::from(c)),
                false => c.to_string(),
            };
            text.chars().map(escape).collect()
        };
        let mut header = format!("form-data; name=\"{}\"", escaped(name));
        header.extend(file_name.map(|name| format!("; filename=\"{}\"", escaped(name))));
        header
    }

    /// Reads the name and file name from `rest`. If a parameter is repeated, the first is used.
    fn with_parameters_of(mut self, mut rest: &str) -> Self {
        let unescape = match self.kind() {
            "form-data" => unescape_form_data,
            _ => unescape_quoted_pairs,
        };
        let (mut extended_name, mut extended_file_name) = (None, None);
        while let Some((before, after)) = rest.split_once('=') {
            let key = before.rsplit(';').next().unwrap_or(before).trim_ascii();
            let (value, after) = split_value(after.trim_ascii_start());
            rest = after;
            let (slot, value) = match key.to_ascii_lowercase().as_str() {
                "name" => (&mut self.name, Some(unescape(value))),
                "name*" => (&mut extended_name, extended_value(value)),
                "filename" => (&mut self.file_name, Some(unescape(value))),
                "filename*" => (&mut extended_file_name, extended_value(value)),
                _ => continue,
            };
            *slot = slot.take().or(value);
        }
        self.name = self.name.or(extended_name);
        self.file_name = extended_file_name.or(self.file_name);
        self
    }
}

/// Formats the header's value, which is always printable ASCII.
impl fmt::Display for ContentDisposition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Browsers disagree about `"`, `\` and `%` in a quoted name: some undo escapes, and some
        // decode `%41`.
        let is_plain = |text: &str| is_printable(text) && !text.contains(['"', '\\', '%']);
        f.write_str(&self.kind)?;
        match &self.name {
            Some(name) if is_plain(name) => write!(f, "; name={}", quoted(name))?,
            Some(name) => write!(f, "; name*={}", to_extended_value(name))?,
            None => {}
        }
        if let Some(name) = &self.file_name {
            let stand_in = name.replace(|c: char| !is_plain(c.encode_utf8(&mut [0; 4])), "_");
            write!(f, "; filename={}", quoted(&stand_in))?;
            if stand_in != *name {
                write!(f, "; filename*={}", to_extended_value(name))?;
            }
        }
        Ok(())
    }
}

impl FromStr for ContentDisposition {
    type Err = InvalidHeader;

    fn from_str(header: &str) -> Result<Self, InvalidHeader> {
        let (kind, parameters) = header.split_once(';').unwrap_or((header, ""));
        if !is_token(kind.trim_ascii()) {
            return Err(InvalidHeader::new(
                "the Content-Disposition header must start with a type, such as `attachment`",
            ));
        }
        Ok(Self::of_kind(kind.trim_ascii()).with_parameters_of(parameters))
    }
}

/// Parses a header value. Unlike `to_str` followed by `parse`, this accepts a non-ASCII name that a
/// server has sent unencoded.
impl TryFrom<&HeaderValue> for ContentDisposition {
    type Error = InvalidHeader;

    fn try_from(header: &HeaderValue) -> Result<Self, InvalidHeader> {
        decoded(header.as_bytes()).parse()
    }
}

impl From<ContentDisposition> for HeaderValue {
    fn from(disposition: ContentDisposition) -> Self {
        Self::try_from(disposition.to_string()).expect("it is written in printable ASCII")
    }
}

/// Names arrive as raw UTF-8, or from old programs as ISO-8859-1.
fn decoded(header: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(header) {
        Ok(text) => text.into(),
        Err(_) => header.iter().copied().map(char::from).collect(),
    }
}

/// Splits `input` into its leading value, without quotes, and the rest.
fn split_value(input: &str) -> (&str, &str) {
    let Some(quoted) = input.strip_prefix('"') else {
        let (value, rest) = input.split_once(';').unwrap_or((input, ""));
        return (value.trim_ascii_end(), rest);
    };
    // Some clients write a quote as `\"`. Browsers treat a backslash as plain text, so it may be a
    // value's last character. So `\"` is an escape only if a later quote then closes the value,
    // just before `;` or the end.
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
fn unescape_form_data(value: &str) -> String {
    value.replace("\\\"", "\"").replace("%22", "\"")
}

fn unescape_quoted_pairs(value: &str) -> String {
    let mut chars = value.chars();
    let unescaped = std::iter::from_fn(|| match chars.next()? {
        '\\' => chars.next().or(Some('\\')),
        c => Some(c),
    });
    unescaped.collect()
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
                let found: ContentDisposition = header.parse().unwrap();
                assert_eq!(found.name.as_deref(), Some("f"), "{header}");
                assert_eq!(found.file_name.as_deref(), Some(expected), "{header}");
            }
        }
    }

    #[test]
    fn odd_input_is_tolerated() {
        let read = |header| ContentDisposition::try_from(&HeaderValue::from_bytes(header).unwrap());
        assert_eq!(read(b"form-data").unwrap().name(), None);
        assert_eq!(read(b"form-data; name=\"\xE9").unwrap().name(), Some("é"));
    }
}
