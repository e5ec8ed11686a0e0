//! `#[derive(BeanParam)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput};

use super::fields::Fields;
use crate::attributes::{Source, correct_spelling, crate_of_derive};
use crate::errors::Errors;

pub(crate) fn bean(tokens: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Some(DeriveInput {
        attrs,
        ident,
        generics,
        data,
        ..
    }) = errors.ok(syn::parse2(tokens))
    else {
        return quote!(#errors);
    };
    let krate = crate_of_derive(&attrs, &mut errors);
    let mut fields = match data {
        Data::Struct(data) => data.fields,
        _ => {
            errors.add(&ident, "`BeanParam` is for a struct of parameters\nhelp: for an enum that is one parameter, derive `Deserialize` or implement `FromStr`");
            syn::Fields::Unit
        }
    };
    for attribute in fields.iter_mut().flat_map(|field| &mut field.attrs) {
        correct_spelling(attribute, &krate);
    }
    let fields = Fields::parse(&mut fields, &generics, &krate, &mut errors);
    for field in fields
        .0
        .iter()
        .filter(|field| matches!(field.binding.source, Source::Unmarked))
    {
        errors.add(&field.member, "this field has no source\nhelp: mark it `#[query_param]`, `#[header_param]`, `#[bean_param]` or the like");
    }
    let (generics, factory) = (fields.bounds(&generics), fields.factory(&errors));
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    let generated = generics.lifetimes().next().is_none().then(|| {
        krate.scope(quote! {
            #[automatically_derived]
            impl #impl_generics __jaxrs::BeanParam for #ident #type_generics #where_clause {
                #factory
            }
        })
    });
    quote!(#errors #generated)
}
