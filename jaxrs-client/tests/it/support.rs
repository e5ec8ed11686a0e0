use std::net::SocketAddr;

use axum::Router;
use jaxrs::Application;
use jaxrs::client::{Client, ClientBuilder};
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct User {
    pub(crate) id: u64,
    pub(crate) name: String,
}

pub(crate) fn user(id: u64, name: &str) -> User {
    let name = name.to_owned();
    User { id, name }
}

pub(crate) fn at(address: SocketAddr) -> ClientBuilder {
    Client::builder().base_uri(format!("http://{address}"))
}

pub(crate) async fn listen() -> (TcpListener, SocketAddr) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    (listener, address)
}

pub(crate) async fn serve_jaxrs(app: Application) -> SocketAddr {
    let (listener, address) = listen().await;
    tokio::spawn(jaxrs::serve(listener, app).into_future());
    address
}

pub(crate) async fn serve_axum(router: Router) -> SocketAddr {
    let (listener, address) = listen().await;
    let service = router.into_make_service_with_connect_info::<SocketAddr>();
    tokio::spawn(axum::serve(listener, service).into_future());
    address
}

pub(crate) fn over(router: Router) -> Client {
    Client::builder().service(router).build().unwrap()
}

/// Reads a request that has no body.
pub(crate) async fn read_head(socket: &mut TcpStream) -> String {
    let mut head = Vec::new();
    while !head.ends_with(b"\r\n\r\n") {
        head.push(socket.read_u8().await.unwrap());
    }
    String::from_utf8(head).unwrap()
}

/// Answers every request with these very bytes, and hangs up.
pub(crate) async fn serve_raw(reply: &'static [u8]) -> SocketAddr {
    let (listener, address) = listen().await;
    tokio::spawn(async move {
        loop {
            let (mut socket, _) = listener.accept().await.unwrap();
            read_head(&mut socket).await;
            socket.write_all(reply).await.unwrap();
        }
    });
    address
}
