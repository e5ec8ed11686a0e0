//! Parses the signature of a function that jaxrs calls: a resource method, a locator, or the
//! `create` function of a request-scoped value.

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
    /// Whether the function returns a borrowed `&str`. The glue copies the text, so `returns` is
    /// then `String`.
    pub(super) returns_borrowed_str: bool,
    pub(super) is_async: bool,
    pub(super) blocking: Option<Marker>,
    /// Set for a method of an API trait, where `Self` is the generated `NameServer`.
    pub(super) delegate: Option<Delegate>,
}

/// How an API trait's server calls the implementation that it wraps.
pub(super) struct Delegate {
    pub(super) function: TokenStream,
    /// Set if `function` returns an opaque type, which must be converted to the callee's `returns`.
    pub(super) opaque: Option<Opaque>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Receiver {
    None,
    /// `&self`
    Borrowed,
    /// `self: Arc<Self>`
    Shared,
}

impl Callee {
    /// Parses `signature` and removes the markers from its arguments.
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
        let (returns, returns_borrowed_str) = errors
            .ok(return_type(signature, generics))
            .unwrap_or_else(|| (parse_quote!(()), false));
        Self {
            name: signature.ident.clone(),
            receiver,
            arguments,
            returns,
            returns_borrowed_str,
            is_async: signature.asyncness.is_some(),
            blocking,
            delegate: None,
        }
    }

    pub(super) fn opaque(&self) -> Option<&Opaque> {
        self.delegate.as_ref()?.opaque.as_ref()
    }

    /// An expression that calls the function, and awaits it if it is async.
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

/// Turns off clippy's lints about signatures. They do not suit a function that only jaxrs calls.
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
            "this function cannot be `unsafe`, because any request can make jaxrs call it\n\
             help: remove `unsafe`, and use an `unsafe` block inside the function",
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
            "this function cannot be generic, because jaxrs would not know which types to call it \
             with\n\
             help: write a concrete type, or move the generic parameter to the struct and its \
             `impl`",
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
            Some(reference)
                if reference.mutability.is_none() && types::name(&reference.elem) != "Arc" =>
            {
                Ok(Receiver::Borrowed)
            }
            _ => refuse(
                ty,
                "jaxrs cannot call a method whose `self` has this type\n\
                 help: take `&self`, or `self: Arc<Self>`",
            ),
        },
        ReceiverKind::Reference(..) => refuse(
            receiver,
            "a resource method cannot take `&mut self`, because requests share the resource\n\
             help: take `&self`, and keep mutable state in a `Mutex` or an atomic",
        ),
        _ => refuse(
            receiver,
            "a resource method cannot take `self` by value, because requests share the resource\n\
             help: take `&self`, or `self: Arc<Self>` to keep the resource after the call",
        ),
    }
}

/// Returns the values of [`Callee::returns`] and [`Callee::returns_borrowed_str`].
fn return_type(signature: &mut Signature, generics: &Generics) -> syn::Result<(Type, bool)> {
    let span = signature.ident.span();
    let ReturnType::Type(_, ty) = &mut signature.output else {
        return Ok((syn::parse_quote_spanned!(span=> ()), false));
    };
    if types::is_impl_future(ty) {
        return refuse(
            ty,
            "jaxrs would not await the future that this function returns\n\
             help: write an `async fn` that returns the future's output",
        );
    }
    match (types::first_borrow(ty), types::reference(ty)) {
        (None, _) => {
            types::capture_no_lifetimes(ty, generics);
            Ok(((**ty).clone(), false))
        }
        (Some(_), Some(text)) if types::name(&text.elem) == "str" => {
            Ok((types::owned_type(&text.elem), true))
        }
        (Some(borrow), _) => refuse(
            borrow,
            "the return value cannot borrow, because jaxrs uses it after the call has ended\n\
             help: return a clone or an `Arc`; for a constant, write `&'static`",
        ),
    }
}
