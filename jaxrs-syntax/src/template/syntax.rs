//! Finding the variables of a template.

use crate::UriError;
use crate::byte_set::ByteSet;

const NAME: ByteSet = ByteSet::ALPHANUMERIC.with("_.-");

#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Literal(&'a str),
    /// From a `{` to the `}` that matches it, both included.
    Variable(&'a str),
    /// A stray `}`, or everything from a `{` that is never closed.
    Unbalanced(&'a str),
}

pub(crate) fn pieces(mut rest: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let (piece, len): (fn(_) -> _, _) = match rest.as_bytes().first()? {
            b'{' => match variable_len(rest) {
                Some(len) => (Piece::Variable, len),
                None => (Piece::Unbalanced, rest.len()),
            },
            b'}' => (Piece::Unbalanced, 1),
            _ => (Piece::Literal, rest.find(['{', '}']).unwrap_or(rest.len())),
        };
        let text;
        (text, rest) = rest.split_at(len);
        Some(piece(text))
    })
}

fn variable_len(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'{' => depth += 1,
            b'}' if depth == 1 => return Some(at + 1),
            b'}' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Overwrites each variable with the ASCII character `filler`. A search for delimiters in the
/// result skips the variables, and the offsets that it finds are valid in `template` too.
pub(crate) fn mask_variables(template: &str, filler: char) -> String {
    let mut out = String::with_capacity(template.len());
    for piece in pieces(template) {
        match piece {
            Piece::Variable(text) => out.extend(std::iter::repeat_n(filler, text.len())),
            Piece::Literal(text) | Piece::Unbalanced(text) => out.push_str(text),
        }
    }
    out
}

fn split_variable(variable: &str) -> (&str, &str) {
    let inner = &variable[1..variable.len() - 1];
    let (name, regex) = inner.split_once(':').unwrap_or((inner, ""));
    (name.trim_ascii(), regex.trim_ascii())
}

/// The name in a [`Piece::Variable`], unchecked.
pub(crate) fn variable_name(variable: &str) -> &str {
    split_variable(variable).0
}

/// The name and the regex in a [`Piece::Variable`].
pub(crate) fn parse_variable(variable: &str) -> Result<(&str, Option<&str>), UriError> {
    let (name, regex) = split_variable(variable);
    if is_name(name) {
        return Ok((name, Some(regex).filter(|regex| !regex.is_empty())));
    }
    let bare = name.trim_matches(['*', '.']);
    Err(UriError::new(if name.is_empty() {
        format!("the variable `{variable}` has no name; write `{{name}}` or `{{name: regex}}`")
    } else if name.contains('*') && is_name(bare) {
        format!(
            "`{variable}` is not a variable; to match the rest of the path, write `{{{bare}: .+}}`"
        )
    } else {
        format!(
            "`{name}` is not a valid variable name; use ASCII letters, digits and `_`, \
             and after the first character also `-` and `.`"
        )
    }))
}

pub(super) fn is_name(name: &str) -> bool {
    !name.is_empty() && !name.starts_with(['.', '-']) && NAME.contains_all(name)
}

/// The error for a [`Piece::Unbalanced`].
pub(crate) fn unbalanced(text: &str) -> UriError {
    if text == "}" {
        return UriError::new(
            "this `}` closes no variable; remove it, or write `%7D` for a literal brace",
        );
    }
    UriError::new(format!(
        "the variable `{text}` is not closed; add `}}`, or write `%7B` for a literal brace"
    ))
}
