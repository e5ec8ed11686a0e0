use std::io;
use std::net::SocketAddr;

use hyper::client::conn::{http1, http2};
use hyper_util::rt::{TokioExecutor, TokioIo};
use jaxrs::body::Body;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::task::JoinSet;

use super::{Reply, Request, Streaming, soon};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Protocol {
    Http1,
    Http2,
}

pub(crate) const PROTOCOLS: [Protocol; 2] = [Protocol::Http1, Protocol::Http2];

/// One connection, which is cut when this is dropped.
pub(crate) struct Client {
    sender: Sender,
    connection: JoinSet<hyper::Result<()>>,
    prefix: &'static str,
}

enum Sender {
    Http1(http1::SendRequest<Body>),
    Http2(http2::SendRequest<Body>),
}

impl Client {
    pub(crate) async fn over(
        io: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
        protocol: Protocol,
        prefix: &'static str,
    ) -> Self {
        let (io, mut connection) = (TokioIo::new(io), JoinSet::new());
        let sender = match protocol {
            Protocol::Http1 => {
                let (sender, driver) = http1::handshake(io).await.unwrap();
                connection.spawn(driver);
                Sender::Http1(sender)
            }
            Protocol::Http2 => {
                let (sender, driver) = http2::Builder::new(TokioExecutor::new())
                    .initial_stream_window_size(64 * 1024)
                    .handshake(io)
                    .await
                    .unwrap();
                connection.spawn(driver);
                Sender::Http2(sender)
            }
        };
        Self {
            sender,
            connection,
            prefix,
        }
    }

    /// Another sender on the same HTTP/2 connection.
    pub(crate) fn share(&self) -> Self {
        let Sender::Http2(sender) = &self.sender else {
            panic!("an HTTP/1 connection has one sender");
        };
        Self {
            sender: Sender::Http2(sender.clone()),
            connection: JoinSet::new(),
            prefix: self.prefix,
        }
    }

    pub(crate) async fn open(&mut self, Request(mut request): Request) -> io::Result<Streaming> {
        let target = format!("{}{}", self.prefix, request.uri());
        let response = soon(async {
            match &mut self.sender {
                Sender::Http1(sender) => {
                    *request.uri_mut() = target.parse().unwrap();
                    sender.ready().await?;
                    sender.send_request(request).await
                }
                Sender::Http2(sender) => {
                    *request.uri_mut() = format!("http://localhost{target}").parse().unwrap();
                    sender.send_request(request).await
                }
            }
        });
        Ok(Streaming::new(
            response.await.map_err(io::Error::other)?.map(Body::new),
        ))
    }

    /// The whole reply, or an error if it was visibly broken.
    pub(crate) async fn try_send(&mut self, request: Request) -> io::Result<Reply> {
        self.open(request).await?.finish().await
    }

    pub(crate) async fn send(&mut self, request: Request) -> Reply {
        self.try_send(request).await.unwrap()
    }

    /// Waits until the server has closed the connection.
    pub(crate) async fn closed(&mut self) {
        soon(self.connection.join_next()).await;
    }
}

/// A connection on which a test writes raw HTTP/1.
pub(crate) struct Raw(pub(crate) TcpStream);

impl Raw {
    pub(crate) async fn connect(address: SocketAddr) -> Self {
        Self(TcpStream::connect(address).await.unwrap())
    }

    pub(crate) async fn write(&mut self, text: &str) {
        self.0.write_all(text.as_bytes()).await.unwrap();
    }

    /// Reads until the text received so far ends in `ending`.
    pub(crate) async fn text_through(&mut self, ending: &str) -> String {
        let mut text = Vec::new();
        while !text.ends_with(ending.as_bytes()) {
            text.push(soon(self.0.read_u8()).await.unwrap());
        }
        String::from_utf8(text).unwrap()
    }

    /// Reads everything until the server closes the connection.
    pub(crate) async fn rest(&mut self) -> io::Result<String> {
        let mut rest = Vec::new();
        soon(self.0.read_to_end(&mut rest)).await?;
        Ok(String::from_utf8_lossy(&rest).into_owned())
    }
}
