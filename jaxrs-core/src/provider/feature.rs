use super::{Registered, Registration};
use crate::model::{MethodModel, ResourceModel};
use crate::util::opaque_debug;

/// Binds filters and interceptors to methods by looking at the model.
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
    /// Is called once for each resource method and locator. What it registers on a locator
    /// covers every method reached through it.
    fn configure(&self, cx: &mut FeatureContext<'_>);
}

/// One method, as a [`DynamicFeature`] sees it.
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

    /// Binds a request filter, response filter or interceptor to the method, whatever name
    /// bindings it carries. Any other contract is an error in `build()`.
    pub fn register<P>(&mut self, provider: impl Into<Registration<P>>) {
        self.registered.push(provider.into().registered);
    }
}

opaque_debug!(FeatureContext<'a>);
