use std::borrow::Cow;
use std::net::Ipv6Addr;

use super::UriError;
use super::parts::Authority;
use super::percent::{self, Escapes};
use crate::byte_set::ByteSet;
use crate::template::{Piece, mask_variables, pieces};

/// Percent-encodes, decodes and validates text for one part of a URI. Each part has its own rules
/// for which characters must be encoded.
///
/// ```
/// # use jaxrs_syntax::UriComponent;
/// assert_eq!(UriComponent::PathSegment.encode("tcp/ip 100%"), "tcp%2Fip%20100%25");
/// assert_eq!(UriComponent::QueryParam.encode("1 + 1"), "1+%2B+1");
/// assert_eq!(UriComponent::Path.decode("/c++%20x")?, "/c++ x");
/// # Ok::<(), jaxrs_syntax::UriError>(())
/// ```
#[doc(alias = "UriComponent.Type")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UriComponent {
    /// Text that is safe anywhere: letters, digits and `-._~`.
    Unreserved,
    /// The scheme, without its `:`.
    Scheme,
    /// User information, host and port together.
    Authority,
    /// What comes before the `@` of an authority.
    UserInfo,
    /// A registered name or an IP address.
    Host,
    /// The port, without its `:`.
    Port,
    /// A whole path, in which `/` and `;` are delimiters.
    Path,
    /// One segment of a path; `/` and `;` are encoded.
    PathSegment,
    /// The name or value of a matrix parameter; `/`, `;` and `=` are encoded.
    MatrixParam,
    /// A whole query, in which `&`, `=` and `+` keep their meaning.
    Query,
    /// The name or value of a query parameter, with a space written as `+`.
    QueryParam,
    /// The name or value of a query parameter, with a space written as `%20`.
    QueryParamSpaceEncoded,
    /// The fragment, without its `#`.
    Fragment,
}

