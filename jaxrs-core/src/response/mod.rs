//! The response that a method, filter or mapper returns.

mod foreign;
mod head;
mod metadata;

use std::sync::LazyLock;

use http::header::CONTENT_TYPE;
use http::{Extensions, HeaderMap, StatusCode};
use jaxrs_syntax::MediaType;
use serde::Serialize;

pub(crate) use self::head::Head;
use crate::entity::IntoEntity;
use crate::link::{Link, LinkTarget};
use crate::{Entity, Problem};

/// An HTTP response: a status, headers, and an optional entity that has not been serialised yet.
///
/// Return a `Response` when a method needs to choose its status or headers.
///
/// ```
/// use jaxrs::headers::EntityTag;
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// impl Notes {
///     #[post]
///     fn add(&self, text: String) -> Response<String> {
///         Response::created("notes/7").etag(EntityTag::strong("v1")).entity(text)
///     }
///
///     #[delete]
///     fn clear(&self) -> Response {
///         Response::new(StatusCode::ACCEPTED).header("retry-after", 30)
///     }
/// }
///
/// let response = Notes.add("buy milk".to_owned());
/// assert_eq!(response.status(), StatusCode::CREATED);
/// assert_eq!(response.headers()["etag"], "\"v1\"");
/// ```
///
/// `Response<User>` names its entity's type, so `build()` can check that the type has a writer, and
/// an API description can show it. A plain `Response` is untyped, and can hold any [`Entity`].
/// Convert a typed response to an untyped one with `into()`.
///
/// The setters never return an error. If you pass a value that cannot be sent, such as a header
/// with a line break, the client gets a 500 and the cause is logged.
#[doc(alias = "ResponseBuilder", alias = "ContainerResponseContext")]
#[derive(Debug)]
#[must_use]
pub struct Response<T = Entity> {
    status: StatusCode,
    entity: Option<T>,
    /// Boxed, because most responses have no head and a response is moved several times.
    head: Option<Box<Head>>,
}

static NO_HEAD: LazyLock<Head> = LazyLock::new(Head::default);

impl<T> Response<T> {
    /// A response with no entity.
    #[inline]
    pub fn new(status: StatusCode) -> Self {
        Self {
            status,
            entity: None,
            head: None,
        }
    }

    /// A 200 OK with an entity.
    #[inline]
    pub fn ok(entity: impl IntoEntity<T>) -> Self {
        Self::new(StatusCode::OK).entity(entity)
    }

    /// A 201 Created, with the [location](Self::location) of the new resource.
    pub fn created(location: impl Into<LinkTarget>) -> Self {
        Self::new(StatusCode::CREATED).location(location)
    }

    /// A 204 No Content.
    pub fn no_content() -> Self {
        Self::new(StatusCode::NO_CONTENT)
    }

    /// A 303 See Other, which tells the client to GET another [location](Self::location).
    pub fn see_other(location: impl Into<LinkTarget>) -> Self {
        Self::new(StatusCode::SEE_OTHER).location(location)
    }

    /// A 307 Temporary Redirect, which tells the client to repeat the request at another
    /// [location](Self::location).
    pub fn temporary_redirect(location: impl Into<LinkTarget>) -> Self {
        Self::new(StatusCode::TEMPORARY_REDIRECT).location(location)
    }

    /// Sets the entity.
    #[inline]
    pub fn entity(mut self, entity: impl IntoEntity<T>) -> Self {
        self.entity = Some(entity.into_entity());
        self
    }

    /// The status.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// Changes the status.
    pub fn set_status(&mut self, status: StatusCode) {
        self.status = status;
    }

    /// The entity.
    pub fn entity_ref(&self) -> Option<&T> {
        self.entity.as_ref()
    }

    /// The entity, to modify, replace or take. Replacing the entity does not reset a `Content-Type`
    /// that is already set.
    #[doc(alias = "setEntity")]
    pub fn entity_mut(&mut self) -> &mut Option<T> {
        &mut self.entity
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.head().headers
    }

    /// The headers, for modification.
    #[inline]
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.head_mut().headers
    }

    /// The target given to [`location`](Self::location), or else the value of the `Location`
    /// header. In a response filter, it is an absolute URI.
    #[doc(alias = "getLocation")]
    pub fn location_ref(&self) -> Option<&LinkTarget> {
        self.head().targets().location.as_ref()
    }

    /// The links in the `Link` headers, and those added with [`link`](Self::link). In a response
    /// filter, typed links are absolute URIs.
    #[doc(alias = "getLinks")]
    pub fn links(&self) -> &[Link] {
        &self.head().targets().links
    }

    /// The response's extensions: typed values for outer tower layers to read.
    pub fn extensions(&self) -> &Extensions {
        &self.head().extensions
    }

    /// The extensions, for modification.
    pub fn extensions_mut(&mut self) -> &mut Extensions {
        &mut self.head_mut().extensions
    }

    /// The `Content-Type`. In a response filter, this is the negotiated media type.
    #[doc(alias = "getMediaType")]
    pub fn media_type(&self) -> Option<MediaType> {
        self.headers()
            .get(CONTENT_TYPE)?
            .to_str()
            .ok()?
            .parse()
            .ok()
    }

    /// Converts the entity, and keeps the status and headers. For example,
    /// `response.map(Entity::custom)` makes any response untyped.
    #[inline]
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Response<U> {
        Response {
            status: self.status,
            entity: self.entity.map(convert),
            head: self.head,
        }
    }

    /// Clones everything except the entity.
    pub(crate) fn without_entity(&self) -> Self {
        Self {
            status: self.status,
            entity: None,
            head: self.head.as_ref().map(|head| Box::new(head.duplicate())),
        }
    }

    fn head(&self) -> &Head {
        self.head.as_deref().unwrap_or_else(|| &NO_HEAD)
    }

    #[inline]
    pub(crate) fn head_mut(&mut self) -> &mut Head {
        self.head
            .get_or_insert_with(Head::recycled)
            .clear_cached_targets()
    }

    #[inline]
    pub(crate) fn existing_head(&mut self) -> Option<&mut Head> {
        self.head.as_deref_mut().map(Head::clear_cached_targets)
    }

    #[inline]
    pub(crate) fn take_head(&mut self) -> Box<Head> {
        self.head.take().unwrap_or_else(Head::recycled)
    }
}

impl Response<Response> {
    /// Merges in an entity that is itself a response, such as axum's `Json`. The outer status wins,
    /// and so does an outer header of the same name.
    pub(crate) fn flatten(mut self) -> Response {
        let Some(inner) = self.entity.take() else {
            return Response {
                status: self.status,
                entity: None,
                head: self.head,
            };
        };
        if let Some(mut head) = inner.head {
            head.headers.extend(std::mem::take(self.headers_mut()));
            *self.headers_mut() = head.headers;
        }
        Response {
            status: self.status,
            entity: inner.entity,
            head: self.head,
        }
    }
}

/// Makes a typed response untyped, through [`Entity::serde`].
impl<T: Serialize + Send + Sync + 'static> From<Response<T>> for Response {
    fn from(response: Response<T>) -> Self {
        response.map(Entity::serde)
    }
}

/// A response with the problem as its entity, and the problem's status.
impl From<Problem> for Response {
    fn from(problem: Problem) -> Self {
        Self::new(problem.status()).entity(problem)
    }
}

/// A response with no entity.
impl From<StatusCode> for Response {
    fn from(status: StatusCode) -> Self {
        Self::new(status)
    }
}
