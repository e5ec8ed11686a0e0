//! Security schemes, and each operation's security requirements.

use std::collections::BTreeSet;

use http::HeaderValue;
use jaxrs_core::model::{Callers, ProviderModel};
use jaxrs_core::{Application, spi};
use serde_json::{Map, Value, json};

use super::declaration::Declaration;
use super::json::component_name;
use super::operation::Endpoint;

/// Describes the required roles in words, since documentation pages do not show the roles in a
/// Security Requirement Object.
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
    /// The schemes by which a caller can authenticate. Any one of them is enough.
    caller_schemes: Map<String, Value>,
    /// The additional schemes that filters and methods have declared so far.
    others: Map<String, Value>,
}

impl Schemes {
    /// If `declared` is empty, the authenticators' schemes are used.
    pub(super) fn new(app: &Application, declared: Map<String, Value>) -> Self {
        let caller_schemes = match declared.is_empty() {
            true => spi::authenticators(app)
                .flat_map(authenticator_schemes)
                .collect(),
            false => declared,
        };
        Self {
            caller_schemes,
            others: Map::new(),
        }
    }

    /// The operation's security requirements, of which a request must meet one. An empty
    /// requirement admits an anonymous caller.
    pub(super) fn requirements(&mut self, endpoint: &Endpoint<'_>) -> Vec<Value> {
        let (callers, choices) = (&endpoint.callers, role_choices(&endpoint.callers));
        let mut alternatives = Vec::from_iter(callers.is_anyone().then(|| json!({})));
        if !callers.is_anyone() || reads_caller(endpoint) {
            for scheme in self.caller_schemes.keys() {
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
        self.others.extend(self.caller_schemes);
        self.others
    }
}

/// Whether an operation that anyone may call still takes note of who is calling.
fn reads_caller(endpoint: &Endpoint<'_>) -> bool {
    endpoint.needs.reads_caller
        || endpoint
            .annotations()
            .any(|one| one.is_authentication_optional)
}

/// Lists every combination of roles that admits a caller. An OpenAPI requirement needs all of its
/// roles, so each combination becomes a separate requirement.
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

/// The schemes that an authenticator declares, or else the HTTP scheme that its challenge names.
fn authenticator_schemes(
    (provider, challenge): (&ProviderModel, HeaderValue),
) -> Vec<(String, Value)> {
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
