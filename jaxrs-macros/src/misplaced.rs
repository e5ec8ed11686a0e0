//! Reports an attribute that is on the wrong kind of item, or outside the macro that should read
//! it.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Token, Visibility};

use crate::attributes::{SHARED_NAMES, is_for_methods_only, is_marker};

/// Splits an item into its outer attributes and the remaining tokens. If the attributes do not
/// parse, returns no attributes and the whole item.
fn split_attributes(item: TokenStream) -> (Vec<Attribute>, TokenStream) {
    let parser = |input: ParseStream<'_>| Ok((Attribute::parse_outer(input)?, input.parse()?));
    parser.parse2(item.clone()).unwrap_or((Vec::new(), item))
}

#[derive(PartialEq)]
pub(crate) enum ItemKind {
    Struct,
    Impl,
    Method,
    Function,
    Other,
}

/// Classifies an item by its first tokens, so the rest of it need not parse.
pub(crate) fn kind_of(item: &TokenStream) -> ItemKind {
    let parser = |input: ParseStream<'_>| {
        Attribute::parse_outer(input)?;
        input.parse::<Visibility>()?;
        let kind = match input.fork().parse::<syn::Signature>() {
            Ok(signature) if signature.receiver().is_some() => ItemKind::Method,
            Ok(_) => ItemKind::Function,
            _ if input.peek(Token![struct]) => ItemKind::Struct,
            _ if input.peek(Token![impl]) => ItemKind::Impl,
            _ => ItemKind::Other,
        };
        input.parse::<TokenStream>().map(|_| kind)
    };
    parser.parse2(item.clone()).unwrap_or(ItemKind::Other)
}

pub(crate) fn has_attribute(item: &TokenStream, names: &[&str]) -> bool {
    let (attributes, _) = split_attributes(item.clone());
    let mut written = attributes
        .iter()
        .filter_map(|attribute| attribute.path().segments.last());
    written.any(|last| names.iter().any(|name| last.ident == name))
}

/// Whether `item` has a `#[jaxrs::api]` or `#[jaxrs::client]` attribute that is still to be
/// expanded.
pub(crate) fn is_api_or_client(item: &TokenStream) -> bool {
    has_attribute(item, &["client"])
        || (kind_of(item) == ItemKind::Other && has_attribute(item, &["api"]))
}

