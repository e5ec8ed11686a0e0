use http::{Extensions, HeaderMap};

use crate::RequestContext;

/// The request or message that a body belongs to, as readers and writers see it.
pub(crate) enum Scope<'a> {
    /// The body of the current request, or of its response.
    Request(&'a mut RequestContext),
    /// A client's body, or a body that was passed to `MessageBodyWorkers`.
    Message {
        request: Option<&'a RequestContext>,
        headers: &'a mut HeaderMap,
        extensions: &'a mut Extensions,
    },
}

impl Scope<'_> {
    pub(super) fn request(&self) -> Option<&RequestContext> {
        match self {
            Self::Request(request) => Some(request),
            Self::Message { request, .. } => *request,
        }
    }

    /// `None` unless the body belongs to the current request or its response.
    pub(super) fn request_mut(&mut self) -> Option<&mut RequestContext> {
        match self {
            Self::Request(request) => Some(request),
            Self::Message { .. } => None,
        }
    }

    /// The headers of an incoming body.
    pub(super) fn headers(&self) -> &HeaderMap {
        match self {
            Self::Request(request) => request.headers(),
            Self::Message { headers, .. } => headers,
        }
    }

    pub(super) fn headers_mut(&mut self) -> &mut HeaderMap {
        match self {
            Self::Request(request) => request.headers_mut(),
            Self::Message { headers, .. } => headers,
        }
    }

    pub(super) fn extensions(&self) -> &Extensions {
        match self {
            Self::Request(request) => request.extensions(),
            Self::Message { extensions, .. } => extensions,
        }
    }

    pub(super) fn extensions_mut(&mut self) -> &mut Extensions {
        match self {
            Self::Request(request) => request.extensions_mut(),
            Self::Message { extensions, .. } => extensions,
        }
    }

    pub(super) fn reborrow(&mut self) -> Scope<'_> {
        match self {
            Self::Request(request) => Scope::Request(request),
            Self::Message {
                request,
                headers,
                extensions,
            } => Scope::Message {
                request: *request,
                headers,
                extensions,
            },
        }
    }
}
