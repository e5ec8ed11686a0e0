//! Sorts the registered providers by contract.

use std::any::{Any, TypeId};
use std::sync::Arc;

use jaxrs_syntax::MediaType;

use super::error::Mistakes;
use crate::Limits;
use crate::formats::{built_in_readers, built_in_writers};
use crate::media::FULL_QUALITY;
use crate::model::ProviderModel;
use crate::provider::{
    Bound, Chains, Contract, Converter, DynErrorMapper, DynPreMatchingFilter, DynamicFeature,
    Registered,
};
use crate::security::DynAuthenticator;
use crate::workers::{Reader, Workers, WriteWith, Writer};

#[derive(Default)]
pub(crate) struct Providers {
    pub(crate) pre_matching: Vec<Bound<dyn DynPreMatchingFilter>>,
    pub(crate) authenticators: Vec<Bound<dyn DynAuthenticator>>,
    pub(crate) runs_before_matching: bool,
    pub(crate) mappers: Vec<Bound<dyn DynErrorMapper>>,
    pub(crate) features: Vec<Bound<dyn DynamicFeature>>,
    converters: Vec<(TypeId, Box<dyn Any + Send + Sync>)>,
    /// Every filter and interceptor, whatever its bindings.
    pub(crate) all: Chains,
    /// Those without bindings.
    pub(crate) global: Arc<Chains>,
    pub(super) models: Vec<Arc<ProviderModel>>,
}

impl Providers {
    pub(super) fn sort(
        mut registered: Vec<Registered>,
        limits: Limits,
        commit_buffer: usize,
        mistakes: &mut Mistakes,
    ) -> (Self, Workers) {
        let (mut this, mut readers, mut writers) = (Self::default(), Vec::new(), Vec::new());
        for (sequence, one) in registered.iter_mut().enumerate() {
            one.model.sequence = sequence;
        }
        registered.sort_by_key(|one| one.model.priority);
        for mut one in registered {
            check(&mut one, mistakes);
            let model = Arc::new(with_default_media_types(one.model, &one.contracts));
            this.models.push(Arc::clone(&model));
            for contract in one
                .contracts
                .into_iter()
                .filter_map(|contract| this.all.add(&model, contract))
            {
                let model = Arc::clone(&model);
                match contract {
                    Contract::PreMatchingFilter(provider) => {
                        this.pre_matching.push(Bound { model, provider })
                    }
                    Contract::Authenticator(provider) => {
                        this.authenticators.push(Bound { model, provider })
                    }
                    Contract::ErrorMapper(provider) => this.mappers.push(Bound { model, provider }),
                    Contract::DynamicFeature(provider) => {
                        this.features.push(Bound { model, provider })
                    }
                    Contract::ParamConverter(id, converter) => {
                        this.converters.push((id, converter))
                    }
                    Contract::Reader(serves, reader) => readers.push(Reader {
                        model,
                        serves,
                        reader,
                    }),
                    Contract::Writer(serves, writer) => {
                        let offers = model.produces.iter().take(one.offered).cloned().collect();
                        writers.push(Writer {
                            model,
                            serves,
                            offers,
                            write_with: WriteWith::Provider(writer),
                        });
                    }
                    _ => {}
                }
            }
        }
        this.models.sort_by_key(|model| model.sequence);
        this.runs_before_matching =
            !this.pre_matching.is_empty() || !this.authenticators.is_empty();
        this.global = Arc::new(this.all.select(&[], &[]));
        readers.extend(built_in_readers());
        writers.extend(built_in_writers());
        let Chains {
            reader_interceptors,
            writer_interceptors,
            ..
        } = Chains::clone(&this.global);
        (
            this,
            Workers {
                readers,
                writers,
                reader_interceptors,
                writer_interceptors,
                limits,
                commit_buffer,
            },
        )
    }

    pub(crate) fn converter<T: 'static>(&self) -> Option<Converter<T>> {
        let (_, converter) = self
            .converters
            .iter()
            .find(|(id, _)| *id == TypeId::of::<T>())?;
        converter.downcast_ref().cloned()
    }
}

fn with_default_media_types(mut model: ProviderModel, contracts: &[Contract]) -> ProviderModel {
    for contract in contracts {
        let declared = match contract {
            Contract::Reader(..) => &mut model.consumes,
            Contract::Writer(..) => &mut model.produces,
            _ => continue,
        };
        if declared.is_empty() {
            declared.push((MediaType::WILDCARD, FULL_QUALITY));
        }
    }
    model
}

pub(super) fn check(registered: &mut Registered, mistakes: &mut Mistakes) {
    let Registered {
        model,
        contracts,
        mistakes: own,
        ..
    } = registered;
    if contracts.is_empty() {
        own.push(
            "it serves under no contract\n\
             help: register it as `Registration::new(value).request_filter()` or the like"
                .to_owned(),
        );
    } else if !model.bindings.is_empty() && !contracts.iter().any(Contract::takes_bindings) {
        own.push(
            "it has a name binding, but would apply everywhere\n\
             help: only request filters, response filters and interceptors can be bound"
                .to_owned(),
        );
    }
    for mistake in own.drain(..) {
        mistakes.add(model.name(), model.location, mistake);
    }
}
