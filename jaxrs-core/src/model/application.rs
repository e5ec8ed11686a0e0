use std::fmt;
use std::sync::Arc;

use super::{Access, Callers, MethodModel, ProviderModel, ResourceModel, TypeModel};
use crate::util::listed;

/// A description of all of an application's resources and providers, from
/// [`Application::model`](crate::Application::model). It prints as a route table.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/users")]
/// struct Users;
///
/// #[resource]
/// impl Users {
///     #[get]
///     fn list(&self) -> Vec<String> {
///         Vec::new()
///     }
///
///     #[delete("{id}")]
///     #[roles_allowed("admin")]
///     fn remove(&self, #[path_param] id: u64) {}
/// }
/// # #[provider]
/// # struct Tokens;
/// # impl Authenticator for Tokens {
/// #     async fn authenticate(&self, _: &RequestContext) -> jaxrs::Result<Option<Principal>> {
/// #         Ok(None)
/// #     }
/// # }
///
/// let app = Application::builder().resource::<Users>().provider::<Tokens>().build()?;
/// let routes = app.model().routes();
/// let public = routes.iter().filter(|route| route.callers().is_anyone());
/// assert_eq!(public.map(|route| route.path()).collect::<Vec<_>>(), ["/users"]);
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
#[derive(Debug, Default)]
pub struct ApplicationModel {
    pub(crate) roots: Vec<Arc<ResourceModel>>,
    pub(crate) sub_resources: Vec<Arc<ResourceModel>>,
    pub(crate) providers: Vec<Arc<ProviderModel>>,
    pub(crate) denies_by_default: bool,
    /// The name bindings that the builder gave to the whole application.
    pub(crate) name_bindings: Vec<TypeModel>,
}

/// One route: a root resource, any locators below it, and the method that they lead to.
#[derive(Clone, Debug)]
pub struct RouteModel<'a> {
    locators: Vec<(&'a ResourceModel, &'a MethodModel)>,
    resource: &'a ResourceModel,
    method: &'a MethodModel,
    denies_by_default: bool,
    bound_everywhere: &'a [TypeModel],
}

impl ApplicationModel {
    /// The root resources, in the order of registration.
    pub fn roots(&self) -> impl Iterator<Item = &ResourceModel> {
        self.roots.iter().map(|root| &**root)
    }

    pub(crate) fn resources(&self) -> impl Iterator<Item = &ResourceModel> {
        self.roots
            .iter()
            .chain(&self.sub_resources)
            .map(|resource| &**resource)
    }

    /// The resource that a locator's [`sub_resource`](super::ReturnModel::sub_resource) names.
    pub fn sub_resource(&self, resource_type: TypeModel) -> Option<&ResourceModel> {
        self.sub_resources
            .iter()
            .map(|sub| &**sub)
            .find(|sub| sub.resource_type == resource_type)
    }

    /// The registered providers, discovered ones included, in the order of registration.
    pub fn providers(&self) -> impl Iterator<Item = &ProviderModel> {
        self.providers.iter().map(|provider| &**provider)
    }

    /// Lists every route.
    ///
    /// A route normally ends at a resource method. It is cut off at a locator if the locator
    /// chooses its sub-resource's type at run time, or if it is recursive and so appears on the
    /// route for the second time.
    pub fn routes(&self) -> Vec<RouteModel<'_>> {
        let mut routes = Vec::new();
        for root in self.roots() {
            self.walk(root, &mut Vec::new(), &mut routes);
        }
        routes
    }

    /// Lists who may call each route, one line per route, such as
    /// `DELETE /users/{id} (Users::remove): "admin"`.
    ///
    /// The table is meant to be kept under version control. It is sorted by path and HTTP method,
    /// and the lines are independent of each other, so a line changes only when its route or the
    /// route's [callers](RouteModel::callers) do.
    pub fn access_table(&self) -> String {
        let row = |route: &RouteModel<'_>| {
            let (verb, path) = route.verb_and_path();
            (
                path,
                verb.to_owned(),
                route.name(),
                route.callers().to_string(),
            )
        };
        let mut rows: Vec<_> = self.routes().iter().map(row).collect();
        rows.sort();
        let line = |(path, verb, name, callers)| format!("{verb:6} {path} ({name}): {callers}\n");
        rows.into_iter().map(line).collect()
    }

    fn walk<'a>(
        &'a self,
        resource: &'a ResourceModel,
        locators: &mut Vec<(&'a ResourceModel, &'a MethodModel)>,
        routes: &mut Vec<RouteModel<'a>>,
    ) {
        for method in &resource.methods {
            let is_repeat = locators
                .iter()
                .any(|(_, passed)| std::ptr::eq(*passed, method));
            match method
                .returns
                .sub_resource
                .and_then(|sub| self.sub_resource(sub))
            {
                Some(sub) if !is_repeat => {
                    locators.push((resource, method));
                    self.walk(sub, locators, routes);
                    locators.pop();
                }
                _ => routes.push(RouteModel {
                    locators: locators.clone(),
                    resource,
                    method,
                    denies_by_default: self.denies_by_default,
                    bound_everywhere: &self.name_bindings,
                }),
            }
        }
    }
}

