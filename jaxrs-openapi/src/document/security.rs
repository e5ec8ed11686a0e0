//! Who may call an operation, and how they say who they are.

use std::collections::BTreeSet;

use http::HeaderValue;
use jaxrs_core::model::{Callers, ProviderModel};
use jaxrs_core::{Application, spi};
use serde_json::{Map, Value, json};

use super::declaration::Declaration;
use super::json::component_name;
use super::operation::Endpoint;

/// For people, since documentation pages do not show the roles in a requirement.
pub(super) fn sentence(callers: &Callers) -> String {
    let any_of = |roles: &&[&str]| format!("the role `{}`", roles.join("` or `"));
    let needs: Vec<String> = callers.roles().iter().map(any_of).collect();
    match needs.is_empty() {
        true => String::new(),
        false => format!("Needs {}.", needs.join(", and ")),
    }
}

/// The document's Security Scheme Objects, by name.
pub(super) struct Schemes {
    /// The ways for a caller to become known; any one will do.
    of_callers: Map<String, Value>,
    /// Those that filters and methods have asked for so far.
    others: Map<String, Value>,
}

impl Schemes {
    /// With none `declared`, those of the authenticators are used.
    pub(super) fn new(app: &Application, declared: Map<String, Value>) -> Self {
        let of_callers = match declared.is_empty() {
            true => spi::authenticators(app)
                .flat_map(of_authenticator)
                .collect(),
            false => declared,
        };
        Self {
            of_callers,
            others: Map::new(),
        }
    }

    /// The alternatives by which a request may pass. An empty one lets an anonymous caller in.
    pub(super) fn requirements(&mut self, endpoint: &Endpoint<'_>) -> Vec<Value> {
        let (callers, choices) = (&endpoint.callers, role_choices(&endpoint.callers));
        let mut alternatives = Vec::from_iter(callers.is_anyone().then(|| json!({})));
        if !callers.is_anyone() || minds_caller(endpoint) {
            for scheme in self.of_callers.keys() {
                alternatives.extend(choices.iter().map(|roles| json!({ scheme: roles })));
            }
        }
        let guards = endpoint.declarations.iter();
        let guards = guards.filter(|one| !one.is_on("Authenticator"));
        for (name, scheme) in guards.flat_map(|one| &one.operation.schemes) {
            self.others.insert(name.clone(), scheme.clone());
            for alternative in alternatives.iter_mut().filter_map(Value::as_object_mut) {
                alternative.entry(name).or_insert(json!([]));
            }
        }
        if alternatives == [json!({})] {
            alternatives.clear();
        }
        alternatives
    }

    pub(super) fn finish(mut self) -> Map<String, Value> {
        self.others.extend(self.of_callers);
        self.others
    }
}

/// Whether it matters who calls, though anyone may.
fn minds_caller(endpoint: &Endpoint<'_>) -> bool {
    endpoint.needs.reads_caller
        || endpoint
            .annotations()
            .any(|one| one.is_authentication_optional)
}

/// A requirement asks for all of its roles, so each choice among them is one of its own.
fn role_choices(callers: &Callers) -> BTreeSet<BTreeSet<&'static str>> {
    let mut choices = BTreeSet::from([BTreeSet::new()]);
    for roles in callers.roles() {
        let with_each = |chosen: &BTreeSet<&'static str>| -> Vec<BTreeSet<&'static str>> {
            let with = |role| chosen.iter().copied().chain([role]).collect();
            roles.iter().copied().map(with).collect()
        };
        choices = choices.iter().flat_map(with_each).collect();
    }
    choices
}

/// The schemes that it declares, or else the HTTP scheme of its challenge.
fn of_authenticator((provider, challenge): (&ProviderModel, HeaderValue)) -> Vec<(String, Value)> {
    let declared = Declaration::of_provider(provider).flat_map(|one| &one.operation.schemes);
    let declared: Vec<_> = declared.cloned().collect();
    if !declared.is_empty() {
        return declared;
    }
    let challenge = String::from_utf8_lossy(challenge.as_bytes()).to_lowercase();
    let name = challenge.split([' ', ',']).next().unwrap_or_default();
    vec![(
        component_name(name),
        json!({ "type": "http", "scheme": name }),
    )]
}
