//! Describes one route as an Operation Object.

use http::Method;
use jaxrs_core::Application;
use jaxrs_core::model::{Callers, MethodModel, ParamModel, ResourceModel, RouteModel};
use jaxrs_core::spi::{RouteNeeds, RouteProviders};
use serde_json::{Value, json};

use super::content::request_body;
use super::declaration::Declaration;
use super::json::{into_array, merge_patch, trimmed};
use super::parameters;
use super::path::{self, Path};
use super::responses::responses;
use super::schemas::Schemas;
use super::security::{self, Schemes};
use crate::Operation;

/// A route that belongs in the document, with the combined details of its locators and its method.
pub(super) struct Endpoint<'a> {
    pub(super) app: &'a Application,
    pub(super) route: RouteModel<'a>,
    pub(super) verb: &'a Method,
    pub(super) path: Path<'a>,
    pub(super) parameters: Vec<&'a ParamModel>,
    pub(super) callers: Callers,
    pub(super) needs: RouteNeeds<'a>,
    pub(super) providers: RouteProviders<'a>,
    /// Outermost first.
    pub(super) declarations: Vec<Declaration<'a>>,
    /// The resource's name in the `operationId`.
    pub(super) resource_name: String,
}

impl<'a> Endpoint<'a> {
    /// Returns `None` if the route is left out of the document: it ends at a locator, it is hidden,
    /// or no request can reach it.
    pub(super) fn new(app: &'a Application, route: RouteModel<'a>) -> Option<Self> {
        let providers = RouteProviders::of(app, &route);
        let parameters = route
            .steps()
            .flat_map(|(resource, step)| path::parameters_of(resource, step));
        let parameters: Vec<_> = parameters.collect();
        let endpoint = Self {
            app,
            verb: route.method().http_method()?,
            path: Path::of(&route),
            callers: route.callers(),
            needs: RouteNeeds::of(app, &route),
            declarations: Declaration::all(&route, &providers, &parameters),
            resource_name: short_name(route.resource()),
            parameters,
            providers,
            route,
        };
        let is_left_out = endpoint.annotations().any(|one| one.is_hidden)
            || endpoint.callers.is_nobody()
            || path::is_shadowed(&endpoint.route);
        (!is_left_out).then_some(endpoint)
    }

    pub(super) fn annotations(&self) -> impl DoubleEndedIterator<Item = &'a Operation> {
        self.declarations.iter().map(|one| one.operation)
    }

    pub(super) fn method(&self) -> &'a MethodModel {
        self.route.method()
    }

    pub(super) fn root(&self) -> &'a ResourceModel {
        self.route
            .steps()
            .next()
            .map_or(self.route.resource(), |(root, _)| root)
    }

    pub(super) fn is_read(&self) -> bool {
        matches!(*self.verb, Method::GET | Method::HEAD)
    }

    pub(super) fn is_conditional(&self) -> bool {
        self.annotations().any(|one| one.is_conditional)
    }

    pub(super) fn serves_ranges(&self) -> bool {
        let returns = self.method().returns();
        let (entity, statuses) = (returns.entity(), returns.statuses());
        self.verb == Method::GET
            && (statuses.is_empty() || statuses.contains(&200))
            && entity.is_some_and(|entity| entity.entity_type().is::<tokio::fs::File>())
    }

    fn is_deprecated(&self) -> bool {
        let mut steps = self.route.steps();
        steps.any(|(resource, step)| resource.is_deprecated() || step.is_deprecated())
    }

    pub(super) fn tags(&self) -> Vec<String> {
        let innermost = self.annotations().rfind(|one| !one.tags.is_empty());
        innermost.map_or_else(|| vec![short_name(self.root())], |one| one.tags.clone())
    }

    fn id(&self) -> String {
        let own = self.method().annotations().all::<Operation>();
        own.filter_map(|one| one.id.clone())
            .last()
            .unwrap_or_else(|| {
                let name = self.method().name().trim_start_matches("r#");
                format!("{}_{name}", self.resource_name)
            })
    }

    pub(super) fn describe(&self, schemas: &mut Schemas, schemes: &mut Schemes) -> Value {
        let docs = self.method().docs();
        let (summary, rest) = docs.split_once("\n\n").unwrap_or((docs, ""));
        let body = request_body(self, schemas);
        let mut operation = trimmed(json!({
            "tags": self.tags(),
            "operationId": self.id(),
            "summary": summary.replace('\n', " "),
            "description": format!("{rest}\n\n{}", security::sentence(&self.callers)).trim(),
            "deprecated": self.is_deprecated(),
            "security": schemes.requirements(self),
            "parameters": self.describe_parameters(schemas),
            "requestBody": body,
            "responses": responses(self, body.is_some() || self.needs.reads_raw_body, schemas),
        }));
        for patch in self.annotations().flat_map(|one| &one.patches) {
            apply(patch, &mut operation);
        }
        operation
    }

    fn describe_parameters(&self, schemas: &mut Schemas) -> Vec<Value> {
        let variables = self.path.variables.iter();
        let mut all: Vec<Value> = variables
            .map(|one| parameters::in_path(one, schemas))
            .collect();
        all.extend(parameters::outside_path(&self.parameters, schemas));
        let declared = self.annotations().rev().flat_map(|one| &one.parameters);
        for parameter in
            declared.filter_map(|(source, one)| parameters::declared(*source, one, schemas))
        {
            match all
                .iter_mut()
                .find(|known| is_same_parameter(known, &parameter))
            {
                Some(known) if parameter["required"] == true => known["required"] = true.into(),
                Some(_) => {}
                None => all.push(parameter),
            }
        }
        let implied = [
            (
                self.is_conditional(),
                "If-Match",
                "Proceed only if the resource has this ETag.",
            ),
            (
                self.is_conditional() && self.is_read(),
                "If-None-Match",
                "Send nothing if the resource still has this ETag.",
            ),
            (
                self.serves_ranges(),
                "Range",
                "The bytes to send, such as `bytes=0-99`.",
            ),
        ];
        for (_, name, description) in implied.into_iter().filter(|(applies, ..)| *applies) {
            let header = json!({
                "name": name,
                "in": "header",
                "description": description,
                "schema": { "type": "string" },
            });
            if !all.iter().any(|known| is_same_parameter(known, &header)) {
                all.push(header);
            }
        }
        all
    }
}

/// The type's name without its module or generic arguments.
pub(super) fn short_name(resource: &ResourceModel) -> String {
    let name = resource.resource_type().to_string();
    name.split('<').next().unwrap_or_default().to_owned()
}

pub(super) fn is_same_parameter(one: &Value, other: &Value) -> bool {
    let name = |parameter: &Value| match parameter["name"].as_str() {
        Some(name) if parameter["in"] == "header" => Some(name.to_lowercase()),
        name => name.map(str::to_owned),
    };
    one["in"] == other["in"] && name(one) == name(other)
}

fn apply(patch: &Value, operation: &mut Value) {
    let inferred = operation.get("parameters").cloned();
    merge_patch(operation, patch);
    let Some(changes) = patch["parameters"].as_array() else {
        return;
    };
    let mut parameters = into_array(inferred.unwrap_or_default());
    for change in changes {
        match parameters
            .iter_mut()
            .find(|known| is_same_parameter(known, change))
        {
            Some(known) => merge_patch(known, change),
            None => parameters.push(change.clone()),
        }
    }
    operation["parameters"] = parameters.into();
}
