use http::StatusCode;
use jaxrs_core::model::ParamSource;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::Value;

pub(crate) type SchemaOf = fn(&mut SchemaGenerator) -> Schema;

/// Adds to the OpenAPI document what jaxrs cannot infer from a method or a provider. Attach it with
/// `#[annotate(..)]`.
///
/// ```
/// use jaxrs::openapi::{OpenApi, Operation};
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/orders")]
/// struct Orders;
///
/// #[resource]
/// impl Orders {
///     #[delete("{id}")]
///     #[annotate(Operation::new()
///         .id("cancelOrder")
///         .status(StatusCode::CONFLICT, "The order has already been shipped."))]
///     fn cancel(&self, #[path_param] id: u64) -> Result<(), HttpError> {
///         Err(HttpError::new(StatusCode::CONFLICT, format!("order {id} has been shipped")))
///     }
/// }
///
/// let app = Application::builder().resource::<Orders>().build()?;
/// let document = OpenApi::new("Shop", "1.0").document(&app);
/// let cancel = &document["paths"]["/orders/{id}"]["delete"];
/// assert_eq!(cancel["operationId"], "cancelOrder");
/// assert_eq!(cancel["responses"]["409"]["description"], "The order has already been shipped.");
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
///
/// On an `impl` or a locator, the annotation covers every method below it. Where two annotations
/// disagree, the inner one wins.
///
/// On a provider, it adds to every method that the provider applies to. This filter documents the
/// header that it reads and the status that it may answer with:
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
    /// The schema of an error's body, whatever its status.
    pub(crate) error_body: Option<SchemaOf>,
    pub(crate) parameters: Vec<(ParamSource, Named)>,
    /// Response headers, each with the status that it belongs to, or `None` for every status.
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
    /// The method's entity for a success, and a problem for an error.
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
    /// Makes an annotation that adds nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves the method out of the document. It is still served.
    #[doc(alias = "Hidden")]
    pub fn hidden(mut self) -> Self {
        self.is_hidden = true;
        self
    }

    /// Sets the `operationId`. Defaults to `Type_method`, as in `Orders_cancel`. This has an effect
    /// only on a method.
    #[doc(alias = "operationId")]
    pub fn id(mut self, id: impl Into<String>) -> Self {
        self.id = Some(id.into());
        self
    }

    /// Adds a tag. An operation with no tag is tagged with its root resource's name.
    #[doc(alias = "Tag")]
    pub fn tag(mut self, tag: impl Into<String>) -> Self {
        self.tags.push(tag.into());
        self
    }

    /// Adds a response with the status `code`, or gives a description to a status that jaxrs
    /// infers.
    ///
    /// The response gets the usual body for its status. A 2xx other than 204 and 205 has the
    /// method's entity. A 4xx or 5xx has a problem, or the body of the route's error format. A 201
    /// or a redirect also gets a Location header.
    #[doc(alias = "APIResponse")]
    pub fn status(self, code: StatusCode, description: impl Into<String>) -> Self {
        self.add_status(code, description.into(), StatusEntity::Usual)
    }

    /// Like [`status`](Self::status), but the response's body is a `T`. Use it for a method that
    /// returns an untyped `Response`, or for a response that a provider sends.
    ///
    /// On a provider, the body has the media types of the provider's `#[produces]`. On a method, a
    /// 2xx has the method's media types. In every other case the body is JSON.
    pub fn status_with<T: JsonSchema>(
        self,
        code: StatusCode,
        description: impl Into<String>,
    ) -> Self {
        let entity = StatusEntity::Of(SchemaGenerator::subschema_for::<T>);
        self.add_status(code, description.into(), entity)
    }

    /// Like [`status`](Self::status), but the response has no body.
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

    /// Declares that an error response of any status may have a `T` as its body.
    ///
    /// On a mapper for `HttpError` or `jaxrs::Error`, `T` replaces the body of jaxrs's own errors,
    /// and the document assumes that their statuses stay the same. On an error format that is
    /// generic, it supplies the schema that `#[provider]` finds by itself for other formats.
    pub fn errors_with<T: JsonSchema>(mut self) -> Self {
        self.error_body = Some(SchemaGenerator::subschema_for::<T>);
        self
    }

    /// Adds a request header that no argument reads, such as one that a filter checks. The header
    /// is required unless `T` is an `Option`.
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

    /// Adds a header to the responses with the status `code`.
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

    /// Declares a security scheme. `scheme` is an OpenAPI Security Scheme Object.
    ///
    /// On an authenticator, it replaces the scheme that would be inferred from the challenge.
    /// Anywhere else, such as on a filter that checks an API key, the operation requires the scheme
    /// in addition to any roles.
    #[doc(alias = "SecurityScheme")]
    pub fn security_scheme(mut self, name: impl Into<String>, scheme: Value) -> Self {
        self.schemes.push((name.into(), scheme));
        self
    }

    /// Declares that callers may authenticate, but do not have to. jaxrs infers this for a method
    /// that anyone may call and that takes a `SecurityContext` or an optional `#[principal]`.
    pub fn optional_authentication(mut self) -> Self {
        self.is_authentication_optional = true;
        self
    }

    /// Declares that the method evaluates preconditions against an entity tag.
    ///
    /// This adds the If-Match header and a 412 response. A GET or HEAD also gets If-None-Match and
    /// a 304. Each 2xx response that has an entity gets an ETag header.
    pub fn conditional(mut self) -> Self {
        self.is_conditional = true;
        self
    }

    /// Changes anything else in the Operation Object, with a JSON merge patch (RFC 7396).
    ///
    /// `parameters` is an exception to the rule that a merge patch replaces arrays. Each entry
    /// patches the parameter with the same `name` and `in`, or is added if there is none.
    pub fn patch(mut self, patch: Value) -> Self {
        self.patches.push(patch);
        self
    }
}
