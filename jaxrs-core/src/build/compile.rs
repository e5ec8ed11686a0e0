//! Turns a resource's declaration into its model and its routes.

use std::sync::Arc;

use jaxrs_syntax::{MediaType, PathPattern};

use super::media_types::{self, Consumes, Declared, Produces};
use super::{check, name_bindings, providers};
use crate::application::inject::{Injector, unshared_state};
use crate::application::{
    Attributes, Binder, Factory, Findings, MethodDecl, Mistakes, Providers, RootDecl,
};
use crate::formats::FormDeclared;
use crate::model::{
    Access, Annotations, Demands, MethodModel, ProviderModel, ResourceModel, TypeModel, clean_docs,
};
use crate::provider::{Chains, FeatureContext};
use crate::resource::{Instance, ResourceType};
use crate::routing::{Handler, Offers, Origin, Route, RouteId, Table};
use crate::scoped::Needs;
use crate::util::intern;
use crate::workers::Workers;
use crate::{Application, BuildError};

pub(super) struct Root {
    pub(super) resource: ResourceType,
    pub(super) decl: RootDecl,
    pub(super) origin: RootOrigin,
}

pub(super) enum RootOrigin {
    /// A singleton that the user passed to the builder.
    Given(Instance),
    /// A singleton that the injector builds: its key there, and a function that gets the resource
    /// out of the injector's value.
    Built(TypeModel, fn(&Instance) -> Option<Instance>),
    PerRequest(fn(&mut Binder<'_>) -> Factory<Instance>),
}

pub(super) struct Compiled {
    pub(super) model: Arc<ResourceModel>,
    pub(super) routes: Vec<Arc<Route>>,
}

pub(super) struct Compiler<'a> {
    injector: &'a mut Injector,
    providers: &'a Providers,
    workers: &'a Workers,
    mistakes: &'a mut Mistakes,
    /// Whether every provider could be built. If one could not, methods are not also reported for
    /// lacking a provider, since it may be the one that failed.
    knows_all_providers: bool,
    /// The sub-resource types that the locators compiled so far return.
    pub(super) located: Vec<ResourceType>,
    /// The routes compiled so far. Their ids carry `batch`.
    pub(super) routes: Vec<Arc<Route>>,
    batch: u32,
}

/// The parts of a [`Route`] that are not in its method's model.
struct Draft {
    handler: Handler,
    consumes: Vec<MediaType>,
    produces: Vec<(MediaType, u16)>,
    offers: Offers,
    entity_annotations: Annotations,
    body_limit: Option<u64>,
    needs: Option<Box<Needs>>,
    runs_to_completion: bool,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(
        injector: &'a mut Injector,
        providers: &'a Providers,
        workers: &'a Workers,
        mistakes: &'a mut Mistakes,
        batch: u32,
    ) -> Self {
        let knows_all_providers = !injector.has_failures();
        Self {
            injector,
            providers,
            workers,
            mistakes,
            knows_all_providers,
            located: Vec::new(),
            routes: Vec::new(),
            batch,
        }
    }

    pub(super) fn root(
        &mut self,
        Root {
            resource,
            decl,
            origin,
        }: Root,
    ) -> Option<Compiled> {
        let mut model = empty_model(resource);
        model.docs = [clean_docs(decl.docs), model.docs]
            .join("\n\n")
            .trim()
            .to_owned();
        model.is_deprecated |= decl.is_deprecated;
        model.pattern = Some(PathPattern::parse(decl.template).ok()?);
        let origin = match origin {
            RootOrigin::Given(instance) => Origin::Singleton(instance),
            // If the root could not be built, that has been reported. Still check its methods.
            RootOrigin::Built(key, extract) => self
                .injector
                .resolve(key)
                .ok()
                .as_ref()
                .and_then(extract)
                .map_or(Origin::Locator, Origin::Singleton),
            RootOrigin::PerRequest(factory) => {
                let mut binder = Binder::new(self.injector, Some(self.providers));
                binder.workers = Some(self.workers);
                let factory = Arc::new(factory(&mut binder));
                let bound = binder.finish();
                bound
                    .mistakes
                    .iter()
                    .for_each(|what| self.mistakes.add(resource.model, decl.location, what));
                let owner = (resource.model, decl.location);
                let warnings = unshared_state(self.injector, owner, &bound.unmarked, true);
                self.injector.warnings.extend(warnings);
                let needs = Needs::of(&bound).map(Arc::from);
                (model.fields, model.demands) = (bound.parameters, bound.demands);
                Origin::PerRequest { factory, needs }
            }
        };
        Some(self.resource(resource, model, &origin))
    }

    pub(super) fn sub_resource(&mut self, resource: ResourceType) -> Compiled {
        self.resource(resource, empty_model(resource), &Origin::Locator)
    }

