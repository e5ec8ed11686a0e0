//! Parses one argument of a resource method, a locator or a `create` function.

use quote::ToTokens;
use syn::{Expr, Ident, Pat, PatType, Type, TypePath, parse_quote};

use crate::attributes::{Binding, Markers, ON_ARGUMENTS, Source};
use crate::errors::{Errors, closest_name, one_of, refuse};
use crate::output::CratePath;
use crate::types;

/// The traits that a `#[context]` argument can take as `&dyn Trait`.
pub(super) const CONTEXT_TRAITS: &[&str] = &[
    "UriInfo",
    "ExtendedUriInfo",
    "ResourceInfo",
    "RoutingContext",
    "MessageBodyWorkers",
];

pub(super) struct Argument {
    pub(super) ident: Option<Ident>,
    pub(super) pattern: Pat,
    pub(super) binding: Binding,
    /// The type in the function's signature.
    pub(super) written: Type,
    /// The type to extract from the request. It differs from `written` for a reference: a `&str`
    /// argument is extracted as a `String`.
    pub(super) ty: Type,
    pub(super) passing: Passing,
    pub(super) annotations: Vec<Expr>,
}

/// How the extracted value is passed to the function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    Owned,
    /// As `&T`.
    Borrowed,
    /// As `&mut T`. Only for a request-scoped value.
    BorrowedMutably,
    /// As `&dyn Trait`, from an injected `Arc<dyn Trait>`.
    BorrowedFromArc,
    /// As `Option<&str>` or `Option<&[T]>`. A `#[principal]` can be any `Option<&T>`.
    BorrowedInOption,
}

