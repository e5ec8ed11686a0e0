use std::any::{Any, TypeId};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use jaxrs_syntax::parse_produces;

use super::{
    Converter, DynErrorFormat, DynErrorMapper, DynMethodInterceptor, DynPreMatchingFilter,
    DynRequestFilter, DynResponseFilter, DynamicFeature, ErrorFormat, ErrorMapper,
    MethodInterceptor, ParamConverter, PreMatchingFilter, RequestFilter, ResponseFilter,
};
use crate::EntityType;
use crate::application::{Binder, Factory};
use crate::model::{ProviderModel, SourceLocation, TypeModel};
use crate::security::{Authenticator, DynAuthenticator};
use crate::util::opaque_debug;
use crate::workers::{
    DynReader, DynReaderInterceptor, DynWriter, DynWriterInterceptor, MessageBodyReader,
    MessageBodyWriter, ReaderInterceptor, WriterInterceptor,
};

/// A type that [`ApplicationBuilder::provider`](crate::ApplicationBuilder::provider) can build and
/// register. Implement it with `#[provider]`, never by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a provider",
    label = "not marked `#[provider]`",
    note = "put `#[provider]` on the struct, or pass a `Registration` to `provider_instance`"
)]
pub trait Provider: Sized + Send + Sync + 'static {
    #[doc(hidden)]
    const LOCATION: SourceLocation;

    #[doc(hidden)]
    fn factory(binder: &mut Binder<'_>) -> Factory<Self>;

    #[doc(hidden)]
    fn describe(registration: Registration<Self>) -> Registration<Self>;
}

/// A provider instance, together with the list of provider traits (contracts) to register it for.
///
/// `#[provider]` makes the registration for you. Make one yourself for a generic type, because the
/// macro cannot detect a generic type's traits, or to change the priority or name bindings of a
/// provider from another crate:
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::provider::Registration;
///
/// struct Stamp<T>(T);
///
/// impl<T: ToString + Send + Sync + 'static> ResponseFilter for Stamp<T> {
///     async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
///         response.headers_mut().insert("x-stamp", self.0.to_string().parse()?);
///         Ok(())
///     }
/// }
///
/// let stamp = Registration::new(Stamp(7)).priority(100).response_filter();
/// let app = Application::builder().provider_instance(stamp).build()?;
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
#[must_use]
pub struct Registration<P> {
    pub(crate) provider: Arc<P>,
    pub(crate) registered: Registered,
}

pub(crate) struct Registered {
    pub(crate) model: ProviderModel,
    pub(crate) contracts: Vec<Contract>,
    /// How many of the first `produces` entries are offered to methods that have no `#[produces]`.
    pub(crate) offered: usize,
    pub(crate) mistakes: Vec<String>,
}

pub(crate) enum Contract {
    PreMatchingFilter(Arc<dyn DynPreMatchingFilter>),
    Authenticator(Arc<dyn DynAuthenticator>),
    RequestFilter(Arc<dyn DynRequestFilter>),
    ResponseFilter(Arc<dyn DynResponseFilter>),
    MethodInterceptor(Arc<dyn DynMethodInterceptor>),
    ReaderInterceptor(Arc<dyn DynReaderInterceptor>),
    WriterInterceptor(Arc<dyn DynWriterInterceptor>),
    Reader(EntityType, Arc<dyn DynReader>),
    Writer(EntityType, Arc<dyn DynWriter>),
    ErrorMapper(Arc<dyn DynErrorMapper>),
    /// Holds the type of the format's body too.
    ErrorFormat(TypeModel, Arc<dyn DynErrorFormat>),
    /// Holds a `Converter<T>` for the `T` with this id.
    ParamConverter(TypeId, Box<dyn Any + Send + Sync>),
    DynamicFeature(Arc<dyn DynamicFeature>),
}

impl Contract {
    pub(crate) fn takes_bindings(&self) -> bool {
        self.is_chained() || matches!(self, Self::ErrorMapper(_) | Self::ErrorFormat(..))
    }

    /// Whether it belongs in a route's [`Chains`](super::Chains).
    pub(crate) fn is_chained(&self) -> bool {
        matches!(
            self,
            Self::RequestFilter(_)
                | Self::ResponseFilter(_)
                | Self::MethodInterceptor(_)
                | Self::ReaderInterceptor(_)
                | Self::WriterInterceptor(_)
        )
    }
}

macro_rules! contracts {
    ($($method:ident: $contract:ident => $make:expr,)*) => {$(
        #[doc = concat!("Registers the provider for the trait [`", stringify!($contract), "`].")]
        pub fn $method(mut self) -> Self
        where
            P: $contract,
        {
            let make: fn(Arc<P>) -> Contract = $make;
            self.registered.model.contracts.push(stringify!($contract));
            self.registered.contracts.push(make(Arc::clone(&self.provider)));
            self
        }
    )*};
}

