//! One argument of a method.

use quote::ToTokens;
use syn::{Expr, Ident, Pat, PatType, Type, parse_quote};

use crate::attributes::{Binding, Markers, Source};
use crate::errors::{Errors, nearest, refuse};
use crate::output::CratePath;
use crate::types;

pub(super) struct Argument {
    pub(super) ident: Option<Ident>,
    pub(super) pattern: Pat,
    pub(super) binding: Binding,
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
    /// `&dyn Trait`, for a bound `Arc<dyn Trait>`
    LentFromArc,
    /// `Option<&str>` or `Option<&[T]>`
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
        attrs.retain(|attribute| !attribute.path().is_ident("doc"));
        let (ty, passing) = errors
            .ok(extracted(ty, &binding.source))
            .unwrap_or_else(|| (parse_quote!(()), Passing::Owned));
        Self {
            ident,
            pattern: (**pat).clone(),
            binding,
            ty,
            passing,
            annotations,
        }
    }

    pub(super) fn is_entity(&self) -> bool {
        matches!(self.binding.source, Source::Unmarked)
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
            if types::name(&lent.elem) == "str" || matches!(*lent.elem, Type::Slice(_)) =>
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