impl<'a> RouteModel<'a> {
    /// The route's locators and then its method, each with the resource that it belongs to.
    pub fn steps(&self) -> impl Iterator<Item = (&'a ResourceModel, &'a MethodModel)> {
        self.locators
            .iter()
            .copied()
            .chain([(self.resource, self.method)])
    }

    /// The resource that has the method.
    pub fn resource(&self) -> &'a ResourceModel {
        self.resource
    }

    /// The method, or the locator at which the route is cut off.
    pub fn method(&self) -> &'a MethodModel {
        self.method
    }

    /// The whole template, without regexes: `/users/{id}/trail`.
    pub fn path(&self) -> String {
        let patterns = self
            .steps()
            .flat_map(|(resource, method)| resource.pattern.iter().chain([&method.pattern]));
        let path: String = patterns.map(|pattern| pattern.route()).collect();
        if path.is_empty() {
            "/".to_owned()
        } else {
            path
        }
    }

    /// Whether the name binding `T` applies to this route. The binding can be on the method, on one
    /// of the route's locators, on the `impl` of either, or on the whole application.
    pub fn has_name_binding<T: ?Sized + 'static>(&self) -> bool {
        let bindings = self.steps().flat_map(|(_, step)| &step.bindings);
        bindings
            .chain(self.bound_everywhere)
            .any(TypeModel::is::<T>)
    }

    /// Who may call the route. For a route that is cut off at a locator, who may pass that locator.
    pub fn callers(&self) -> Callers {
        let needs_principal = (self.steps())
            .any(|(resource, step)| resource.demands.needs_caller || step.demands.needs_caller);
        Callers::passing(self.access_rules(), needs_principal)
    }

    /// The rule in effect at each step, as the router applies it.
    pub(crate) fn access_rules(&self) -> impl Iterator<Item = Access> {
        let own = || self.steps().map(|(_, step)| step.access);
        let in_effect =
            move |(at, rule)| Access::in_effect(rule, own().take(at), self.denies_by_default);
        own().enumerate().map(in_effect)
    }

    pub(crate) fn name(&self) -> String {
        format!("{}::{}", self.resource.resource_type, self.method.name)
    }

    /// For a route that is cut off at a locator, the verb is `*` and the path ends in `/...`.
    pub(crate) fn verb_and_path(&self) -> (&'a str, String) {
        match &self.method.http_method {
            Some(verb) => (verb.as_str(), self.path()),
            None => ("*", format!("{}/...", self.path().trim_end_matches('/'))),
        }
    }

    fn columns(&self) -> [String; 4] {
        let (method, (verb, path)) = (self.method, self.verb_and_path());
        let types = match (listed(&method.consumes), listed(&method.produces)) {
            (consumes, produces) if produces.is_empty() => consumes,
            (consumes, produces) => format!("{consumes} -> {produces}").trim_start().to_owned(),
        };
        [verb.to_owned(), path, self.name(), types]
    }
}

impl fmt::Display for ApplicationModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows: Vec<[String; 4]> = self.routes().iter().map(RouteModel::columns).collect();
        rows.sort_by(|a, b| a[1].cmp(&b[1]));
        let [verbs, paths, names] =
            [0, 1, 2].map(|at| rows.iter().map(|row| row[at].len()).max().unwrap_or(0));
        for [verb, path, name, types] in rows {
            writeln!(
                f,
                "{}",
                format!("{verb:verbs$}  {path:paths$}  {name:names$}  {types}").trim_end()
            )?;
        }
        Ok(())
    }
}
