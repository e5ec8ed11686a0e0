use std::cmp::Reverse;

use super::matcher::Matcher;
use super::syntax::is_name;
use super::uri_template::regex_source;
use super::{Captures, PatternVariable, UriTemplate, expression, mask_variables, unbalanced};
use crate::uri::{is_dot_segment, normalize_escapes};
use crate::{UriComponent, UriError};

/// A `#[path]` template, prepared for routing. It is the R(T) of JAX-RS section 3.7.3.
///
/// Its literal text is encoded and normalised in the same way as a request's path. It starts with
/// `/` unless it is empty, and one trailing `/` is removed. It matches a prefix of a path, so
/// further segments may follow.
#[derive(Clone, Debug)]
pub struct PathPattern {
    template: UriTemplate,
    /// The normalised text around the variables. There is always one more literal than there are
    /// variables.
    pub(super) literals: Vec<String>,
    key: String,
    route: String,
    matcher: Matcher,
}

/// One of the leading segments of a [`PathPattern`]. The router indexes patterns by these, so that
/// it tries fewer of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum IndexSegment {
    /// Exactly this encoded text, which holds no `/`.
    Literal(String),
    /// Any single segment, even an empty one.
    Any,
}

impl PathPattern {
    /// Parses the text of a `#[path]`.
    ///
    /// # Errors
    ///
    /// Fails if the template is malformed or could never match. The macros show the message as a
    /// compile error.
    pub fn parse(text: &str) -> Result<Self, UriError> {
        let template = UriTemplate::parse_maybe_empty(text)?;
        check_foreign_syntax(text)?;
        template
            .literals
            .iter()
            .try_for_each(|literal| check_literal(literal))?;
        template.variables.iter().try_for_each(check_anchors)?;

        let literals = normalize_literals(&template.literals)?;
        let mut route = literals[0].clone();
        for (name, literal) in template.variables().zip(&literals[1..]) {
            route.extend(["{", name, "}", literal]);
        }
        if let Some(dots) = route.split('/').find(|segment| is_dot_segment(segment)) {
            return Err(UriError::new(format!(
                "the segment `{dots}` can never match, because dot segments are removed from \
                 requests; write the path without it"
            )));
        }
        let key = regex_source(&literals, &template.variables, regex_lite::escape);
        let matcher = Matcher::new(&literals, &template.variables, &key)?;
        Ok(Self {
            template,
            literals,
            key,
            route,
            matcher,
        })
    }

    /// The template as it was written.
    pub fn template(&self) -> &UriTemplate {
        &self.template
    }

    /// Whether the template was `""` or `"/"`.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.route.is_empty()
    }

    /// The variables from left to right, repeats included.
    #[inline]
    pub fn variables(&self) -> &[PatternVariable] {
        &self.template.variables
    }

    /// A key that is equal for two patterns exactly when they differ at most in their variables'
    /// names.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The numbers of literal characters, of variables and of explicit regexes. A pattern with a
    /// greater rank is tried first.
    pub fn rank(&self) -> (usize, usize, usize) {
        let literal_chars = self.literals.iter().map(String::len).sum();
        (
            literal_chars,
            self.variables().len(),
            self.template.explicit_regexes(),
        )
    }

    /// A sort key for the matching order of JAX-RS §3.7.2: the smallest is tried first. The
    /// template's text breaks the ties that the specification leaves open, so the order of
    /// registration never matters.
    #[doc(hidden)]
    pub fn precedence(&self, is_locator: bool) -> impl Ord + use<'_> {
        (Reverse(self.rank()), is_locator, Reverse(self.key()))
    }

    /// The normalised form without regexes, such as `/users/{id}`.
    pub fn route(&self) -> &str {
        &self.route
    }

    /// The encoded text before the first variable.
    #[inline]
    pub fn literal_prefix(&self) -> &str {
        &self.literals[0]
    }

    /// Matches the start of `path`, which must be normalised and have no matrix parameters. Returns
    /// the offset of the unmatched rest, which is empty or starts with `/`.
    ///
    /// On a match, appends one range for each variable to `captures`. Otherwise `captures` is
    /// unchanged.
    #[inline]
    pub fn match_prefix(&self, path: &str, captures: &mut Captures) -> Option<usize> {
        self.matcher.match_prefix(path, captures)
    }

    /// The leading segments, stopping before the first one with a variable that might match a `/`.
    pub fn index_segments(&self) -> Vec<IndexSegment> {
        let mut variables = self.variables().iter();
        let segments = self.route.split('/').skip(1);
        segments
            .map_while(|segment| match segment.matches('{').count() {
                0 => Some(IndexSegment::Literal(segment.to_owned())),
                count => {
                    let mut regexes = variables
                        .by_ref()
                        .take(count)
                        .filter_map(PatternVariable::regex);
                    (!regexes.any(expression::may_match_slash)).then_some(IndexSegment::Any)
                }
            })
            .collect()
    }
}

fn normalize_literals(written: &[String]) -> Result<Vec<String>, UriError> {
    let mut literals = Vec::with_capacity(written.len());
    for literal in written {
        literals
            .push(normalize_escapes(&UriComponent::Path.encode_contextual(literal))?.into_owned());
    }
    if let Some(first) = literals.first_mut().filter(|first| !first.starts_with('/')) {
        first.insert(0, '/');
    }
    if let Some(last) = literals.last_mut().filter(|last| last.ends_with('/')) {
        last.pop();
    }
    Ok(literals)
}

/// Rejects other frameworks' variable syntax, such as `:id` and `<id>`, which would otherwise be
/// taken as literal text.
fn check_foreign_syntax(template: &str) -> Result<(), UriError> {
    for segment in mask_variables(template, '{').split('/') {
        let angled = segment
            .strip_prefix('<')
            .and_then(|rest| rest.strip_suffix('>'));
        let Some(name) = angled
            .or(segment.strip_prefix(':'))
            .filter(|name| is_name(name))
        else {
            continue;
        };
        let variable = name
            .strip_suffix("..")
            .map_or(name.to_owned(), |name| format!("{name}: .+"));
        return Err(UriError::new(format!(
            "`{segment}` is not a variable; write `{{{variable}}}`"
        )));
    }
    Ok(())
}

fn check_literal(literal: &str) -> Result<(), UriError> {
    let refusal = |c| match c {
        '}' => Some(unbalanced("}")),
        '?' => Some(UriError::new(
            "a path cannot hold a query; remove the `?` and what follows, and take each parameter \
             as a `#[query_param]` argument",
        )),
        ';' => Some(UriError::new(
            "matrix parameters play no part in matching; remove the `;` and its parameter, and take \
             it as a `#[matrix_param]` argument",
        )),
        '#' => Some(UriError::new(
            "a fragment is never sent to the server; remove the `#` and what follows, or write `%23` \
             for the character itself",
        )),
        _ => None,
    };
    literal.chars().find_map(refusal).map_or(Ok(()), Err)
}

fn check_anchors(variable: &PatternVariable) -> Result<(), UriError> {
    match variable.regex().and_then(expression::anchor) {
        Some(anchor) => Err(UriError::new(format!(
            "remove the anchor `{anchor}` from the regex of variable `{}`: it would refer to the \
             whole path, and the regex has to match the whole value anyway",
            variable.name()
        ))),
        None => Ok(()),
    }
}
