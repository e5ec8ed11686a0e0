//! Generates the glue for one method, locator or `create` function.
//!
//! The glue runs once, in `build()`. It binds each argument and the return type, and returns a
//! `Handler`. For each request, the handler extracts the arguments, calls the user's function and
//! converts the result. `src/tests/snapshots/resource.expanded.rs` shows an example.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Ident;

use super::argument::{Argument, Passing};
use super::callee::{Callee, Receiver};
use crate::attributes::{Binding, Source};
use crate::output::{call_probe, local};
use crate::types;

#[derive(Default)]
struct Glue {
    /// The values that `build()` creates once, such as extractors. The handler refers to each by
    /// the identifier at the same index in `names`.
    state: Vec<TokenStream>,
    names: Vec<Ident>,
    /// The statements that run for each request before the call. `entity` runs after them, so that
    /// a bad parameter is rejected without reading the body.
    extractions: Vec<TokenStream>,
    entity: Option<TokenStream>,
    /// The statements that borrow request-scoped values for a `#[blocking]` call. Other calls borrow
    /// them in the argument list. Either way they are borrowed last, so that another argument or an
    /// interceptor can use them first.
    leases: Vec<TokenStream>,
    arguments: Vec<TokenStream>,
    /// Whether the handler must be async.
    awaits: bool,
}

/// The kind of function, which decides what the handler does with its result.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Method { runs_to_completion: bool },
    Locator,
    Create,
}