    fn resource(
        &mut self,
        resource: ResourceType,
        mut model: ResourceModel,
        origin: &Origin,
    ) -> Compiled {
        let mut mistakes = media_types::malformed(&resource.decl.attributes);
        if self.knows_all_providers && resource.is_implemented() {
            mistakes.extend(self.unmet_needs(&resource.decl.attributes));
        }
        for what in mistakes {
            self.mistakes
                .add(resource.model, resource.decl.location, what);
        }
        let methods = resource
            .decl
            .methods
            .iter()
            .filter_map(|method| self.method(resource, method));
        let drafts: Vec<Draft>;
        (model.methods, drafts) = methods.unzip();
        let model = Arc::new(model);
        let routes = drafts
            .into_iter()
            .enumerate()
            .map(|(index, draft)| self.route(&model, index, draft, origin));
        Compiled {
            routes: routes.collect(),
            model,
        }
    }

    fn method(
        &mut self,
        resource: ResourceType,
        decl: &MethodDecl,
    ) -> Option<(MethodModel, Draft)> {
        let (own, shared): (&Attributes, &Attributes) =
            (&decl.attributes, &resource.decl.attributes);
        let (handler, mut bound) = self.bind(resource, decl);
        self.located.extend(bound.located);
        let needs = Needs::of(&bound);

        let annotations = (own.annotate)((shared.annotate)(Annotations::new()));
        let (consumes, produces) = (
            Declared::new(own.consumes, shared.consumes),
            Declared::new(own.produces, shared.produces),
        );
        bound.mistakes.extend(media_types::malformed(own));
        let mut entity_annotations = (decl.annotate_entity)(annotations.clone());
        if consumes.names(&MediaType::APPLICATION_FORM_URLENCODED) {
            entity_annotations = entity_annotations.with(FormDeclared);
        }
        let (mut takes, mut gives) = (Ok(Consumes::default()), Ok(Produces::default()));
        if decl.verb.is_some() {
            let entity = bound.entity.map(|entity| entity.entity_type);
            takes = media_types::consumes(
                self.workers,
                &consumes,
                entity,
                &bound.parameters,
                &entity_annotations,
            );
            gives = media_types::produces(self.workers, &produces, &bound.returns, &annotations);
        }
        let bindings: Vec<TypeModel> = shared
            .bindings
            .iter()
            .chain(own.bindings)
            .map(|binding| binding())
            .collect();
        let access = own.access.or(shared.access);
        if self.knows_all_providers {
            bound.mistakes.extend(
                takes
                    .as_ref()
                    .err()
                    .into_iter()
                    .chain(gives.as_ref().err())
                    .cloned(),
            );
        }
        if self.knows_all_providers && resource.is_implemented() {
            bound.mistakes.extend(self.unmet_needs(own));
        }
        for what in bound.mistakes {
            self.mistakes.add(
                format_args!("{}::{}", resource.model, decl.name),
                decl.location,
                what,
            );
        }

        let (mut takes, gives) = (takes.unwrap_or_default(), gives.unwrap_or_default());
        if bound.demands.reads_raw_body && takes.described.is_empty() {
            takes.described.clone_from(&takes.matched);
        }
        let model = MethodModel {
            name: decl.name,
            docs: clean_docs(decl.docs),
            location: decl.location,
            http_method: decl.verb.and_then(|verb| verb.parse().ok()),
            pattern: PathPattern::parse(decl.template).ok()?,
            consumes: takes.described,
            produces: gives.described,
            parameters: bound.parameters,
            entity: bound.entity,
            returns: bound.returns,
            access,
            bindings,
            annotations,
            host_states: bound.host_states,
            demands: bound.demands,
            timeout: own.timeout.or(shared.timeout),
            is_validated: bound.is_validated,
            unvalidated: bound.unvalidated,
            is_deprecated: decl.is_deprecated,
        };
        let body_limit = own.body_limit.or(shared.body_limit);
        let draft = Draft {
            handler,
            consumes: takes.matched,
            produces: produces.types,
            offers: Offers::new(gives.offered, gives.suits_any_client),
            entity_annotations,
            body_limit,
            needs,
            runs_to_completion: own.runs_to_completion || shared.runs_to_completion,
        };
        Some((model, draft))
    }

    fn bind(&mut self, resource: ResourceType, decl: &MethodDecl) -> (Handler, Findings) {
        let bind = |injector: &mut Injector| {
            let mut binder = Binder::new(injector, Some(self.providers));
            binder.workers = Some(self.workers);
            binder.found.returns.statuses = decl.statuses;
            ((decl.glue)(&mut binder), binder.finish())
        };
        if resource.is_implemented() {
            return bind(self.injector);
        }
        // The API has no implementation and is only described, so the method's dependencies need
        // not exist.
        let (handler, mut found) = bind(&mut self.injector.clone());
        found.mistakes.clear();
        found.creators.clear();
        found.borrows.clear();
        (handler.unimplemented(), found)
    }

