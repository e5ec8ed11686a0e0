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
            errors.add(pat, "the proxy sends this argument, so it needs a name");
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
            "a `default` is the server's to apply\n\
             help: remove it and take an `Option`, whose `None` is not sent"
        }
        Source::Param(param) if param.is_converted => {
            "`convert` says how a server parses a value\n\
             help: remove it; a proxy sends the value's `Display`"
        }
        Source::Param(param) if param.is_entity => {
            "a proxy sends `#[form_param]` arguments as text, and not as parts\n\
             help: take a `jaxrs::multipart::FormData` as one argument with no attribute"
        }
        Source::Param(param) if param.rules.has_check() => {
            "a rule is the server's to check\n\
             help: remove it; of these options a proxy takes only `separator`"
        }
        _ => return Ok(()),
    };
    refuse(&binding.marker, message)
}
