use std::any::TypeId;
use std::sync::Arc;

use jaxrs_syntax::{PathPattern, UriReference};
use rustc_hash::FxHashMap;

use super::compile::{Compiler, Root, RootOrigin, compile_late};
use super::replace::Replacements;
use super::route_rules::{self, RouteRule};
use super::{Feature, check, name_bindings, providers, warnings};
use crate::application::inject::{Injector, Recipe};
use crate::application::{Completions, Mistakes, Parts, Settings};
use crate::error::DerivedStatus;
use crate::load::Load;
use crate::model::{ApplicationModel, RouteModel, SourceLocation, TypeModel};
use crate::provider::{Provider, Registered, Registration};
use crate::resource::{Instance, ResourceType};
use crate::routing::{Roots, Router, Table};
use crate::util::{intern, opaque_debug};
use crate::{Application, BuildError, ErrorResponse, Limits, RootResource};

/// Collects an application's parts, in any order. [`build`](Self::build) checks them.
#[must_use]
pub struct ApplicationBuilder {
    injector: Injector,
    pub(super) roots: Vec<Root>,
    providers: Vec<PendingProvider>,
    features: Vec<TypeId>,
    route_rules: Vec<RouteRule>,
    pub(super) name_bindings: Vec<(TypeModel, SourceLocation)>,
    settings: Settings,
    limits: Limits,
    commit_buffer: usize,
    pub(super) replacements: Replacements,
    mistakes: Mistakes,
}

enum PendingProvider {
    Ready(Registered),
    ToBuild(Recipe, fn(Instance) -> Option<Registered>),
}

impl Default for ApplicationBuilder {
    fn default() -> Self {
        Self {
            injector: Injector::default(),
            roots: Vec::new(),
            providers: Vec::new(),
            features: Vec::new(),
            route_rules: Vec::new(),
            name_bindings: Vec::new(),
            settings: Settings::default(),
            limits: Limits::default(),
            commit_buffer: 8192,
            replacements: Replacements::default(),
            mistakes: Mistakes::default(),
        }
    }
}

