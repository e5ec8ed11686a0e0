//! The items in the lists that `UriInfo` and `ExtendedUriInfo` return.

use jaxrs_syntax::UriTemplate;

use crate::model::ResourceModel;
use crate::resource::Instance;

/// A resource instance that routing passed through.
#[derive(Clone, Copy, Debug)]
pub struct MatchedResource<'a> {
    pub(super) model: &'a ResourceModel,
    pub(super) instance: &'a Instance,
}

impl<'a> MatchedResource<'a> {
    /// The resource's model.
    pub fn model(&self) -> &'a ResourceModel {
        self.model
    }

    /// The instance, if it is a `T`.
    pub fn downcast_ref<T: 'static>(&self) -> Option<&'a T> {
        self.instance.downcast_ref()
    }
}

/// The part of the path that one template matched. All strings are still percent-encoded, and have
/// no matrix parameters.
#[derive(Clone, Debug)]
pub struct MatchResult<'a> {
    pub(super) template: &'a UriTemplate,
    pub(super) matched: &'a str,
    pub(super) variables: Vec<(&'a str, &'a str)>,
    pub(super) remainder: &'a str,
}

impl<'a> MatchResult<'a> {
    /// The template.
    pub fn template(&self) -> &'a UriTemplate {
        self.template
    }

    /// The part of the path that the template matched.
    pub fn matched(&self) -> &'a str {
        self.matched
    }

    /// The name and value of each template variable, in order.
    #[doc(alias = "group")]
    pub fn variables(&self) -> &[(&'a str, &'a str)] {
        &self.variables
    }

    /// The rest of the path, left for the templates below. JAX-RS calls it the final matching
    /// group.
    pub fn remainder(&self) -> &'a str {
        self.remainder
    }
}

/// One level of a matched route: a root resource, a template inside a resource, or the sub-resource
/// that a locator returned.
#[derive(Clone, Debug)]
pub struct RuntimeResource<'a> {
    pub(super) resource: &'a ResourceModel,
    pub(super) template: Option<&'a UriTemplate>,
    pub(super) path: String,
}

impl<'a> RuntimeResource<'a> {
    /// The resource that this level belongs to.
    pub fn resource(&self) -> &'a ResourceModel {
        self.resource
    }

    /// This level's own template. `None` for a sub-resource that a locator returned.
    pub fn template(&self) -> Option<&'a UriTemplate> {
        self.template
    }

    /// The joined templates from the root to this level, without regexes, such as `/foo/bar`.
    pub fn path(&self) -> &str {
        &self.path
    }
}
