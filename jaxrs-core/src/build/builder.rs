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

/// Collects the resources, providers and settings of an [`Application`].
///
/// Start with [`Application::builder`], and add the parts in any order. [`build`](Self::build)
/// checks that they fit together, and reports all mistakes at once.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[derive(Clone)]
/// struct Motto(&'static str);
///
/// #[jaxrs::path("/motto")]
/// struct MottoPage {
///     #[inject]
///     motto: Motto,
/// }
///
/// #[resource]
/// impl MottoPage {
///     #[get]
///     fn show(&self) -> &'static str {
///         self.motto.0
///     }
/// }
///
/// let builder = || Application::builder().resource::<MottoPage>();
/// assert!(builder().bind(Motto("less is more")).build().is_ok());
///
/// // A missing value is found at start-up, before the first request.
/// let error = builder().build().unwrap_err();
/// assert_eq!(error.mistakes().len(), 1);
/// ```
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
    /// Makes `value` available to `#[inject]`. Each field or argument of exactly this type gets a
    /// clone.
    ///
    /// For a trait object, name the type: `.bind::<Arc<dyn Store>>(Arc::new(Postgres))`. A
    /// registered resource or provider `T` needs no `bind`: it can always be injected as `Arc<T>`.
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

    /// Adds a root resource.
    ///
    /// One instance serves all requests, unless a field comes from the request, in which case each
    /// request gets a new instance. Fields marked `#[inject]` are injected, and fields without an
    /// attribute start with their `Default` value.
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

    /// Adds a root resource that you have built yourself. It replaces any other registration of the
    /// type `R`.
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

    /// Adds a provider. Its fields are filled like those of a [resource](Self::resource). Does
    /// nothing if a provider of this type is already registered.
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

    /// Adds a provider that you have built yourself: a value of a `#[provider]` type, or a
    /// [`Registration`].
    ///
    /// If the same type is also added with [`provider`](Self::provider) or discovered, your
    /// instance is used instead.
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

    /// Applies a [`Feature`]. Does nothing if a feature of the same type has already been added.
    ///
    /// A feature can therefore safely add the features that it depends on. To give such a
    /// dependency your own settings, add the dependency first.
    pub fn feature<F: Feature>(mut self, feature: F) -> Self {
        if self.features.contains(&TypeId::of::<F>()) {
            return self;
        }
        self.features.push(TypeId::of::<F>());
        feature.configure(self)
    }

    /// Adds every root resource and provider in a crate or module, such as `module_path!()` or
    /// `"my_crate::api"`. They are added in order of module and line. Needs the `discover` cargo
    /// feature, which is on by default.
    ///
    /// Generic types and providers marked `#[provider(manual)]` are skipped. The linker drops a
    /// crate that no code mentions, so to discover another crate, write `use that_crate as _;`. If
    /// nothing is found, `build()` fails.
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

    /// Registers an [`ErrorResponse`] type, so that its statuses apply wherever the error appears.
    ///
    /// Without this call, the statuses apply only when `E` is the function's declared error type.
    /// With it, they also apply when `E` is wrapped in an `anyhow::Error`, is another error's
    /// `source()`, or comes from a provider.
    pub fn error_response<E: ErrorResponse>(mut self) -> Self {
        self.settings.derived.push(DerivedStatus::of::<E>());
        self
    }

    /// Sets the base URI that clients see, such as `https://example.com/api/`.
    ///
    /// Links and `Location` headers then start with this URI, regardless of the request's `Host`
    /// header and of where the application is mounted. The paths that are served do not change.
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

    /// Derives the base URI from the headers that a reverse proxy adds: `Forwarded` (or
    /// `X-Forwarded-Proto`, `X-Forwarded-Host` and `X-Forwarded-Port`), and `X-Forwarded-Prefix`.
    ///
    /// A client can forge these headers, so turn this on only behind a proxy that sets or removes
    /// every one of them. Passing `true` is the same as [`trust_proxies(1)`](Self::trust_proxies).
    pub fn trust_forwarded_headers(self, is_on: bool) -> Self {
        self.trust_proxies(is_on.into())
    }

    /// Trusts the [forwarding headers](Self::trust_forwarded_headers) of a chain of `count`
    /// proxies. Defaults to 0.
    ///
    /// The base URI and the [client's address](crate::RequestContext::client_ip) are taken from the
    /// outermost proxy, the one nearest to the client. For example, with a count of 2,
    /// `X-Forwarded-Proto: https,http` gives `https`.
    ///
    /// If a header has fewer than `count` values, its first value is used. So unless every proxy
    /// appends to a header, the outermost proxy must replace or remove that header.
    pub fn trust_proxies(mut self, count: usize) -> Self {
        self.settings.trusted_proxies = count;
        self
    }

    /// Answers 400 when a query or matrix parameter does not parse. The default is 404, as JAX-RS
    /// specifies.
    pub fn bad_query_is_bad_request(mut self, is_on: bool) -> Self {
        self.settings.bad_query_is_bad_request = is_on;
        self
    }

    /// Denies access wherever no access rule applies.
    ///
    /// Every method and every locator then needs a rule: its own, its `impl`'s, or
    /// `#[roles_allowed]` on a locator above it. `build()` logs a warning for each route that is
    /// closed because it has none.
    pub fn deny_by_default(mut self, is_on: bool) -> Self {
        self.settings.denies_by_default = is_on;
        self
    }

    /// Adds a check that every route must pass, such as a security policy.
    ///
    /// [`build`](Self::build) fails if `holds` returns `false` for a route. The error names the
    /// route and its method, and quotes `rule`.
    ///
    /// ```
    /// # use jaxrs::prelude::*;
    /// let builder = Application::builder().route_rule("only reads are public", |route| {
    ///     route.method().http_method().is_some_and(Method::is_safe) || !route.callers().is_anyone()
    /// });
    /// ```
    ///
    /// `holds` is called for each of [`ApplicationModel::routes`]. Some of those routes may end at
    /// a locator, and so have no HTTP method.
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

    /// Sets how many bytes a writer can write before the response commits. Defaults to 8192. With
    /// 0, the first byte commits.
    ///
    /// A response commits when its status and headers are sent. Until then, an error can still
    /// replace the response.
    #[doc(alias = "enableBuffering")]
    pub fn commit_buffer(mut self, bytes: usize) -> Self {
        self.commit_buffer = bytes;
        self
    }

    /// Builds the application: creates the singletons, and resolves each route with its filters,
    /// interceptors and writers. The error lists every mistake that was found.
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
        // Report no unused name binding if a provider failed to build: that provider may carry it.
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
