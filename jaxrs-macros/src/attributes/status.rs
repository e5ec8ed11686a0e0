//! `#[status]`, on a method and in `#[derive(ErrorResponse)]`.

use std::ops::RangeInclusive;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{LitInt, Path};

use super::Marker;
use crate::errors::refuse;

/// A number, the name of a `StatusCode` constant, or a path to one.
pub(crate) enum Code {
    Number(LitInt),
    Constant(Path),
}

impl Parse for Code {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        match input.parse::<Option<LitInt>>()? {
            Some(number) => Ok(Self::Number(number)),
            None => input.parse().map(Self::Constant),
        }
    }
}

impl Code {
    /// A constant `u16`. One outside `allowed` fails to compile with `message`.
    pub(crate) fn within(
        &self,
        allowed: RangeInclusive<u16>,
        message: &str,
    ) -> syn::Result<TokenStream> {
        let path = match self {
            Self::Number(number) => {
                return match number.base10_parse::<u16>() {
                    Ok(code) if allowed.contains(&code) => Ok(quote!(#code)),
                    _ => refuse(number, message),
                };
            }
            Self::Constant(path) => path,
        };
        // It may name `Self`, which a nested `const` cannot, so `build()` has to check it.
        let Some(name) = path.get_ident() else {
            return Ok(quote!(#path.as_u16()));
        };
        let (least, most) = allowed.into_inner();
        Ok(quote_spanned! {name.span()=>
            {
                const _: () = ::core::assert!(::core::matches!(__jaxrs::StatusCode::#name.as_u16(), #least..=#most), #message);
                __jaxrs::StatusCode::#name.as_u16()
            }
        })
    }
}

/// The statuses with which a method succeeds.
pub(crate) fn successes(marker: &Marker) -> syn::Result<Vec<TokenStream>> {
    let message = "a method's status is from 200 to 399\n\
                   help: for an error, return an `Err` whose type derives `ErrorResponse`";
    let codes = marker.list::<Code>("201")?;
    codes
        .iter()
        .map(|code| code.within(200..=399, message))
        .collect()
}
