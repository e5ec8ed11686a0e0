//! `#[consumes]` and `#[produces]`.

use std::collections::BTreeSet;

use jaxrs_syntax::{FULL_QUALITY, MediaType, parse_produces};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Expr, LitStr};

use super::{Marker, Markers};
use crate::errors::{Errors, refuse};

/// A `#[consumes]` or `#[produces]` list. As tokens, it is a `MediaTypeList` expression.
pub(crate) struct MediaTypes {
    entries: Vec<Entry>,
    pub(crate) marker: Option<Marker>,
}

enum Entry {
    Literal(LitStr),
    /// A path or a macro call. The macro cannot see its value, so `build()` checks it.
    Constant(Box<Expr>),
}

impl MediaTypes {
    pub(crate) fn take(name: &str, markers: &mut Markers, errors: &mut Errors) -> Self {
        let mut types = Self {
            entries: Vec::new(),
            marker: None,
        };
        for marker in markers.take(&[name]) {
            let entries = marker.list::<Entry>("\"application/json\", \"text/csv\"");
            for entry in errors.ok(entries).unwrap_or_default() {
                if errors.ok(entry.check(name)).is_some() {
                    types.entries.push(entry);
                }
            }
            types.marker.get_or_insert(marker);
        }
        types
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(crate) fn has_constant(&self) -> bool {
        self.parsed().count() < self.entries.len()
    }

    /// Returns this list, or the list inherited from the `impl` or trait if this one is empty.
    pub(crate) fn or<'a>(&'a self, inherited: &'a Self) -> &'a Self {
        if self.is_empty() { inherited } else { self }
    }

    /// Each entry as an expression.
    pub(crate) fn values(&self) -> impl Iterator<Item = &dyn ToTokens> {
        self.entries.iter().map(|entry| match entry {
            Entry::Literal(literal) => literal as &dyn ToTokens,
            Entry::Constant(constant) => constant,
        })
    }

    /// The media type and `qs` of each literal, in the order written. Constants are skipped.
    pub(crate) fn parsed(&self) -> impl Iterator<Item = (MediaType, u16)> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Literal(literal) => parse_produces(&literal.value()).ok(),
            Entry::Constant(_) => None,
        })
    }

    /// Whether some request would match both lists equally well, judging by the literals alone. An
    /// empty list counts as `*/*`.
    pub(crate) fn ties_with(&self, other: &Self) -> bool {
        !self.keys().is_disjoint(&other.keys())
    }

    fn keys(&self) -> BTreeSet<(String, u16)> {
        let anything = self
            .is_empty()
            .then_some((MediaType::WILDCARD, FULL_QUALITY));
        let types = self.parsed().chain(anything);
        types.map(|(one, qs)| (one.routing_key(), qs)).collect()
    }
}

impl ToTokens for MediaTypes {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let values = self
            .values()
            .map(|value| quote_spanned!(value.span()=> &#value));
        tokens.extend(quote!(&[#(#values),*]));
    }
}

impl Entry {
    fn check(&self, attribute: &str) -> syn::Result<()> {
        let Self::Literal(literal) = self else {
            return Ok(());
        };
        match parse_produces(&literal.value()) {
            Ok((_, qs)) if attribute == "consumes" && qs != FULL_QUALITY => refuse(
                literal,
                "`qs` has no meaning in `#[consumes]`, because it ranks the types that a method \
                 produces\n\
                 help: remove `qs`",
            ),
            Ok(_) => Ok(()),
            Err(error) => refuse(literal, format!("malformed media type: {error}")),
        }
    }
}

impl Parse for Entry {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        match input.fork().parse::<Expr>() {
            Ok(expression) if is_constant(&expression) => input.parse().map(Self::Constant),
            _ => input.parse().map(Self::Literal),
        }
    }
}

/// Whether the expression can be a constant. A single lower-case word, such as `json`, is taken to
/// be a string with its quotes forgotten.
fn is_constant(expression: &Expr) -> bool {
    match expression {
        Expr::Group(group) => is_constant(&group.expr),
        Expr::Macro(_) => true,
        Expr::Path(path) => (path.path.get_ident())
            .is_none_or(|word| !word.to_string().starts_with(char::is_lowercase)),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{assert_code, markers};

    fn produces(attributes: &str) -> (MediaTypes, usize) {
        let mut errors = Errors::default();
        let mut markers = markers(attributes, &mut errors);
        (
            MediaTypes::take("produces", &mut markers, &mut errors),
            errors.count(),
        )
    }

    #[test]
    fn repeated_attributes_are_merged_and_malformed_entries_dropped() {
        let (list, errors) =
            produces(r#"#[produces("a/b", "nonsense")] #[produces(CSV, mime::json, m!())]"#);
        assert_eq!(errors, 1);
        assert!(list.has_constant());
        assert_code(list, r#"&[&"a/b", &CSV, &mime::json, &m!()]"#);
    }

    #[test]
    fn lists_tie_if_they_share_a_literal_with_the_same_quality() {
        for (left, right, is_tie) in [
            ("", "", true),
            ("", r#"#[produces("*/*")]"#, true),
            ("", r#"#[produces("a/b")]"#, false),
            (
                r#"#[produces("a/b", "c/d")]"#,
                r#"#[produces("C/D")]"#,
                true,
            ),
            (
                r#"#[produces("a/b")]"#,
                r#"#[produces("a/b;qs=0.5")]"#,
                false,
            ),
            ("#[produces(CSV)]", "#[produces(CSV)]", false),
        ] {
            assert_eq!(
                produces(left).0.ties_with(&produces(right).0),
                is_tie,
                "{left} {right}"
            );
        }
    }
}
