//! The inverse of matching: from values to the path that yields them.

use std::borrow::Cow;
use std::ops::Range;

use super::{Captures, PathPattern, PatternVariable};
use crate::uri::{encode_segments, is_dot_segment};
use crate::{UriComponent, UriError};

/// What to do with a `/` in a value.
#[derive(Clone, Copy, PartialEq)]
enum Slashes {
    KeepIfAccepted,
    Encode,
}

/// A path, and where each value lies in it.
struct Expansion {
    path: String,
    ranges: Vec<Range<usize>>,
}

impl PathPattern {
    /// The encoded path that matches with exactly these plain-text values, one for each of the
    /// [`variables`](Self::variables).
    ///
    /// A `/` in a value separates segments if the variable's regex accepts that, and is otherwise
    /// encoded.
    ///
    /// # Errors
    ///
    /// If there is no such path: a regex refuses its value, a value makes a dot segment, or
    /// matching would divide the path differently.
    pub fn expand(&self, values: &[String]) -> Result<String, UriError> {
        if values.len() != self.variables().len() {
            return Err(UriError::new(format!(
                "`{}` takes {} values, not {}",
                self.route(),
                self.variables().len(),
                values.len()
            )));
        }
        let mut expansion = self.fill(values, Slashes::KeepIfAccepted)?;
        let mut misread = self.first_misread(&expansion);
        // A link that starts with `//` would name another host.
        if (misread.is_some() || expansion.path.starts_with("//"))
            && let Ok(encoded) = self.fill(values, Slashes::Encode)
            && self.first_misread(&encoded).is_none()
        {
            (expansion, misread) = (encoded, None);
        }
        match misread {
            None => Ok(expansion.path),
            Some(at) => Err(refusal(
                &self.variables()[at],
                &values[at],
                &format!(
                    "`{}` would be split differently by `{}`",
                    expansion.path,
                    self.template()
                ),
            )),
        }
    }

    fn fill(&self, values: &[String], slashes: Slashes) -> Result<Expansion, UriError> {
        let mut path = self.literal_prefix().to_owned();
        let mut ranges = Vec::with_capacity(values.len());
        for ((variable, value), literal) in
            self.variables().iter().zip(values).zip(&self.literals[1..])
        {
            let start = path.len();
            path.push_str(&encode(variable, value, slashes)?);
            ranges.push(start..path.len());
            path.push_str(literal);
        }
        let mut end = 0;
        for segment in path.split('/') {
            // The literals hold no dot segment, so the first value to reach this one made it.
            if is_dot_segment(segment)
                && let Some(at) = ranges.iter().position(|range| range.end >= end)
            {
                let reason = format!("a `{segment}` segment would be removed from the path");
                return Err(refusal(&self.variables()[at], &values[at], &reason));
            }
            end += segment.len() + 1;
        }
        Ok(Expansion { path, ranges })
    }

    /// The first variable to which matching would not give its value back.
    fn first_misread(&self, expansion: &Expansion) -> Option<usize> {
        let mut captures = Captures::new();
        self.match_prefix(&expansion.path, &mut captures);
        let mut found = captures
            .iter()
            .map(|range| range.start as usize..range.end as usize);
        expansion
            .ranges
            .iter()
            .position(|range| found.next().as_ref() != Some(range))
    }
}

fn encode<'a>(
    variable: &PatternVariable,
    value: &'a str,
    slashes: Slashes,
) -> Result<Cow<'a, str>, UriError> {
    if slashes == Slashes::KeepIfAccepted && value.contains('/') {
        let segments = encode_segments(value);
        if variable.accepts(&segments) {
            return Ok(segments);
        }
    }
    let segment = UriComponent::PathSegment.encode(value);
    if variable.accepts(&segment) {
        return Ok(segment);
    }
    let reason = match variable.regex() {
        Some(regex) if !value.is_empty() => format!("it does not match `{regex}`"),
        _ => "it must not be empty".to_owned(),
    };
    Err(refusal(variable, value, &reason))
}

fn refusal(variable: &PatternVariable, value: &str, reason: &str) -> UriError {
    UriError::new(format!(
        "the path variable `{}` cannot be {value:?}: {reason}",
        variable.name()
    ))
}
