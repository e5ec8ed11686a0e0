use std::fmt;

use crate::model::SourceLocation;

/// The error of [`ApplicationBuilder::build`](crate::ApplicationBuilder::build). It lists every
/// mistake that was found, each with its source location.
///
/// `Debug` prints the same text as `Display`, so the error is readable when `main` returns it.
#[derive(Clone)]
pub struct BuildError(Vec<String>);

impl BuildError {
    /// The mistakes, one message each.
    pub fn mistakes(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.len() {
            1 => write!(f, "the application has a mistake:")?,
            count => write!(f, "the application has {count} mistakes:")?,
        }
        self.0
            .iter()
            .try_for_each(|mistake| write!(f, "\n  - {}", mistake.replace('\n', "\n    ")))
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for BuildError {}

#[derive(Clone, Default)]
pub(crate) struct Mistakes(Vec<String>);

impl Mistakes {
    pub(crate) fn add(
        &mut self,
        culprit: impl fmt::Display,
        location: SourceLocation,
        what: impl fmt::Display,
    ) {
        self.extend(Self(vec![format!("`{culprit}` ({location}): {what}")]));
    }

    /// Skips duplicates: a type that is both a root and a sub-resource is checked twice.
    pub(crate) fn extend(&mut self, more: Self) {
        for mistake in more.0 {
            if !self.0.contains(&mistake) {
                self.0.push(mistake);
            }
        }
    }

    pub(crate) fn or<T>(self, value: T) -> Result<T, BuildError> {
        if self.0.is_empty() {
            Ok(value)
        } else {
            Err(BuildError(self.0))
        }
    }
}
