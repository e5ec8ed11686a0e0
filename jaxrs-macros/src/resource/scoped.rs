//! `#[request_scoped]`, which implements `RequestScoped` from the `create` and `finish` functions
//! of an `impl`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{FnArg, Generics, ReceiverKind, ReturnType, Type};

use super::callee::{Callee, allow_any_signature, typed_arguments};
use super::glue::{Role, handler};
use super::item::{Function, Impl, Member};
use super::validate;
use crate::attributes::{Marker, Markers, conditions, parse_options};
use crate::errors::{Errors, closest_name};
use crate::misplaced::{ItemKind, kind_of, recover, refusal};
use crate::output::{CratePath, call_probe, local, location, option, with_send_sync_bounds};
use crate::types;

pub(crate) fn request_scoped(args: TokenStream, tokens: TokenStream) -> TokenStream {
    if kind_of(&tokens) != ItemKind::Impl {
        let message = "`#[jaxrs::request_scoped]` goes on an `impl` block\n\
                       help: put it on the `impl` that has the type's `fn create`";
        return refusal(message, tokens);
    }
    let mut item: Impl = match syn::parse2(tokens.clone()) {
        Ok(item) => item,
        Err(error) => return recover(error, tokens),
    };
    let (mut errors, mut krate) = (Errors::default(), CratePath::default());
    let text = parse_options(args, &["crate"], &mut errors, |option| {
        option.value("rest").map(|path| krate = path)
    });
    if let Some(text) = text {
        errors.add(
            text,
            "`#[jaxrs::request_scoped]` takes no name, because the type identifies the value\n\
             help: remove the name",
        );
    }
    let value = Value::parse(&mut item, &krate, &mut errors);
    let generated = value.map(|value| krate.scope(value.expand(&errors)));
    quote!(#errors #item #generated)
}

struct Value {
    self_ty: Type,
    generics: Generics,
    create: Option<Callee>,
    finish: Option<Finish>,
}

struct Finish {
    name: syn::Ident,
    outcome: Type,
    returns: Type,
    is_async: bool,
    is_blocking: bool,
}

impl Value {
    /// Parses `item` and removes its markers. Returns `None` if `RequestScoped` cannot be
    /// implemented for the type.
    fn parse(item: &mut Impl, krate: &CratePath, errors: &mut Errors) -> Option<Self> {
        let head = &mut item.head;
        Markers::extract(&mut head.attrs, krate, errors).finish(errors);
        let (mut create, mut finish) = (None, None);
        for member in &mut item.members {
            match member {
                Member::Function(function) if function.signature.ident == "create" => {
                    create = Some(parse_create(function, &head.generics, krate, errors));
                }
                Member::Function(function) if function.signature.ident == "finish" => {
                    finish = Finish::parse(function, krate, errors);
                }
                Member::Function(function) => check_misnamed(function, krate, errors),
                Member::Malformed(error) => drop(errors.ok::<()>(Err(error.clone()))),
                Member::Other(_) => {}
            }
        }
        if let Some((name, _)) = &head.trait_ {
            let message = "`#[jaxrs::request_scoped]` cannot go on a trait's `impl`\n\
                 help: put it on the type's own `impl`";
            errors.add(name, message);
        }
        if create.is_none() && errors.count() == 0 {
            let message = "a request-scoped value needs a `create` function\n\
                           help: add `fn create(..) -> Self`; it may be async, and may return a \
                           `Result`";
            errors.add(&head.self_ty, message);
        }
        if let Some(borrow) = types::first_borrow(&head.self_ty) {
            let message = "a request-scoped value cannot borrow\n\
                           help: give its fields owned or `'static` types, such as \
                           `Transaction<'static, _>`";
            errors.add(borrow, message);
            return None;
        }
        Some(Self {
            self_ty: (*head.self_ty).clone(),
            generics: with_send_sync_bounds(&head.generics),
            create,
            finish,
        })
    }

    /// Generates the `RequestScoped` impl. After an error the impl is a stub, so that methods which
    /// take the value get no further errors.
    fn expand(&self, errors: &Errors) -> TokenStream {
        let (self_ty, binder) = (&self.self_ty, local("binder"));
        let (impl_generics, _, where_clause) = self.generics.split_for_impl();
        let location = location(self_ty.span());
        let (create, finish) = match self.create.as_ref().filter(|_| errors.count() == 0) {
            Some(create) => (
                handler(create, Role::Create),
                option(self.finish.as_ref().map(Finish::expand)),
            ),
            None => (quote!(__jaxrs::never()), quote!(__jaxrs::never())),
        };
        quote! {
            #[automatically_derived]
            impl #impl_generics __jaxrs::RequestScoped for #self_ty #where_clause {
                const LOCATION: __jaxrs::SourceLocation = #location;

                fn __store(self) -> __jaxrs::Stored {
                    __jaxrs::probe::<Self>().storage()(self)
                }

                fn __create(#binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Create {
                    #create
                }

                fn __finish() -> ::core::option::Option<__jaxrs::Finish> {
                    #finish
                }
            }
        }
    }
}

