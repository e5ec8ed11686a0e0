//! A function that jaxrs calls: a method, a locator, or a request-scoped value's `create`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{
    Attribute, FnArg, GenericParam, Generics, Ident, ReceiverKind, ReturnType, Safety, Signature,
    Type, parse_quote,
};

use super::api::Opaque;
use super::argument::Argument;
use crate::attributes::Marker;
use crate::errors::{Errors, refuse};
use crate::output::CratePath;
use crate::types;

pub(super) struct Callee {
    pub(super) name: Ident,
    pub(super) receiver: Receiver,
    pub(super) arguments: Vec<Argument>,
    pub(super) returns: Type,
    /// Whether it returns a `&str`, which is copied into the `String` that `returns` says.
    pub(super) lends_text: bool,
    pub(super) is_async: bool,
    pub(super) blocking: Option<Marker>,
    /// Set if `Self` is the server of an API trait.
    pub(super) delegate: Option<Delegate>,
}

/// How a server calls the implementation that it holds.
pub(super) struct Delegate {
    pub(super) function: TokenStream,
    /// Set if what that returns is not yet the callee's `returns`.
    pub(super) opaque: Option<Opaque>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Receiver {
    None,
    Borrowed,
    Shared,
}

impl Callee {
    /// Takes our attributes off the arguments.
    pub(super) fn parse(
        signature: &mut Signature,
        blocking: Option<Marker>,
        generics: &Generics,
        krate: &CratePath,
        errors: &mut Errors,
    ) -> Self {
        errors.ok(check_callable(signature));
        let receiver = errors.ok(receiver(signature)).unwrap_or(Receiver::None);
        let arguments = typed_arguments(signature)
            .map(|argument| Argument::parse(argument, krate, errors))
            .collect();
        let (returns, lends_text) = errors
            .ok(return_type(signature, generics))
            .unwrap_or_else(|| (parse_quote!(()), false));
        Self {
            name: signature.ident.clone(),
            receiver,
            arguments,
            returns,
            lends_text,
            is_async: signature.asyncness.is_some(),
            blocking,
            delegate: None,
        }
    }

    pub(super) fn opaque(&self) -> Option<&Opaque> {
        self.delegate.as_ref()?.opaque.as_ref()
    }

    /// A call of the function, awaited if it is async.
    pub(super) fn call(&self, arguments: &[TokenStream]) -> TokenStream {
        let name = &self.name;
        let call = match &self.delegate {
            Some(Delegate { function, .. }) => quote!(#function(#(#arguments),*)),
            None => quote!(Self::#name(#(#arguments),*)),
        };
        match self.is_async {
            true => quote_spanned!(name.span()=> #call.await),
            false => call,
        }
    }
}

/// The signature is the framework's to call, whatever clippy would prefer.
pub(super) fn allow_any_signature() -> Attribute {
    parse_quote!(#[allow(clippy::unused_self, clippy::unused_async, clippy::needless_pass_by_value, clippy::too_many_arguments, clippy::trivially_copy_pass_by_ref)])
}

pub(super) fn typed_arguments(
    signature: &mut Signature,
) -> impl Iterator<Item = &mut syn::PatType> {
    signature.inputs.iter_mut().filter_map(|input| match input {
        FnArg::Typed(argument) => Some(argument),
        FnArg::Receiver(_) => None,
    })
}

fn check_callable(signature: &Signature) -> syn::Result<()> {
    if let Safety::Unsafe(token) = &signature.safety {
        return refuse(
            token,
            "a resource method cannot be `unsafe`, since any request may call it",
        );
    }
    match signature
        .generics
        .params
        .iter()
        .find(|parameter| !matches!(parameter, GenericParam::Lifetime(_)))
    {
        Some(parameter) => refuse(
            parameter,
            "a resource method cannot be generic\nhelp: name the type, or make it a parameter of the struct and its `impl`",
        ),
        None => Ok(()),
    }
}

fn receiver(signature: &Signature) -> syn::Result<Receiver> {
    let Some(receiver) = signature.receiver() else {
        return Ok(Receiver::None);
    };
    match &receiver.kind {
        ReceiverKind::Reference(_, _, None) => Ok(Receiver::Borrowed),
        ReceiverKind::Typed(_, ty) if types::name(ty) == "Arc" => Ok(Receiver::Shared),
        ReceiverKind::Typed(_, ty) => match types::reference(ty) {
            Some(lent) if lent.mutability.is_none() && types::name(&lent.elem) != "Arc" => {
                Ok(Receiver::Borrowed)
            }
            _ => refuse(
                ty,
                "jaxrs cannot call a method through this type\nhelp: take `&self`, or `self: Arc<Self>`",
            ),
        },
        ReceiverKind::Reference(..) => refuse(
            receiver,
            "requests share a resource, so a method cannot take `&mut self`\n\
             help: take `&self`, and keep what changes in a `Mutex` or an atomic",
        ),
        _ => refuse(
            receiver,
            "requests share a resource, so a method cannot consume it\n\
             help: take `&self`, or `self: Arc<Self>` to keep it beyond the call",
        ),
    }
}

fn return_type(signature: &mut Signature, generics: &Generics) -> syn::Result<(Type, bool)> {
    let span = signature.ident.span();
    let ReturnType::Type(_, ty) = &mut signature.output else {
        return Ok((syn::parse_quote_spanned!(span=> ()), false));
    };
    if types::is_impl_future(ty) {
        return refuse(
            ty,
            "a future that a method returns is never awaited\nhelp: write an `async fn` that returns its output",
        );
    }
    match (types::first_borrow(ty), types::reference(ty)) {
        (None, _) => {
            types::capture_no_lifetimes(ty, generics);
            Ok(((**ty).clone(), false))
        }
        (Some(_), Some(text)) if types::name(&text.elem) == "str" => {
            Ok((types::owner_of(&text.elem), true))
        }
        (Some(borrow), _) => refuse(
            borrow,
            "what a method returns is used after the call, so it cannot borrow\n\
             help: return a clone or an `Arc`; for a constant, write `&'static`",
        ),
    }
}
