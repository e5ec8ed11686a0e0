//! Parses `#[status]`, both on a method and in `#[derive(ErrorResponse)]`.

use std::ops::RangeInclusive;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{LitInt, Path};

use super::Marker;
use crate::errors::refuse;

/// A status written as a number (`404`), as the name of a `StatusCode` constant (`NOT_FOUND`), or
/// as the path of a constant (`StatusCode::NOT_FOUND`).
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
    /// Returns the status as a constant `u16` expression. A number or name outside `allowed` fails
    /// to compile with `message`.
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
        // A longer path may use `Self`, which a nested `const` cannot, so `build()` checks its
        // range.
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

/// Parses a method's `#[status]`: the statuses that it can return on success.
pub(crate) fn successes(marker: &Marker) -> syn::Result<Vec<TokenStream>> {
    let message = "a method's `#[status]` must be from 200 to 399\n\
                   help: for an error status, return an `Err` whose type derives `ErrorResponse`";
    let codes = marker.list::<Code>("201")?;
    codes
        .iter()
        .map(|code| code.within(200..=399, message))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::assert_code;

    #[test]
    fn a_number_must_be_in_the_inclusive_range() {
        let within = |code: &str| {
            syn::parse_str::<Code>(code)
                .unwrap()
                .within(200..=399, "out of range")
        };
        assert_code(within("200").unwrap(), "200u16");
        assert_code(within("399").unwrap(), "399u16");
        // 65736 would be 200 if it were truncated to 16 bits.
        for code in ["199", "400", "65736"] {
            assert_eq!(within(code).unwrap_err().to_string(), "out of range");
        }
        assert_code(within("Self::CODE").unwrap(), "Self::CODE.as_u16()");
    }
}
