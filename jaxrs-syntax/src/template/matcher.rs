//! Matches a pattern against the start of a path. A plain scan is used where it is certain to agree
//! with the regex, and the regex everywhere else.

use std::ops::Range;

use regex_lite::Regex;
use smallvec::SmallVec;

use super::{PatternVariable, expression};
use crate::UriError;
use crate::byte_set::ByteSet;

/// The byte range of each variable's value in a path.
pub type Captures = SmallVec<[Range<u32>; 4]>;

#[derive(Clone, Debug)]
pub(super) enum Matcher {
    Scan { runs: Box<[Run]>, tail: Box<[u8]> },
    Regex(GroupRegex),
}

/// Literal text, then a variable that takes the rest of its segment.
#[derive(Clone, Debug)]
pub(super) struct Run {
    literal: Box<[u8]>,
    class: ByteSet,
    min_len: usize,
}

impl Matcher {
    pub(super) fn new(
        literals: &[String],
        variables: &[PatternVariable],
        source: &str,
    ) -> Result<Self, UriError> {
        match Self::scan(literals, variables) {
            Some(scan) => Ok(scan),
            // The regex stops at the next slash, so the engine need not read the rest of the path.
            None => GroupRegex::new(&format!("^{source}(/|$)"), variables).map(Self::Regex),
        }
    }

    /// Builds a scan, if every variable is a class without `/` and is followed by a `/` or the end.
    /// Such a variable can match in only one way.
    fn scan(literals: &[String], variables: &[PatternVariable]) -> Option<Self> {
        let run = |(at, variable): (usize, &PatternVariable)| {
            let (class, min_len) = match variable.regex() {
                Some(regex) => expression::repeated_class(regex)?,
                None => (ByteSet::from_fn(|byte| byte != b'/'), 1),
            };
            let next = &literals[at + 1];
            let ends_segment =
                next.starts_with('/') || (next.is_empty() && at + 1 == variables.len());
            let literal = literals[at].as_bytes().into();
            (ends_segment && !class.contains(b'/')).then_some(Run {
                literal,
                class,
                min_len,
            })
        };
        Some(Self::Scan {
            runs: variables
                .iter()
                .enumerate()
                .map(run)
                .collect::<Option<_>>()?,
            tail: literals.last()?.as_bytes().into(),
        })
    }

    #[inline]
    pub(super) fn match_prefix(&self, path: &str, captures: &mut Captures) -> Option<usize> {
        match self {
            Self::Scan { runs, tail } if runs.is_empty() => end_after(tail, path.as_bytes(), 0),
            _ => self.match_variables(path, captures),
        }
    }

    fn match_variables(&self, path: &str, captures: &mut Captures) -> Option<usize> {
        // Captures hold `u32` offsets, so a longer path cannot match.
        u32::try_from(path.len()).ok()?;
        match self {
            Self::Scan { runs, tail } => {
                let before = captures.len();
                let end = scan(runs, tail, path.as_bytes(), captures);
                if end.is_none() {
                    captures.truncate(before);
                }
                end
            }
            Self::Regex(regex) => regex.match_prefix(path, captures),
        }
    }
}

#[inline]
fn scan(runs: &[Run], tail: &[u8], path: &[u8], captures: &mut Captures) -> Option<usize> {
    let mut rest = path;
    for run in runs {
        rest = rest.strip_prefix(&*run.literal)?;
        let len = run.class.span(rest);
        if len < run.min_len {
            return None;
        }
        let start = path.len() - rest.len();
        captures.push(start as u32..(start + len) as u32);
        rest = &rest[len..];
    }
    end_after(tail, rest, path.len() - rest.len())
}

/// Checks that `rest` starts with `tail` and that a segment ends there. Returns that position in
/// the path, in which `rest` starts at `offset`.
#[inline]
fn end_after(tail: &[u8], mut rest: &[u8], offset: usize) -> Option<usize> {
    if !tail.is_empty() {
        rest = rest.strip_prefix(tail)?;
    }
    matches!(rest, [] | [b'/', ..]).then_some(offset + tail.len())
}

/// A regex that knows which of its groups are variables, as opposed to groups inside them.
#[derive(Clone, Debug)]
pub(super) struct GroupRegex {
    regex: Regex,
    groups: Box<[usize]>,
}

impl GroupRegex {
    pub(super) fn new(source: &str, variables: &[PatternVariable]) -> Result<Self, UriError> {
        let regex = Regex::new(source).map_err(|error| {
            UriError::new(format!("the template does not make a valid regex: {error}"))
        })?;
        let mut next = 1;
        let groups = variables.iter().map(|variable| {
            let group = next;
            next += variable.group_count();
            group
        });
        Ok(Self {
            regex,
            groups: groups.collect(),
        })
    }

    /// The range of each variable.
    pub(super) fn groups(&self, text: &str) -> Option<Vec<Range<usize>>> {
        let found = self.regex.captures(text)?;
        self.groups
            .iter()
            .map(|&group| Some(found.get(group)?.range()))
            .collect()
    }

    /// Matches the start of `path`. The regex's last group must start where the pattern ends.
    fn match_prefix(&self, path: &str, captures: &mut Captures) -> Option<usize> {
        let found = self.regex.captures(path)?;
        let end = found.get(found.len() - 1)?.start();
        let values = self.groups.iter().filter_map(|&group| found.get(group));
        captures.extend(values.map(|value| value.start() as u32..value.end() as u32));
        Some(end)
    }
}