impl<P: Send + Sync + 'static> Registration<P> {
    /// Starts a registration with no contract, the default priority and no name binding.
    #[track_caller]
    pub fn new(provider: P) -> Self {
        Self::shared(Arc::new(provider), SourceLocation::caller())
    }

    pub(crate) fn shared(provider: Arc<P>, location: SourceLocation) -> Self {
        let model = ProviderModel {
            id: Some(TypeId::of::<P>()),
            ..ProviderModel::new(std::any::type_name::<P>(), location)
        };
        let registered = Registered {
            model,
            contracts: Vec::new(),
            offered: usize::MAX,
            mistakes: Vec::new(),
        };
        Self {
            provider,
            registered,
        }
    }

    /// Adds a value to the provider's [annotations](ProviderModel::annotations), as
    /// `#[annotate(..)]` does. For example, an OpenAPI `Operation` annotation describes what the
    /// provider adds to each route that it applies to.
    pub fn annotate<T: Send + Sync + 'static>(mut self, annotation: T) -> Self {
        let model = &mut self.registered.model;
        let annotations = model.annotations().clone().with(annotation);
        model.annotations = Arc::new(AssertUnwindSafe(annotations));
        self
    }

    /// Sets the [priority](super::priority).
    pub fn priority(mut self, priority: i32) -> Self {
        self.registered.model.priority = priority;
        self
    }

    /// Limits a filter, interceptor, mapper or error format to methods that have the name binding
    /// `B`. If you add several bindings, a method must have all of them.
    pub fn name_binding<B: 'static>(mut self) -> Self {
        self.registered.model.bindings.push(TypeModel::of::<B>());
        self
    }

    /// Adds a media type that a reader accepts. A reader that declares none accepts every media
    /// type.
    pub fn consumes(mut self, media_type: impl AsRef<str>) -> Self {
        let media_type = media_type.as_ref();
        match parse_produces(media_type) {
            Ok(parsed) => self.registered.model.consumes.push(parsed),
            Err(error) => self
                .registered
                .mistakes
                .push(format!("`{media_type}`: {error}")),
        }
        self
    }

    /// Adds a media type that a writer or an error format can write. It may have a `qs` parameter.
    /// A writer that declares none can write every media type.
    pub fn produces(mut self, media_type: impl AsRef<str>) -> Self {
        let media_type = media_type.as_ref();
        match parse_produces(media_type) {
            Ok(parsed) => self.registered.model.produces.push(parsed),
            Err(error) => self
                .registered
                .mistakes
                .push(format!("`{media_type}`: {error}")),
        }
        self
    }

    #[cfg(feature = "xml")]
    pub(crate) fn offering(mut self, count: usize) -> Self {
        self.registered.offered = count;
        self
    }

    contracts! {
        pre_matching_filter: PreMatchingFilter => |p| Contract::PreMatchingFilter(p),
        authenticator: Authenticator => |p| Contract::Authenticator(p),
        request_filter: RequestFilter => |p| Contract::RequestFilter(p),
        response_filter: ResponseFilter => |p| Contract::ResponseFilter(p),
        method_interceptor: MethodInterceptor => |p| Contract::MethodInterceptor(p),
        reader_interceptor: ReaderInterceptor => |p| Contract::ReaderInterceptor(p),
        writer_interceptor: WriterInterceptor => |p| Contract::WriterInterceptor(p),
        reader: MessageBodyReader => |p| Contract::Reader(EntityType::custom::<P::Entity>(), p),
        writer: MessageBodyWriter => |p| Contract::Writer(EntityType::custom::<P::Entity>(), p),
        error_mapper: ErrorMapper => |p| Contract::ErrorMapper(p),
        error_format: ErrorFormat => |p| Contract::ErrorFormat(TypeModel::of::<P::Body>(), p),
        dynamic_feature: DynamicFeature => |p| Contract::DynamicFeature(p),
        param_converter: ParamConverter => |p| {
            Contract::ParamConverter(TypeId::of::<P::Value>(), Box::new(p as Converter<P::Value>))
        },
    }
}

/// Registers an instance of a `#[provider]` type, with the settings from the type's attributes.
impl<P: Provider> From<P> for Registration<P> {
    fn from(provider: P) -> Self {
        P::describe(Self::shared(Arc::new(provider), P::LOCATION))
    }
}

opaque_debug!(Registration<P>);

/// Implements `Provider` for this crate's own providers, as `#[provider]` would.
#[cfg(any(feature = "cbor", feature = "gzip", feature = "xml"))]
macro_rules! ready_made {
    ($name:ident, $describe:expr) => {
        impl $crate::provider::Provider for $name {
            const LOCATION: $crate::model::SourceLocation =
                $crate::model::SourceLocation::new(file!(), line!());

            fn factory(
                _: &mut $crate::application::Binder<'_>,
            ) -> $crate::application::Factory<Self> {
                $crate::application::Factory::new(|_| Ok(Self::default()))
            }

            fn describe(mut registration: Registration<Self>) -> Registration<Self> {
                registration.registered.model.comes_with_jaxrs = true;
                ($describe)(registration)
            }
        }
    };
}
#[cfg(any(feature = "cbor", feature = "gzip", feature = "xml"))]
pub(crate) use ready_made;
