use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use super::MediaTypeError;
use super::grammar::{self, Cursor};

/// A media type such as `text/plain; charset=utf-8`, or a range of them such as `text/*`.
///
/// It is cheap to clone, and its text is always a valid header value.
///
/// Comparison ignores the order of parameters. It also ignores case, except in the values of
/// parameters other than `charset`.
///
/// ```
/// # use jaxrs_syntax::MediaType;
/// let sent: MediaType = r#"Text/Plain ;Charset="UTF-8""#.parse()?;
/// assert_eq!(sent.as_str(), "text/plain; charset=UTF-8");
/// assert_eq!(sent, MediaType::TEXT_PLAIN_UTF_8);
/// assert!(sent.is_compatible(&"text/*".parse()?));
/// # Ok::<(), jaxrs_syntax::MediaTypeError>(())
/// ```
#[derive(Clone)]
pub struct MediaType {
    /// In canonical form.
    text: Text,
    slash: u16,
    essence_len: u16,
    specificity: u8,
}

#[derive(Clone)]
enum Text {
    Static(&'static str),
    Shared(Arc<str>),
}

macro_rules! constants {
    ($($vis:vis $name:ident = $type_:literal / $subtype:literal $($parameters:literal)?;)*) => {
        impl MediaType {
            $(
                #[doc = concat!("`", $type_, "/", $subtype, $($parameters,)? "`")]
                $vis const $name: Self = Self {
                    text: Text::Static(concat!($type_, "/", $subtype $(, $parameters)?)),
                    slash: $type_.len() as u16,
                    essence_len: ($type_.len() + 1 + $subtype.len()) as u16,
                    specificity: grammar::specificity($type_, $subtype),
                };
            )*

            /// Looks `text` up among the constants, so that most requests skip the parser.
            #[inline]
            fn constant(text: &[u8]) -> Option<Self> {
                $(if text == concat!($type_, "/", $subtype $(, $parameters)?).as_bytes() {
                    return Some(Self::$name);
                })*
                None
            }
        }
    };
}

constants! {
    pub APPLICATION_JSON = "application" / "json";
    APPLICATION_JSON_UTF_8 = "application" / "json" "; charset=utf-8";
    APPLICATION_JSON_UPPER_UTF_8 = "application" / "json" "; charset=UTF-8";
    pub APPLICATION_PROBLEM_JSON = "application" / "problem+json";
    pub APPLICATION_XML = "application" / "xml";
    pub APPLICATION_CBOR = "application" / "cbor";
    pub APPLICATION_OCTET_STREAM = "application" / "octet-stream";
    pub APPLICATION_FORM_URLENCODED = "application" / "x-www-form-urlencoded";
    pub MULTIPART_FORM_DATA = "multipart" / "form-data";
    pub TEXT_PLAIN = "text" / "plain";
    pub TEXT_PLAIN_UTF_8 = "text" / "plain" "; charset=utf-8";
    pub TEXT_HTML = "text" / "html";
    pub TEXT_CSV = "text" / "csv";
    pub TEXT_XML = "text" / "xml";
    pub TEXT_EVENT_STREAM = "text" / "event-stream";
    pub WILDCARD = "*" / "*";
}

impl MediaType {
    /// The canonical text: names in lower case, `; ` before each parameter, quotes only where needed.
    #[inline]
    pub fn as_str(&self) -> &str {
        match &self.text {
            Text::Static(text) => text,
            Text::Shared(text) => text,
        }
    }

    /// The text as a `&'static str`, which a header value can use without copying. `None` unless
    /// the type is one of the constants.
    #[doc(hidden)]
    #[inline]
    pub fn as_static(&self) -> Option<&'static str> {
        match self.text {
            Text::Static(text) => Some(text),
            Text::Shared(_) => None,
        }
    }

    /// The part before the `/`, in lower case.
    #[doc(alias = "getType")]
    #[inline]
    pub fn type_(&self) -> &str {
        &self.as_str()[..self.slash.into()]
    }

    /// The part after the `/`, in lower case and with any suffix.
    #[doc(alias = "getSubtype")]
    #[inline]
    pub fn subtype(&self) -> &str {
        &self.as_str()[usize::from(self.slash) + 1..self.essence_len.into()]
    }

    /// What follows the last `+` of the subtype: `json` for `application/problem+json`.
    pub fn suffix(&self) -> Option<&str> {
        self.subtype().rsplit_once('+').map(|(_, suffix)| suffix)
    }

