use std::cmp::Reverse;
use std::sync::Arc;

use super::{Contract, DynMethodInterceptor, DynRequestFilter, DynResponseFilter};
use crate::model::{ProviderModel, TypeModel};
use crate::workers::{DynReaderInterceptor, DynWriterInterceptor};

/// A provider, seen through one of the provider traits (contracts) that it implements.
pub(crate) struct Bound<C: ?Sized> {
    pub(crate) model: Arc<ProviderModel>,
    pub(crate) provider: Arc<C>,
}

impl<C: ?Sized> Bound<C> {
    pub(crate) fn models(chain: &[Self]) -> Vec<&ProviderModel> {
        chain.iter().map(|bound| &*bound.model).collect()
    }

    /// The sort key among providers of one contract: priority, then order of registration.
    pub(crate) fn order(&self) -> (i32, usize) {
        (self.model.priority, self.model.sequence)
    }
}

impl<C: ?Sized> Clone for Bound<C> {
    fn clone(&self) -> Self {
        Self {
            model: Arc::clone(&self.model),
            provider: Arc::clone(&self.provider),
        }
    }
}

/// Filters and interceptors, which name bindings can attach to a route. Each list is in running
/// order.
#[derive(Clone, Default)]
pub(crate) struct Chains {
    pub(crate) request_filters: Vec<Bound<dyn DynRequestFilter>>,
    pub(crate) response_filters: Vec<Bound<dyn DynResponseFilter>>,
    pub(crate) method_interceptors: Vec<Bound<dyn DynMethodInterceptor>>,
    pub(crate) reader_interceptors: Vec<Bound<dyn DynReaderInterceptor>>,
    pub(crate) writer_interceptors: Vec<Bound<dyn DynWriterInterceptor>>,
}

impl Chains {
    /// Adds `contract` if it is a filter or an interceptor. Any other contract is returned.
    pub(crate) fn add(
        &mut self,
        model: &Arc<ProviderModel>,
        contract: Contract,
    ) -> Option<Contract> {
        let model = Arc::clone(model);
        match contract {
            Contract::RequestFilter(provider) => {
                self.request_filters.push(Bound { model, provider })
            }
            Contract::ResponseFilter(provider) => {
                self.response_filters.push(Bound { model, provider })
            }
            Contract::MethodInterceptor(provider) => {
                self.method_interceptors.push(Bound { model, provider })
            }
            Contract::ReaderInterceptor(provider) => {
                self.reader_interceptors.push(Bound { model, provider })
            }
            Contract::WriterInterceptor(provider) => {
                self.writer_interceptors.push(Bound { model, provider })
            }
            other => return Some(other),
        }
        None
    }

    /// Selects the providers whose name bindings are all in `bindings`, and adds every provider in
    /// `extra`.
    pub(crate) fn select(&self, bindings: &[TypeModel], extra: &[&Self]) -> Self {
        let mut selected = Self {
            request_filters: self.pick(bindings, extra, |chains| &chains.request_filters),
            response_filters: self.pick(bindings, extra, |chains| &chains.response_filters),
            method_interceptors: self.pick(bindings, extra, |chains| &chains.method_interceptors),
            reader_interceptors: self.pick(bindings, extra, |chains| &chains.reader_interceptors),
            writer_interceptors: self.pick(bindings, extra, |chains| &chains.writer_interceptors),
        };
        selected
            .response_filters
            .sort_by_key(|bound| Reverse(bound.order()));
        selected
    }

    fn pick<C: ?Sized>(
        &self,
        bindings: &[TypeModel],
        extra: &[&Self],
        list: impl Fn(&Self) -> &Vec<Bound<C>>,
    ) -> Vec<Bound<C>> {
        let applies = |bound: &&Bound<C>| {
            bound
                .model
                .bindings
                .iter()
                .all(|needed| bindings.contains(needed))
        };
        let extra = extra.iter().flat_map(|chains| list(chains));
        let mut picked: Vec<Bound<C>> = Vec::new();
        for bound in list(self).iter().filter(applies).chain(extra) {
            // A recursive locator contributes its providers at each level, so skip duplicates.
            if !picked
                .iter()
                .any(|known| Arc::ptr_eq(&known.model, &bound.model))
            {
                picked.push(bound.clone());
            }
        }
        picked.sort_by_key(Bound::order);
        picked
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.request_filters.is_empty()
            && self.response_filters.is_empty()
            && self.method_interceptors.is_empty()
            && self.reader_interceptors.is_empty()
            && self.writer_interceptors.is_empty()
    }
}