impl ApplicationBuilder {
    /// Makes `value` what `#[inject]` gives for its exact type; each place gets a clone.
    ///
    /// For a trait object, name the type: `.bind::<Arc<dyn Store>>(Arc::new(Postgres))`.
    /// A registered resource or provider `T` can be injected as `Arc<T>` without this.
    #[doc(alias = "with_state")]
    #[track_caller]
    pub fn bind<T: Clone + Send + Sync + 'static>(mut self, value: T) -> Self {
        if !self.injector.bind(value) {
            let what = "it is bound twice\nhelp: wrap one of the values in a type of its own";
            self.mistakes
                .add(TypeModel::of::<T>(), SourceLocation::caller(), what);
        }
        self
    }

    /// Adds a root resource. It is built once, unless it has a field that comes from the request.
    ///
    /// `#[inject]` fields are injected, and unmarked ones start as their `Default`.
    pub fn resource<R: RootResource>(mut self) -> Self {
        let origin = if R::ROOT.is_per_request {
            RootOrigin::PerRequest(|binder| {
                R::factory(binder).map(|root| Arc::new(root) as Instance)
            })
        } else {
            let recipe = Recipe::new::<R>(R::ROOT.location, |binder| R::factory(binder).shared());
            self.injector.add_recipe(recipe);
            RootOrigin::Built(recipe.key, |value| {
                Some(Arc::clone(value.downcast_ref::<Arc<R>>()?) as Instance)
            })
        };
        if self.roots.iter().all(|root| !root.resource.model.is::<R>()) {
            self.roots.push(Root {
                resource: ResourceType::of::<R>(),
                decl: R::ROOT,
                origin,
            });
        }
        self
    }

    /// Adds a root resource that you have built yourself, in place of one that would be built.
    #[doc(alias = "getSingletons")]
    #[track_caller]
    pub fn resource_instance<R: RootResource>(mut self, resource: R) -> Self {
        let (model, resource) = (TypeModel::of::<R>(), Arc::new(resource));
        if R::ROOT.is_per_request {
            let what = "it has fields that come from the request, so one instance cannot serve\n\
                        help: register it with `.resource::<..>()`";
            self.mistakes.add(model, SourceLocation::caller(), what);
        }
        self.injector.rebind(Arc::clone(&resource));
        self.roots.retain(|root| root.resource.model != model);
        self.roots.push(Root {
            resource: ResourceType::of::<R>(),
            decl: R::ROOT,
            origin: RootOrigin::Given(resource),
        });
        self
    }

    pub(crate) fn move_root<R: RootResource>(mut self, path: &str) -> Self {
        let Some(root) = self
            .roots
            .iter_mut()
            .find(|root| root.resource.model.is::<R>())
        else {
            return self;
        };
        let cause = match PathPattern::parse(path) {
            Ok(pattern) if pattern.variables().is_empty() => {
                root.decl.template = intern(path);
                return self;
            }
            Ok(_) => "its path cannot have variables".to_owned(),
            Err(error) => error.to_string(),
        };
        let what = format!("it cannot be served at `{path}`: {cause}");
        self.mistakes
            .add(root.resource.model, root.decl.location, what);
        self
    }

    /// Adds a provider, built like a [resource](Self::resource), unless its type is there already.
    pub fn provider<P: Provider>(mut self) -> Self {
        if self
            .providers
            .iter()
            .all(|known| known.type_name() != std::any::type_name::<P>())
        {
            let recipe = Recipe::new::<P>(P::LOCATION, |binder| P::factory(binder).shared());
            self.injector.add_recipe(recipe);
            self.providers
                .push(PendingProvider::ToBuild(recipe, |value| {
                    let provider = Arc::clone(value.downcast_ref::<Arc<P>>()?);
                    Some(P::describe(Registration::shared(provider, P::LOCATION)).registered)
                }));
        }
        self
    }

    /// Adds a provider that you have built yourself, in place of one that would be built: a value
    /// of a `#[provider]` type, or a [`Registration`].
    #[doc(alias = "register")]
    pub fn provider_instance<P: Send + Sync + 'static>(
        mut self,
        provider: impl Into<Registration<P>>,
    ) -> Self {
        let registration: Registration<P> = provider.into();
        self.injector.rebind(registration.provider);
        self.providers.retain(
            |known| !matches!(known, PendingProvider::ToBuild(recipe, _) if recipe.of.is::<P>()),
        );
        self.providers
            .push(PendingProvider::Ready(registration.registered));
        self
    }

    /// Applies a [`Feature`], unless one of its type has been added already. So a feature can add
    /// those that it needs; to give one of them your own settings, add it first.
    pub fn feature<F: Feature>(mut self, feature: F) -> Self {
        if self.features.contains(&TypeId::of::<F>()) {
            return self;
        }
        self.features.push(TypeId::of::<F>());
        feature.configure(self)
    }

    /// Adds every root resource and provider in a crate or module, such as `module_path!()` or
    /// `"my_crate::api"`, sorted by module and line. Needs the `discover` feature, a default one.
    ///
    /// Generic types and `#[provider(manual)]` are left out. The linker drops a crate that no code
    /// names, so write `use that_crate as _;`. Finding nothing at all is an error.
    #[cfg(feature = "discover")]
    #[doc(alias = "packages")]
    #[track_caller]
    pub fn discover(mut self, module: &str) -> Self {
        let found = super::discover::under(module);
        if found.is_empty() {
            let what = "no root resource or provider was discovered there\n\
                        help: give a path that starts with the crate's name, such as `module_path!()`; \
                        for another crate, write `use that_crate as _;` so that it is linked";
            self.mistakes.add(module, SourceLocation::caller(), what);
        }
        found
            .iter()
            .fold(self, |builder, item| (item.register)(builder))
    }

    /// Lets an error's derived statuses apply where it is not the declared error type: behind
    /// `anyhow`, a `source()`, or from a provider.
    pub fn error_response<E: ErrorResponse>(mut self) -> Self {
        self.settings.derived.push(DerivedStatus::of::<E>());
        self
    }

    /// Fixes the base URI that clients see, such as `https://example.com/api/`, whatever the
    /// request's Host header and mount say. It does not change which paths are served.
    #[track_caller]
    pub fn base_uri(mut self, uri: &str) -> Self {
        let is_base = |uri: &UriReference| {
            matches!(uri.scheme(), Some("http" | "https"))
                && uri.host().is_some()
                && uri.query().or(uri.fragment()).is_none()
        };
        self.settings.base_uri = format!("{}/", uri.trim_end_matches('/'))
            .parse()
            .ok()
            .filter(is_base);
        if self.settings.base_uri.is_none() {
            let what = "a base URI is an http or https URI with no query, such as `https://example.com/api/`";
            self.mistakes.add(uri, SourceLocation::caller(), what);
        }
        self
    }

    /// Takes the base URI from Forwarded, or X-Forwarded-Proto, -Host and -Port, and from
    /// X-Forwarded-Prefix. Use it only behind a proxy that sets or removes all of these.
    ///
    /// Turning it on is the same as [`trust_proxies(1)`](Self::trust_proxies).
    pub fn trust_forwarded_headers(self, is_on: bool) -> Self {
        self.trust_proxies(is_on.into())
    }

    /// Trusts the [forwarding headers](Self::trust_forwarded_headers) of this many proxies in a
    /// row, and takes the base URI and the [client's address](crate::RequestContext::client_ip)
    /// from the outermost. With 2, `X-Forwarded-Proto: https,http` gives `https`. The default is 0.
    ///
    /// If a header has fewer values than that, the first counts. So the outermost proxy must
    /// replace or remove each header that not all the proxies append to.
    pub fn trust_proxies(mut self, count: usize) -> Self {
        self.settings.trusted_proxies = count;
        self
    }

    /// Answers 400 for a query or matrix value that does not parse, where JAX-RS says 404.
    pub fn bad_query_is_bad_request(mut self, is_on: bool) -> Self {
        self.settings.bad_query_is_bad_request = is_on;
        self
    }

    /// Refuses every method and locator that has no access rule of its own, from its `impl`, or
    /// as `#[roles_allowed]` on a locator above it. `build()` warns of each route that this closes.
    pub fn deny_by_default(mut self, is_on: bool) -> Self {
        self.settings.denies_by_default = is_on;
        self
    }

    /// Makes [`build`](Self::build) fail for each route for which `holds` is false. The mistake
    /// names the route and its method, and quotes `rule`.
    ///
    /// ```
    /// # use jaxrs::prelude::*;
    /// let builder = Application::builder().route_rule("only reads are public", |route| {
    ///     route.method().http_method().is_some_and(Method::is_safe) || !route.callers().is_anyone()
    /// });
    /// ```
    ///
    /// It is given all of [`ApplicationModel::routes`], so a route may end at a locator and have
    /// no verb.
    #[doc(alias = "ModelProcessor")]
    #[track_caller]
    pub fn route_rule(
        mut self,
        rule: impl Into<String>,
        holds: impl Fn(&RouteModel<'_>) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.route_rules.push(RouteRule {
            text: rule.into(),
            location: SourceLocation::caller(),
            holds: Box::new(holds),
        });
        self
    }

    /// Records `http.server.request.duration` and `http.server.active_requests` through version
    /// 0.25 of the `metrics` crate. Needs the `metrics-025` feature.
    ///
    /// Install the recorder first, so that it gets the metrics' units and descriptions.
    #[cfg(feature = "metrics-025")]
    pub fn record_metrics(mut self, is_on: bool) -> Self {
        if is_on {
            crate::observe::describe_metrics();
        }
        self.settings.records_metrics = is_on;
        self
    }

    /// Replaces the default [`Limits`].
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// How many bytes a writer can write before the response commits; 8192 by default. With 0,
    /// the first byte commits.
    #[doc(alias = "enableBuffering")]
    pub fn commit_buffer(mut self, bytes: usize) -> Self {
        self.commit_buffer = bytes;
        self
    }

    /// Builds the singletons, resolves routes, chains and writers, and reports every mistake.
    pub fn build(self) -> Result<Application, BuildError> {
        let mut mistakes = Mistakes::default();
        let app = self.assemble(&mut mistakes);
        warnings::all(&app)
            .iter()
            .for_each(|warning| crate::log::log_warning(warning));
        mistakes.or(app)
    }

    pub(super) fn assemble(self, mistakes: &mut Mistakes) -> Application {
        let Self {
            mut injector,
            settings,
            ..
        } = self;
        mistakes.extend(self.mistakes);
        self.replacements.apply(&mut injector, mistakes);
        let mut registered: Vec<Registered> = self
            .providers
            .into_iter()
            .filter_map(|pending| pending.build(&mut injector))
            .collect();
        // A provider that could not be built may be the one that carries a binding.
        let report = (!injector.has_failures()).then_some(&mut *mistakes);
        let everywhere =
            name_bindings::apply_everywhere(&self.name_bindings, &mut registered, report);
        let (mut providers, workers) =
            providers::sort(registered, self.limits, self.commit_buffer, mistakes);
        providers.bound_everywhere.clone_from(&everywhere);
        let mut model = ApplicationModel {
            providers: providers.models.clone(),
            denies_by_default: settings.denies_by_default,
            name_bindings: everywhere,
            ..ApplicationModel::default()
        };

        let mut compiler = Compiler::new(&mut injector, &providers, &workers, mistakes, 0);
        let (mut roots, mut sub_resources) = (Vec::new(), FxHashMap::default());
        for compiled in self
            .roots
            .into_iter()
            .filter_map(|root| compiler.root(root))
        {
            roots.extend(
                compiled
                    .model
                    .pattern
                    .clone()
                    .map(|pattern| (pattern, compiled.routes)),
            );
            model.roots.push(compiled.model);
        }
        while let Some(resource) = compiler.located.pop() {
            sub_resources.entry(resource.model.id).or_insert_with(|| {
                let compiled = compiler.sub_resource(resource);
                model.sub_resources.push(compiled.model);
                Table::new(compiled.routes)
            });
        }
        let (roots, routes) = (Roots::new(roots), compiler.routes);

        mistakes.extend(std::mem::take(&mut injector.mistakes));
        roots
            .tables()
            .for_each(|table| check::conflicts(table, mistakes));
        for sub in &model.sub_resources {
            check::conflicts(&sub_resources[&sub.resource_type.id], mistakes);
        }
        check::path_variables(&model, mistakes);
        route_rules::check(&self.route_rules, &model, mistakes);
        Application::new(Parts {
            settings,
            providers,
            load: Load::new(&workers.limits, &routes),
            workers,
            router: Router::new(roots, sub_resources, routes, compile_late),
            injector,
            model,
            completions: Completions::default(),
        })
    }
}

impl PendingProvider {
    fn type_name(&self) -> &'static str {
        match self {
            Self::Ready(registered) => registered.model.name,
            Self::ToBuild(recipe, _) => recipe.of.name(),
        }
    }

    fn build(self, injector: &mut Injector) -> Option<Registered> {
        match self {
            Self::Ready(registered) => Some(registered),
            Self::ToBuild(recipe, describe) => describe(injector.resolve(recipe.key).ok()?),
        }
    }
}

opaque_debug!(ApplicationBuilder);
