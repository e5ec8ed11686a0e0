//! `#[jaxrs::path]`, which makes a struct a root resource and gives it a `uri` link function.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{ItemStruct, parse_quote};

use super::fields::{Field, Fields};
use super::{announce, struct_markers};
use crate::attributes::{ParamSource, Template, docs, is_deprecated, parse_options};
use crate::errors::{Errors, all_of};
use crate::links::{LinkType, link_function};
use crate::misplaced::{
    ItemKind, has_attribute, is_api_or_client, kind_of, marker, recover, refusal,
};
use crate::output::{CratePath, location};
use crate::types;

pub(crate) fn root(args: TokenStream, tokens: TokenStream) -> TokenStream {
    if is_api_or_client(&tokens) {
        return marker("path", args, tokens);
    }
    let misplaced = match kind_of(&tokens) {
        ItemKind::Struct => None,
        ItemKind::Impl => Some(
            "the path of a root resource goes on its struct, not on the `impl`\n\
                  help: move `#[jaxrs::path(..)]` to the struct",
        ),
        ItemKind::Method | ItemKind::Function => Some(
            "a function can have a path only if it is a method of a `#[resource] impl`\n\
             help: put `#[resource]` on the `impl` that has this method",
        ),
        ItemKind::Other => Some(
            "`#[jaxrs::path]` goes on a struct\n\
                  help: wrap this type in a struct, and put the attribute on the struct",
        ),
    };
    if let Some(message) = misplaced {
        return refusal(message, tokens);
    }
    let mut item: ItemStruct = match syn::parse2(tokens.clone()) {
        Ok(item) => item,
        Err(error) => return recover(error, tokens),
    };
    let (mut errors, mut krate) = (Errors::default(), CratePath::default());
    let starts_with_text =
        syn::parse2::<syn::LitStr>(args.clone().into_iter().take(1).collect()).is_ok();
    let literal = if starts_with_text {
        parse_options(args, &["crate"], &mut errors, |option| {
            option.value("rest").map(|path| krate = path)
        })
    } else {
        errors.ok(Err(syn::Error::new(
            Span::call_site(),
            "expected the path in quotes, as in `#[jaxrs::path(\"/users\")]`",
        )))
    };
    let template = Template::new(literal, &mut errors);
    if has_attribute(&tokens, &["provider"]) {
        let message = "a struct cannot be both a resource and a provider\n\
                       help: write two structs; one can use the other through a field `#[inject] \
                       other: Arc<Other>`";
        errors.add(&item.ident, message);
    }
    struct_markers(&mut item.attrs, &krate, &mut errors).finish(&mut errors);
    let fields = Fields::parse(&mut item.fields, &item.generics, &krate, &mut errors);
    check_variables(&fields, &template, &mut errors);
    let generated = item
        .generics
        .lifetimes()
        .next()
        .is_none()
        .then(|| krate.scope(expand(&item, &template, &fields, &errors)));
    quote!(#errors #item #generated)
}

/// Checks that the template declares each `#[path_param]` field that is not an `Option`.
fn check_variables(fields: &Fields, template: &Template, errors: &mut Errors) {
    for field in fields
        .0
        .iter()
        .filter(|field| template.pattern.is_some() && types::name(&field.ty) != "Option")
    {
        let Some(param) = field.binding.param_from(ParamSource::Path) else {
            continue;
        };
        let name = param.name.value();
        if !name.is_empty() && !template.declares(&name) {
            let known = match &template.variables[..] {
                [] => String::new(),
                variables => format!("; it has {}", all_of(variables)),
            };
            let message = format!(
                "the struct's path has no variable `{name}`{known}\n\
                 help: correct the name, add `{{{name}}}` to the path, or make the field an \
                 `Option` if the variable is in the paths of only some methods"
            );
            errors.add(&param.name, message);
        }
    }
}

fn expand(item: &ItemStruct, template: &Template, fields: &Fields, errors: &Errors) -> TokenStream {
    let ItemStruct {
        ident: name, vis, ..
    } = item;
    let (_, type_generics, own_where_clause) = item.generics.split_for_impl();
    // The generated `uri` exists only if this bound holds. `for<'__a>` makes rustc check the bound
    // where `uri` is used, so a false bound is not an error here. It is false if the type defines
    // its own `uri`, or has no `#[resource] impl`, which the `RootResource` impl below reports
    // once.
    let mut linked = item.generics.clone();
    linked
        .make_where_clause()
        .predicates
        .push(parse_quote!(for<'__a> Self: __jaxrs::Resource<Uri = __jaxrs::GeneratedUri>));
    let linked_where_clause = linked.where_clause;
    let is_generic = !item.generics.params.is_empty();
    let mut generics = fields.bounds(&item.generics);
    if is_generic {
        generics
            .make_where_clause()
            .predicates
            .push(parse_quote!(Self: __jaxrs::Resource));
    }
    let (impl_generics, _, where_clause) = generics.split_for_impl();
    let (docs, location, factory) = (
        docs(&item.attrs),
        location(name.span()),
        fields.factory(errors),
    );
    let text = &template.text;
    let is_deprecated = is_deprecated(&item.attrs);
    let is_per_request = fields.0.iter().any(Field::is_request_scoped);
    let (arguments, link) = link_function(
        quote!(&::core::default::Default::default()),
        template,
        |variable| {
            let param_of = |field: &Field| {
                let param = field.binding.param_from(ParamSource::Path)?;
                (param.name.value() == variable)
                    .then(|| LinkType::of(param, &field.ty, &item.generics))
            };
            fields.0.iter().find_map(param_of)
        },
    );
    let variables = template.variables_constant();
    let announcement = (!is_generic).then(|| announce(name, quote!(resource)));

    quote! {
        static __LINKS: __jaxrs::LinkTable = __jaxrs::LinkTable::new(&[(#text, true)]);

        impl #impl_generics #name #type_generics #own_where_clause {
            #variables
        }

        impl #impl_generics #name #type_generics #linked_where_clause {
            /// Returns a typed link to this resource.
            #vis fn uri(#arguments) -> __jaxrs::Ref<Self> {
                #link
            }
        }

        #[automatically_derived]
        impl #impl_generics __jaxrs::RootResource for #name #type_generics #where_clause {
            const ROOT: __jaxrs::RootDecl = __jaxrs::RootDecl {
                template: #text,
                docs: #docs,
                location: #location,
                is_per_request: #is_per_request,
                is_deprecated: #is_deprecated,
            };

            #factory
        }

        #announcement
    }
}
