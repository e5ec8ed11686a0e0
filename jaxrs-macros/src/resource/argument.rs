//! One argument of a method.

use quote::ToTokens;
use syn::{Expr, Ident, Pat, PatType, Type, TypePath, parse_quote};

use crate::attributes::{Binding, Markers, ON_ARGUMENTS, Source};
use crate::errors::{Errors, nearest, one_of, refuse};
use crate::output::CratePath;
use crate::types;

/// The traits that `#[context]` lends.
pub(super) const VIEWS: &[&str] = &[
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
    pub(super) written: Type,
    /// The type to extract, which is not the argument's own if that is a reference.
    pub(super) ty: Type,
    pub(super) passing: Passing,
    pub(super) annotations: Vec<Expr>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    Owned,
    /// `&T`
    Lent,
    /// `&mut T`, for a request-scoped value
    LentMutably,
    /// `&dyn Trait`, for a bound `Arc<dyn Trait>`
    LentFromArc,
    /// `Option<&str>` or `Option<&[T]>`; for the caller's property, any `Option<&T>`
    LentInOption,
}

impl Argument {
    /// Takes our attributes off `argument`, and its doc comment, which rustc allows on none.
    pub(super) fn parse(argument: &mut PatType, krate: &CratePath, errors: &mut Errors) -> Self {
        let PatType { attrs, pat, ty, .. } = argument;
        let ident = match &**pat {
            Pat::Ident(pattern) => Some(pattern.ident.clone()),
            _ => None,
        };
        attrs.retain(|attribute| errors.ok(check_foreign(attribute)).is_some());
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
                "a trait object can only be lent\nhelp: write `&dyn`",
            );
            **ty = parse_quote!(&(#object));
        }
        match binding.source {
            Source::Unmarked => {
                attrs.retain(|attribute| errors.ok(check_known(attribute)).is_some())
            }
            Source::Context(_) => add_missing_dyn(ty, errors),
            _ => {}
        }
        attrs.retain(|attribute| !attribute.path().is_ident("doc"));
        let written = (**ty).clone();
        let (ty, passing) = errors
            .ok(extracted(ty, &binding.source))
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

    /// Whether it is a `#[context]` argument that is a reference.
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

/// Refuses what other frameworks put on an argument, and says what to write here.
pub(crate) fn check_foreign(attribute: &syn::Attribute) -> syn::Result<()> {
    let Some(name) = attribute.path().get_ident().map(Ident::to_string) else {
        return Ok(());
    };
    let sources = ["path", "query", "matrix", "header", "cookie", "form"];
    let help = match nearest(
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
                "an argument of a resource method cannot have `#[cfg]`\nhelp: put it on the method",
            );
        }
        Some("default" | "default_value") => {
            "a default is an option, as in `#[query_param(default = 20)]`".to_owned()
        }
        Some("encoded") => "it is an option, as in `#[query_param(encoded)]`".to_owned(),
        Some("body" | "json") => {
            "remove it; the one argument with no attribute is the entity".to_owned()
        }
        Some("state") => {
            "write `#[inject]` for a bound value, or `#[context]` for axum's `State`".to_owned()
        }
        Some(source) => format!("write `#[{source}_param]`"),
    };
    refuse(
        attribute,
        format!("`#[{name}]` is not an attribute for an argument\nhelp: {help}"),
    )
}

/// On an argument that has no source, an attribute that rustc does not know was meant to be one.
fn check_known(attribute: &syn::Attribute) -> syn::Result<()> {
    let built_in = [
        "allow", "cfg_attr", "deny", "doc", "expect", "forbid", "warn",
    ];
    match attribute.path().get_ident() {
        Some(name) if !built_in.iter().any(|known| name == known) => refuse(
            name,
            format!(
                "unknown attribute `{name}`\nhelp: expected {}; the entity needs none",
                one_of(ON_ARGUMENTS)
            ),
        ),
        _ => Ok(()),
    }
}

/// Java writes an interface as a type. It is mended here, or rustc would advise a generic method.
fn add_missing_dyn(ty: &mut Type, errors: &mut Errors) {
    let named = types::reference(ty).map_or(&*ty, |lent| &lent.elem);
    let Type::Path(TypePath { path, .. }) = types::bare(named) else {
        return;
    };
    if let Some(view) = path
        .get_ident()
        .filter(|name| VIEWS.iter().any(|view| name == view))
    {
        errors.add(
            &ty,
            format!("`{view}` is a trait\nhelp: write `&dyn {view}`"),
        );
        *ty = parse_quote!(&dyn #view);
    }
}

/// Whether a `#[context]` of this type is one of ours, and so no request-scoped value.
pub(super) fn is_part_of_request(ty: &Type) -> bool {
    let parts = [
        "RequestContext",
        "UriRoutingContext",
        "HeaderMap",
        "Extensions",
    ];
    matches!(types::bare(ty), Type::TraitObject(_)) || parts.contains(&types::name(ty).as_str())
}

fn extracted(ty: &Type, source: &Source) -> syn::Result<(Type, Passing)> {
    if types::has_impl_trait(ty) {
        let help = match source {
            Source::Context(_) => "take a trait object, as in `&dyn UriInfo`",
            _ => "name the type",
        };
        return refuse(
            ty,
            format!("an argument of a resource method cannot be `impl Trait`\nhelp: {help}"),
        );
    }
    let optional = types::inside(ty, &["Option"]).and_then(types::reference);
    let (owned, passing) = match (types::reference(ty), optional, source) {
        (Some(lent), _, Source::Context(None))
            if lent.mutability.is_some() && !is_part_of_request(&lent.elem) =>
        {
            (types::bare(&lent.elem).clone(), Passing::LentMutably)
        }
        (Some(lent), ..) if lent.mutability.is_some() => {
            let help = match source {
                Source::Context(_) => "take `&`; only a filter can change the request",
                _ => "take it by value, or by `&`",
            };
            return refuse(
                lent,
                format!("an argument of a resource method cannot be `&mut`\nhelp: {help}"),
            );
        }
        (Some(lent), _, Source::Context(_)) => (types::bare(&lent.elem).clone(), Passing::Lent),
        // A `&'static str` can be bound as it is.
        (Some(lent), _, Source::Inject)
            if types::first_borrow(ty).is_none() && lent.lifetime.is_some() =>
        {
            (ty.clone(), Passing::Owned)
        }
        (Some(lent), _, Source::Inject)
            if matches!(types::bare(&lent.elem), Type::TraitObject(_)) =>
        {
            let object = types::bare(&lent.elem);
            (
                parse_quote!(::std::sync::Arc<#object>),
                Passing::LentFromArc,
            )
        }
        (Some(lent), ..) => (types::owner_of(&lent.elem), Passing::Lent),
        (_, Some(lent), _)
            if types::name(&lent.elem) == "str"
                || matches!(*lent.elem, Type::Slice(_))
                || matches!((source, lent.mutability), (Source::Principal, None)) =>
        {
            let owner = types::owner_of(&lent.elem);
            (
                parse_quote!(::core::option::Option<#owner>),
                Passing::LentInOption,
            )
        }
        _ => (ty.clone(), Passing::Owned),
    };
    match types::first_borrow(&owned) {
        Some(borrow) => refuse(
            borrow,
            "only the argument as a whole can be a reference\nhelp: write an owned type here, such as `String`",
        ),
        None => Ok((owned, passing)),
    }
}
