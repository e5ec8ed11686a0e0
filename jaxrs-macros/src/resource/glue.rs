//! The body of the function that binds one method, and returns its handler.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Ident;

use super::argument::{Argument, Passing};
use super::method::{Method, Receiver};
use crate::attributes::Source;
use crate::output::{ask, local};
use crate::types;

#[derive(Default)]
struct Glue {
    /// What `build()` makes once, and the names by which the handler knows them.
    state: Vec<TokenStream>,
    names: Vec<Ident>,
    /// The statements that run for each request, before the call. The entity is read last, so
    /// that a bad parameter is refused without it.
    extractions: Vec<TokenStream>,
    entity: Option<TokenStream>,
    arguments: Vec<TokenStream>,
    awaits: bool,
}

pub(super) fn handler(method: &Method) -> TokenStream {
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
    let converter = glue.keep(converter(method));
    let call = call(method, &glue.arguments);
    let Glue {
        state: values,
        names,
        extractions,
        entity,
        ..
    } = &glue;
    let body = quote! {
        let (#(#names,)*) = #state;
        #(#extractions)*
        #entity
        let #returned = #call;
        #converter.convert(#returned, #cx)
    };
    match glue.awaits {
        // The span puts "this future is not `Send`" on the method's name.
        true => quote_spanned! {method.name.span()=>
            __jaxrs::Handler::future((#(#values,)*), |#state, #instance, #cx| ::std::boxed::Box::pin(async move { #body }))
        },
        false => {
            quote!(__jaxrs::Handler::plain((#(#values,)*), |#state, #instance, #cx| { #body }))
        }
    }
}

impl Glue {
    fn keep(&mut self, value: TokenStream) -> Ident {
        let name = local(&format!("bound{}", self.state.len()));
        self.state.push(value);
        self.names.push(name.clone());
        name
    }

    fn receiver(&mut self, method: &Method) {
        let (instance, this) = (local("instance"), local("this"));
        let (getter, argument) = match method.receiver {
            Receiver::None => return,
            Receiver::Borrowed if method.blocking.is_none() => (quote!(this), quote!(#this)),
            Receiver::Borrowed => (quote!(shared_this), quote!(&#this)),
            Receiver::Shared => (quote!(shared_this), quote!(#this)),
        };
        self.extractions
            .push(quote!(let #this = __jaxrs::#getter::<Self>(#instance)?;));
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
            Source::Context(None) if *passing == Passing::Lent => {
                return self
                    .arguments
                    .push(quote_spanned!(span=> &*__jaxrs::probe::<#ty>().view(#cx)));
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
        let extractor = self.keep(extractor);
        let mut extraction = match &binding.source {
            Source::Param(_) | Source::Bean => quote!(#extractor.extract(#cx)?),
            Source::Inject if *passing == Passing::Lent && !is_blocking => {
                return self.arguments.push(quote!(#extractor.borrow()?));
            }
            Source::Inject => quote!(#extractor.get()?),
            Source::Context(_) => quote!(#extractor.extract(#cx).await?),
            Source::Unmarked => quote!(#extractor.read(#cx).await?),
        };
        self.awaits |= matches!(binding.source, Source::Context(_) | Source::Unmarked);
        if let Some(validator) = binding.validator(ty) {
            let validator = self.keep(validator);
            extraction = quote!(#validator.pass(#extraction)?);
        }
        let statement = quote!(let #value = #extraction;);
        match argument.is_entity() {
            true => self.entity = Some(statement),
            false => self.extractions.push(statement),
        }
        self.arguments.push(match passing {
            Passing::Owned => quote!(#value),
            Passing::LentFromArc => quote!(&*#value),
            Passing::Lent => quote!(&#value),
            Passing::LentInOption => quote!(#value.as_deref()),
        });
    }
}

fn entity(ty: &syn::Type, span: Span) -> TokenStream {
    let (binder, presence) = (local("binder"), local("presence"));
    let readable = ask(quote!(#presence.item()), "readable", span);
    quote_spanned!(span=> {
        let #presence = __jaxrs::probe::<#ty>().presence();
        #binder.entity(#readable, #presence.item().describe(), #presence)
    })
}

fn call(method: &Method, arguments: &[TokenStream]) -> TokenStream {
    let name = &method.name;
    let mut call = quote!(Self::#name(#(#arguments),*));
    if method.is_async {
        call = quote_spanned!(name.span()=> #call.await);
    }
    if method.lends_text {
        call = quote!(::std::string::String::from(#call));
    }
    match method.blocking {
        Some(_) => quote_spanned!(name.span()=> __jaxrs::blocking(move || #call).await?),
        None => call,
    }
}

fn converter(method: &Method) -> TokenStream {
    let (binder, unwrapped, wrapped) = (local("binder"), local("unwrapped"), local("wrapped"));
    let Method { name, returns, .. } = method;
    let probe = if types::has_impl_trait(returns) {
        let count = method.arguments.len() + usize::from(method.receiver != Receiver::None);
        let arguments = std::iter::repeat_n(quote!(__jaxrs::never()), count);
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
    let failure = ask(quote!(#unwrapped.error()), "failure", error);
    let binding = if method.is_locator() {
        let locatable = ask(quote!(#unwrapped.value()), "locatable", value);
        quote!(#binder.locates(#failure, #locatable, #unwrapped))
    } else {
        let writable = ask(quote!(#wrapped.entity()), "writable", value);
        quote! {
            let #wrapped = #unwrapped.value().wrapped();
            #binder.returns(#failure, #writable, #wrapped.entity().describe(), #unwrapped, #wrapped)
        }
    };
    quote!({
        let #unwrapped = #probe.unwrapped();
        #binding
    })
}
