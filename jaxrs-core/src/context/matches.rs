//! The entries of the routing context's lists.

use jaxrs_syntax::UriTemplate;

use crate::model::ResourceModel;
use crate::resource::Instance;

/// A resource instance that matching went through.
#[derive(Clone, Copy, Debug)]
pub struct MatchedResource<'a> {
    pub(super) model: &'a ResourceModel,
    pub(super) instance: &'a Instance,
}

impl<'a> MatchedResource<'a> {
    /// Its model.
    pub fn model(&self) -> &'a ResourceModel {
        self.model
    }

    /// The instance, if it is a `T`.
    pub fn downcast_ref<T: 'static>(&self) -> Option<&'a T> {
        self.instance.downcast_ref()
    }
}

/// What one template matched. Its texts are encoded, and have no matrix parameters.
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

    /// The part of the path that it matched.
    pub fn matched(&self) -> &'a str {
        self.matched
    }

    /// The name and value of each of its variables, in order.
    #[doc(alias = "group")]
    pub fn variables(&self) -> &[(&'a str, &'a str)] {
        &self.variables
    }

    /// The final matching group: what it left for the templates below.
    pub fn remainder(&self) -> &'a str {
        self.remainder
    }
}

/// A root, a path below a resource, or the sub-resource that a locator returned.
#[derive(Clone, Debug)]
pub struct RuntimeResource<'a> {
    pub(super) resource: &'a ResourceModel,
    pub(super) template: Option<&'a UriTemplate>,
    pub(super) path: String,
}

impl<'a> RuntimeResource<'a> {
    /// The resource that it belongs to.
    pub fn resource(&self) -> &'a ResourceModel {
        self.resource
    }

    /// Its own template; a locator's sub-resource has none.
    pub fn template(&self) -> Option<&'a UriTemplate> {
        self.template
    }

    /// The templates from the root down to it, without regexes: `/foo/bar`.
    pub fn path(&self) -> &str {
        &self.path
    }
}
