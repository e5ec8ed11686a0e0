//! One argument of a proxy method: a parameter, a bean or the entity.

use syn::{Ident, Pat, PatType, Type};

use super::validate;
use crate::attributes::{Binding, Markers, Source};
use crate::errors::{Errors, refuse};
use crate::output::CratePath;
use crate::resource::reject_foreign_attribute;

pub(super) struct Argument {
    pub(super) ident: Ident,
    pub(super) ty: Type,
    pub(super) binding: Binding,
}

impl Argument {
    /// Parses `argument` and removes its markers. Also removes its doc comment, because rustc does
    /// not allow one on an argument.
    pub(super) fn parse(
        argument: &mut PatType,
        krate: &CratePath,
        errors: &mut Errors,
    ) -> Option<Self> {
        let PatType { attrs, pat, ty, .. } = argument;
        attrs.retain(|attribute| errors.ok(reject_foreign_attribute(attribute)).is_some());
        let mut markers = Markers::extract(attrs, krate, errors);
        attrs.retain(|attribute| !attribute.path().is_ident("doc"));
        let Pat::Ident(pattern) = &**pat else {
            errors.add(
                pat,
                "an argument of a proxy method needs a name, not a pattern\n\
                             help: write a form like `id: u64`",
            );
            return None;
        };
        validate::report_server_only(&mut markers, errors);
        let binding = Binding::take(&mut markers, Some(&pattern.ident), ty, attrs, errors);
        validate::report_misplaced(markers, errors);
        errors.ok(check_sendable(&binding));
        Some(Self {
            ident: pattern.ident.clone(),
            ty: (**ty).clone(),
            binding,
        })
    }

    pub(super) fn is_bean(&self) -> bool {
        matches!(self.binding.source, Source::Bean)
    }

    pub(super) fn is_entity(&self) -> bool {
        matches!(self.binding.source, Source::Unmarked)
    }
}

/// Rejects the parameter options that only a server can apply.
fn check_sendable(binding: &Binding) -> syn::Result<()> {
    let message = match &binding.source {
        Source::Param(param) if param.default.is_some() => {
            "a proxy cannot have a `default`, because only a server applies defaults\n\
             help: remove `default` and take an `Option`; the proxy leaves out a parameter that \
             is `None`"
        }
        Source::Param(param) if param.is_converted => {
            "a proxy cannot use `convert`, which tells a server how to parse a value\n\
             help: remove `convert`; the proxy writes the value with `Display`"
        }
        Source::Param(param) if param.is_entity => {
            "a proxy sends `#[form_param]` arguments URL-encoded, so it cannot send an `entity` \
             part\n\
             help: to send a multipart form, take a `jaxrs::multipart::FormData` as an argument \
             with no attribute"
        }
        Source::Param(param) if param.rules.has_check() => {
            "a proxy cannot have a rule such as `min` or `pattern`, because only a server checks \
             rules\n\
             help: remove the rule"
        }
        _ => return Ok(()),
    };
    refuse(&binding.marker, message)
}
