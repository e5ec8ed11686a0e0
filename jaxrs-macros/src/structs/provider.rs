//! `#[provider]`, which implements `Provider` for a struct such as a filter or an error mapper.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Expr, ItemStruct};

use super::fields::Fields;
use super::{announce, struct_markers};
use crate::attributes::{MediaTypes, parse_options};
use crate::errors::Errors;
use crate::misplaced::{ItemKind, kind_of, recover, refusal};
use crate::output::{CratePath, as_primitive, local, location};

pub(crate) fn provider(args: TokenStream, tokens: TokenStream) -> TokenStream {
    if kind_of(&tokens) != ItemKind::Struct {
        return refusal(
            "`#[provider]` goes on a struct\n\
             help: put it on the struct, and not on an `impl`; it finds the struct's provider \
             traits by itself",
            tokens,
        );
    }
    let mut item: ItemStruct = match syn::parse2(tokens.clone()) {
        Ok(item) => item,
        Err(error) => return recover(error, tokens),
    };
    let (mut errors, mut krate) = (Errors::default(), CratePath::default());
    let (mut priority, mut is_manual) = (None::<Expr>, false);
    let text = parse_options(
        args,
        &["priority", "manual", "crate"],
        &mut errors,
        |option| {
            match option.name {
                "priority" => priority = Some(option.value("1000")?),
                "manual" => is_manual = option.flag()?,
                _ => krate = option.value("rest")?,
            }
            Ok(())
        },
    );
    if let Some(text) = text {
        errors.add(
            text,
            "`#[provider]` takes no string\n\
                          help: for a media type, write `#[produces(..)]` or `#[consumes(..)]` \
                          below `#[provider]`",
        );
    }
    item.attrs.retain(|attribute| {
        let is_priority = ["priority", "Priority"]
            .iter()
            .any(|name| attribute.path().is_ident(name));
        if is_priority {
            errors.add(
                attribute,
                "the priority is an option of `#[provider]`, not an attribute\n\
                 help: write `#[provider(priority = 1000)]`",
            );
        }
        !is_priority
    });
    let mut markers = struct_markers(&mut item.attrs, &krate, &mut errors);
    let consumes = MediaTypes::take("consumes", &mut markers, &mut errors);
    let produces = MediaTypes::take("produces", &mut markers, &mut errors);
    let bindings = markers.take_bindings(&mut errors);
    let annotations = markers.take_annotations(&mut errors);
    markers.finish(&mut errors);
    let fields = Fields::parse(
        &mut item.fields,
        &syn::Generics::default(),
        &krate,
        &mut errors,
    );
    for field in fields.0.iter().filter(|field| field.is_request_scoped()) {
        let message = "a provider's field cannot come from a request, because all requests share \
                       the provider\n\
                       help: read the value from the request that is passed to the provider's \
                       methods; for a value given to `.bind(..)`, write `#[inject]`";
        errors.add(&field.binding.marker, message);
    }
    if let Some(parameter) = item.generics.params.first() {
        let message = "`#[provider]` cannot see which traits a generic type implements\n\
                       help: remove `#[provider]`, and name each trait when you register the \
                       value, as in \
                       `.provider_instance(Registration::new(value).request_filter())`";
        errors.add(parameter, message);
        return quote!(#errors #item);
    }

    let (name, registration) = (&item.ident, local("registration"));
    let (location, factory, priority) = (
        location(name.span()),
        fields.factory(&errors),
        priority
            .iter()
            .map(|value| as_primitive(value, quote!(i32))),
    );
    let (consumes, produces) = (consumes.values(), produces.values());
    let described = quote! {
        #registration #(.priority(#priority))* #(.consumes(#consumes))* #(.produces(#produces))* #(.name_binding::<#bindings>())* #(.annotate(#annotations))*
    };
    let contracts = quote_spanned!(name.span()=> __jaxrs::contracts!(#name, #described).finish());
    let announcement = (!is_manual).then(|| announce(name, quote!(provider)));
    let generated = krate.scope(quote! {
        #[automatically_derived]
        impl __jaxrs::Provider for #name {
            const LOCATION: __jaxrs::SourceLocation = #location;

            #factory

            fn describe(#registration: __jaxrs::Registration<Self>) -> __jaxrs::Registration<Self> {
                #contracts
            }
        }

        #announcement
    });
    quote!(#errors #item #generated)
}
