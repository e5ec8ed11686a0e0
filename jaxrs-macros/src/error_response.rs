//! `#[derive(ErrorResponse)]`, which turns an error into a problem response with the status given
//! by `#[status]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::ParseStream;
use syn::{Attribute, Data, DeriveInput, LitStr, Token};

use crate::attributes::status::Code;
use crate::attributes::{crate_of_derive, parse_options};
use crate::errors::{Errors, refuse};
use crate::output::with_send_sync_bounds;

const EXPECTED: &str = "expected a status, as in `#[status(404)]` or `#[status(NOT_FOUND)]`";

const OUT_OF_RANGE: &str = "an error's status must be from 400 to 599\n\
                            help: for any other status, return a `Response` in the method's `Ok`";

/// One parsed `#[status(..)]`.
struct Status {
    /// A constant `u16` expression.
    code: TokenStream,
    /// The options, such as `title`, as `(name, value)` expressions.
    members: Vec<TokenStream>,
}

pub(crate) fn derive(tokens: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Some(DeriveInput {
        attrs,
        ident,
        generics,
        data,
        ..
    }) = errors.ok(syn::parse2(tokens))
    else {
        return quote!(#errors);
    };
    let krate = crate_of_derive(&attrs, &mut errors);
    let mut arms: Vec<(TokenStream, Status)> = Vec::new();
    if let Data::Enum(data) = &data {
        for variant in &data.variants {
            let name = &variant.ident;
            arms.extend(
                status_of(&variant.attrs, &mut errors)
                    .map(|status| (quote!(Self::#name { .. }), status)),
            );
        }
    }
    arms.extend(status_of(&attrs, &mut errors).map(|status| (quote!(_), status)));
    if arms.is_empty() && errors.count() == 0 {
        errors.add(
            &ident,
            format!(
                "`{ident}` has no status\n\
                                    help: put an attribute such as `#[status(404)]` on the type, \
                                    or on its variants"
            ),
        );
    }

    let codes = arms.iter().map(|(_, status)| &status.code);
    let matches = arms.iter().enumerate().map(|(at, (pattern, Status { members, .. }))| {
        quote!(#pattern => __jaxrs::derived_problem(#at, self, &[#(#members),*]))
    });
    let mut generics = with_send_sync_bounds(&generics);
    if !generics.params.is_empty() {
        generics
            .make_where_clause()
            .predicates
            .push(syn::parse_quote!(Self: ::std::error::Error));
    }
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    let generated = krate.scope(quote! {
        #[automatically_derived]
        impl #impl_generics __jaxrs::ErrorResponse for #ident #type_generics #where_clause {
            const STATUSES: &'static [u16] = &[#(#codes),*];

            #[allow(unreachable_patterns)]
            fn problem(&self) -> ::core::option::Option<__jaxrs::Problem> {
                match self {
                    #(#matches,)*
                    _ => ::core::option::Option::None,
                }
            }
        }
    });
    quote!(#errors #generated)
}

fn status_of(attributes: &[Attribute], errors: &mut Errors) -> Option<Status> {
    let mut statuses = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("status"));
    let attribute = statuses.next()?;
    statuses.for_each(|extra| errors.add(extra, "`#[status]` is written twice\nhelp: keep one"));
    let parsed = match attribute.meta.require_list() {
        Ok(list) => list.parse_args_with(code_and_options),
        Err(_) => refuse(attribute, EXPECTED),
    };
    let ((code, options), mut members) = (errors.ok(parsed)?, Vec::new());
    let text = parse_options(options, &["title", "type", "field"], errors, |option| {
        let (name, value) = (option.name, option.value::<LitStr>("\"..\"")?);
        members.push(quote!((#name, #value)));
        Ok(())
    });
    if let Some(text) = text {
        errors.add(
            text,
            "`#[status]` takes no message, because the response's `detail` comes \
                          from the error's `Display`\n\
                          help: to set the response's title, write `title = \"..\"`",
        );
    }
    Some(Status { code, members })
}

fn code_and_options(input: ParseStream<'_>) -> syn::Result<(TokenStream, TokenStream)> {
    let code: Code = input
        .parse()
        .map_err(|error| syn::Error::new(error.span(), EXPECTED))?;
    let code = code.within(400..=599, OUT_OF_RANGE)?;
    if !input.is_empty() {
        input.parse::<Token![,]>()?;
    }
    Ok((code, input.parse()?))
}
