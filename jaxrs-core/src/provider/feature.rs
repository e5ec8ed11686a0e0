use super::{Registered, Registration};
use crate::model::{MethodModel, ResourceModel};
use crate::util::opaque_debug;

/// Attaches filters and interceptors to methods at start-up, based on each method's model.
///
/// Use a dynamic feature when a name binding is not enough, for example when the filter needs a
/// value from an annotation:
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::provider::{DynamicFeature, FeatureContext, Registration};
///
/// /// Written on a method as `#[annotate(MaxAge(60))]`.
/// #[derive(Clone, Copy)]
/// struct MaxAge(u32);
///
/// impl ResponseFilter for MaxAge {
///     async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
///         response.headers_mut().insert("cache-control", format!("max-age={}", self.0).parse()?);
///         Ok(())
///     }
/// }
///
/// #[provider]
/// struct Caching;
///
/// impl DynamicFeature for Caching {
///     fn configure(&self, cx: &mut FeatureContext<'_>) {
///         if let Some(&age) = cx.method().annotations().get::<MaxAge>() {
///             cx.register(Registration::new(age).response_filter());
///         }
///     }
/// }
/// ```
pub trait DynamicFeature: Send + Sync + 'static {
    /// Called once for each resource method and each locator. A provider that is registered on a
    /// locator applies to every method reached through that locator.
    fn configure(&self, cx: &mut FeatureContext<'_>);
}

/// The method that a [`DynamicFeature`] is configuring.
pub struct FeatureContext<'a> {
    pub(crate) resource: &'a ResourceModel,
    pub(crate) method: &'a MethodModel,
    pub(crate) registered: Vec<Registered>,
}

impl<'a> FeatureContext<'a> {
    /// The resource that has the method.
    pub fn resource(&self) -> &'a ResourceModel {
        self.resource
    }

    /// The method.
    pub fn method(&self) -> &'a MethodModel {
        self.method
    }

    /// Attaches a request filter, response filter or interceptor to the method. The provider's own
    /// name bindings are ignored. Registering any other kind of provider makes `build()` fail.
    pub fn register<P>(&mut self, provider: impl Into<Registration<P>>) {
        self.registered.push(provider.into().registered);
    }
}

opaque_debug!(FeatureContext<'a>);
