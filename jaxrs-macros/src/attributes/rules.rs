//! The `min`, `max`, `min_length`, `max_length`, `pattern` and `separator` options of a parameter.
//!
//! This module reports the mistakes that are visible in a literal or in the type's name. `build()`
//! checks the rest.

use jaxrs_syntax::TextPattern;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Lit, LitStr, Type};

use super::default::{checked_text, text_of};
use super::options::Setting;
use crate::errors::refuse;
use crate::output::{as_primitive, option};
use crate::types;

#[derive(Default)]
pub(crate) struct Rules {
    min: Option<Expr>,
    max: Option<Expr>,
    min_length: Option<Expr>,
    max_length: Option<Expr>,
    pattern: Option<LitStr>,
    pub(crate) separator: Option<char>,
}

impl Rules {
    pub(super) const OPTIONS: [&str; 6] = [
        "min",
        "max",
        "min_length",
        "max_length",
        "pattern",
        "separator",
    ];

    /// Parses one of [`Self::OPTIONS`] for a parameter of type `ty`.
    pub(super) fn set(&mut self, option: &Setting<'_>, ty: &Type) -> syn::Result<()> {
        match option.name {
            "min" => self.min = Some(bound(option, ty)?),
            "max" => self.max = Some(bound(option, ty)?),
            "min_length" => self.min_length = Some(length(option, ty)?),
            "max_length" => self.max_length = Some(length(option, ty)?),
            "pattern" => self.pattern = Some(pattern(option)?),
            _ => self.separator = Some(separator(option, ty)?),
        }
        Ok(())
    }

    /// Rejects a minimum that is greater than its maximum, if both are literal numbers.
    pub(super) fn check_order(&self) -> syn::Result<()> {
        let number = |value: &Option<Expr>| text_of(value.as_ref()?)?.parse::<f64>().ok();
        for (least, most, suffix) in [
            (&self.min, &self.max, ""),
            (&self.min_length, &self.max_length, "_length"),
        ] {
            if number(least)
                .zip(number(most))
                .is_some_and(|(least, most)| least > most)
            {
                let message =
                    format!("`min{suffix}` is greater than `max{suffix}`, so no value could pass");
                return refuse(least, message);
            }
        }
        Ok(())
    }

    pub(super) fn has_bound(&self) -> bool {
        self.min.is_some() || self.max.is_some()
    }

    /// Whether any rule restricts the value. A separator alone does not.
    pub(crate) fn has_check(&self) -> bool {
        self.has_bound()
            || self.min_length.is_some()
            || self.max_length.is_some()
            || self.pattern.is_some()
    }

    /// The `ParamRules` expression, or `None` if the parameter has none of these options.
    pub(super) fn declaration(&self) -> Option<TokenStream> {
        let text = |value: &Expr| match text_of(value) {
            Some(text) => quote!(::std::string::ToString::to_string(#text)),
            None => quote_spanned!(value.span()=> ::std::string::ToString::to_string(&(#value))),
        };
        let [min, max] = [&self.min, &self.max].map(|bound| option(bound.as_ref().map(text)));
        let [min_length, max_length] = [&self.min_length, &self.max_length].map(|length| {
            option(
                length
                    .as_ref()
                    .map(|length| as_primitive(length, quote!(usize))),
            )
        });
        let (pattern, separator) = (option(self.pattern.as_ref()), option(self.separator));
        (self.has_check() || self.separator.is_some()).then(|| {
            quote!(__jaxrs::ParamRules {
                min: #min, max: #max, min_length: #min_length, max_length: #max_length,
                pattern: #pattern, separator: #separator,
            })
        })
    }
}

/// The type's name, looking through an `Option` and a reference but not through a collection: `Vec`
/// for `Option<Vec<u8>>`.
fn outer_name(ty: &Type) -> String {
    let ty = types::inside(ty, &["Option"]).unwrap_or(ty);
    types::name(types::reference(ty).map_or(ty, |reference| &reference.elem))
}

fn is_text(name: &str) -> bool {
    matches!(name, "String" | "str")
}

fn bound(option: &Setting<'_>, ty: &Type) -> syn::Result<Expr> {
    let (name, value) = (option.name, option.value("1")?);
    if is_text(&outer_name(types::element(ty))) {
        let message = format!(
            "`{name}` would compare this text alphabetically\n\
                     help: to limit its length, write `{name}_length`"
        );
        return refuse(value, message);
    }
    checked_text(&format!("the {name}"), &value, ty)?;
    Ok(value)
}

fn length(option: &Setting<'_>, ty: &Type) -> syn::Result<Expr> {
    let (name, value, outer) = (option.name, option.value("1")?, outer_name(ty));
    match types::is_primitive(&outer) {
        true => refuse(
            value,
            format!(
                "`{name}` limits the length of text or a list, but this parameter is a single \
                 `{outer}`\n\
                 help: to limit its value, write `{}`",
                name.trim_end_matches("_length")
            ),
        ),
        false => Ok(value),
    }
}

fn pattern(option: &Setting<'_>) -> syn::Result<LitStr> {
    let regex: LitStr = option.value(r#""[a-z]+""#)?;
    match TextPattern::parse(&regex.value()) {
        Ok(_) => Ok(regex),
        Err(cause) => refuse(regex, format!("this pattern is invalid: {cause}")),
    }
}

fn separator(option: &Setting<'_>, ty: &Type) -> syn::Result<char> {
    let (value, outer): (Lit, _) = (option.value("','")?, outer_name(ty));
    if is_text(&outer) || types::is_primitive(&outer) {
        let message = "a `separator` splits a list, but this parameter holds a single value\n\
                       help: make the parameter a `Vec`, or remove `separator`";
        return refuse(value, message);
    }
    let separator = match &value {
        Lit::Char(character) => Some(character.value()),
        Lit::Str(text) => text.value().parse().ok(),
        _ => None,
    };
    separator.map_or_else(
        || {
            refuse(
                value,
                "a `separator` must be one character, as in `separator = ','`",
            )
        },
        Ok,
    )
}
