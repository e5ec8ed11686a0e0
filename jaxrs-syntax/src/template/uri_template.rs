use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use super::matcher::GroupRegex;
use super::{PatternVariable, Piece, pieces, unbalanced};
use crate::uri::escape_at;
use crate::{MultiMap, UriComponent, UriError};

/// A URI template: text with `{name}` and `{name: regex}` variables, as in a `#[path]`. Use it to
/// match a path and extract the variables' values.
///
/// A variable without a regex matches `[^/]+`. Regexes use the syntax of the `regex-lite` crate,
/// and are matched against percent-encoded text. To fill in the variables instead, use a
/// [`UriBuilder`](crate::UriBuilder). Two templates are equal if their text is the same.
///
/// ```
/// # use jaxrs_syntax::UriTemplate;
/// let template: UriTemplate = r"/shelves/{shelf}/books/{id: \d+}".parse()?;
/// let values = template.matches("/shelves/sci%20fi/books/7").unwrap();
/// assert_eq!(values.get("shelf"), Some("sci%20fi"));
/// assert!(template.matches("/shelves/poetry/books/new").is_none());
/// # Ok::<(), jaxrs_syntax::UriError>(())
/// ```
#[derive(Clone)]
pub struct UriTemplate {
    text: String,
    /// The text around the variables. There is always one more literal than there are variables.
    pub(super) literals: Vec<String>,
    pub(super) variables: Vec<PatternVariable>,
    regex: GroupRegex,
}

impl UriTemplate {
    /// Parses a template. Its literal text is used as written, without being encoded.
    ///
    /// # Errors
    ///
    /// Fails if the template is empty, or if a variable is unclosed or has a malformed name or
    /// regex.
    pub fn parse(template: &str) -> Result<Self, UriError> {
        if template.is_empty() {
            return Err(UriError::new("the template is empty"));
        }
        Self::parse_maybe_empty(template)
    }

    /// Parses a template for a path. Adds a leading `/` if there is none, and encodes the literal
    /// text where needed.
    ///
    /// # Errors
    ///
    /// Fails if a variable is unclosed or has a malformed name or regex.
    #[doc(hidden)]
    pub fn parse_path(template: &str) -> Result<Self, UriError> {
        let relative = template.strip_prefix('/').unwrap_or(template);
        Self::parse(&format!(
            "/{}",
            UriComponent::Path.encode_template_contextual(relative)
        ))
    }

    pub(super) fn parse_maybe_empty(template: &str) -> Result<Self, UriError> {
        let (mut literals, mut variables) = (Vec::new(), Vec::new());
        let mut literal = String::new();
        for piece in pieces(template) {
            match piece {
                Piece::Literal(text) | Piece::Unbalanced(text @ "}") => literal.push_str(text),
                Piece::Unbalanced(text) => return Err(unbalanced(text)),
                Piece::Variable(text) => {
                    literals.push(std::mem::take(&mut literal));
                    variables.push(PatternVariable::parse(text)?);
                }
            }
        }
        literals.push(literal);
        let source = regex_source(&literals, &variables, literal_regex);
        let regex = GroupRegex::new(&format!("^{source}$"), &variables)?;
        Ok(Self {
            text: template.to_owned(),
            literals,
            variables,
            regex,
        })
    }

    /// The template's text.
    #[doc(alias = "getTemplate")]
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The names of the variables from left to right, repeats included.
    #[doc(alias = "getTemplateVariables")]
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.variables.iter().map(PatternVariable::name)
    }

    /// The number of characters outside variables.
    #[doc(hidden)]
    pub fn literal_chars(&self) -> usize {
        self.literals
            .iter()
            .map(|literal| literal.chars().count())
            .sum()
    }

    /// The number of variables that have a regex.
    #[doc(hidden)]
    pub fn explicit_regexes(&self) -> usize {
        self.variables
            .iter()
            .filter_map(PatternVariable::regex)
            .count()
    }

    /// Matches the whole of `path`, and returns each variable's value, still encoded.
    ///
    /// A variable that occurs twice must have the same value both times.
    #[doc(alias = "match")]
    pub fn matches(&self, path: &str) -> Option<MultiMap> {
        let mut values = MultiMap::new();
        for (name, range) in self.variables().zip(self.regex.groups(path)?) {
            match values.get(name) {
                None => values.append(name, &path[range]),
                Some(earlier) if earlier == &path[range] => {}
                Some(_) => return None,
            }
        }
        Some(values)
    }

    /// Orders templates as matching tries them, so that the most specific sorts first: most
    /// literal characters, then most variables, then most regexes.
    #[doc(hidden)]
    pub fn cmp_precedence(&self, other: &Self) -> Ordering {
        let rank = |it: &Self| {
            (
                it.literal_chars(),
                it.variables.len(),
                it.explicit_regexes(),
            )
        };
        rank(other).cmp(&rank(self))
    }
}

/// Builds a regex from alternating literals and variables, with a capturing group for each
/// variable.
pub(super) fn regex_source(
    literals: &[String],
    variables: &[PatternVariable],
    escape: fn(&str) -> String,
) -> String {
    let mut source = String::new();
    for (at, literal) in literals.iter().enumerate() {
        source.push_str(&escape(literal));
        if let Some(variable) = variables.get(at) {
            source.extend(["(", variable.effective_regex(), ")"]);
        }
    }
    source
}

/// Builds a regex for `literal` in which the hex digits of a percent escape match in either case.
fn literal_regex(literal: &str) -> String {
    let mut source = String::new();
    let mut copied = 0;
    for (at, _) in literal.match_indices('%') {
        if escape_at(literal.as_bytes(), at).is_some() {
            source.push_str(&regex_lite::escape(&literal[copied..at]));
            copied = at + 3;
            source.extend(["(?i:", &literal[at..copied], ")"]);
        }
    }
    source + &regex_lite::escape(&literal[copied..])
}

impl FromStr for UriTemplate {
    type Err = UriError;

    fn from_str(template: &str) -> Result<Self, UriError> {
        Self::parse(template)
    }
}

impl PartialEq for UriTemplate {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for UriTemplate {}

impl Hash for UriTemplate {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl fmt::Display for UriTemplate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for UriTemplate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.text, f)
    }
}
