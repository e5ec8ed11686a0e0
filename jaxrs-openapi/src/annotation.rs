use http::StatusCode;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::Value;

pub(crate) type SchemaOf = fn(&mut SchemaGenerator) -> Schema;

/// What the document cannot infer about a method. Attach it with `#[annotate(..)]`.
///
/// On an `impl` or a locator, it covers every method below; where two disagree, the inner wins.
///
/// ```
/// use jaxrs::openapi::Operation;
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// impl Notes {
///     /// Adds a note.
///     #[post]
///     #[annotate(Operation::new().status(StatusCode::CREATED, "The note, as it was stored."))]
///     fn add(&self, text: String) -> Response<String> {
///         Response::created("notes/1").entity(text)
///     }
/// }
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Operation {
    pub(crate) is_hidden: bool,
    pub(crate) is_conditional: bool,
    pub(crate) id: Option<String>,
    pub(crate) tags: Vec<String>,
    pub(crate) statuses: Vec<Status>,
    pub(crate) patches: Vec<Value>,
}

#[derive(Clone, Debug)]
pub(crate) struct Status {
    pub(crate) code: StatusCode,
    pub(crate) description: String,
    pub(crate) entity: Option<SchemaOf>,
}

impl Operation {
    /// Adds nothing so far.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves the method out of the document. It is still served.
    #[doc(alias = "Hidden")]
    pub fn hidden(mut self) -> Self {
        self.is_hidden = true;
        self
    }

    /// Sets the `operationId`, which is `Type_method` by default.
    #[doc(alias = "operationId")]
    pub fn id(mut self, id: impl Into<String>) -> Self {
        self.id = Some(id.into());
        self
    }

    /// Adds a tag, in place of the root resource's name.
    #[doc(alias = "Tag")]
    pub fn tag(mut self, tag: impl Into<String>) -> Self {
        self.tags.push(tag.into());
        self
    }

    /// Adds a status, or describes one that is inferred.
    ///
    /// A success has the method's entity unless it is 204 or 205, and a 4xx or 5xx has a problem
    /// body. A 201 or a redirection has a Location.
    #[doc(alias = "APIResponse")]
    pub fn status(mut self, code: StatusCode, description: impl Into<String>) -> Self {
        self.statuses.push(Status {
            code,
            description: description.into(),
            entity: None,
        });
        self
    }

    /// Adds a [status](Self::status) whose entity is a `T`, for an untyped `Response` or the
    /// response of an error mapper.
    pub fn status_with<T: JsonSchema>(
        mut self,
        code: StatusCode,
        description: impl Into<String>,
    ) -> Self {
        self.statuses.push(Status {
            code,
            description: description.into(),
            entity: Some(SchemaGenerator::subschema_for::<T>),
        });
        self
    }

    /// Says that the method evaluates preconditions against an entity tag.
    ///
    /// It adds If-Match and 412; a GET or HEAD also gets If-None-Match and 304. Each success
    /// that has an entity gets an ETag.
    pub fn conditional(mut self) -> Self {
        self.is_conditional = true;
        self
    }

    /// Changes anything else in the Operation Object, by a JSON merge patch (RFC 7396).
    ///
    /// As an exception, each of its `parameters` patches the one with the same `name` and `in`,
    /// or else is added.
    pub fn patch(mut self, patch: Value) -> Self {
        self.patches.push(patch);
        self
    }
}
