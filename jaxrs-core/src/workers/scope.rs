use http::{Extensions, HeaderMap};

use crate::RequestContext;

/// What a reader or writer can see around the body.
pub(crate) enum Scope<'a> {
    /// The body is the request's own or its response's.
    Request(&'a mut RequestContext),
    /// A client's body, or one handed to the workers.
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

    /// Only for a body that is the request's own or its response's.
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
