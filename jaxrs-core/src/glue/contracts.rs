//! Finds out which provider traits (contracts) a `#[provider]` type implements.

use std::marker::PhantomData;

use super::Probe;
use crate::provider::*;
use crate::security::Authenticator;

/// A registration in progress. `Found` is `Yes` once any contract has been found, and `No` before.
pub struct Contracts<P, Found>(Registration<P>, PhantomData<Found>);

pub struct Yes;
pub struct No;

#[diagnostic::on_unimplemented(
    message = "the provider `{P}` implements none of the provider traits",
    label = "jaxrs would never call this provider",
    note = "implement at least one of `RequestFilter`, `PreMatchingFilter`, `ResponseFilter`, \
            `MethodInterceptor`, `MessageBodyReader`, `MessageBodyWriter`, `ReaderInterceptor`, \
            `WriterInterceptor`, `ErrorMapper`, `ErrorFormat`, `ParamConverter`, `Authenticator` or \
            `DynamicFeature` for it"
)]
pub trait HasContract<P> {}

#[diagnostic::do_not_recommend]
impl<P> HasContract<P> for Yes {}

impl<P> Contracts<P, No> {
    pub fn new(registration: Registration<P>) -> Self {
        Self(registration, PhantomData)
    }
}

impl<P, Found> Contracts<P, Found> {
    pub fn finish(self) -> Registration<P>
    where
        Found: HasContract<P>,
    {
        self.0
    }
}

macro_rules! probes {
    ($($method:ident: $contract:ident),*) => {
        $(
            impl<P: $contract> Probe<P> {
                pub fn $method<Found>(&self, so_far: Contracts<P, Found>) -> Contracts<P, Yes> {
                    Contracts(so_far.0.$method(), PhantomData)
                }
            }

            impl<P> Probe<P, 1> {
                pub fn $method<Found>(&self, so_far: Contracts<P, Found>) -> Contracts<P, Found> {
                    so_far
                }
            }
        )*
    };
}

probes!(
    pre_matching_filter: PreMatchingFilter,
    authenticator: Authenticator,
    request_filter: RequestFilter,
    response_filter: ResponseFilter,
    method_interceptor: MethodInterceptor,
    reader_interceptor: ReaderInterceptor,
    writer_interceptor: WriterInterceptor,
    reader: MessageBodyReader,
    writer: MessageBodyWriter,
    error_mapper: ErrorMapper,
    dynamic_feature: DynamicFeature,
    param_converter: ParamConverter
);

// The body's schema must be taken here, where the body's type is concrete.
#[cfg(feature = "openapi")]
impl<P: ErrorFormat<Body: schemars::JsonSchema>> Probe<P> {
    pub fn error_format<Found>(&self, so_far: Contracts<P, Found>) -> Contracts<P, Yes> {
        let mut registration = so_far.0.error_format();
        if let Some(Contract::ErrorFormat(body, _)) = registration.registered.contracts.last_mut() {
            *body = super::probe::<P::Body>().describe();
        }
        Contracts(registration, PhantomData)
    }
}

impl<P: ErrorFormat> Probe<P, 1> {
    pub fn error_format<Found>(&self, so_far: Contracts<P, Found>) -> Contracts<P, Yes> {
        Contracts(so_far.0.error_format(), PhantomData)
    }
}

impl<P> Probe<P, 2> {
    pub fn error_format<Found>(&self, so_far: Contracts<P, Found>) -> Contracts<P, Found> {
        so_far
    }
}

/// Probes a provider for every contract. It is a macro because probing needs the concrete type.
#[doc(hidden)]
#[macro_export]
macro_rules! __contracts {
    ($provider:ty, $registration:expr) => {{
        let probe = $crate::glue::probe::<$provider>();
        let found = $crate::glue::Contracts::new($registration);
        let found = probe.pre_matching_filter(probe.authenticator(found));
        let found = probe.response_filter(probe.request_filter(found));
        let found = probe.method_interceptor(found);
        let found = probe.writer_interceptor(probe.reader_interceptor(found));
        let found = probe.writer(probe.reader(found));
        let found = probe.error_format(probe.error_mapper(found));
        probe.param_converter(probe.dynamic_feature(found))
    }};
}
