//! Converts a route's templates to an OpenAPI path.

use jaxrs_core::model::{MethodModel, ParamModel, ParamSource, ResourceModel, RouteModel};
use jaxrs_core::uri::UriTemplate;
use jaxrs_syntax::PathPattern;

use super::json::free_name;

/// A path, as alternating literal text and variables.
pub(super) struct Path<'a> {
    /// The text around the variables. There is always one more literal than there are variables.
    literals: Vec<String>,
    pub(super) variables: Vec<Variable<'a>>,
}

pub(super) struct Variable<'a> {
    /// Unique in its path, as OpenAPI demands.
    pub(super) name: String,
    pub(super) kind: VariableKind<'a>,
}

pub(super) enum VariableKind<'a> {
    Template {
        written_name: String,
        regex: Option<String>,
        /// The parameters that take its value, outermost first.
        readers: Vec<&'a ParamModel>,
    },
    /// A variable that follows a segment and stands for all of its matrix parameters.
    Matrix(Vec<&'a ParamModel>),
}

impl<'a> Path<'a> {
    pub(super) fn of(route: &RouteModel<'a>) -> Self {
        let mut path = Self {
            literals: vec![String::new()],
            variables: Vec::new(),
        };
        for (resource, method) in route.steps() {
            let templates = [resource.template(), method.template()];
            for pattern in templates.into_iter().filter_map(pattern) {
                path.push_pattern(&pattern);
            }
            for parameter in parameters_of(resource, method) {
                match parameter.source() {
                    ParamSource::Path => path.add_reader(parameter),
                    ParamSource::Matrix => path.add_matrix(parameter),
                    _ => {}
                }
            }
        }
        if path.literals[0].is_empty() {
            path.literals[0].push('/');
        }
        path
    }

    /// The path without its variables' names. OpenAPI treats two paths of the same shape as one.
    pub(super) fn shape(&self) -> String {
        self.write(|variable| match variable.kind {
            VariableKind::Template { .. } => "",
            VariableKind::Matrix(_) => ";",
        })
    }

    pub(super) fn template(&self) -> String {
        self.write(|variable| &variable.name)
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.variables.iter().map(|one| one.name.clone()).collect()
    }

    /// Takes the names of another path of the same shape.
    pub(super) fn rename(&mut self, names: &[String]) {
        for (variable, name) in self.variables.iter_mut().zip(names) {
            variable.name.clone_from(name);
        }
    }

    fn write<'s>(&'s self, name: impl Fn(&'s Variable<'a>) -> &'s str) -> String {
        let mut text = self.literals[0].clone();
        for (variable, literal) in self.variables.iter().zip(&self.literals[1..]) {
            text.extend(["{", name(variable), "}", literal]);
        }
        text
    }

    fn push_pattern(&mut self, pattern: &PathPattern) {
        // A route's literal text is encoded, so its only braces are those of variables.
        let literals = pattern.route().split(['{', '}']).step_by(2);
        let mut variables = pattern.variables().iter();
        for literal in literals {
            if let Some(last) = self.literals.last_mut() {
                last.push_str(literal);
            }
            if let Some(variable) = variables.next() {
                let kind = VariableKind::Template {
                    written_name: variable.name().to_owned(),
                    regex: variable.regex().map(str::to_owned),
                    readers: Vec::new(),
                };
                self.push_variable(variable.name(), kind);
            }
        }
    }

    fn push_variable(&mut self, name: &str, kind: VariableKind<'a>) {
        let is_taken = |name: &str| self.variables.iter().any(|known| known.name == name);
        let name = free_name(name, is_taken);
        self.variables.push(Variable { name, kind });
        self.literals.push(String::new());
    }

    /// Attaches `parameter` to the innermost variable so far that has its name.
    fn add_reader(&mut self, parameter: &'a ParamModel) {
        for variable in self.variables.iter_mut().rev() {
            if let VariableKind::Template {
                written_name,
                readers,
                ..
            } = &mut variable.kind
                && written_name == parameter.name()
            {
                return readers.push(parameter);
            }
        }
    }

    fn add_matrix(&mut self, parameter: &'a ParamModel) {
        let is_at_end = self.literals.last().is_some_and(String::is_empty);
        match self.variables.last_mut().map(|last| &mut last.kind) {
            Some(VariableKind::Matrix(parameters)) if is_at_end => parameters.push(parameter),
            _ => self.push_variable("matrix", VariableKind::Matrix(vec![parameter])),
        }
    }
}

fn pattern(template: Option<&UriTemplate>) -> Option<PathPattern> {
    PathPattern::parse(template?.as_str()).ok()
}

/// The parameters of one step: a root's fields, then the arguments.
pub(super) fn parameters_of<'a>(
    resource: &'a ResourceModel,
    method: &'a MethodModel,
) -> impl Iterator<Item = &'a ParamModel> {
    resource.fields().iter().chain(method.parameters())
}

/// Whether the route can never be reached, because it ends at a locator's own path and a method
/// with the same path wins over the locator.
pub(super) fn is_shadowed(route: &RouteModel<'_>) -> bool {
    let key = |method: &MethodModel| pattern(method.template()).map(|one| one.key().to_owned());
    let steps: Vec<_> = route.steps().collect();
    let last_with_path = steps
        .iter()
        .rposition(|(_, step)| step.template().is_some());
    steps[last_with_path.unwrap_or(0)..]
        .iter()
        .filter(|(_, step)| step.http_method().is_none())
        .any(|(resource, locator)| {
            let mut siblings = resource.methods().iter();
            siblings.any(|one| one.http_method().is_some() && key(one) == key(locator))
        })
}
