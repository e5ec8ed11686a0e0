//! Checks and prepares each request before the service gets it.

use std::{convert::Infallible, sync::Arc};

use http::{Request, Response, Version};
use hyper::{body::Incoming, service::Service};
use jaxrs_core::spi::Connection;

use super::{
    activity::Activity,
    host,
    response::{ResponseBody, ResponseFuture},
    servable::Handler,
    socket::Reset,
    upload,
};

/// The service that hyper calls for the requests of one connection.
pub(super) struct Dispatch<H> {
    pub(super) handler: H,
    pub(super) connection: Arc<Connection>,
    #[cfg(feature = "tls")]
    pub(super) certificate: Option<super::ClientCertificate>,
    pub(super) activity: Activity,
    pub(super) reset: Reset,
}

impl<H: Handler> Service<Request<Incoming>> for Dispatch<H> {
    type Response = Response<ResponseBody<H::Body>>;
    type Error = Infallible;
    type Future = ResponseFuture<H::Future, H::Body>;

    #[inline]
    fn call(&self, #[allow(unused_mut)] mut request: Request<Incoming>) -> Self::Future {
        // HTTP/1.0 has no chunked encoding, so a normal close looks like the end of the body. Only
        // an RST can tell the client that the response failed.
        if request.version() == Version::HTTP_10 {
            self.reset.arm();
        }
        let busy = self.activity.busy();
        if let Err(mistake) = host::check(&request) {
            return ResponseFuture::bad_request(mistake, request.version(), busy);
        }
        #[cfg(feature = "tls")]
        if let Some(certificate) = &self.certificate {
            request.extensions_mut().insert(certificate.clone());
        }
        let (request, upload) = upload::watch(request);
        let response = self.handler.handle(request, Arc::clone(&self.connection));
        ResponseFuture::new(response, upload, busy)
    }
}
