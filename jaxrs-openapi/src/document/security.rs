//! Who may call an operation, and how they say who they are.

use std::collections::BTreeSet;

use jaxrs_core::model::Callers;
use jaxrs_core::{Application, spi};
use serde_json::{Map, Value, json};

use super::json::component_name;

/// For people, since documentation pages do not show the roles in a requirement.
pub(super) fn sentence(callers: &Callers) -> String {
    let any_of = |roles: &&[&str]| format!("the role `{}`", roles.join("` or `"));
    let needs: Vec<String> = callers.roles().iter().map(any_of).collect();
    match needs.is_empty() {
        true => String::new(),
        false => format!("Needs {}.", needs.join(", and ")),
    }
}

/// A requirement asks for all of its roles, so each choice among them is one of its own.
pub(super) fn requirements(callers: &Callers, schemes: &Map<String, Value>) -> Vec<Value> {
    let mut choices = BTreeSet::from([BTreeSet::new()]);
    for roles in callers.roles() {
        let with_each = |chosen: &BTreeSet<&'static str>| -> Vec<BTreeSet<&'static str>> {
            let with = |role| chosen.iter().copied().chain([role]).collect();
            roles.iter().copied().map(with).collect()
        };
        choices = choices.iter().flat_map(with_each).collect();
    }
    choices.retain(|roles| !roles.is_empty());
    let schemes = schemes.keys();
    schemes
        .flat_map(|scheme| choices.iter().map(move |roles| json!({ scheme: roles })))
        .collect()
}

/// An HTTP scheme for each authenticator's challenge.
pub(super) fn inferred_schemes(app: &Application) -> Map<String, Value> {
    let scheme = |challenge: http::HeaderValue| {
        let challenge = String::from_utf8_lossy(challenge.as_bytes()).to_lowercase();
        let name = challenge.split([' ', ',']).next()?;
        Some((
            component_name(name),
            json!({ "type": "http", "scheme": name }),
        ))
    };
    spi::challenges(app).filter_map(scheme).collect()
}