pub(super) fn handler(method: &Callee, role: Role) -> TokenStream {
    let (instance, cx, state, returned) = (
        local("instance"),
        local("cx"),
        local("state"),
        local("returned"),
    );
    let mut glue = Glue {
        awaits: method.is_async || method.blocking.is_some(),
        ..Glue::default()
    };
    glue.receiver(method);
    for argument in &method.arguments {
        glue.argument(argument, method.blocking.is_some());
    }
    let converter = glue.add_state(converter(method, role));
    let call = call(method, role, &glue.arguments);
    let Glue {
        state: values,
        names,
        extractions,
        entity,
        leases,
        ..
    } = &glue;
    let start = matches!(
        role,
        Role::Method {
            runs_to_completion: true
        }
    )
    .then(|| quote!(__jaxrs::run_to_completion(#cx);));
    let body = quote! {
        let (#(#names,)*) = #state;
        #(#extractions)*
        #entity
        #(#leases)*
        #start
        let #returned = #call;
        #converter.convert(#returned, #cx)
    };
    match glue.awaits {
        // With this span, rustc reports a future that is not `Send` at the method's name.
        true => quote_spanned! {method.name.span()=>
            __jaxrs::Handler::future((#(#values,)*), |#state, #instance, #cx| ::std::boxed::Box::pin(async move { #body }))
        },
        false => {
            quote!(__jaxrs::Handler::plain((#(#values,)*), |#state, #instance, #cx| { #body }))
        }
    }
}

impl Glue {
    /// Adds `value` to the handler's state, and returns the variable that will hold it.
    fn add_state(&mut self, value: TokenStream) -> Ident {
        let name = local(&format!("bound{}", self.state.len()));
        self.state.push(value);
        self.names.push(name.clone());
        name
    }

    fn receiver(&mut self, method: &Callee) {
        let (instance, this) = (local("instance"), local("this"));
        let borrowed = quote!(__jaxrs::this::<Self>(#instance)?);
        let shared = quote!(__jaxrs::shared_this::<Self>(#instance)?);
        let is_blocking = method.blocking.is_some();
        let (value, argument) = match (method.receiver, &method.delegate) {
            (Receiver::None, _) => return,
            (Receiver::Borrowed, None) if is_blocking => (shared, quote!(&#this)),
            (Receiver::Borrowed, None) => (borrowed, quote!(#this)),
            (Receiver::Shared, None) => (shared, quote!(#this)),
            (Receiver::Borrowed, Some(_)) if is_blocking => (shared, quote!(#this.0.get())),
            (Receiver::Borrowed, Some(_)) => (borrowed, quote!(#this.0.get())),
            (Receiver::Shared, Some(_)) => (quote!(#borrowed.0.share()?), quote!(#this)),
        };
        self.extractions.push(quote!(let #this = #value;));
        self.arguments.push(argument);
    }

    fn argument(&mut self, argument: &Argument, is_blocking: bool) {
        let Argument {
            binding,
            ty,
            passing,
            ..
        } = argument;
        let (cx, value, span) = (
            local("cx"),
            local(&format!("argument{}", self.arguments.len())),
            types::span(ty),
        );
        let binder = local("binder");
        let extractor = match &binding.source {
            Source::Context(None) if *passing != Passing::Owned => {
                return self.borrow(argument, is_blocking, &value);
            }
            Source::Context(None) => {
                quote_spanned!(span=> #binder.context(__jaxrs::probe::<#ty>().context()))
            }
            Source::Context(Some(state)) => {
                quote_spanned!(span=> #binder.context(__jaxrs::extractor::<#ty, #state>()))
            }
            _ => binding
                .bind(&argument.name(), ty)
                .unwrap_or_else(|| entity(ty, span)),
        };
        let may_have_rules = matches!(binding.source, Source::Unmarked | Source::Bean);
        let extractor = self.add_state(match may_have_rules && !binding.is_validated {
            true => {
                let name = argument.name();
                quote!({
                    #binder.without_validator(#name, __jaxrs::probe::<#ty>().has_rules());
                    #extractor
                })
            }
            false => extractor,
        });
        let mut extraction = match &binding.source {
            Source::Param(_) | Source::Bean => quote!(#extractor.extract(#cx)?),
            Source::Inject if *passing == Passing::Borrowed && !is_blocking => {
                return self.arguments.push(quote!(#extractor.borrow()?));
            }
            Source::Inject => quote!(#extractor.get()?),
            Source::Principal => {
                Binding::principal(ty, *passing != Passing::Owned, &extractor, &quote!(#cx))
            }
            Source::Context(_) => quote!(#extractor.extract(#cx).await?),
            Source::Unmarked => quote!(#extractor.read(#cx).await?),
        };
        self.awaits |= matches!(binding.source, Source::Context(_) | Source::Unmarked);
        if let Some(validator) = binding.validator(ty) {
            let validator = self.add_state(validator);
            extraction = quote!(#validator.pass(#extraction)?);
        }
        let statement = quote!(let #value = #extraction;);
        match argument.is_entity() {
            true => self.entity = Some(statement),
            false => self.extractions.push(statement),
        }
        self.arguments.push(match passing {
            Passing::Owned => quote!(#value),
            Passing::BorrowedInOption if matches!(binding.source, Source::Principal) => {
                quote!(#value.as_deref().map(::core::borrow::Borrow::borrow))
            }
            Passing::BorrowedFromArc | Passing::BorrowedMutably => quote!(&*#value),
            Passing::Borrowed => quote!(&#value),
            Passing::BorrowedInOption => quote!(#value.as_deref()),
        });
    }

    /// Handles a `#[context]` argument that is a reference.
    fn borrow(&mut self, argument: &Argument, is_blocking: bool, value: &Ident) {
        let (binder, cx, ty) = (local("binder"), local("cx"), &argument.ty);
        let (span, is_mutable) = (
            types::span(ty),
            argument.passing == Passing::BorrowedMutably,
        );
        let lender = self.add_state(match is_mutable || is_blocking {
            true => quote_spanned!(span=> #binder.borrow::<#ty>(#is_mutable)),
            false => quote_spanned!(span=> __jaxrs::probe::<#ty>().lent(#binder)),
        });
        let mutability = is_mutable.then(|| quote!(mut));
        let mut lease = quote!(#lender.lend(#cx)?);
        if is_blocking {
            self.leases.push(quote!(let #mutability #value = #lease;));
            lease = quote!(#value);
        }
        self.arguments.push(quote!(&#mutability *#lease));
    }
}

fn entity(ty: &syn::Type, span: Span) -> TokenStream {
    let (binder, presence) = (local("binder"), local("presence"));
    let readable = call_probe(quote!(#presence.item()), "readable", span);
    quote_spanned!(span=> {
        let #presence = __jaxrs::probe::<#ty>().presence();
        #binder.entity(#readable, #presence.item().describe(), #presence)
    })
}

fn call(method: &Callee, role: Role, arguments: &[TokenStream]) -> TokenStream {
    let name = &method.name;
    let mut call = method.call(arguments);
    if let Some(opaque) = method.opaque() {
        call = opaque.erase(call);
    }
    if method.returns_borrowed_str {
        call = quote!(::std::string::String::from(#call));
    }
    let cx = local("cx");
    let run = match role {
        Role::Create => quote_spanned!(name.span()=> blocking_create),
        _ => quote_spanned!(name.span()=> blocking),
    };
    match method.blocking {
        Some(_) => quote_spanned!(name.span()=> __jaxrs::#run(#cx, move || #call).await?),
        None => call,
    }
}

/// An expression that binds the return type, and evaluates to the converter for the function's
/// result.
fn converter(method: &Callee, role: Role) -> TokenStream {
    let (binder, unwrapped, wrapped) = (local("binder"), local("unwrapped"), local("wrapped"));
    let Callee { name, returns, .. } = method;
    let count = method.arguments.len() + usize::from(method.receiver != Receiver::None);
    let arguments = vec![quote!(__jaxrs::never()); count];
    let probe = if types::has_impl_trait(returns) {
        let probe = if method.is_async {
            quote!(probe_future)
        } else {
            quote!(probe_return)
        };
        quote!(__jaxrs::#probe(|| Self::#name(#(#arguments),*)))
    } else {
        quote!(__jaxrs::probe::<#returns>())
    };
    let (value, error) = types::result_spans(returns);
    let failure = call_probe(quote!(#unwrapped.error()), "failure", error);
    let binding = match role {
        Role::Locator => {
            let locatable = (method.opaque())
                .and_then(|opaque| opaque.locatable(method.call(&arguments)))
                .unwrap_or_else(|| call_probe(quote!(#unwrapped.value()), "locatable", value));
            quote!(#binder.locates(#failure, #locatable, #unwrapped))
        }
        Role::Create => {
            let store = quote_spanned!(value=> ::core::convert::identity(#unwrapped.value()).creates::<Self>());
            quote!(#binder.creates(#failure, #store, #unwrapped))
        }
        Role::Method { .. } => {
            let writable = call_probe(quote!(#wrapped.entity()), "writable", value);
            quote! {
                let #wrapped = #unwrapped.value().wrapped();
                #binder.returns(#failure, #writable, #wrapped.entity().describe(), #unwrapped, #wrapped)
            }
        }
    };
    quote!({
        let #unwrapped = #probe.unwrapped();
        #binding
    })
}