/// Expands a marker such as `#[get]` that rustc invoked as a macro. An enclosing macro normally
/// removes markers first, so this marker is either misplaced or written above that macro.
pub(crate) fn marker(name: &str, args: TokenStream, item: TokenStream) -> TokenStream {
    // rustc expands attributes from top to bottom. If the macro that reads this marker comes later,
    // move the marker below it.
    if has_attribute(&item, &["resource", "provider"]) || is_api_or_client(&item) {
        let (attributes, rest) = split_attributes(item);
        let name = Ident::new(name, Span::call_site());
        let args = (!args.is_empty()).then(|| quote!((#args)));
        return quote!(#(#attributes)* #[#name #args] #rest);
    }
    let is_for_providers_too =
        matches!(name, "produces" | "consumes" | "name_binding" | "annotate");
    let message = match kind_of(&item) {
        // `#[resource]` leaves these on a method that has no verb or path.
        ItemKind::Method if SHARED_NAMES.contains(&name) => format!(
            "`#[{name}]` works only on a method of a `#[resource] impl` that serves requests\n\
             help: give the method a verb such as `#[get]`, and check that its `impl` has `#[resource]`"
        ),
        ItemKind::Method => format!(
            "`#[{name}]` works only on a method of a `#[resource] impl`\n\
             help: put `#[resource]` on the `impl` that has this method"
        ),
        ItemKind::Function => format!(
            "`#[{name}]` works only on a method of a `#[resource] impl`\n\
             help: write `#[jaxrs::path(\"/users\")] struct Users;`, and put this function in \
             `#[resource] impl Users {{ .. }}`"
        ),
        _ if is_for_methods_only(name) => {
            format!("`#[{name}]` goes on a method of a `#[resource] impl`")
        }
        ItemKind::Impl => format!("`#[{name}]` needs `#[resource]` on this `impl`"),
        _ if is_for_providers_too && !has_attribute(&item, &["path"]) => {
            format!(
                "`#[{name}]` goes on a `#[provider]` struct, a `#[resource] impl` or one of its \
                 methods\n\
                 help: add `#[provider]` here, or move `#[{name}]` to the `impl`"
            )
        }
        _ => belongs_on_impl(name),
    };
    refusal(&message, item)
}

fn belongs_on_impl(name: &str) -> String {
    format!("`#[{name}]` goes on the `#[resource] impl` or one of its methods, not on the type")
}

/// Reports `message` at the attribute being expanded, and emits the item as [`recover`] does.
pub(crate) fn refusal(message: &str, item: TokenStream) -> TokenStream {
    recover(syn::Error::new(Span::call_site(), message), item)
}

/// Emits `error`, followed by the item so that the rest of the user's code still compiles. The
/// item's markers are removed, because each would otherwise cause an error of its own.
pub(crate) fn recover(error: syn::Error, item: TokenStream) -> TokenStream {
    // Keep the markers if another jaxrs macro on this item is still going to read them.
    let is_read_later = has_attribute(&item, &["resource", "provider"])
        || (kind_of(&item) == ItemKind::Struct && has_attribute(&item, &["path"]));
    let mut output = error.into_compile_error();
    output.extend(if is_read_later {
        item
    } else {
        without_markers(item)
    });
    output
}

/// Removes the markers at any depth. It works on raw tokens, because the item may not parse.
fn without_markers(tokens: TokenStream) -> TokenStream {
    let mut kept: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let follows_pound =
            matches!(kept.last(), Some(TokenTree::Punct(mark)) if mark.as_char() == '#');
        match token {
            TokenTree::Group(group) if follows_pound && holds_marker(&group) => drop(kept.pop()),
            TokenTree::Group(group) => {
                let mut stripped = Group::new(group.delimiter(), without_markers(group.stream()));
                stripped.set_span(group.span());
                kept.push(stripped.into());
            }
            other => kept.push(other),
        }
    }
    kept.into_iter().collect()
}

fn holds_marker(group: &Group) -> bool {
    let meta = syn::parse2::<syn::Meta>(group.stream())
        .ok()
        .filter(|_| group.delimiter() == Delimiter::Bracket);
    let name = meta.as_ref().and_then(|meta| meta.path().get_ident());
    name.is_some_and(is_marker)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{assert_code, tokens};

    #[test]
    fn an_item_is_classified_even_if_its_body_does_not_parse() {
        for (item, expected) in [
            (
                "#[derive(Debug)] pub(crate) struct A { ? }",
                ItemKind::Struct,
            ),
            ("impl<T> A<T> { fn }", ItemKind::Impl),
            ("pub async fn a(&self) { self. }", ItemKind::Method),
            ("fn a(id: u8) {}", ItemKind::Function),
            ("enum A {}", ItemKind::Other),
        ] {
            assert!(kind_of(&tokens(item)) == expected, "{item}");
        }
    }

    #[test]
    fn a_marker_above_the_macro_that_reads_it_moves_below() {
        let item = tokens("#[jaxrs::resource] impl A {}");
        assert_code(
            marker("produces", tokens("JSON"), item.clone()),
            "#[jaxrs::resource] #[produces(JSON)] impl A {}",
        );
        assert_code(
            marker("permit_all", tokens(""), item),
            "#[jaxrs::resource] #[permit_all] impl A {}",
        );
    }

    #[test]
    fn only_markers_are_removed() {
        let item = tokens("impl A { #[get] #[inline] fn a(#[inject] db: Db) { [get]; db. } }");
        assert_code(
            without_markers(item),
            "impl A { #[inline] fn a(db: Db) { [get]; db. } }",
        );
    }
}
