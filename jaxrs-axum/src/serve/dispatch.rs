//! What the server does with each request before the service gets it.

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

/// The service of one connection, as hyper calls it.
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
        // Without chunks a close is the end of the body, so only a reset can tell of a failure.
        if request.version() == Version::HTTP_10 {
            self.reset.arm();
        }
        let busy = self.activity.busy();
        if let Err(flaw) = host::check(&request) {
            return ResponseFuture::bad_request(flaw, request.version(), busy);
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
