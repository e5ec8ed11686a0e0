//! `#[jaxrs::client]`, which generates a proxy that implements a trait by sending HTTP requests.

mod argument;
mod expand;
mod method;
mod validate;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{ItemTrait, TraitItem};

use self::method::Method;
use crate::attributes::{Markers, MediaTypes, Template};
use crate::errors::Errors;
use crate::output::CratePath;
use crate::traits;

/// The attributes on the trait, which apply to all of its methods.
struct Shared {
    template: Option<Template>,
    consumes: MediaTypes,
    produces: MediaTypes,
}

pub(crate) fn client(args: TokenStream, tokens: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let (mut item, krate) = match traits::parse("client", args, tokens, &mut errors) {
        Ok(parsed) => parsed,
        Err(output) => return output,
    };
    let shared = Shared::parse(&mut item, &krate, &mut errors);
    // After an error on the trait its path may be wrong, so do not check the methods against it.
    let is_checked = errors.count() == 0;
    let mut methods = Vec::new();
    for member in &mut item.items {
        if let TraitItem::Fn(function) = member
            && let Some(method) = Method::parse(function, &krate, &mut errors)
        {
            if is_checked && method.is_error_free {
                validate::method(&method, &shared, &mut errors);
            }
            methods.push(method);
        }
    }
    let is_implementable = errors.ok(validate::implementable(&item)).is_some();

    let proxy = expand::proxy(&item, &krate);
    let implementation = is_implementable.then(|| match errors.count() {
        0 => expand::implementation(&item, &methods, |method| expand::call(method, &shared)),
        _ => expand::implementation(&item, &methods, expand::stub),
    });
    let implementation = implementation.map(|tokens| krate.scope(tokens));
    quote!(#errors #item #proxy #implementation)
}

impl Shared {
    /// Parses the markers on the trait and removes them.
    fn parse(item: &mut ItemTrait, krate: &CratePath, errors: &mut Errors) -> Self {
        let mut markers = Markers::extract(&mut item.attrs, krate, errors);
        let shared = Self {
            template: traits::template(&mut markers, errors),
            consumes: MediaTypes::take("consumes", &mut markers, errors),
            produces: MediaTypes::take("produces", &mut markers, errors),
        };
        validate::report_misplaced(markers, errors);
        shared
    }
}
