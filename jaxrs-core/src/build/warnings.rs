//! Warnings about declarations that are legal, but far more often a mistake than intended.

use std::collections::BTreeSet;

use jaxrs_syntax::PathPattern;

use crate::Application;
use crate::model::{Access, ApplicationModel, ReturnKind, RouteModel};
use crate::routing::{Roots, Route, Table};

pub(super) fn all(app: &Application) -> Vec<String> {
    let mut warnings = app.injector().warnings.clone();
    warnings.extend(shadowed_methods(app.router().roots()));
    warnings.extend(repeated_paths(app.model()));
    warnings.extend(idle_providers(app.model()));
    warnings.extend(unbound_mappers(app));
    warnings.extend(misnamed_enums(app.model()));
    warnings.extend(unchecked_rules(app.model()));
    if app.model().denies_by_default {
        warnings.extend(app.model().routes().iter().filter_map(closed_by_default));
    }
    warnings
}

/// Warns of a route that `deny_by_default` closes. One locator without a rule closes every route
/// below it, whatever their own rules say.
fn closed_by_default(route: &RouteModel<'_>) -> Option<String> {
    if route
        .steps()
        .any(|(_, step)| step.access == Some(Access::DenyAll))
    {
        return None;
    }
    let mut steps = route.steps().zip(route.access_rules());
    let ((resource, step), _) = steps.find(|(_, rule)| *rule == Access::DenyAll)?;
    let kind = step.http_method.as_ref().map_or("locator", |_| "method");
    let (verb, path) = route.verb_and_path();
    Some(format!(
        "nobody can call {verb} {path}: `deny_by_default` is on, and the {kind} `{}::{}` ({}) has no \
         rule; give it `#[permit_all]`, `#[roles_allowed(..)]` or `#[deny_all]`",
        resource.resource_type, step.name, step.location
    ))
}

/// Warns of a method whose path repeats its struct's. That is an easy mistake, because most
/// frameworks want the full path on each handler.
fn repeated_paths(model: &ApplicationModel) -> impl Iterator<Item = String> {
    model.roots().flat_map(|root| {
        let above = root.pattern.as_ref().map_or("", PathPattern::route);
        root.methods.iter().filter_map(move |method| {
            let own = method.pattern.route();
            let rest = own.strip_prefix(above).filter(|_| !above.is_empty())?;
            (rest.is_empty() || rest.starts_with('/')).then(|| {
                format!(
                    "`{}::{}` ({}) serves {above}{own}: a method's path is relative to its struct's",
                    root.resource_type, method.name, method.location
                )
            })
        })
    })
}

/// Warns of a provider whose name binding no method has. If it is a guard, it protects nothing.
fn idle_providers(model: &ApplicationModel) -> impl Iterator<Item = String> {
    let methods = || model.resources().flat_map(|resource| &resource.methods);
    let sees_all = methods().all(|method| {
        method.returns.kind != ReturnKind::SubResource || method.returns.sub_resource.is_some()
    });
    model
        .providers()
        .filter(move |_| sees_all)
        .filter_map(move |provider| {
            let mut bindings = provider.bindings.iter();
            let unused = bindings
                .find(|binding| methods().all(|method| !method.bindings.contains(binding)))?;
            Some(format!(
                "`{}` ({}) never runs: no method has `#[name_binding({unused})]`",
                provider.name(),
                provider.location
            ))
        })
}

/// Warns of a parameter type whose schema lists names that its `FromStr` refuses, so that a client
/// that follows the schema would fail. Each type is reported once.
fn misnamed_enums(model: &ApplicationModel) -> Vec<String> {
    let (mut warnings, mut reported) = (Vec::new(), BTreeSet::new());
    for resource in model.resources() {
        for method in &resource.methods {
            for parameter in resource.fields.iter().chain(&method.parameters) {
                let (names, value_type) = (&parameter.refused_names, parameter.value_type);
                if !names.is_empty() && reported.insert(value_type.id) {
                    warnings.push(format!(
                        "`{}::{}` ({}): the schema of `{value_type}` lists `{}`, which its `FromStr` \
                         refuses, so OpenAPI shows the parameter `{}` as any string; make the names \
                         agree, or remove `FromStr` so that serde parses it",
                        resource.resource_type,
                        method.name,
                        method.location,
                        names.join("`, `"),
                        parameter.name
                    ));
                }
            }
        }
    }
    warnings
}

/// Warns of an argument whose validation rules nothing checks, although OpenAPI shows them.
fn unchecked_rules(model: &ApplicationModel) -> impl Iterator<Item = String> {
    model.resources().flat_map(|resource| {
        resource.methods.iter().flat_map(move |method| {
            method.unvalidated.iter().map(move |argument| {
                format!(
                    "`{}::{}` ({}) does not check the validation rules of `{argument}`; mark that \
                     argument `#[valid]`",
                    resource.resource_type, method.name, method.location
                )
            })
        })
    })
}

fn unbound_mappers(app: &Application) -> impl Iterator<Item = String> {
    let mappers = app.providers().mappers.iter();
    let unbound = mappers.filter(|mapper| mapper.bindings != mapper.model.bindings);
    unbound.map(|mapper| {
        format!(
            "`{}` ({}) maps errors everywhere, because its name binding is for its filter or \
             interceptor; to bind the mapper too, make it a provider of its own",
            mapper.model.name(),
            mapper.model.location
        )
    })
}

/// Warns of each route that is [`shadowed`].
fn shadowed_methods(roots: &Roots) -> Vec<String> {
    let warning = |(route, other): (&Route, &Route)| {
        format!(
            "`{}` ({}) is never reached: requests for {} go to the root resource `{}` ({}); \
                 move the method there",
            route.name(),
            route.method().location,
            route.label,
            other.resource.resource_type,
            other.resource.location,
        )
    };
    shadowed(roots).map(warning).collect()
}

/// Finds the routes that are never reached because another root wins their paths. Each is paired
/// with a route of that other root.
///
/// Matching picks one root and does not go back. If there is a root `/admin`, a method at
/// `admin/{page}` in the root `/` is never reached. Such routes are found by trying sample values
/// for their variables.
pub(crate) fn shadowed(roots: &Roots) -> impl Iterator<Item = (&Route, &Route)> {
    roots.tables().flat_map(Table::routes).filter_map(|route| {
        let own = route.resource.pattern.as_ref()?;
        let sample = |value: &str| {
            let expand = |pattern: &PathPattern| {
                pattern
                    .expand(&vec![value.to_owned(); pattern.variables().len()])
                    .ok()
            };
            let below = if route.is_locator() { "/x" } else { "" };
            let path = expand(own)? + &expand(&route.method().pattern)?;
            Some([path.clone() + below, path])
        };
        let paths = ["x", "7", "X_7"].into_iter().filter_map(sample).flatten();
        let winners: Vec<(&PathPattern, &Table)> =
            paths.filter_map(|path| roots.find(&path)).collect();
        let is_shadowed = winners
            .iter()
            .all(|(pattern, _)| pattern.key() != own.key());
        let other = winners.first()?.1.routes().first()?;
        is_shadowed.then_some((&**route, &**other))
    })
}