impl Argument {
    /// Parses `argument` and removes its markers. Also removes its doc comment, because rustc does
    /// not allow one on an argument.
    pub(super) fn parse(argument: &mut PatType, krate: &CratePath, errors: &mut Errors) -> Self {
        let PatType { attrs, pat, ty, .. } = argument;
        let ident = match &**pat {
            Pat::Ident(pattern) => Some(pattern.ident.clone()),
            _ => None,
        };
        attrs.retain(|attribute| errors.ok(reject_foreign_attribute(attribute)).is_some());
        let mut markers = Markers::extract(attrs, krate, errors);
        let binding = Binding::take(&mut markers, ident.as_ref(), ty, attrs, errors);
        let is_entity = matches!(binding.source, Source::Unmarked);
        let annotations = if is_entity {
            markers.take_annotations(errors)
        } else {
            Vec::new()
        };
        markers.finish(errors);
        if let Type::TraitObject(object) = types::bare(ty) {
            errors.add(
                object,
                "a trait object must be taken by reference\n\
                 help: write `&dyn`",
            );
            **ty = parse_quote!(&(#object));
        }
        match binding.source {
            Source::Unmarked => {
                attrs.retain(|attribute| errors.ok(reject_unknown_attribute(attribute)).is_some())
            }
            Source::Context(_) => add_missing_dyn(ty, errors),
            _ => {}
        }
        attrs.retain(|attribute| !attribute.path().is_ident("doc"));
        let written = (**ty).clone();
        let (ty, passing) = errors
            .ok(extracted_type(ty, &binding.source))
            .unwrap_or_else(|| (parse_quote!(()), Passing::Owned));
        Self {
            ident,
            pattern: (**pat).clone(),
            binding,
            written,
            ty,
            passing,
            annotations,
        }
    }

    pub(super) fn is_entity(&self) -> bool {
        matches!(self.binding.source, Source::Unmarked)
    }

    /// Whether this is a `#[context]` argument taken by reference.
    pub(super) fn borrows_context(&self) -> bool {
        matches!(self.binding.source, Source::Context(_)) && self.passing != Passing::Owned
    }

    pub(super) fn name(&self) -> String {
        self.ident.as_ref().map_or_else(
            || self.pattern.to_token_stream().to_string(),
            Ident::to_string,
        )
    }
}

/// Rejects `#[cfg]`, and argument attributes from other frameworks such as `#[query]` or `#[body]`.
/// The error says what to write instead.
pub(crate) fn reject_foreign_attribute(attribute: &syn::Attribute) -> syn::Result<()> {
    let Some(name) = attribute.path().get_ident().map(Ident::to_string) else {
        return Ok(());
    };
    let sources = ["path", "query", "matrix", "header", "cookie", "form"];
    let help = match closest_name(
        &name,
        &[
            &sources[..],
            &[
                "default",
                "default_value",
                "encoded",
                "body",
                "json",
                "state",
                "cfg",
            ],
        ]
        .concat(),
        0,
    ) {
        None => return Ok(()),
        Some("cfg") => {
            return refuse(
                attribute,
                "jaxrs does not support `#[cfg]` on an argument\n\
                 help: write the method twice, each time under its own `#[cfg]`",
            );
        }
        Some("default" | "default_value") => {
            "write the default inside the parameter's attribute, as in `#[query_param(default = \
             20)]`"
                .to_owned()
        }
        Some("encoded") => "write `encoded` inside the parameter's attribute, as in \
                            `#[query_param(encoded)]`"
            .to_owned(),
        Some("body" | "json") => {
            "remove it; the argument with no attribute is the request's body".to_owned()
        }
        Some("state") => {
            "write `#[inject]` for a value given to `.bind(..)`, or `#[context]` for axum's \
             `State`"
                .to_owned()
        }
        Some(source) => format!("write `#[{source}_param]`"),
    };
    refuse(
        attribute,
        format!("`#[{name}]` is not an attribute for an argument\nhelp: {help}"),
    )
}

/// Rejects an attribute that is not built into rustc. On an argument with no source marker, the
/// user must have meant it as the source.
fn reject_unknown_attribute(attribute: &syn::Attribute) -> syn::Result<()> {
    let built_in = [
        "allow", "cfg_attr", "deny", "doc", "expect", "forbid", "warn",
    ];
    match attribute.path().get_ident() {
        Some(name) if !built_in.iter().any(|known| name == known) => refuse(
            name,
            format!(
                "unknown attribute `{name}`\n\
                 help: expected {}, or no attribute for the request's body",
                one_of(ON_ARGUMENTS)
            ),
        ),
        _ => Ok(()),
    }
}

/// Reports a trait written as a type, Java style (`UriInfo` for `&dyn UriInfo`). Also corrects the
/// type, so that rustc does not suggest making the method generic.
fn add_missing_dyn(ty: &mut Type, errors: &mut Errors) {
    let named = types::reference(ty).map_or(&*ty, |reference| &reference.elem);
    let Type::Path(TypePath { path, .. }) = types::bare(named) else {
        return;
    };
    if let Some(view) = path
        .get_ident()
        .filter(|name| CONTEXT_TRAITS.iter().any(|view| name == view))
    {
        errors.add(
            &ty,
            format!("`{view}` is a trait\nhelp: write `&dyn {view}`"),
        );
        *ty = parse_quote!(&dyn #view);
    }
}

/// Whether a `#[context]` of this type is a built-in part of the request, and not a request-scoped
/// value.
pub(super) fn is_part_of_request(ty: &Type) -> bool {
    let parts = [
        "RequestContext",
        "UriRoutingContext",
        "HeaderMap",
        "Extensions",
    ];
    matches!(types::bare(ty), Type::TraitObject(_)) || parts.contains(&types::name(ty).as_str())
}

/// Works out which type to extract for an argument of type `ty`, and how to pass it.
fn extracted_type(ty: &Type, source: &Source) -> syn::Result<(Type, Passing)> {
    if types::has_impl_trait(ty) {
        let help = match source {
            Source::Context(_) => "take a trait object, as in `&dyn UriInfo`",
            _ => "write a concrete type",
        };
        return refuse(
            ty,
            format!(
                "jaxrs cannot supply an `impl Trait` argument\n\
                     help: {help}"
            ),
        );
    }
    let optional = types::inside(ty, &["Option"]).and_then(types::reference);
    let (owned, passing) = match (types::reference(ty), optional, source) {
        (Some(reference), _, Source::Context(None))
            if reference.mutability.is_some() && !is_part_of_request(&reference.elem) =>
        {
            (
                types::bare(&reference.elem).clone(),
                Passing::BorrowedMutably,
            )
        }
        (Some(reference), ..) if reference.mutability.is_some() => {
            let help = match source {
                Source::Context(_) => "take it by `&`; to change the request, write a filter",
                _ => "take it by value, or by `&`",
            };
            return refuse(
                reference,
                format!(
                    "this argument cannot be `&mut`; only a request-scoped `#[context]` value \
                         can\n\
                         help: {help}"
                ),
            );
        }
        (Some(reference), _, Source::Context(_)) => {
            (types::bare(&reference.elem).clone(), Passing::Borrowed)
        }
        // A `&'static str` can itself be the bound value, so inject the reference as it is.
        (Some(reference), _, Source::Inject)
            if types::first_borrow(ty).is_none() && reference.lifetime.is_some() =>
        {
            (ty.clone(), Passing::Owned)
        }
        (Some(reference), _, Source::Inject)
            if matches!(types::bare(&reference.elem), Type::TraitObject(_)) =>
        {
            let object = types::bare(&reference.elem);
            (
                parse_quote!(::std::sync::Arc<#object>),
                Passing::BorrowedFromArc,
            )
        }
        (Some(reference), ..) => (types::owned_type(&reference.elem), Passing::Borrowed),
        (_, Some(reference), _)
            if types::name(&reference.elem) == "str"
                || matches!(*reference.elem, Type::Slice(_))
                || matches!((source, reference.mutability), (Source::Principal, None)) =>
        {
            let owner = types::owned_type(&reference.elem);
            (
                parse_quote!(::core::option::Option<#owner>),
                Passing::BorrowedInOption,
            )
        }
        _ => (ty.clone(), Passing::Owned),
    };
    match types::first_borrow(&owned) {
        Some(borrow) => refuse(
            borrow,
            "a reference or a lifetime cannot be nested in this argument's type\n\
             help: write an owned type here, such as `String`",
        ),
        None => Ok((owned, passing)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{assert_code, ty};

    #[test]
    fn a_reference_is_extracted_as_the_type_that_it_borrows_from() {
        use Passing::*;
        use Source::{Context, Inject, Principal, Unmarked};
        for (source, written, extracted, passing) in [
            (Unmarked, "Note", "Note", Owned),
            (Unmarked, "&str", "::std::string::String", Borrowed),
            (Unmarked, "&[u8]", "::std::vec::Vec<u8>", Borrowed),
            (
                Unmarked,
                "Option<&str>",
                "::core::option::Option<::std::string::String>",
                BorrowedInOption,
            ),
            (
                Principal,
                "Option<&User>",
                "::core::option::Option<User>",
                BorrowedInOption,
            ),
            (Inject, "&Db", "Db", Borrowed),
            (Inject, "&'static str", "&'static str", Owned),
            (
                Inject,
                "&(dyn Store + Send)",
                "::std::sync::Arc<dyn Store + Send>",
                BorrowedFromArc,
            ),
            (Context(None), "&dyn UriInfo", "dyn UriInfo", Borrowed),
            (Context(None), "&mut Tx", "Tx", BorrowedMutably),
        ] {
            let actual = extracted_type(&ty(written), &source).unwrap();
            assert_code(actual.0, extracted);
            assert!(actual.1 == passing, "{written}");
        }
    }

    #[test]
    fn other_borrows_are_rejected() {
        for (source, written, cause) in [
            (Source::Unmarked, "Option<&User>", "cannot be nested"),
            (Source::Unmarked, "&[&str]", "cannot be nested"),
            (Source::Inject, "&mut Db", "cannot be `&mut`"),
            (Source::Context(None), "&mut HeaderMap", "cannot be `&mut`"),
        ] {
            let error = extracted_type(&ty(written), &source)
                .err()
                .unwrap()
                .to_string();
            assert!(error.contains(cause), "{written}: {error}");
        }
    }
}