/// Reads the attributes of `create` or `finish`, and returns its `#[blocking]`.
fn read_attributes(
    function: &mut Function,
    krate: &CratePath,
    errors: &mut Errors,
) -> Option<Marker> {
    let mut markers = Markers::extract(&mut function.attributes, krate, errors);
    let blocking = markers.take_flag("blocking", errors);
    markers.finish(errors);
    // Given two versions of the function, the macro could not tell which one is compiled.
    let conditions = conditions(&function.attributes);
    if !conditions.is_empty() {
        let message = format!(
            "jaxrs does not support `#[cfg]` on `{}`\n\
             help: write the whole `impl` twice, each time under its own `#[cfg]`",
            function.signature.ident
        );
        errors.add(conditions, message);
    }
    function.attributes.push(allow_any_signature());
    blocking
}

fn parse_create(
    function: &mut Function,
    generics: &Generics,
    krate: &CratePath,
    errors: &mut Errors,
) -> Callee {
    let blocking = read_attributes(function, krate, errors);
    let known_errors = errors.count();
    let signature = &mut function.signature;
    if let Some(receiver) = signature.receiver() {
        errors.add(
            receiver,
            "`create` makes the value, so it cannot take `self`\n\
             help: remove `self`",
        );
        // Parse only to remove the arguments' markers, and discard any further errors.
        return Callee::parse(signature, blocking, generics, krate, &mut Errors::default());
    }
    let create = Callee::parse(signature, blocking, generics, krate, errors);
    if errors.count() == known_errors {
        for entity in create.arguments.iter().filter(|one| one.is_entity()) {
            let message = format!(
                "`{}` has no attribute, so it would be the request's body, but `create` cannot \
                 read the body\n\
                 help: give it an attribute such as `#[header_param]`, `#[inject]` or \
                 `#[context]`",
                entity.name()
            );
            errors.add(&entity.pattern, message);
        }
        validate::callee(&create, errors);
    }
    create
}

/// Reports a function that looks like `create` or `finish` under another name. A misspelt `finish`
/// would never run, so a transaction would never commit.
fn check_misnamed(function: &mut Function, krate: &CratePath, errors: &mut Errors) {
    let name = function.signature.ident.clone();
    let mut has_sources = false;
    for argument in typed_arguments(&mut function.signature) {
        has_sources |= Markers::extract(&mut argument.attrs, krate, errors)
            .first()
            .is_some();
    }
    let is_like_finish = closest_name(&name.to_string(), &["finish"], 2).is_some()
        && matches!(function.signature.inputs.get(1), Some(FnArg::Typed(one)) if types::name(&one.ty) == "Outcome");
    let meant = match (has_sources, is_like_finish) {
        (true, _) => "create",
        (_, true) => "finish",
        _ => return,
    };
    let message = format!(
        "jaxrs calls only `create` and `finish`, so `{name}` would never run\n\
                           help: rename it to `{meant}`"
    );
    errors.add(name, message);
}

impl Finish {
    fn parse(function: &mut Function, krate: &CratePath, errors: &mut Errors) -> Option<Self> {
        let blocking = read_attributes(function, krate, errors);
        let signature = &mut function.signature;
        let mut has_sources = false;
        for argument in typed_arguments(signature) {
            has_sources |= Markers::extract(&mut argument.attrs, krate, errors)
                .first()
                .is_some();
        }
        let is_async = signature.asyncness.is_some();
        if let Some(blocking) = &blocking {
            validate::check_blocking(blocking, is_async, errors);
        }
        let outcome = match signature.inputs.iter().collect::<Vec<_>>()[..] {
            [FnArg::Receiver(receiver), FnArg::Typed(outcome)]
                if matches!(receiver.kind, ReceiverKind::Value) && !has_sources =>
            {
                (*outcome.ty).clone()
            }
            _ => {
                let message = "`finish` must take `self` by value and the outcome, and nothing \
                               else\n\
                               help: write `fn finish(self, outcome: jaxrs::context::Outcome)`; \
                               if it needs more, have `create` store that in a field";
                errors.add(&signature.ident, message);
                return None;
            }
        };
        let span = signature.ident.span();
        Some(Self {
            name: signature.ident.clone(),
            outcome,
            returns: match &signature.output {
                ReturnType::Type(_, ty) => (**ty).clone(),
                ReturnType::Default => syn::parse_quote_spanned!(span=> ()),
            },
            is_async,
            is_blocking: blocking.is_some(),
        })
    }

    fn expand(&self) -> TokenStream {
        let Self { name, returns, .. } = self;
        let (unwrapped, value, outcome) = (local("unwrapped"), local("value"), local("outcome"));
        let given = quote_spanned!(types::span(&self.outcome)=> ::core::convert::identity::<__jaxrs::Outcome>(#outcome));
        let call = quote!(Self::#name(#value, #given));
        let call = match (self.is_async, self.is_blocking) {
            (true, _) => quote_spanned!(name.span()=> ::core::result::Result::Ok(#call.await)),
            (_, true) => quote!(__jaxrs::blocking_finish(move || #call).await),
            _ => quote!(::core::result::Result::Ok(#call)),
        };
        let (value_span, error_span) = types::result_spans(returns);
        let failure = call_probe(quote!(#unwrapped.error()), "failure", error_span);
        let discard = call_probe(quote!(#unwrapped.value()), "finishes", value_span);
        let future = quote_spanned!(name.span()=> ::std::boxed::Box::pin(async move { #call }));
        quote!({
            let #unwrapped = __jaxrs::probe::<#returns>().unwrapped();
            __jaxrs::finish(#failure, #discard, #unwrapped, |#value: Self, #outcome| #future)
        })
    }
}
