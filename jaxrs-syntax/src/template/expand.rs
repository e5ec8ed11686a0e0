//! The inverse of matching: builds the path that matches a pattern with given values.

use std::borrow::Cow;
use std::ops::Range;

use smallvec::SmallVec;

use super::{Captures, PathPattern, PatternVariable};
use crate::uri::{encode_segments, is_dot_segment};
use crate::{UriComponent, UriError};

/// What to do with a `/` in a value.
#[derive(Clone, Copy, PartialEq)]
enum Slashes {
    KeepIfAccepted,
    Encode,
}

/// The byte range of each value in a path.
type Places = SmallVec<[Range<usize>; 4]>;

impl PathPattern {
    /// Builds the encoded path that matches this pattern with exactly `values`. There is one
    /// plain-text value for each of the [`variables`](Self::variables).
    ///
    /// A `/` in a value separates segments if the variable's regex accepts that, and is otherwise
    /// encoded.
    ///
    /// # Errors
    ///
    /// Fails if there is no such path: a value does not match its regex, a value forms a `.` or
    /// `..` segment, or matching would split the path into different values.
    pub fn expand(&self, values: &[String]) -> Result<String, UriError> {
        let values: SmallVec<[&str; 4]> = values.iter().map(String::as_str).collect();
        let mut path = String::new();
        self.expand_onto(&mut path, &values)?;
        Ok(path)
    }

    /// Like [`expand`](Self::expand), but appends to `path`.
    ///
    /// # Errors
    ///
    /// Fails as `expand` does. `path` may then end with part of the expansion.
    #[doc(hidden)]
    pub fn expand_onto(&self, path: &mut String, values: &[&str]) -> Result<(), UriError> {
        if values.len() != self.variables().len() {
            return Err(UriError::new(format!(
                "`{}` takes {} values, not {}",
                self.route(),
                self.variables().len(),
                values.len()
            )));
        }
        let start = path.len();
        let misread = self.fill(path, values, Slashes::KeepIfAccepted)?;
        // A link that starts with `//` would name another host.
        if misread.is_none() && !path[start..].starts_with("//") {
            return Ok(());
        }
        let mut encoded = String::new();
        if let Ok(None) = self.fill(&mut encoded, values, Slashes::Encode) {
            path.replace_range(start.., &encoded);
            return Ok(());
        }
        misread.map_or(Ok(()), |at| {
            let (path, template) = (&path[start..], self.template());
            let reason = format!("`{path}` would be split differently by `{template}`");
            Err(refusal(&self.variables()[at], values[at], &reason))
        })
    }

    /// Appends the expansion to `path`, then matches it again. Returns the index of the first
    /// variable that does not get its value back, if any.
    fn fill(
        &self,
        path: &mut String,
        values: &[&str],
        slashes: Slashes,
    ) -> Result<Option<usize>, UriError> {
        let start = path.len();
        path.push_str(self.literal_prefix());
        if values.is_empty() {
            return Ok(None);
        }
        let mut places = Places::new();
        for ((variable, value), literal) in
            self.variables().iter().zip(values).zip(&self.literals[1..])
        {
            let from = path.len() - start;
            path.push_str(&encode(variable, value, slashes)?);
            places.push(from..path.len() - start);
            path.push_str(literal);
        }
        let path = &path[start..];
        if path.contains('.') {
            self.refuse_dot_segments(path, values, &places)?;
        }
        let mut captures = Captures::new();
        self.match_prefix(path, &mut captures);
        let mut found = captures
            .iter()
            .map(|range| range.start as usize..range.end as usize);
        Ok(places
            .iter()
            .position(|place| found.next().as_ref() != Some(place)))
    }

    fn refuse_dot_segments(
        &self,
        path: &str,
        values: &[&str],
        places: &Places,
    ) -> Result<(), UriError> {
        let mut end = 0;
        for segment in path.split('/') {
            // The literals hold no dot segment, so the first value that reaches this segment is the
            // cause.
            if is_dot_segment(segment)
                && let Some(at) = places.iter().position(|place| place.end >= end)
            {
                let reason = format!("a `{segment}` segment would be removed from the path");
                return Err(refusal(&self.variables()[at], values[at], &reason));
            }
            end += segment.len() + 1;
        }
        Ok(())
    }
}

fn encode<'a>(
    variable: &PatternVariable,
    value: &'a str,
    slashes: Slashes,
) -> Result<Cow<'a, str>, UriError> {
    let segment = UriComponent::PathSegment.encode(value);
    // A value that needs no encoding has no slash.
    if let (Cow::Owned(_), Slashes::KeepIfAccepted) = (&segment, slashes) {
        let segments = encode_segments(value);
        if variable.accepts(&segments) {
            return Ok(segments);
        }
    }
    if variable.accepts(&segment) {
        return Ok(segment);
    }
    let reason = match variable.regex() {
        Some(regex) if !value.is_empty() => format!("it does not match `{regex}`"),
        _ => "it must not be empty".to_owned(),
    };
    Err(refusal(variable, value, &reason))
}

#[cold]
fn refusal(variable: &PatternVariable, value: &str, reason: &str) -> UriError {
    UriError::new(format!(
        "the path variable `{}` cannot be {value:?}: {reason}",
        variable.name()
    ))
}
