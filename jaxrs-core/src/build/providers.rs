//! Sorts the registered providers by contract, that is, by the provider traits that they implement.

use std::cmp::Reverse;
use std::sync::Arc;

use jaxrs_syntax::{FULL_QUALITY, MediaType};

use super::error_formats;
use crate::Limits;
use crate::application::{Mistakes, Providers};
use crate::formats::{built_in_readers, built_in_writers};
use crate::model::ProviderModel;
use crate::provider::{Bound, Contract, Format, Mapper, Registered};
use crate::workers::{Ranking, ReadWith, Reader, Workers, WriteWith, Writer};

pub(super) fn sort(
    mut registered: Vec<Registered>,
    limits: Limits,
    commit_buffer: usize,
    mistakes: &mut Mistakes,
) -> (Providers, Workers) {
    let (mut providers, mut readers, mut writers) = (Providers::default(), Vec::new(), Vec::new());
    for (sequence, one) in registered.iter_mut().enumerate() {
        one.model.sequence = sequence;
    }
    registered.sort_by_key(|one| one.model.priority);
    for mut one in registered {
        check(&mut one, mistakes);
        let model = Arc::new(with_default_media_types(one.model, &one.contracts));
        providers.models.push(Arc::clone(&model));
        let is_chained = one.contracts.iter().any(Contract::is_chained);
        let contracts = one.contracts.into_iter();
        for contract in contracts.filter_map(|contract| providers.all.add(&model, contract)) {
            let model = Arc::clone(&model);
            match contract {
                Contract::PreMatchingFilter(provider) => {
                    providers.pre_matching.push(Bound { model, provider })
                }
                Contract::Authenticator(provider) => {
                    providers.authenticators.push(Bound { model, provider })
                }
                Contract::ErrorMapper(provider) => providers.mappers.push(Mapper {
                    bindings: if is_chained {
                        Vec::new()
                    } else {
                        model.bindings.clone()
                    },
                    model,
                    provider,
                }),
                Contract::ErrorFormat(body_type, provider) => {
                    providers.error_formats.push(Format {
                        model,
                        provider,
                        body_type,
                        offers: Vec::new(),
                    })
                }
                Contract::DynamicFeature(provider) => {
                    providers.features.push(Bound { model, provider })
                }
                Contract::ParamConverter(id, converter) => {
                    providers.converters.push((id, converter))
                }
                Contract::Reader(serves, reader) => readers.push(Reader {
                    model,
                    serves,
                    read_with: ReadWith::Provider(reader),
                }),
                Contract::Writer(serves, writer) => writers.push(Writer {
                    offers: model.produces.iter().take(one.offered).cloned().collect(),
                    model,
                    serves,
                    write_with: WriteWith::Provider(writer),
                }),
                _ => {}
            }
        }
    }
    providers.models.sort_by_key(|model| model.sequence);
    providers.global = Arc::new(providers.all.select(&[], &[]));
    readers.extend(built_in_readers());
    writers.extend(built_in_writers());
    let workers = Workers {
        readers: Ranking::new(readers),
        writers: Ranking::new(writers),
        reader_interceptors: providers.global.reader_interceptors.clone(),
        writer_interceptors: providers.global.writer_interceptors.clone(),
        limits,
        commit_buffer,
        #[cfg(feature = "multipart")]
        owner: Default::default(),
    };
    rank_error_providers(&mut providers);
    error_formats::settle(&mut providers.error_formats, &workers, mistakes);
    (providers, workers)
}

/// Orders mappers and error formats by priority. At equal priority, one with more name bindings
/// comes first.
fn rank_error_providers(providers: &mut Providers) {
    let (mappers, formats) = (&mut providers.mappers, &mut providers.error_formats);
    mappers.sort_by_key(|one| (one.model.priority, Reverse(one.bindings.len())));
    formats.sort_by_key(|one| (one.model.priority, Reverse(one.model.bindings.len())));
    providers.binds_errors = mappers.iter().any(|one| !one.bindings.is_empty())
        || formats.iter().any(|one| !one.model.bindings.is_empty());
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
             help: only request filters, response filters, interceptors, mappers and error formats can be bound"
                .to_owned(),
        );
    }
    for mistake in own.drain(..) {
        mistakes.add(model.name(), model.location, mistake);
    }
}
