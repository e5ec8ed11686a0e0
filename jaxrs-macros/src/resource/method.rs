//! Parses one resource method or locator.

use std::ops::Deref;

use proc_macro2::TokenStream;
use syn::{Attribute, Generics, Signature};

use super::callee::{Callee, allow_any_signature, typed_arguments};
use super::validate;
use crate::attributes::{
    Common, Marker, Markers, Route, SHARED_NAMES, VERBS, conditions, docs, is_deprecated, misspelt,
    status,
};
use crate::errors::{Errors, closest_name};
use crate::output::CratePath;

pub(super) struct Method {
    pub(super) callee: Callee,
    pub(super) docs: TokenStream,
    pub(super) conditions: TokenStream,
    pub(super) route: Route,
    pub(super) common: Common,
    /// The codes in `#[status]`, each as a constant `u16` expression.
    pub(super) statuses: Vec<TokenStream>,
    pub(super) is_deprecated: bool,
    /// Whether the macro found no error in the method. Only then is glue generated, which makes the
    /// compiler check the method's types.
    pub(super) is_error_free: bool,
}

impl Deref for Method {
    type Target = Callee;

    fn deref(&self) -> &Callee {
        &self.callee
    }
}

impl Method {
    /// Parses a function and removes its markers. Returns `None` for an ordinary method.
    pub(super) fn parse(
        attributes: &mut Vec<Attribute>,
        signature: &mut Signature,
        generics: &Generics,
        krate: &CratePath,
        errors: &mut Errors,
    ) -> Option<Self> {
        let known_errors = errors.count();
        let mut markers = Markers::extract(attributes, krate, errors);
        let Some(route) = Route::take(&mut markers, errors) else {
            report_missing_verb(markers, attributes, signature, krate, errors);
            return None;
        };
        let common = Common::take(&mut markers, errors);
        let blocking = markers.take_flag("blocking", errors);
        let statuses = statuses(&mut markers, &route, errors);
        markers.finish(errors);

        let callee = Callee::parse(signature, blocking, generics, krate, errors);
        let mut method = Self {
            callee,
            docs: docs(attributes),
            conditions: conditions(attributes),
            route,
            common,
            statuses,
            is_deprecated: is_deprecated(attributes),
            is_error_free: false,
        };
        // Skip validation after a parse error, because it would mostly report that error's
        // consequences.
        if errors.count() == known_errors {
            validate::method(&method, errors);
        }
        method.is_error_free = errors.count() == known_errors;
        attributes.push(allow_any_signature());
        Some(method)
    }

    pub(super) fn is_locator(&self) -> bool {
        self.route.verb.is_none()
    }
}

fn statuses(markers: &mut Markers, route: &Route, errors: &mut Errors) -> Vec<TokenStream> {
    let Some(marker) = markers.take_single("status", errors) else {
        return Vec::new();
    };
    if route.verb.is_none() {
        let message = "`#[status]` has no effect on a locator (a method with a `#[path]` and no \
                       verb)\n\
                       help: add a verb such as `#[post]`, or move `#[status]` to a method of the \
                       sub-resource";
        errors.add(&marker, message);
    }
    errors.ok(status::successes(&marker)).unwrap_or_default()
}

/// Handles a method that has no verb and no path. If the method or its arguments have other
/// markers, reports one error for the missing or misspelt verb.
fn report_missing_verb(
    mut own: Markers,
    attributes: &mut Vec<Attribute>,
    signature: &mut Signature,
    krate: &CratePath,
    errors: &mut Errors,
) {
    let foreign = own.take(SHARED_NAMES);
    let mut all = vec![own];
    all.extend(
        typed_arguments(signature)
            .map(|argument| Markers::extract(&mut argument.attrs, krate, errors)),
    );
    let Some(marker) = all.iter().find_map(Markers::first) else {
        return attributes.extend(foreign.into_iter().map(Marker::into_attribute));
    };
    let typo = attributes.iter().enumerate().find_map(|(at, attribute)| {
        let written = attribute.path().get_ident()?;
        Some((
            at,
            misspelt(written, closest_name(&written.to_string(), VERBS, 1)?),
        ))
    });
    if let Some((at, message)) = typo {
        errors.add(attributes.remove(at).path(), message);
    } else {
        let message = format!(
            "`{}` has `#[{}]` but no verb or path, so no request can reach it\n\
             help: add a verb such as `#[get]`, or `#[path(\"..\")]` alone for a locator",
            signature.ident, marker.name
        );
        errors.add(&signature.ident, message);
    }
}
