use jaxrs_syntax::{PathPattern, UriTemplate};

use super::{Demands, MethodModel, ParamModel, SourceLocation, TypeModel};

/// A resource type: a root, or what a locator returns.
#[derive(Debug)]
pub struct ResourceModel {
    pub(crate) resource_type: TypeModel,
    pub(crate) docs: String,
    pub(crate) location: SourceLocation,
    pub(crate) pattern: Option<PathPattern>,
    pub(crate) fields: Vec<ParamModel>,
    /// What the root's fields need.
    pub(crate) demands: Demands,
    pub(crate) is_deprecated: bool,
    pub(crate) methods: Vec<MethodModel>,
}

impl ResourceModel {
    /// The type.
    #[doc(alias = "getResourceClass")]
    pub fn resource_type(&self) -> TypeModel {
        self.resource_type
    }

    /// The doc comments of the root's struct and of the `impl`.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    /// Where the `impl` is in the source code.
    pub fn location(&self) -> SourceLocation {
        self.location
    }

    /// The path template of a root resource, or `None` for a sub-resource.
    pub fn template(&self) -> Option<&UriTemplate> {
        self.pattern.as_ref().map(PathPattern::template)
    }

    /// The parameters that a root holds in its fields.
    pub fn fields(&self) -> &[ParamModel] {
        &self.fields
    }

    /// Whether the `impl` or a root's struct is marked `#[deprecated]`.
    #[doc(hidden)]
    pub fn is_deprecated(&self) -> bool {
        self.is_deprecated
    }

    /// The methods and locators, in the order in which they were written.
    pub fn methods(&self) -> &[MethodModel] {
        &self.methods
    }
}

/// Doc comments without the space that follows each `///`.
pub(crate) fn clean_docs(lines: &str) -> String {
    let lines: Vec<&str> = lines
        .lines()
        .map(|line| line.strip_prefix(' ').unwrap_or(line))
        .collect();
    lines.join("\n").trim().to_owned()
}
