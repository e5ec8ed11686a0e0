//! One connection to the server, and the requests to send over it.

use std::io::{self, Write};
use std::net::SocketAddr;

use bytes::Bytes;
use futures_util::{Stream, StreamExt};
use http::{HeaderValue, Method, Request, Response};
use http_body::Frame;
use http_body_util::{BodyExt, StreamBody};
use hyper::body::Incoming;
use hyper::client::conn::{http1, http2};
use hyper_util::rt::{TokioExecutor, TokioIo};
use jaxrs::Result;
use jaxrs::body::Body;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio::task::JoinSet;

pub const FORM: &str = "application/x-www-form-urlencoded";
pub const MULTIPART: &str = "multipart/form-data; boundary=edge";
pub const PART_HEAD: &str = "--edge\r\nContent-Disposition: form-data; name=a\r\n\r\n";
pub const LAST_BOUNDARY: &str = "--edge--\r\n";

#[derive(Clone, Copy, Debug)]
pub enum Protocol {
    Http1,
    Http2,
}

/// One connection to the server. Dropping it cuts the connection.
pub struct Client {
    sender: Sender,
    _connection: JoinSet<hyper::Result<()>>,
}

enum Sender {
    Http1(http1::SendRequest<Body>),
    Http2(http2::SendRequest<Body>),
}

impl Client {
    pub async fn connect(address: SocketAddr, protocol: Protocol) -> Result<Self> {
        let stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        Self::over(stream, protocol).await
    }

    pub async fn over(
        stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
        protocol: Protocol,
    ) -> Result<Self> {
        let (io, mut connection) = (TokioIo::new(stream), JoinSet::new());
        let sender = match protocol {
            Protocol::Http1 => {
                let (sender, driver) = http1::handshake(io).await?;
                connection.spawn(driver);
                Sender::Http1(sender)
            }
            Protocol::Http2 => {
                let (sender, driver) = http2::handshake(TokioExecutor::new(), io).await?;
                connection.spawn(driver);
                Sender::Http2(sender)
            }
        };
        Ok(Self {
            sender,
            _connection: connection,
        })
    }

    pub async fn send(&mut self, request: Request<Body>) -> hyper::Result<Response<Incoming>> {
        match &mut self.sender {
            Sender::Http1(sender) => {
                sender.ready().await?;
                sender.send_request(request).await
            }
            Sender::Http2(sender) => sender.send_request(request).await,
        }
    }

    /// The whole body of a response, which must be a 200.
    pub async fn text(&mut self, request: Request<Body>) -> Result<String> {
        let (head, body) = self.send(request).await?.into_parts();
        let text = String::from_utf8(body.collect().await?.to_bytes().into())?;
        crate::require(head.status == 200, format!("{}: {text}", head.status))?;
        Ok(text)
    }
}

pub fn get(target: &str) -> Request<Body> {
    let request = Request::get(format!("http://localhost{target}"));
    request
        .header("host", "localhost")
        .body(Body::empty())
        .expect("the target is a valid path")
}

pub fn post(target: &str, media_type: &str, body: Body) -> Request<Body> {
    let mut request = with(get(target).map(|_| body), "content-type", media_type);
    *request.method_mut() = Method::POST;
    request
}

pub fn with(mut request: Request<Body>, name: &'static str, value: &str) -> Request<Body> {
    let value = HeaderValue::from_str(value).expect("the value is printable");
    request.headers_mut().insert(name, value);
    request
}

pub fn streamed(pieces: impl Stream<Item = io::Result<Bytes>> + Send + 'static) -> Body {
    Body::new(StreamBody::new(pieces.map(|piece| piece.map(Frame::data))))
}

pub fn gzip(data: &[u8]) -> Bytes {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let compressed = encoder.write_all(data).and_then(|()| encoder.finish());
    compressed.expect("writing to memory succeeds").into()
}
