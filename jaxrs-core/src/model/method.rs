use std::time::Duration;

use http::Method;
use jaxrs_syntax::{MediaType, PathPattern, UriTemplate};

use super::{Annotations, Demands, ParamModel, SourceLocation, TypeModel};
use crate::EntityType;
use crate::entity::Kind;
use crate::error::DerivedStatus;

/// A resource method or a locator.
#[doc(alias = "ResourceMethod")]
#[derive(Debug)]
pub struct MethodModel {
    pub(crate) name: &'static str,
    pub(crate) docs: String,
    pub(crate) location: SourceLocation,
    pub(crate) http_method: Option<Method>,
    pub(crate) pattern: PathPattern,
    pub(crate) consumes: Vec<MediaType>,
    pub(crate) produces: Vec<MediaType>,
    pub(crate) parameters: Vec<ParamModel>,
    pub(crate) entity: Option<EntityModel>,
    pub(crate) returns: ReturnModel,
    pub(crate) access: Option<Access>,
    pub(crate) bindings: Vec<TypeModel>,
    pub(crate) annotations: Annotations,
    pub(crate) host_states: Vec<TypeModel>,
    pub(crate) demands: Demands,
    pub(crate) timeout: Option<Duration>,
    pub(crate) is_validated: bool,
    pub(crate) unvalidated: Vec<&'static str>,
    pub(crate) is_deprecated: bool,
}

impl MethodModel {
    /// The function's name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its doc comment.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    /// Where the method is in the source code.
    pub fn location(&self) -> SourceLocation {
        self.location
    }

    /// The HTTP method, or `None` for a locator.
    pub fn http_method(&self) -> Option<&Method> {
        self.http_method.as_ref()
    }

    /// The method's own path template, or `None` if the method answers at its resource's path.
    pub fn template(&self) -> Option<&UriTemplate> {
        (!self.pattern.is_empty()).then(|| self.pattern.template())
    }

    /// The media types that the method accepts: its `#[consumes]`, or else those of its entity's
    /// readers.
    pub fn consumes(&self) -> &[MediaType] {
        &self.consumes
    }

    /// The media types that the method offers: its `#[produces]`, or else those of its entity's
    /// writers.
    pub fn produces(&self) -> &[MediaType] {
        &self.produces
    }

    /// The method's parameters, including those of its beans and request-scoped values.
    pub fn parameters(&self) -> &[ParamModel] {
        &self.parameters
    }

    /// Its entity argument.
    pub fn entity(&self) -> Option<&EntityModel> {
        self.entity.as_ref()
    }

    /// What it returns.
    pub fn returns(&self) -> &ReturnModel {
        &self.returns
    }

    /// Its own access rule, or else its `impl`'s.
    pub fn access(&self) -> Option<Access> {
        self.access
    }

    /// Its own name bindings and its `impl`'s.
    pub fn name_bindings(&self) -> &[TypeModel] {
        &self.bindings
    }

    /// Its own annotations and its `impl`'s.
    pub fn annotations(&self) -> &Annotations {
        &self.annotations
    }

    /// Whether an argument is marked `#[valid]`.
    pub fn is_validated(&self) -> bool {
        self.is_validated
    }

    /// Whether it is marked `#[deprecated]`.
    pub fn is_deprecated(&self) -> bool {
        self.is_deprecated
    }
}

/// Who may call a method or pass a locator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// `#[permit_all]`.
    PermitAll,
    /// `#[deny_all]`.
    DenyAll,
    /// `#[roles_allowed(..)]`: a caller who has at least one of these roles.
    Roles(&'static [&'static str]),
}

impl Access {
    /// The effective rule of a method or locator, which may have no `own` rule.
    ///
    /// With `deny_by_default`, `#[roles_allowed]` on a locator above counts as a rule for
    /// everything below it. `#[permit_all]` on a locator only lets that locator run.
    #[inline]
    pub(crate) fn in_effect(
        own: Option<Self>,
        mut above: impl Iterator<Item = Option<Self>>,
        denies_by_default: bool,
    ) -> Self {
        own.unwrap_or_else(|| {
            match !denies_by_default || above.any(|rule| matches!(rule, Some(Self::Roles(_)))) {
                true => Self::PermitAll,
                false => Self::DenyAll,
            }
        })
    }
}

/// An entity that a method takes or returns.
#[derive(Clone, Copy, Debug)]
pub struct EntityModel {
    pub(crate) entity_type: EntityType,
    pub(crate) value_type: TypeModel,
    pub(crate) is_optional: bool,
}

/// How an entity looks on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntityKind {
    /// A string.
    Text,
    /// Bytes, whole or streamed.
    Binary,
    /// A form with any fields.
    Form,
    /// Server-sent events.
    Events,
    /// Serde values one at a time, as a JSON array or as JSON lines. Its schema is an array's.
    JsonStream,
    /// A value that a serde format, or the type's own reader or writer, handles.
    Value,
}

impl EntityModel {
    /// The type as it is written in the method's signature.
    pub fn value_type(&self) -> TypeModel {
        self.value_type
    }

    /// The type as readers and writers see it.
    pub fn entity_type(&self) -> EntityType {
        self.entity_type
    }

    /// Whether the argument is an `Option`, so that the body may be left out.
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    /// How it looks on the wire.
    pub fn kind(&self) -> EntityKind {
        match self.entity_type.kind() {
            Kind::Text => EntityKind::Text,
            Kind::Bytes | Kind::Stream => EntityKind::Binary,
            Kind::Events => EntityKind::Events,
            Kind::JsonStream => EntityKind::JsonStream,
            Kind::Form | Kind::Multipart => EntityKind::Form,
            _ => EntityKind::Value,
        }
    }
}

/// What a method or locator returns, inside any `Result` and `Option`.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReturnModel {
    pub(crate) kind: ReturnKind,
    pub(crate) entity: Option<EntityModel>,
    pub(crate) sub_resource: Option<TypeModel>,
    pub(crate) is_optional: bool,
    pub(crate) is_fallible: bool,
    /// Whether the error type makes its own response, through another library such as axum.
    pub(crate) has_foreign_error: bool,
    pub(crate) derived: Option<DerivedStatus>,
    pub(crate) statuses: &'static [u16],
}

/// What a return type says about the response.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReturnKind {
    /// `()`: a 204, unless `#[status]` names another.
    #[default]
    Nothing,
    /// A plain entity: a 200, unless `#[status]` names another.
    Entity,
    /// A response whose status the method chooses.
    Response,
    /// A locator's sub-resource.
    SubResource,
}

impl ReturnModel {
    /// What the type says about the response.
    pub fn kind(&self) -> ReturnKind {
        self.kind
    }

    /// The entity, if its type is known.
    pub fn entity(&self) -> Option<&EntityModel> {
        self.entity.as_ref()
    }

    /// The type of a locator's sub-resource, or `None` if the locator chooses the type at run time.
    pub fn sub_resource(&self) -> Option<TypeModel> {
        self.sub_resource
    }

    /// Whether it is an `Option`, whose `None` is a 404.
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    /// Whether it is a `Result`.
    pub fn is_fallible(&self) -> bool {
        self.is_fallible
    }

    /// The statuses that the method's `#[status]` names.
    #[doc(hidden)]
    pub fn statuses(&self) -> &'static [u16] {
        self.statuses
    }

    /// The statuses that the error type declares through `ErrorResponse`.
    pub fn error_statuses(&self) -> &'static [u16] {
        self.derived.map_or(&[], |derived| derived.statuses)
    }
}
