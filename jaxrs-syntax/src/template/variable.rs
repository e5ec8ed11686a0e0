use regex_lite::Regex;

use super::{expression, parse_variable};
use crate::UriError;

/// One `{name}` or `{name: regex}` of a template.
#[derive(Clone, Debug)]
pub struct PatternVariable {
    name: String,
    /// The regex as written, and compiled to match a whole value.
    explicit: Option<(String, Regex)>,
}

impl PatternVariable {
    pub(super) fn parse(variable: &str) -> Result<Self, UriError> {
        let (name, regex) = parse_variable(variable)?;
        let explicit = match regex {
            Some(regex) => Some((regex.to_owned(), compile(name, regex)?)),
            None => None,
        };
        Ok(Self {
            name: name.to_owned(),
            explicit,
        })
    }

    /// The variable's name.
    #[inline]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The regex, if one is written.
    pub fn regex(&self) -> Option<&str> {
        self.explicit.as_ref().map(|(regex, _)| regex.as_str())
    }

    pub(super) fn effective_regex(&self) -> &str {
        self.regex().unwrap_or("[^/]+")
    }

    /// The number of capturing groups that the variable uses: its own, plus those in its regex.
    pub(super) fn group_count(&self) -> usize {
        self.explicit
            .as_ref()
            .map_or(1, |(_, anchored)| anchored.captures_len())
    }

    pub(super) fn accepts(&self, encoded: &str) -> bool {
        match &self.explicit {
            Some((_, anchored)) => anchored.is_match(encoded),
            None => !encoded.is_empty() && !encoded.contains('/'),
        }
    }
}

fn compile(name: &str, regex: &str) -> Result<Regex, UriError> {
    if let Some((syntax, advice)) = expression::java_only_syntax(regex) {
        return Err(UriError::new(format!(
            "the regex of variable `{name}` uses {syntax}, which is not supported; {advice}"
        )));
    }
    expression::anchored(regex).map_err(|error| {
        let advice = if regex == "*" {
            "; to match the rest of the path, write `.*`"
        } else {
            ""
        };
        UriError::new(format!(
            "the regex `{regex}` of variable `{name}` is invalid: {error}{advice}"
        ))
    })
}
