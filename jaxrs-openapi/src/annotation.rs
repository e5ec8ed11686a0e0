use http::StatusCode;
use jaxrs_core::model::ParamSource;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::Value;

pub(crate) type SchemaOf = fn(&mut SchemaGenerator) -> Schema;

/// What the document cannot infer about a method or a provider. Attach it with `#[annotate(..)]`.
///
/// On an `impl` or a locator, it covers every method below; where two disagree, the inner wins.
/// On a provider, it adds to the operation of every method that the provider applies to.
///
/// ```
/// use jaxrs::openapi::Operation;
/// use jaxrs::prelude::*;
///
/// struct Metered;
///
/// #[provider]
/// #[name_binding(Metered)]
/// #[annotate(Operation::new()
///     .header_param::<String>("X-Account", "Who pays.")
///     .status(StatusCode::PAYMENT_REQUIRED, "No account is named."))]
/// struct Meter;
///
/// impl RequestFilter for Meter {
///     async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
///         request.header("x-account").ok_or(HttpError::from(StatusCode::PAYMENT_REQUIRED))?;
///         Ok(())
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
    /// The body of errors of any status.
    pub(crate) error_body: Option<SchemaOf>,
    pub(crate) parameters: Vec<(ParamSource, Named)>,
    /// Each with the one status that has it, unless all do.
    pub(crate) headers: Vec<(Option<StatusCode>, Named)>,
    pub(crate) schemes: Vec<(String, Value)>,
    pub(crate) is_authentication_optional: bool,
    pub(crate) patches: Vec<Value>,
}

#[derive(Clone, Debug)]
pub(crate) struct Status {
    pub(crate) code: StatusCode,
    pub(crate) description: String,
    pub(crate) entity: StatusEntity,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum StatusEntity {
    /// The method's for a success, and a problem for an error.
    Usual,
    Of(SchemaOf),
    None,
}

/// A parameter, or a header of a response.
#[derive(Clone, Debug)]
pub(crate) struct Named {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) schema: SchemaOf,
}

impl Named {
    fn new<T: JsonSchema>(name: impl Into<String>, description: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            description: description.into(),
            schema: SchemaGenerator::subschema_for::<T>,
        }
    }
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
    /// A success has the method's entity unless it is 204 or 205. A 4xx or 5xx has a problem, or the
    /// body of the error format. A 201 or a redirection has a Location.
    #[doc(alias = "APIResponse")]
    pub fn status(self, code: StatusCode, description: impl Into<String>) -> Self {
        self.add_status(code, description.into(), StatusEntity::Usual)
    }

    /// Adds a [status](Self::status) whose entity is a `T`, for an untyped `Response` or that of a
    /// provider. A provider's `#[produces]` gives its media types; an error is JSON otherwise.
    pub fn status_with<T: JsonSchema>(
        self,
        code: StatusCode,
        description: impl Into<String>,
    ) -> Self {
        let entity = StatusEntity::Of(SchemaGenerator::subschema_for::<T>);
        self.add_status(code, description.into(), entity)
    }

    /// Adds a [status](Self::status) that has no entity.
    pub fn empty_status(self, code: StatusCode, description: impl Into<String>) -> Self {
        self.add_status(code, description.into(), StatusEntity::None)
    }

    fn add_status(mut self, code: StatusCode, description: String, entity: StatusEntity) -> Self {
        self.statuses.push(Status {
            code,
            description,
            entity,
        });
        self
    }

    /// Says that it answers errors of any status with a `T`.
    ///
    /// On a mapper for `HttpError` or `jaxrs::Error`, it replaces the body of jaxrs's own errors,
    /// which are taken to keep their statuses. On a generic error format, it gives the schema that
    /// `#[provider]` would have found.
    pub fn errors_with<T: JsonSchema>(mut self) -> Self {
        self.error_body = Some(SchemaGenerator::subschema_for::<T>);
        self
    }

    /// Adds a request header that no argument reads. It is required unless `T` is an `Option`.
    pub fn header_param<T: JsonSchema>(
        mut self,
        name: impl Into<String>,
        description: impl Into<String>,
    ) -> Self {
        self.parameters
            .push((ParamSource::Header, Named::new::<T>(name, description)));
        self
    }

    /// Adds a query parameter, like [`header_param`](Self::header_param).
    pub fn query_param<T: JsonSchema>(
        mut self,
        name: impl Into<String>,
        description: impl Into<String>,
    ) -> Self {
        self.parameters
            .push((ParamSource::Query, Named::new::<T>(name, description)));
        self
    }

    /// Adds a cookie, like [`header_param`](Self::header_param).
    pub fn cookie_param<T: JsonSchema>(
        mut self,
        name: impl Into<String>,
        description: impl Into<String>,
    ) -> Self {
        self.parameters
            .push((ParamSource::Cookie, Named::new::<T>(name, description)));
        self
    }

    /// Adds a header that any response may have.
    pub fn response_header<T: JsonSchema>(
        mut self,
        name: impl Into<String>,
        description: impl Into<String>,
    ) -> Self {
        self.headers
            .push((None, Named::new::<T>(name, description)));
        self
    }

    /// Adds a header to the responses of one status.
    pub fn status_header<T: JsonSchema>(
        mut self,
        code: StatusCode,
        name: impl Into<String>,
        description: impl Into<String>,
    ) -> Self {
        self.headers
            .push((Some(code), Named::new::<T>(name, description)));
        self
    }

    /// Names a Security Scheme Object.
    ///
    /// On an authenticator, it replaces the scheme that the challenge implies. Anywhere else, such
    /// as on a filter that checks an API key, the operation needs it besides any role.
    #[doc(alias = "SecurityScheme")]
    pub fn security_scheme(mut self, name: impl Into<String>, scheme: Value) -> Self {
        self.schemes.push((name.into(), scheme));
        self
    }

    /// Says that a caller may authenticate, but need not. That is inferred for a method which
    /// anyone may call, and which takes a `SecurityContext` or an optional `#[principal]`.
    pub fn optional_authentication(mut self) -> Self {
        self.is_authentication_optional = true;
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
