//! What a method, filter or mapper answers with.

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

/// A status, headers and perhaps an entity, which is not yet written.
///
/// `Response<User>` names its entity's type, so `build()` can check it and an API description can
/// show it. Plain `Response` holds any [`Entity`], and `into()` makes one from the typed form.
///
/// ```
/// use jaxrs::headers::EntityTag;
/// use jaxrs::{Response, StatusCode};
///
/// let created: Response<String> = Response::created("notes/7").entity("a note");
/// let cached: Response = Response::ok("text").etag(EntityTag::strong("v1"));
/// let accepted: Response = Response::new(StatusCode::ACCEPTED).header("retry-after", 30);
/// ```
///
/// The setters never fail. If one is given what cannot be sent, such as a header with a line
/// break, the response becomes a 500 and the log says why.
#[doc(alias = "ResponseBuilder", alias = "ContainerResponseContext")]
#[derive(Debug)]
#[must_use]
pub struct Response<T = Entity> {
    status: StatusCode,
    entity: Option<T>,
    /// Boxed, since most responses have none and are moved several times.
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

    /// 200, with an entity.
    #[inline]
    pub fn ok(entity: impl IntoEntity<T>) -> Self {
        Self::new(StatusCode::OK).entity(entity)
    }

    /// 201, with the [location](Self::location) of what was made.
    pub fn created(location: impl Into<LinkTarget>) -> Self {
        Self::new(StatusCode::CREATED).location(location)
    }

    /// 204.
    pub fn no_content() -> Self {
        Self::new(StatusCode::NO_CONTENT)
    }

    /// 303: the client should GET another [location](Self::location).
    pub fn see_other(location: impl Into<LinkTarget>) -> Self {
        Self::new(StatusCode::SEE_OTHER).location(location)
    }

    /// 307: the client should repeat the request at another [location](Self::location).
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

    /// The entity's place, to change, replace or take it. A Content-Type that is set stays.
    #[doc(alias = "setEntity")]
    pub fn entity_mut(&mut self) -> &mut Option<T> {
        &mut self.entity
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.head().headers
    }

    /// The headers, to change them.
    #[inline]
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.head_mut().headers
    }

    /// The [location](Self::location), or else the Location header. A response filter sees it as an
    /// absolute URI.
    #[doc(alias = "getLocation")]
    pub fn location_ref(&self) -> Option<&LinkTarget> {
        self.head().targets().location.as_ref()
    }

    /// The links in the Link headers, and the [links](Self::link) that are not headers yet. A
    /// response filter sees typed links as absolute URIs.
    #[doc(alias = "getLinks")]
    pub fn links(&self) -> &[Link] {
        &self.head().targets().links
    }

    /// Values for outer tower layers.
    pub fn extensions(&self) -> &Extensions {
        &self.head().extensions
    }

    /// Values for outer tower layers, to change them.
    pub fn extensions_mut(&mut self) -> &mut Extensions {
        &mut self.head_mut().extensions
    }

    /// The Content-Type. A response filter sees the negotiated one.
    #[doc(alias = "getMediaType")]
    pub fn media_type(&self) -> Option<MediaType> {
        self.headers()
            .get(CONTENT_TYPE)?
            .to_str()
            .ok()?
            .parse()
            .ok()
    }

    /// Converts the entity: `response.map(Entity::custom)` makes any response untyped.
    #[inline]
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Response<U> {
        Response {
            status: self.status,
            entity: self.entity.map(convert),
            head: self.head,
        }
    }

    /// A copy of all but the entity.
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
        self.head.get_or_insert_with(Head::recycled).for_change()
    }

    #[inline]
    pub(crate) fn existing_head(&mut self) -> Option<&mut Head> {
        self.head.as_deref_mut().map(Head::for_change)
    }

    #[inline]
    pub(crate) fn take_head(&mut self) -> Box<Head> {
        self.head.take().unwrap_or_else(Head::recycled)
    }
}

impl Response<Response> {
    /// An entity such as axum's `Json` brings headers; the outer status and headers come first.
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

/// The problem as the entity, under its own status.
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