    /// Reports the providers that a method or an `impl` relies on but that are not registered: one
    /// for each name binding, and an authenticator for `#[roles_allowed]`.
    fn unmet_needs(
        &self,
        Attributes {
            bindings, access, ..
        }: &Attributes,
    ) -> Vec<String> {
        let is_carried = |binding: &TypeModel| {
            let mut models = self.providers.models.iter();
            self.providers.bound_everywhere.contains(binding)
                || models.any(|model| model.bindings.contains(binding))
        };
        let unbound = bindings
            .iter()
            .map(|binding| binding())
            .filter(|binding| !is_carried(binding))
            .map(|binding| name_bindings::not_carried(&binding));
        let needs_caller =
            matches!(access, Some(Access::Roles(_))) && self.providers.authenticators.is_empty();
        let unauthenticated = "it has `#[roles_allowed]`, but nothing names the caller\n\
                               help: register a `#[provider]` that implements `Authenticator`";
        unbound
            .chain(needs_caller.then(|| unauthenticated.to_owned()))
            .collect()
    }

    fn route(
        &mut self,
        resource: &Arc<ResourceModel>,
        index: usize,
        draft: Draft,
        origin: &Origin,
    ) -> Arc<Route> {
        let method = &resource.methods[index];
        let (dynamic, dynamic_models) = self.dynamic_bindings(resource, method);
        let chains = match method.bindings.is_empty() && dynamic.is_empty() {
            true => Arc::clone(&self.providers.global),
            false => Arc::new(self.providers.all.select(&method.bindings, &[&dynamic])),
        };
        let patterns = || resource.pattern.iter().chain([&method.pattern]);
        let label: String = patterns().map(PathPattern::route).collect();
        let route = Arc::new(Route {
            id: RouteId {
                batch: self.batch,
                index: self.routes.len() as u32,
            },
            resource: Arc::clone(resource),
            index,
            handler: draft.handler,
            origin: origin.clone(),
            variables: patterns()
                .flat_map(PathPattern::variables)
                .map(|variable| variable.name().to_owned())
                .collect(),
            label: intern(&label),
            access: method.access,
            consumes: draft.consumes,
            produces: draft.produces,
            offers: draft.offers,
            chains,
            dynamic,
            dynamic_models,
            entity_annotations: draft.entity_annotations,
            body_limit: draft.body_limit,
            timeout: method.timeout,
            needs: draft.needs,
            runs_to_completion: draft.runs_to_completion,
        });
        self.routes.push(Arc::clone(&route));
        route
    }

    fn dynamic_bindings(
        &mut self,
        resource: &ResourceModel,
        method: &MethodModel,
    ) -> (Chains, Vec<Arc<ProviderModel>>) {
        let mut cx = FeatureContext {
            resource,
            method,
            registered: Vec::new(),
        };
        self.providers
            .features
            .iter()
            .for_each(|feature| feature.provider.configure(&mut cx));
        let (mut chains, mut models) = (Chains::default(), Vec::new());
        for mut registered in cx.registered {
            if !registered
                .contracts
                .iter()
                .all(|contract| contract.is_chained())
            {
                let what = "a dynamic feature can bind only request filters, response filters and interceptors";
                registered.mistakes.push(what.to_owned());
            }
            providers::check(&mut registered, self.mistakes);
            let model = Arc::new(registered.model);
            for contract in registered.contracts {
                chains.add(&model, contract);
            }
            models.push(model);
        }
        (chains, models)
    }
}

/// Compiles a type that a locator chose at run time, where `build()` could not see it.
pub(super) fn compile_late(
    app: &Application,
    resource: ResourceType,
    batch: u32,
) -> Result<Table, BuildError> {
    let (mut injector, mut mistakes) = (app.injector().clone(), Mistakes::default());
    let (providers, workers) = (app.providers(), app.registry());
    let mut compiler = Compiler::new(&mut injector, providers, workers, &mut mistakes, batch);
    let table = Table::new(compiler.sub_resource(resource).routes);
    mistakes.extend(injector.mistakes);
    check::conflicts(&table, &mut mistakes);
    mistakes.or(table)
}

fn empty_model(resource: ResourceType) -> ResourceModel {
    ResourceModel {
        resource_type: resource.model,
        docs: clean_docs(resource.decl.docs),
        location: resource.decl.location,
        pattern: None,
        fields: Vec::new(),
        demands: Demands::default(),
        is_deprecated: resource.decl.is_deprecated,
        methods: Vec::new(),
    }
}
