//! Unix sockets, and several listeners for one server.

use std::io;

use jaxrs::prelude::*;
use jaxrs::server::Serve;
use tokio::net::{TcpListener, TcpStream, UnixListener, UnixStream};

use crate::support::*;

#[jaxrs::path("/")]
struct Site;

#[resource]
impl Site {
    #[get]
    fn describe(&self, #[context] request: &RequestContext) -> String {
        let peer = request.peer_addr().map(|peer| peer.ip());
        format!("{} {peer:?}", request.uri_info().base_uri())
    }

    #[post]
    fn echo(&self, body: Vec<u8>) -> Vec<u8> {
        body
    }
}

fn app() -> Application {
    Application::builder().resource::<Site>().build().unwrap()
}

#[tokio::test]
async fn a_unix_socket_serves_both_protocols_with_no_peer_address() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let (alone, mounted) = (folder.path().join("a"), folder.path().join("m"));
    let router: axum::Router = axum::Router::new().mount("/", app());
    for serve in [
        Serve::new(UnixListener::bind(&alone)?, app()),
        Serve::new(UnixListener::bind(&mounted)?, router),
    ] {
        tokio::spawn(
            serve
                .shutdown_on(std::future::pending::<()>())
                .into_future(),
        );
    }
    for path in [alone, mounted] {
        for protocol in PROTOCOLS {
            let mut client = Client::over(UnixStream::connect(&path).await?, protocol, "").await;
            assert_eq!(client.send(get("/")).await.ok(), "http://localhost/ None");
            let request = post("/", "application/octet-stream").body(noise(500_000));
            assert!(client.send(request).await.body == noise(500_000));
        }
    }
    Ok(())
}

#[tokio::test]
async fn several_listeners_share_the_cap_and_the_shutdown() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("api.sock");
    let (tcp, unix) = (
        TcpListener::bind("127.0.0.1:0").await?,
        UnixListener::bind(&path)?,
    );
    let second = tcp.local_addr()?;
    let mut server = Server::with(app(), |serve| {
        serve.also_on(tcp).also_on(unix).max_connections(2)
    })
    .await;

    let mut local = Client::over(UnixStream::connect(&path).await?, Protocol::Http1, "").await;
    local.send(get("/")).await.ok();
    let mut first = server.connect(Protocol::Http2).await;
    first.send(get("/")).await.ok();
    let mut waiting = Raw::connect(second).await;
    waiting.write("GET / HTTP/1.1\r\nHost: x\r\n\r\n").await;
    for _ in 0..20 {
        first.send(get("/")).await.ok();
    }
    assert!(
        waiting.0.try_read(&mut [0]).is_err(),
        "served above the cap"
    );
    drop(local);
    waiting.text_through("http://x/ Some(127.0.0.1)").await;

    server.begin_shutdown();
    server.stopped().await;
    assert!(TcpStream::connect(second).await.is_err());
    assert!(UnixStream::connect(&path).await.is_err());
    Ok(())
}

#[tokio::test]
async fn a_busy_listener_does_not_keep_the_others_waiting() -> io::Result<()> {
    let quiet = TcpListener::bind("127.0.0.1:0").await?;
    let address = quiet.local_addr()?;
    let server = Server::with(app(), |serve| serve.also_on(quiet).max_connections(1)).await;
    let mut holder = server.connect(Protocol::Http1).await;
    holder.send(get("/")).await.ok();

    let _crowd = [server.raw().await, server.raw().await];
    let mut other = Raw::connect(address).await;
    other.write("GET / HTTP/1.1\r\nHost: x\r\n\r\n").await;
    drop(holder);
    other.text_through("Some(127.0.0.1)").await;
    assert!(
        !Log::take().contains("head_timeout"),
        "it waited for the crowd"
    );
    Ok(())
}

#[tokio::test]
async fn serve_still_decides_the_type_of_its_listener() -> io::Result<()> {
    let listener = std::net::TcpListener::bind("127.0.0.1:0")?;
    listener.set_nonblocking(true)?;
    jaxrs::serve(listener.try_into()?, app())
        .shutdown_on(async {})
        .await
}
