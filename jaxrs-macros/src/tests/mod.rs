//! Tests of whole macros, and helpers for the unit tests that are at the end of other modules.
//!
//! These tests only look at tokens. The workspace's `tests/ui` compiles the generated code.

mod expansions;
mod placement;
mod recovery;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::Parser;
use syn::{Attribute, Item, LitStr, Type};

use crate::attributes::Markers;
use crate::errors::Errors;
use crate::output::CratePath;

pub(crate) fn tokens(source: &str) -> TokenStream {
    source.parse().unwrap()
}

pub(crate) fn ty(source: &str) -> Type {
    syn::parse_str(source).unwrap()
}

pub(crate) fn attributes(source: &str) -> Vec<Attribute> {
    Attribute::parse_outer.parse_str(source).unwrap()
}

/// Extracts the markers from a list of attributes, such as `#[get] #[path("a")]`.
pub(crate) fn markers(source: &str, errors: &mut Errors) -> Markers {
    Markers::extract(&mut attributes(source), &CratePath::default(), errors)
}

/// Asserts that `actual` is the code in `expected`, ignoring whitespace.
#[track_caller]
pub(crate) fn assert_code(actual: impl ToTokens, expected: &str) {
    let squeeze = |code: &str| code.replace(char::is_whitespace, "");
    let actual = actual.into_token_stream().to_string();
    assert_eq!(squeeze(&actual), squeeze(expected));
}

/// The message of each `compile_error!` at the start of a macro's output.
pub(crate) fn messages(output: impl ToTokens) -> Vec<String> {
    split_errors(output.into_token_stream()).0
}

/// Like [`messages`], without the help lines.
pub(crate) fn headlines(output: impl ToTokens) -> Vec<String> {
    let first_line = |message: &String| message.lines().next().unwrap().to_owned();
    messages(output).iter().map(first_line).collect()
}

/// Separates the leading `compile_error!`s from the rest, which need not parse.
fn split_errors(output: TokenStream) -> (Vec<String>, TokenStream) {
    let parser = |input: syn::parse::ParseStream<'_>| {
        let mut messages = Vec::new();
        while let Ok(Item::Macro(item)) = input.fork().parse()
            && item.mac.path.segments.last().unwrap().ident == "compile_error"
        {
            messages.push(item.mac.parse_body::<LitStr>()?.value());
            input.parse::<Item>()?;
        }
        Ok((messages, input.parse()?))
    };
    parser.parse2(output).unwrap()
}
