//! `#[derive(BeanParam)]`, for a struct that groups several parameters.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Generics, Ident};

use super::fields::Fields;
use crate::attributes::{Source, correct_spelling, crate_of_derive};
use crate::errors::Errors;
use crate::output::local;
use crate::request::SentValue;
use crate::types::find_ident;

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
    // rustc lets a derive's attributes go on the struct too, where nothing reads them. The other
    // sources have always compiled there, so rejecting them would break released programs.
    for misplaced in attrs.iter().filter(|one| one.path().is_ident("principal")) {
        errors.add(
            misplaced,
            "`#[principal]` has no effect on a struct\nhelp: put it on a field",
        );
    }
    let mut fields = match data {
        Data::Struct(data) => data.fields,
        _ => {
            errors.add(
                &ident,
                "`BeanParam` can be derived only for a struct\n\
                                help: to use an enum as a single parameter, derive `Deserialize` \
                                or implement `FromStr`",
            );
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
        errors.add(
            &field.member,
            "this field does not say where its value comes from\n\
                                   help: give it an attribute such as `#[query_param]`, \
                                   `#[header_param]` or `#[bean_param]`",
        );
    }
    // A client sends a bean by borrowing its fields, which a packed struct does not allow.
    let is_packed = (attrs
        .iter()
        .filter(|attribute| attribute.path().is_ident("repr")))
    .any(|repr| find_ident(repr, &|word| word == "packed").is_some());
    let client_impl =
        (errors.count() == 0 && !is_packed).then(|| client_impl(&ident, &generics, &fields));
    let (generics, factory) = (fields.bounds(&generics), fields.factory(&errors));
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    let generated = generics.lifetimes().next().is_none().then(|| {
        krate.scope(quote! {
            #[automatically_derived]
            impl #impl_generics __jaxrs::BeanParam for #ident #type_generics #where_clause {
                #factory
            }

            __jaxrs::if_client! { #client_impl }
        })
    });
    quote!(#errors #generated)
}

/// Implements the client's `Bean` trait, which sends the fields that are parameters or beans.
fn client_impl(name: &Ident, generics: &Generics, fields: &Fields) -> TokenStream {
    let sent = fields.0.iter().filter_map(|field| {
        let member = &field.member;
        SentValue::new(&field.binding, quote!(&self.#member), &field.ty, generics)
    });
    let (calls, bounds): (Vec<_>, Vec<_>) = sent.map(|sent| (sent.call, sent.bound)).unzip();
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    let own = where_clause
        .into_iter()
        .flat_map(|clause| &clause.predicates);
    let (bounds, params) = (bounds.iter().flatten(), local("params"));
    quote! {
        #[automatically_derived]
        impl #impl_generics __jaxrs::client::Bean for #name #type_generics where #(#own,)* #(#bounds,)* {
            fn add_to(&self, #params: __jaxrs::client::Params) -> __jaxrs::client::Params {
                #params #(#calls)*
            }
        }
    }
}
