//! Collects all the errors in an item, so that one mistake does not hide the next, and helps to
//! word them.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::ToTokens;

/// The errors found so far. As tokens, it is one `compile_error!` for each.
#[derive(Default)]
pub(crate) struct Errors(Vec<syn::Error>);

impl Errors {
    pub(crate) fn add(&mut self, culprit: impl ToTokens, message: impl Display) {
        self.0.push(syn::Error::new_spanned(culprit, message));
    }

    /// Returns the value of `result`, or records its error and returns `None`.
    pub(crate) fn ok<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.0.push(error)).ok()
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }
}

impl ToTokens for Errors {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().map(syn::Error::to_compile_error));
    }
}

/// Returns an error that points at `culprit`.
pub(crate) fn refuse<T>(culprit: impl ToTokens, message: impl Display) -> syn::Result<T> {
    Err(syn::Error::new_spanned(culprit, message))
}

/// Finds the name that `written` is most likely a typo of, within `max_edits` edits. Case and
/// underscores are ignored, so Java's `QueryParam` matches `query_param`.
pub(crate) fn closest_name<'a>(
    written: &str,
    names: &[&'a str],
    max_edits: usize,
) -> Option<&'a str> {
    let fold = |name: &str| name.replace('_', "").to_lowercase();
    let edits = |name: &str| strsim::damerau_levenshtein(&fold(written), &fold(name));
    let best = names.iter().copied().min_by_key(|name| edits(name))?;
    (edits(best) <= max_edits).then_some(best)
}

/// Formats names as `` `a`, `b` or `c` ``.
pub(crate) fn one_of(names: &[impl Display]) -> String {
    listed(names, "or")
}

/// Formats names as `` `a`, `b` and `c` ``.
pub(crate) fn all_of(names: &[impl Display]) -> String {
    listed(names, "and")
}

fn listed(names: &[impl Display], conjunction: &str) -> String {
    let names: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
    match &names[..] {
        [most @ .., last] if !most.is_empty() => {
            format!("{} {conjunction} {last}", most.join(", "))
        }
        _ => names.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::messages;

    #[test]
    fn errors_are_emitted_in_the_order_found() {
        let mut errors = Errors::default();
        errors.add("a", "first");
        assert_eq!(errors.ok(Ok(1)), Some(1));
        assert_eq!(errors.ok(refuse::<u8>("b", "second")), None);
        assert_eq!(errors.count(), 2);
        assert_eq!(messages(errors), ["first", "second"]);
    }

    #[test]
    fn the_closest_name_ignores_case_and_underscores() {
        let names = ["path_param", "query_param"];
        assert_eq!(closest_name("QueryParam", &names, 0), Some("query_param"));
        assert_eq!(closest_name("pathparam", &names, 0), Some("path_param"));
    }

    #[test]
    fn the_closest_name_is_within_the_edit_limit() {
        let names = ["put", "post"];
        // Swapping two letters counts as one edit.
        assert_eq!(closest_name("psot", &names, 1), Some("post"));
        assert_eq!(closest_name("psot", &names, 0), None);
        assert_eq!(closest_name("posts", &names, 3), Some("post"));
        assert_eq!(closest_name("post", &[], 3), None);
    }

    #[test]
    fn lists_of_names_read_as_english() {
        assert_eq!(one_of(&["a"]), "`a`");
        assert_eq!(one_of(&["a", "b"]), "`a` or `b`");
        assert_eq!(all_of(&["a", "b", "c"]), "`a`, `b` and `c`");
    }
}