impl UriComponent {
    /// Encodes plain text, `%` and braces included, so that [`decode`](Self::decode) gives it back.
    pub fn encode(self, text: &str) -> Cow<'_, str> {
        self.encode_as(text, Escapes::Encode)
    }

    /// Encodes text that may be partly encoded already: well-formed escapes stay as they are.
    #[doc(alias = "contextualEncode")]
    pub fn encode_contextual(self, text: &str) -> Cow<'_, str> {
        self.encode_as(text, Escapes::Keep)
    }

    /// Like [`encode`](Self::encode), but leaves `{variables}` as they are.
    pub fn encode_template(self, template: &str) -> String {
        self.encode_literals(template, Escapes::Encode)
    }

    /// Like [`encode_contextual`](Self::encode_contextual), but leaves `{variables}` as they are.
    pub fn encode_template_contextual(self, template: &str) -> String {
        self.encode_literals(template, Escapes::Keep)
    }

    /// Encodes `{` and `}` and nothing else, so that the text holds no template variable.
    #[doc(alias = "encodeTemplateNames")]
    pub fn encode_braces(text: &str) -> Cow<'_, str> {
        if !text.contains(['{', '}']) {
            return Cow::Borrowed(text);
        }
        Cow::Owned(text.replace('{', "%7B").replace('}', "%7D"))
    }

    /// Decodes percent escapes as UTF-8. Bytes that are not valid UTF-8 become U+FFFD.
    ///
    /// Only [`QueryParam`](Self::QueryParam) reads `+` as a space. A [`Host`](Self::Host) is not
    /// decoded between square brackets, where `%` introduces an IPv6 zone.
    ///
    /// # Errors
    ///
    /// Fails if a `%` is not followed by two hexadecimal digits.
    pub fn decode(self, text: &str) -> Result<Cow<'_, str>, UriError> {
        if self != Self::Host || !text.contains('[') {
            return percent::decode_text(text, self == Self::QueryParam);
        }
        let mut out = String::with_capacity(text.len());
        for chunk in text.split_inclusive(']') {
            let (name, literal) = chunk.split_at(chunk.find('[').unwrap_or(chunk.len()));
            out.push_str(&percent::decode_text(name, false)?);
            out.push_str(literal);
        }
        Ok(Cow::Owned(out))
    }

    /// Checks that encoded text is legal as this component.
    ///
    /// # Errors
    ///
    /// The error names the first thing in `text` that is illegal.
    #[doc(alias = "valid")]
    pub fn validate(self, text: &str) -> Result<(), UriError> {
        match self {
            Self::Authority => Authority::split(text).validate(),
            Self::Host if is_ip_literal(text) => Ok(()),
            Self::Host if text.starts_with('[') => Err(UriError::new(format!(
                "the host `{}` is not a valid IP literal",
                text.escape_debug()
            ))),
            Self::Scheme if !text.starts_with(|c: char| c.is_ascii_alphabetic()) => {
                Err(UriError::new("a scheme must start with a letter"))
            }
            _ => self.validate_characters(text),
        }
    }

    /// Like [`validate`](Self::validate), but skips `{variables}`.
    ///
    /// # Errors
    ///
    /// The error names the first thing outside a variable that is illegal.
    pub fn validate_template(self, template: &str) -> Result<(), UriError> {
        let legal = if self == Self::Scheme { 'a' } else { '0' };
        self.validate(&mask_variables(template, legal))
    }

    fn validate_characters(self, text: &str) -> Result<(), UriError> {
        let legal = match self {
            Self::Query => &percent::QUERY_OR_FRAGMENT,
            Self::QueryParam => &percent::FORM_VALUE,
            _ => self.unescaped(),
        };
        if legal.contains_all(text) {
            return Ok(());
        }
        let takes_escapes = !matches!(self, Self::Scheme | Self::Port);
        for (at, c) in text.char_indices() {
            if c == '%' && takes_escapes {
                if percent::escape_at(text.as_bytes(), at).is_none() {
                    return Err(UriError::malformed_escape(&text.as_bytes()[at..]));
                }
            } else if !legal.contains(text.as_bytes()[at]) {
                let place = self.description();
                return Err(UriError::new(format!("{c:?} is not allowed in {place}")));
            }
        }
        Ok(())
    }

    fn encode_as(self, text: &str, escapes: Escapes) -> Cow<'_, str> {
        percent::encode_with(text, self.unescaped(), escapes, |out, byte| match byte {
            b' ' if self == Self::QueryParam => out.push('+'),
            _ => percent::push_escape(out, byte),
        })
    }

    fn encode_literals(self, template: &str, escapes: Escapes) -> String {
        // Unbalanced braces stay too: encoding them would hide the mistake from the parser.
        pieces(template)
            .map(|piece| match piece {
                Piece::Literal(text) => self.encode_as(text, escapes),
                Piece::Variable(text) | Piece::Unbalanced(text) => Cow::Borrowed(text),
            })
            .collect()
    }

    /// The characters that encoding leaves alone.
    fn unescaped(self) -> &'static ByteSet {
        match self {
            Self::Unreserved | Self::QueryParam | Self::QueryParamSpaceEncoded => {
                &percent::UNRESERVED
            }
            Self::Scheme => &percent::SCHEME,
            Self::Authority => &percent::AUTHORITY,
            Self::UserInfo => &percent::USER_INFO,
            Self::Host => &percent::HOST,
            Self::Port => &ByteSet::DIGITS,
            Self::Path => &percent::PATH,
            Self::PathSegment => &percent::SEGMENT,
            Self::MatrixParam => &percent::MATRIX_PARAM,
            Self::Query => &percent::FORM,
            Self::Fragment => &percent::QUERY_OR_FRAGMENT,
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Unreserved => "unreserved text",
            Self::Scheme => "a scheme",
            Self::Authority => "an authority",
            Self::UserInfo => "user information",
            Self::Host => "a host",
            Self::Port => "a port",
            Self::Path => "a path",
            Self::PathSegment => "a path segment",
            Self::MatrixParam => "a matrix parameter",
            Self::Query => "a query",
            Self::QueryParam | Self::QueryParamSpaceEncoded => "a query parameter",
            Self::Fragment => "a fragment",
        }
    }
}

/// Whether `host` is an `IP-literal` of RFC 3986 section 3.2.2, with an optional zone (RFC 6874).
pub(super) fn is_ip_literal(host: &str) -> bool {
    let Some(inner) = host
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
    else {
        return false;
    };
    if let Some(future) = inner.strip_prefix(['v', 'V']) {
        return future.split_once('.').is_some_and(|(version, address)| {
            !version.is_empty()
                && version.bytes().all(|byte| byte.is_ascii_hexdigit())
                && !address.is_empty()
                && percent::USER_INFO.contains_all(address)
        });
    }
    let (address, zone) = inner.split_once("%25").unwrap_or((inner, "0"));
    address.parse::<Ipv6Addr>().is_ok()
        && !zone.is_empty()
        && UriComponent::Unreserved.validate(zone).is_ok()
}
