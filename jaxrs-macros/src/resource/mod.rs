//! `#[resource]`, and the macros that read methods as it does: `#[jaxrs::api]`, whose trait declares
//! them, and `#[request_scoped]`, whose `create` takes the same arguments.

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
pub(crate) use self::argument::check_foreign;
use self::item::{Function, Impl, Member};
use self::method::Method;
pub(crate) use self::scoped::request_scoped;
use crate::attributes::{Common, Markers, docs, is_deprecated, parse_options};
use crate::errors::Errors;
use crate::misplaced::{ItemKind, kind_of, recover, refusal};
use crate::output::{CratePath, shareable};
use crate::types;

/// A `#[resource] impl`, as far as it concerns us.
struct Resource {
    self_ty: Type,
    generics: Generics,
    docs: TokenStream,
    common: Common,
    methods: Vec<Method>,
    has_own_uri: bool,
    is_deprecated: bool,
    /// Whether the type has a lifetime, which has been reported.
    borrows: bool,
}

pub(crate) fn resource(args: TokenStream, tokens: TokenStream) -> TokenStream {
    if kind_of(&tokens) != ItemKind::Impl {
        let message = "`#[resource]` goes on an `impl` block\n\
                       help: the struct of a root takes `#[jaxrs::path(\"/..\")]`, and that of a sub-resource nothing";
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
                "the path of a root goes on its struct\nhelp: write `#[jaxrs::path({})]` there",
                path.token()
            ),
        );
    }
    let resource = Resource::parse(&mut item, &krate, &mut errors);
    validate::conflicts(&resource, &mut errors);
    let generated = krate.scope(expand::resource(&resource));
    quote!(#errors #item #generated)
}

impl Resource {
    /// Takes our attributes off `item`.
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
            errors.add(name, "`#[resource]` goes on the type's own `impl`, not on that of a trait\nhelp: call the trait's methods from there");
            methods.clear();
        }
        let borrow = types::first_borrow(&head.self_ty);
        if let Some(borrow) = &borrow {
            errors.add(borrow, "a resource cannot borrow\nhelp: let it own its fields, or share them through an `Arc`");
        }
        // The methods need these bounds as much as the glue does, for `Self::uri()` or a `Ref<Self>`.
        head.generics = shareable(&head.generics);
        // Or rustc would advise a type parameter for a misspelt type, and so report it a second
        // time, without that advice, where the glue repeats it.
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