    /// Type and subtype, without the parameters.
    #[inline]
    pub fn essence(&self) -> &str {
        &self.as_str()[..self.essence_len.into()]
    }

    /// The parameters in order: names in lower case, values unquoted.
    #[doc(alias = "getParameters")]
    pub fn parameters(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        let mut cursor = Cursor(&self.as_str()[self.essence_len.into()..]);
        std::iter::from_fn(move || cursor.parameter().ok()?)
            .map(|(name, value)| (name, grammar::unquote(value)))
    }

    /// The value of the first parameter called `name`. The name is compared without regard to case.
    pub fn parameter(&self, name: &str) -> Option<Cow<'_, str>> {
        self.parameters()
            .find_map(|(known, value)| known.eq_ignore_ascii_case(name).then_some(value))
    }

    /// The value of the `charset` parameter, with its letter case unchanged.
    #[inline]
    pub fn charset(&self) -> Option<Cow<'_, str>> {
        match &self.as_str().as_bytes()[self.essence_len.into()..] {
            b"" => None,
            b"; charset=utf-8" => Some("utf-8".into()),
            b"; charset=UTF-8" => Some("UTF-8".into()),
            _ => self.parameter("charset"),
        }
    }

    /// Returns a copy with the parameter `name` set to `value`, replacing any earlier value.
    ///
    /// ```
    /// # use jaxrs_syntax::MediaType;
    /// let csv = MediaType::TEXT_CSV.with_parameter("header", "present")?;
    /// assert_eq!(csv.as_str(), "text/csv; header=present");
    /// assert_eq!(csv.essence(), "text/csv");
    /// # Ok::<(), jaxrs_syntax::MediaTypeError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the name is not an HTTP token, or if the value holds a control character.
    #[doc(alias = "withCharset")]
    pub fn with_parameter(
        &self,
        name: impl AsRef<str>,
        value: impl AsRef<str>,
    ) -> Result<Self, MediaTypeError> {
        let (name, value) = (name.as_ref(), value.as_ref());
        if !grammar::is_token(name) {
            return Err(MediaTypeError::new(format!(
                "{name:?} is not a valid parameter name"
            )));
        }
        if !value.bytes().all(grammar::is_quotable) {
            return Err(MediaTypeError::new(format!(
                "the parameter `{name}` holds a control character"
            )));
        }
        let mut text = self.text_without(name);
        grammar::push_parameter(&mut text, name, value);
        Ok(Self::from_canonical(&text, self.slash, self.essence_len))
    }

    /// Returns a copy without any parameter called `name`.
    #[must_use]
    pub fn without_parameter(&self, name: impl AsRef<str>) -> Self {
        let name = name.as_ref();
        if self.parameter(name).is_none() {
            return self.clone();
        }
        Self::from_canonical(&self.text_without(name), self.slash, self.essence_len)
    }

    /// Whether this is one type, rather than a range with a wildcard.
    #[doc(alias = "isWildcardType", alias = "isWildcardSubtype")]
    #[inline]
    pub fn is_concrete(&self) -> bool {
        self.specificity == Self::CONCRETE
    }

    /// Whether any media type matches both `self` and `other`. Parameters are ignored.
    ///
    /// `text/*` is compatible with `text/plain`, and `application/*+json` with
    /// `application/problem+json`, in both directions.
    #[doc(alias = "isCompatible")]
    #[inline]
    pub fn is_compatible(&self, other: &Self) -> bool {
        match self.specificity.min(other.specificity) {
            0 => true,
            Self::CONCRETE => self.essence_bytes() == other.essence_bytes(),
            _ => self.is_compatible_by_wildcard(other),
        }
    }

    #[inline]
    pub(super) fn essence_bytes(&self) -> &[u8] {
        &self.as_str().as_bytes()[..self.essence_len.into()]
    }

    fn is_compatible_by_wildcard(&self, other: &Self) -> bool {
        grammar::compatible(
            (self.type_(), self.subtype()),
            (other.type_(), other.subtype()),
        )
    }

    /// 0 for `*/*`, 1 for `text/*`, 2 for `*+suffix` and 3 for a concrete type.
    #[doc(hidden)]
    #[inline]
    pub fn specificity(&self) -> u8 {
        self.specificity
    }

    /// The parameters that routing can use to choose between two methods: all of a concrete type's
    /// parameters except `charset`, and none of a range's.
    #[doc(hidden)]
    pub fn selectors(&self) -> BTreeMap<&str, Cow<'_, str>> {
        let mut selectors = self.significant_parameters();
        selectors.retain(|name, _| *name != "charset" && self.is_concrete());
        selectors
    }

    /// The type with only its [selectors](Self::selectors). Two types have the same key if no
    /// request can tell them apart.
    #[doc(hidden)]
    pub fn routing_key(&self) -> String {
        let mut key = self.essence().to_owned();
        for (name, value) in self.selectors() {
            grammar::push_parameter(&mut key, name, &value);
        }
        key
    }

    /// The [specificity](Self::specificity) of a type without wildcards.
    #[doc(hidden)]
    pub const CONCRETE: u8 = 3;

    /// Parses a Content-Type header leniently. Only the type and subtype must be well formed.
    #[doc(hidden)]
    #[inline]
    pub fn from_label(label: &[u8]) -> Result<Self, MediaTypeError> {
        match label {
            // Fast paths for the spellings that browsers, axios and Java's clients send.
            b"application/json;charset=UTF-8" => Ok(Self::APPLICATION_JSON_UPPER_UTF_8),
            b"application/json;charset=utf-8" => Ok(Self::APPLICATION_JSON_UTF_8),
            _ => Self::constant(label).map_or_else(|| super::label::parse(label), Ok),
        }
    }

    fn from_canonical(text: &str, slash: u16, essence_len: u16) -> Self {
        Self::constant(text.as_bytes()).unwrap_or_else(|| Self {
            text: Text::Shared(text.into()),
            slash,
            essence_len,
            specificity: grammar::specificity(
                &text[..slash.into()],
                &text[usize::from(slash) + 1..essence_len.into()],
            ),
        })
    }

    fn text_without(&self, unwanted: &str) -> String {
        let mut text = self.essence().to_owned();
        for (name, value) in self
            .parameters()
            .filter(|(name, _)| !name.eq_ignore_ascii_case(unwanted))
        {
            grammar::push_parameter(&mut text, name, &value);
        }
        text
    }

    /// Parses one media type, and leaves the cursor at whatever follows it.
    pub(super) fn parse_from(cursor: &mut Cursor<'_>) -> Result<Self, MediaTypeError> {
        cursor.skip_space();
        let mut text = String::with_capacity(cursor.0.len() + 2);
        let type_ = cursor.token("a media type such as `text/plain`")?;
        text.extend([type_, "/", cursor.subtype(type_)?]);
        text.make_ascii_lowercase();
        let (Ok(slash), Ok(essence_len)) = (type_.len().try_into(), text.len().try_into()) else {
            return Err(MediaTypeError::new("the media type is too long"));
        };
        while let Some((name, value)) = cursor.parameter()? {
            grammar::push_parameter(&mut text, name, &grammar::unquote(value));
        }
        Ok(Self::from_canonical(&text, slash, essence_len))
    }

    /// The parameters in the form that equality compares: the first of each name, with `charset` in
    /// lower case.
    fn significant_parameters(&self) -> BTreeMap<&str, Cow<'_, str>> {
        let mut parameters = BTreeMap::new();
        for (name, mut value) in self.parameters() {
            if name == "charset" {
                value.to_mut().make_ascii_lowercase();
            }
            parameters.entry(name).or_insert(value);
        }
        parameters
    }
}

impl FromStr for MediaType {
    type Err = MediaTypeError;

    fn from_str(text: &str) -> Result<Self, MediaTypeError> {
        if let Some(constant) = Self::constant(text.as_bytes()) {
            return Ok(constant);
        }
        let mut cursor = Cursor(text);
        let media_type = Self::parse_from(&mut cursor)?;
        match cursor.0 {
            "" => Ok(media_type),
            rest => Err(MediaTypeError::expected(
                "`;` or the end of the media type",
                rest,
            )),
        }
    }
}

impl PartialEq for MediaType {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
            || (self.essence() == other.essence()
                && self.significant_parameters() == other.significant_parameters())
    }
}

impl Eq for MediaType {}

impl Hash for MediaType {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.essence().hash(state);
        self.significant_parameters().hash(state);
    }
}

impl fmt::Display for MediaType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for MediaType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
