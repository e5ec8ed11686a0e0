//! Works out the return type of a client method from the return type of the server's method.
//!
//! The generated code could ask the compiler about every type, but editors and rustdoc cannot
//! evaluate the resulting type. So it asks only when the type's name suggests a stream, a response
//! or a `Result`. Any other type is assumed to be a plain value, and a compile-time assertion
//! checks that assumption.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Type, parse_quote};

use crate::types;

/// A type whose name has one of these endings may not be a plain value, so the compiler is asked.
const PROBED_ENDINGS: &[&str] = &[
    "Body", "BytesMut", "Entity", "Events", "File", "Input", "Output", "Pin", "Reader", "Reply",
    "Response", "Result", "Stream",
];

/// axum's response types, which carry their own status or headers.
const RESPONSES: &[&str] = &["Html", "NoContent", "Redirect", "Sse"];

/// The type that the client gets from a successful call, when the server returns `ty`. Adds an
/// assertion to `checks` for each type that is assumed to be a plain value.
pub(super) fn received_type(ty: &Type, checks: &mut Vec<TokenStream>) -> Type {
    let ty = types::bare(ty);
    if let Some(reference) = types::reference(ty) {
        return received_type(&types::owned_type(&reference.elem), checks);
    }
    let name = types::name(ty);
    match (name.as_str(), types::first_argument(ty)) {
        ("Result" | "Json", Some(value)) => received_type(value, checks),
        ("Option", Some(value)) => {
            let value = received_type(value, checks);
            parse_quote!(::core::option::Option<#value>)
        }
        ("Arc" | "Box" | "Cow", Some(value)) if !matches!(value, Type::TraitObject(_)) => {
            received_type(&types::owned_type(value), checks)
        }
        ("Response", Some(entity)) if types::find_ident(ty, &|word| word == "http").is_none() => {
            let mut with_head = ty.clone();
            let value = received_type(entity, checks);
            let is_plain = types::name(&value) != "Reply";
            if let Some(place) = types::first_argument_mut(&mut with_head) {
                *place = if is_plain { value } else { entity.clone() };
            }
            if is_plain {
                with_head
            } else {
                probed_type(&with_head, entity, quote!(VALUE))
            }
        }
        (name, _) if RESPONSES.contains(&name) || is_response_tuple(ty) => {
            probed_type(ty, ty, quote!(WHOLE))
        }
        (name, _) if name.ends_with("Result") || name.ends_with("Reply") => {
            let is_result = is_result(ty);
            let value = parse_quote!(__jaxrs::client::Success<#ty, #is_result>);
            probed_type(&value, &value, quote!(VALUE))
        }
        (name, _)
            if matches!(ty, Type::Array(_))
                || ["Box", "Streamed"].contains(&name)
                || PROBED_ENDINGS.iter().any(|ending| name.ends_with(ending)) =>
        {
            probed_type(ty, ty, quote!(VALUE))
        }
        _ => {
            checks.push(assert_plain_value(ty));
            ty.clone()
        }
    }
}

/// Whether `ty` is a tuple that starts with a status or headers, such as `(StatusCode, Json<T>)`.
fn is_response_tuple(ty: &Type) -> bool {
    let Type::Tuple(tuple) = ty else {
        return false;
    };
    let is_head = |part: &Type| {
        ["StatusCode", "HeaderMap", "AppendHeaders"].contains(&types::name(part).as_str())
            || matches!(part, Type::Array(_))
    };
    tuple.elems.first().is_some_and(is_head)
}

/// A type that the compiler resolves to `plain`, unless the client receives `subject` as something
/// else, such as a stream. `otherwise` is the kind to assume if no probe matches.
fn probed_type(plain: &Type, subject: &Type, otherwise: TokenStream) -> Type {
    let kind = kind(subject, otherwise);
    parse_quote!(__jaxrs::client::Reply<#plain, #subject, #kind>)
}

/// A constant expression for how the client receives `ty`: one of the glue's `kind` constants.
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

fn assert_plain_value(ty: &Type) -> TokenStream {
    let (kind, is_result) = (kind(ty, quote!(VALUE)), is_result(ty));
    let message = format!(
        "`{}` is a `Result`, a stream or a response, but `#[jaxrs::api]` cannot tell that from \
         its name\n\
         help: write out the type, or give it a name that ends in `Result`, `Stream` or \
         `Response`",
        types::name(ty)
    );
    let panic = quote_spanned!(types::span(ty)=> ::core::panic!(#message));
    quote! {
        const _: () = if (#is_result) || (#kind) != __jaxrs::client::kind::VALUE { #panic };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{assert_code, ty};

    #[test]
    fn server_side_wrappers_are_removed_and_the_plain_value_is_checked() {
        for (returns, expected) in [
            ("Result<Json<Note>, DbError>", "Note"),
            (
                "Result<Option<Arc<Note>>, DbError>",
                "::core::option::Option<Note>",
            ),
            ("&'static str", "::std::string::String"),
            ("Cow<'static, [u8]>", "::std::vec::Vec<u8>"),
            ("jaxrs::Response<Box<Note>>", "jaxrs::Response<Note>"),
        ] {
            let mut checks = Vec::new();
            assert_code(received_type(&ty(returns), &mut checks), expected);
            assert_eq!(checks.len(), 1, "{returns}");
        }
    }

    #[test]
    fn a_type_that_may_not_be_a_plain_value_is_left_to_the_compiler() {
        for (returns, fallback) in [
            ("NoteStream", "VALUE"),
            ("ApiResult<Note>", "VALUE"),
            ("Box<dyn Read>", "VALUE"),
            ("Redirect", "WHOLE"),
            ("(StatusCode, Json<Note>)", "WHOLE"),
        ] {
            let mut checks = Vec::new();
            let received = received_type(&ty(returns), &mut checks);
            assert_eq!(types::name(&received), "Reply", "{returns}");
            assert!(
                types::find_ident(received, &|word| word == fallback).is_some(),
                "{returns}"
            );
            assert!(checks.is_empty(), "{returns}");
        }
    }
}
