//! `#[jaxrs::api]`, which generates a `NameServer` and a `NameClient` from a trait `Name`.
//!
//! The trait is parsed as if it were the `#[resource] impl` of the server. The client is generated
//! from the same parsed methods.

mod client;
mod opaque;
mod reply;
mod server;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{
    Generics, Ident, ItemTrait, ReturnType, TraitItem, TraitItemFn, TypeParamBound, parse_quote,
};

pub(super) use self::opaque::Opaque;
use super::callee::Delegate;
use super::method::Method;
use super::{Resource, validate};
use crate::attributes::{Common, Markers, Template, docs, is_deprecated};
use crate::errors::{Errors, refuse};
use crate::output::CratePath;
use crate::{traits, types};

/// The parsed trait, apart from its methods, which are in a [`Resource`].
struct Api {
    /// The trait with its markers removed.
    item: ItemTrait,
    server: Ident,
    client: Ident,
    /// `None` if the trait has no `#[path]`, so that it is reached only through locators.
    template: Option<Template>,
    /// The supertraits that the user wrote, without the ones that this macro adds.
    supertraits: Vec<TypeParamBound>,
}

pub(crate) fn api(args: TokenStream, tokens: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let (item, krate) = match traits::parse("api", args, tokens, &mut errors) {
        Ok(parsed) => parsed,
        Err(output) => return output,
    };
    let (mut api, mut resource) = Api::parse(item, &krate, &mut errors);
    if let Some(parameter) = api.item.generics.params.first() {
        let message = "an API trait cannot be generic, because its client and its OpenAPI \
                       document need concrete types\n\
                       help: write a concrete type; the type that implements the trait can still \
                       be generic";
        errors.add(parameter, message);
        let item = &api.item;
        return quote!(#errors #item);
    }
    validate::resource(&resource, &mut errors);
    api.add_supertraits(&krate);

    let types = [server::declaration, client::declaration].map(|declare| declare(&api, &krate));
    let aliases: TokenStream = (resource.methods.iter())
        .filter_map(|method| method.opaque()?.alias(&method.conditions))
        .collect();
    let client = client::implementation(&api, &resource);
    let server = server::implementation(&api, &mut resource, errors.count() == 0);
    let generated = krate.scope(quote!(#aliases #server __jaxrs::if_client! { #client }));
    let item = &api.item;
    quote!(#errors #item #(#types)* #generated)
}

impl Api {
    /// Parses the trait. The returned resource's type is plain `NameServer`, without the type
    /// argument that names an implementation.
    fn parse(mut item: ItemTrait, krate: &CratePath, errors: &mut Errors) -> (Self, Resource) {
        let mut markers = Markers::extract(&mut item.attrs, krate, errors);
        let template = traits::template(&mut markers, errors);
        let common = Common::take(&mut markers, errors);
        markers.finish(errors);

        let (written, mut methods) = (item.clone(), Vec::new());
        for member in &mut item.items {
            if let TraitItem::Fn(function) = member {
                methods.extend(method(function, &written, krate, errors));
                traits::make_future_send(function);
            }
        }
        for member in &mut item.items {
            errors.ok(prepare_associated_item(member, &methods));
        }
        let server = traits::suffixed_name(&item, "Server");
        let resource = Resource {
            self_ty: syn::parse_quote_spanned!(item.ident.span()=> #server),
            generics: Generics::default(),
            docs: docs(&item.attrs),
            common,
            methods,
            has_own_uri: false,
            is_deprecated: is_deprecated(&item.attrs),
            borrows: false,
        };
        let api = Self {
            client: traits::suffixed_name(&item, "Client"),
            supertraits: item.supertraits.iter().cloned().collect(),
            item,
            server,
            template,
        };
        (api, resource)
    }

    fn add_supertraits(&mut self, krate: &CratePath) {
        let server = &self.server;
        // The bounds added here and to return types may repeat bounds that the user wrote.
        self.item.attrs.push(parse_quote! {
            #[allow(clippy::implied_bounds_in_impls, clippy::trait_duplication_in_bounds)]
        });
        self.item.colon_token.get_or_insert_default();
        self.item.supertraits.extend::<[TypeParamBound; 4]>([
            parse_quote!(::core::marker::Send),
            parse_quote!(::core::marker::Sync),
            parse_quote!('static),
            parse_quote!(#krate::__private::Api<#server>),
        ]);
    }
}

/// Parses `function` and removes its markers. Returns `None` for an ordinary method.
fn method(
    function: &mut TraitItemFn,
    api: &ItemTrait,
    krate: &CratePath,
    errors: &mut Errors,
) -> Option<Method> {
    let known_errors = errors.count();
    let TraitItemFn { attrs, sig, .. } = function;
    // Parse the method with its opaque return type replaced by the concrete type that the server
    // converts it to. The original return type is restored afterwards.
    let mut output = sig.output.clone();
    let mut opaque = Ok(None);
    if let ReturnType::Type(_, returns) = &mut sig.output {
        opaque = Opaque::replace(returns, &sig.ident, api);
    }
    let method = Method::parse(attrs, sig, &Generics::default(), krate, errors);
    if let (ReturnType::Type(_, returns), Some(_)) = (&mut output, &method) {
        types::each_impl_trait(returns, |written| opaque::add_bounds(&mut written.bounds));
    }
    sig.output = output;

    let Some(mut method) = method else {
        if function.default.is_none() && errors.count() == known_errors {
            let message = format!(
                "`{}` has no verb or path, so no request can reach it\n\
                 help: add a verb such as `#[get]`, or `#[path(\"..\")]` alone for a locator; to \
                 keep it an ordinary method, give it a body",
                function.sig.ident
            );
            errors.add(&function.sig.ident, message);
        }
        return None;
    };
    let opaque = opaque.and_then(|opaque| check(&method, opaque));
    if method.is_error_free && opaque.is_err() {
        errors.ok(opaque.clone());
    }
    method.is_error_free &= opaque.is_ok();
    if !method.is_error_free {
        method.callee.returns = parse_quote!(());
    }
    let (api, name) = (&api.ident, &method.name);
    method.callee.delegate = Some(Delegate {
        function: quote!(<__T as #api>::#name),
        opaque: opaque.ok().flatten().filter(|_| method.is_error_free),
    });
    Some(method)
}

fn check(method: &Method, opaque: Option<Opaque>) -> syn::Result<Option<Opaque>> {
    let name = &method.name;
    if let Some(opaque) = &opaque {
        opaque.check(method.is_locator())?;
    }
    if client::OWN_METHODS.iter().any(|own| name == own) {
        let message = format!(
            "the client that is generated for this trait already has a method `{name}`\n\
                     help: rename this method"
        );
        return refuse(name, message);
    }
    let arguments = method.arguments.iter().map(|argument| &argument.written);
    let mut all = arguments.chain([&method.returns]);
    match all.find_map(|ty| types::find_ident(ty, &|word| word == "Self")) {
        Some(word) => refuse(
            word,
            "this type depends on the trait's implementation, so the client and the OpenAPI \
             document cannot use it\n\
             help: write a concrete type",
        ),
        None => Ok(opaque),
    }
}

/// Checks an associated constant or type, and adds the bounds that an associated type needs.
fn prepare_associated_item(member: &mut TraitItem, methods: &[Method]) -> syn::Result<()> {
    let name = match member {
        TraitItem::Const(constant) if constant.default.is_none() => &constant.ident,
        TraitItem::Type(alias) => {
            alias.colon_token.get_or_insert_default();
            opaque::add_bounds(&mut alias.bounds);
            let is_returned = opaque::returned_as(&alias.ident, methods).is_some();
            // If any method has an error, that method may be the one that returns this type.
            if is_returned || methods.iter().any(|method| !method.is_error_free) {
                return Ok(());
            }
            &alias.ident
        }
        _ => return Ok(()),
    };
    let message = format!(
        "`{name}` depends on the trait's implementation, so the client and the OpenAPI document \
         cannot use it\n\
         help: move `{name}` out of the trait"
    );
    refuse(name, message)
}
