//! What a client's method gives, from what the server's returns.
//!
//! The compiler could be asked about every type, but editors and rustdoc cannot follow that. So it
//! is asked only where the name suggests a stream or the like, and elsewhere checks the guess.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Type, parse_quote};

use crate::types;

const SUSPECT_ENDINGS: &[&str] = &[
    "Body", "BytesMut", "Entity", "Events", "File", "Input", "Output", "Pin", "Reader", "Reply",
    "Response", "Result", "Stream",
];

/// axum's, which bring their own status or headers.
const RESPONSES: &[&str] = &["Html", "NoContent", "Redirect", "Sse"];

/// The value of a call that succeeds. `checks` gains items that hold for a right guess.
pub(super) fn received(ty: &Type, checks: &mut Vec<TokenStream>) -> Type {
    let ty = types::bare(ty);
    if let Some(lent) = types::reference(ty) {
        return received(&types::owner_of(&lent.elem), checks);
    }
    let name = types::name(ty);
    match (name.as_str(), types::first_argument(ty)) {
        ("Result" | "Json", Some(value)) => received(value, checks),
        ("Option", Some(value)) => {
            let value = received(value, checks);
            parse_quote!(::core::option::Option<#value>)
        }
        ("Arc" | "Box" | "Cow", Some(value)) if !matches!(value, Type::TraitObject(_)) => {
            received(&types::owner_of(value), checks)
        }
        ("Response", Some(entity)) if types::find_ident(ty, &|word| word == "http").is_none() => {
            let mut with_head = ty.clone();
            let value = received(entity, checks);
            let is_plain = types::name(&value) != "Reply";
            if let Some(place) = types::first_argument_mut(&mut with_head) {
                *place = if is_plain { value } else { entity.clone() };
            }
            if is_plain {
                with_head
            } else {
                asked(&with_head, entity, quote!(VALUE))
            }
        }
        (name, _) if RESPONSES.contains(&name) || has_head(ty) => asked(ty, ty, quote!(WHOLE)),
        (name, _) if name.ends_with("Result") || name.ends_with("Reply") => {
            let is_result = is_result(ty);
            let value = parse_quote!(__jaxrs::client::Success<#ty, #is_result>);
            asked(&value, &value, quote!(VALUE))
        }
        (name, _)
            if matches!(ty, Type::Array(_))
                || ["Box", "Streamed"].contains(&name)
                || SUSPECT_ENDINGS.iter().any(|ending| name.ends_with(ending)) =>
        {
            asked(ty, ty, quote!(VALUE))
        }
        _ => {
            checks.push(check_plain(ty));
            ty.clone()
        }
    }
}

/// Whether it is a tuple such as `(StatusCode, Json<T>)`.
fn has_head(ty: &Type) -> bool {
    let Type::Tuple(tuple) = ty else {
        return false;
    };
    let is_head = |part: &Type| {
        ["StatusCode", "HeaderMap", "AppendHeaders"].contains(&types::name(part).as_str())
            || matches!(part, Type::Array(_))
    };
    tuple.elems.first().is_some_and(is_head)
}

/// `plain`, unless the `subject` is received as something else.
fn asked(plain: &Type, subject: &Type, otherwise: TokenStream) -> Type {
    let kind = kind(subject, otherwise);
    parse_quote!(__jaxrs::client::Reply<#plain, #subject, #kind>)
}

fn kind(ty: &Type, otherwise: TokenStream) -> TokenStream {
    let ranks = (0_u8..6).map(|rank| rank.to_token_stream());
    quote!({
        use __jaxrs::client::Otherwise as _;
        __jaxrs::client::kind::first(
            &[#(<__jaxrs::client::Ask<#ty, #ranks>>::KIND),*],
            __jaxrs::client::kind::#otherwise,
        )
    })
}

fn is_result(ty: &Type) -> TokenStream {
    quote!({
        use __jaxrs::client::Otherwise as _;
        <__jaxrs::client::Ask<#ty>>::IS_RESULT
    })
}

fn check_plain(ty: &Type) -> TokenStream {
    let (kind, is_result) = (kind(ty, quote!(VALUE)), is_result(ty));
    let message = format!(
        "`{}` is a `Result`, a stream or a response, and the trait's client has to see that\n\
         help: write out the type, or give it a name that ends in `Result`, `Stream` or `Response`",
        types::name(ty)
    );
    let panic = quote_spanned!(types::span(ty)=> ::core::panic!(#message));
    quote! {
        const _: () = if (#is_result) || (#kind) != __jaxrs::client::kind::VALUE { #panic };
    }
}
