//! Parses a struct's fields, and generates the factory that fills them.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Member, Type, TypeReference, parse_quote};

use crate::attributes::{Binding, Markers, Source, conditions};
use crate::errors::Errors;
use crate::output::{CratePath, local, with_send_sync_bounds};
use crate::types;

const CANNOT_BORROW: &str = "this struct cannot borrow, because jaxrs builds it\n\
                             help: use owned types, such as `String` for `&str` and \
                             `UriRoutingContext` for `&dyn UriInfo`";

pub(super) struct Fields(pub(super) Vec<Field>);

pub(super) struct Field {
    pub(super) member: Member,
    pub(super) ty: Type,
    pub(super) binding: Binding,
    conditions: TokenStream,
}

impl Field {
    pub(super) fn is_request_scoped(&self) -> bool {
        !matches!(self.binding.source, Source::Inject | Source::Unmarked)
    }
}

impl Fields {
    /// Parses `fields` and removes their markers.
    pub(super) fn parse(
        fields: &mut syn::Fields,
        generics: &Generics,
        krate: &CratePath,
        errors: &mut Errors,
    ) -> Self {
        if let Some(lifetime) = generics.lifetimes().next() {
            errors.add(lifetime, CANNOT_BORROW);
        }
        let fields = fields.iter_mut().enumerate().map(|(at, field)| {
            let mut markers = Markers::extract(&mut field.attrs, krate, errors);
            let binding = Binding::take(
                &mut markers,
                field.ident.as_ref(),
                &field.ty,
                &field.attrs,
                errors,
            );
            markers.finish(errors);
            if let Type::Reference(reference @ TypeReference { lifetime: None, .. }) = &mut field.ty
            {
                errors.add(&reference, CANNOT_BORROW);
                // Add `'static`, so that rustc does not also suggest a lifetime parameter.
                reference.lifetime = Some(parse_quote!('static));
            }
            if let Source::Context(Some(state)) = &binding.source {
                errors.add(
                    state,
                    "an axum extractor cannot be a field\n\
                     help: take it as an argument of a method",
                );
            }
            let member = field.ident.clone().map_or_else(|| at.into(), Member::Named);
            Field {
                member,
                ty: field.ty.clone(),
                binding,
                conditions: conditions(&field.attrs),
            }
        });
        Self(fields.collect())
    }

    /// Adds the bounds that the factory needs to `generics`.
    pub(super) fn bounds(&self, generics: &Generics) -> Generics {
        let mut bounded = with_send_sync_bounds(generics);
        for Field {
            ty,
            binding,
            conditions,
            ..
        } in &self.0
        {
            if matches!(binding.source, Source::Inject)
                && conditions.is_empty()
                && !generics.params.is_empty()
            {
                bounded
                    .make_where_clause()
                    .predicates
                    .push(parse_quote!(#ty: ::core::clone::Clone));
            }
        }
        bounded
    }

    /// Generates the `factory` function. After an error it is a stub, which places no requirements
    /// on the field types.
    pub(super) fn factory(&self, errors: &Errors) -> TokenStream {
        let (binder, cx) = (local("binder"), local("cx"));
        let (bindings, values): (Vec<_>, Vec<_>) = self
            .0
            .iter()
            .enumerate()
            .map(|(at, field)| field.expand(at))
            .unzip();
        let body = match errors.count() {
            0 => quote! {
                #(#bindings)*
                __jaxrs::Factory::new(move |#cx| ::core::result::Result::Ok(Self { #(#values),* }))
            },
            _ => quote!(__jaxrs::never()),
        };
        quote!(fn factory(#binder: &mut __jaxrs::Binder<'_>) -> __jaxrs::Factory<Self> { #body })
    }
}

impl Field {
    /// Returns the statements that bind the field during `build()`, and the field's `name: value`
    /// part of the struct expression.
    fn expand(&self, at: usize) -> (TokenStream, TokenStream) {
        let Self {
            member,
            ty,
            binding,
            conditions,
        } = self;
        let (binder, cx) = (local("binder"), local("cx"));
        let (extractor, validator) = (
            local(&format!("field{at}")),
            local(&format!("validator{at}")),
        );
        let name = member.to_token_stream().to_string();
        let (bound, mut value) = match binding.source {
            Source::Param(_) | Source::Bean => (
                binding.bind(&name, ty),
                quote!(#extractor.extract(__jaxrs::require(#cx)?)?),
            ),
            Source::Inject => (binding.bind(&name, ty), quote!(#extractor.get()?)),
            Source::Context(_) => (
                Some(quote_spanned!(types::span(ty)=> __jaxrs::probe::<#ty>().field(#binder))),
                quote!(#extractor.extract(__jaxrs::require(#cx)?)?),
            ),
            Source::Principal => (
                binding.bind(&name, ty),
                Binding::principal(ty, false, &extractor, &quote!(__jaxrs::require(#cx)?)),
            ),
            Source::Unmarked => (
                Some(quote_spanned!(ty.span()=> __jaxrs::probe::<#ty>().initial(#binder, #name))),
                quote!(#extractor.get()?),
            ),
        };
        let mut statements = bound
            .map(|bound| quote!(#conditions let #extractor = #bound;))
            .unwrap_or_default();
        if let Some(bound) = binding.validator(ty) {
            statements.extend(quote!(#conditions let #validator = #bound;));
            value = quote!(#validator.pass(#value)?);
        }
        (statements, quote!(#conditions #member: #value))
    }
}
