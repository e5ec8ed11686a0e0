//! One resource method or locator.

use std::ops::Deref;

use proc_macro2::TokenStream;
use syn::{Attribute, Generics, Signature};

use super::callee::{Callee, allow_any_signature, typed_arguments};
use super::validate;
use crate::attributes::{
    Common, Marker, Markers, Route, VERBS, conditions, docs, is_deprecated, misspelt, status,
};
use crate::errors::{Errors, nearest};
use crate::output::CratePath;

pub(super) struct Method {
    pub(super) callee: Callee,
    pub(super) docs: TokenStream,
    pub(super) conditions: TokenStream,
    pub(super) route: Route,
    pub(super) common: Common,
    /// Each is a constant `u16`.
    pub(super) statuses: Vec<TokenStream>,
    pub(super) is_deprecated: bool,
    /// Whether it is free of mistakes, so that the compiler may check its types.
    pub(super) is_sound: bool,
}

impl Deref for Method {
    type Target = Callee;

    fn deref(&self) -> &Callee {
        &self.callee
    }
}

impl Method {
    /// Takes our attributes off a function. `None` for an ordinary method.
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
            forgotten_verb(markers, attributes, signature, krate, errors);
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
            is_sound: false,
        };
        // These would mostly be consequences of a mistake above.
        if errors.count() == known_errors {
            validate::method(&method, errors);
        }
        method.is_sound = errors.count() == known_errors;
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
        let message = "`#[status]` has no effect on a locator\n\
                       help: add a verb such as `#[post]`, or move it to a method of the sub-resource";
        errors.add(&marker, message);
    }
    errors.ok(status::successes(&marker)).unwrap_or_default()
}

/// One error for a method that has our attributes, but no route.
fn forgotten_verb(
    mut own: Markers,
    attributes: &mut Vec<Attribute>,
    signature: &mut Signature,
    krate: &CratePath,
    errors: &mut Errors,
) {
    // Other crates have attributes of these names, which may stand on an ordinary method.
    let foreign = own.take(&["status", "timeout"]);
    let mut all = vec![own];
    all.extend(
        typed_arguments(signature)
            .map(|argument| Markers::extract(&mut argument.attrs, krate, errors)),
    );
    let Some(marker) = all.iter().find_map(Markers::first) else {
        return attributes.extend(foreign.into_iter().map(Marker::into_attribute));
    };
    let slip = attributes.iter().enumerate().find_map(|(at, attribute)| {
        let written = attribute.path().get_ident()?;
        Some((
            at,
            misspelt(written, nearest(&written.to_string(), VERBS, 1)?),
        ))
    });
    if let Some((at, message)) = slip {
        errors.add(attributes.remove(at).path(), message);
    } else {
        let message = format!(
            "`{}` has `#[{}]`, but no request can reach it\n\
             help: add a verb such as `#[get]`, or `#[path(\"..\")]` alone for a locator",
            signature.ident, marker.name
        );
        errors.add(&signature.ident, message);
    }
}
