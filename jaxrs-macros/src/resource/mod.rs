//! `#[resource]`, and two macros that share its parsing of methods. `#[jaxrs::api]` declares
//! resource methods in a trait, and the `create` function of `#[request_scoped]` takes the same
//! kinds of argument.

mod api;
mod argument;
mod callee;
mod expand;
mod glue;
mod item;
mod links;
mod method;
mod scoped;
mod validate;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Generics, Type};

pub(crate) use self::api::api;
pub(crate) use self::argument::reject_foreign_attribute;
use self::item::{Function, Impl, Member};
use self::method::Method;
pub(crate) use self::scoped::request_scoped;
use crate::attributes::{Common, Markers, docs, is_deprecated, parse_options};
use crate::errors::Errors;
use crate::misplaced::{ItemKind, kind_of, recover, refusal};
use crate::output::{CratePath, with_send_sync_bounds};
use crate::types;

/// The parts of a `#[resource] impl` that are needed to generate code.
struct Resource {
    self_ty: Type,
    generics: Generics,
    docs: TokenStream,
    common: Common,
    methods: Vec<Method>,
    /// Whether the `impl` defines a function `uri`, which then replaces the generated link
    /// function.
    has_own_uri: bool,
    is_deprecated: bool,
    /// Whether the type has a non-static lifetime. The error has already been reported.
    borrows: bool,
}

pub(crate) fn resource(args: TokenStream, tokens: TokenStream) -> TokenStream {
    if kind_of(&tokens) != ItemKind::Impl {
        let message = "`#[resource]` goes on an `impl` block\n\
                       help: on a root resource's struct, write `#[jaxrs::path(\"/..\")]`; a \
                       sub-resource's struct needs no attribute";
        return refusal(message, tokens);
    }
    let mut item: Impl = match syn::parse2(tokens.clone()) {
        Ok(item) => item,
        Err(error) => return recover(error, tokens),
    };
    let (mut errors, mut krate) = (Errors::default(), CratePath::default());
    let path = parse_options(args, &["crate"], &mut errors, |option| {
        option.value("rest").map(|path| krate = path)
    });
    if let Some(path) = path {
        errors.add(
            &path,
            format!(
                "the path of a root resource goes on its struct\n\
                 help: write `#[jaxrs::path({})]` on the struct, and plain `#[resource]` here",
                path.token()
            ),
        );
    }
    let resource = Resource::parse(&mut item, &krate, &mut errors);
    validate::resource(&resource, &mut errors);
    let generated = krate.scope(expand::resource(&resource));
    quote!(#errors #item #generated)
}

impl Resource {
    /// Parses `item` and removes its markers.
    fn parse(item: &mut Impl, krate: &CratePath, errors: &mut Errors) -> Self {
        let head = &mut item.head;
        let mut markers = Markers::extract(&mut head.attrs, krate, errors);
        let common = Common::take(&mut markers, errors);
        markers.finish(errors);
        let mut functions = Vec::new();
        for member in &mut item.members {
            match member {
                Member::Function(function) => functions.push(function),
                Member::Malformed(error) => drop(errors.ok::<()>(Err(error.clone()))),
                Member::Other(_) => {}
            }
        }
        let has_own_uri = functions
            .iter()
            .any(|function| function.signature.ident == "uri");
        let mut methods: Vec<Method> = functions
            .into_iter()
            .filter_map(|function| {
                let Function {
                    attributes,
                    signature,
                    ..
                } = &mut **function;
                Method::parse(attributes, signature, &head.generics, krate, errors)
            })
            .collect();
        if let Some((name, _)) = &head.trait_ {
            errors.add(
                name,
                "`#[resource]` cannot go on a trait's `impl`\n\
                              help: put it on the type's own `impl`, with methods that call the \
                              trait's; or declare the routes in the trait, with `#[jaxrs::api]`",
            );
            methods.clear();
        }
        let borrow = types::first_borrow(&head.self_ty);
        if let Some(borrow) = &borrow {
            errors.add(
                borrow,
                "a resource cannot borrow\n\
                                help: give its fields owned types, and use an `Arc` for shared \
                                data",
            );
        }
        // Add the bounds to the user's `impl` as well as to the glue. The methods need them to call
        // `Self::uri()` or to use a `Ref<Self>`.
        head.generics = with_send_sync_bounds(&head.generics);
        // Mark the `impl` keyword as generated, so that rustc does not suggest a type parameter for
        // a misspelt type. The glue repeats the type and gets no such suggestion, so the two errors
        // would differ and both would be printed.
        head.impl_token.span = Span::call_site().located_at(head.impl_token.span);
        Self {
            self_ty: (*head.self_ty).clone(),
            generics: head.generics.clone(),
            has_own_uri,
            borrows: borrow.is_some(),
            docs: docs(&head.attrs),
            is_deprecated: is_deprecated(&head.attrs),
            common,
            methods,
        }
    }
}
