//! How many connections are opened, and for how long they are kept.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use axum::Router;
use axum::extract::{ConnectInfo, Request};
use bytes::Bytes;
use futures_util::FutureExt;
use futures_util::future::try_join_all;
use hyper_util::client::legacy::{self, connect::HttpInfo};
use hyper_util::rt::{TokioExecutor, TokioIo};
use jaxrs::client::ClientErrorKind;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::support::{at, listen, over, read_head, serve_axum};

/// Starts every response and ends none. Counts its connections.
async fn serve_endless(most_streams: u32) -> (SocketAddr, Arc<AtomicUsize>) {
    let ((listener, address), count) = (listen().await, Arc::<AtomicUsize>::default());
    let counter = count.clone();
    tokio::spawn(async move {
        while let Ok((socket, _)) = listener.accept().await {
            counter.fetch_add(1, Ordering::Relaxed);
            let mut builder = h2::server::Builder::new();
            let handshake = builder
                .max_concurrent_streams(most_streams)
                .handshake::<_, Bytes>(socket);
            tokio::spawn(async move {
                let (mut connection, mut open) = (handshake.await.unwrap(), Vec::new());
                while let Some(Ok((_, mut respond))) = connection.accept().await {
                    let head =
                        http::Response::builder().header("content-type", "text/event-stream");
                    open.push(respond.send_response(head.body(()).unwrap(), false));
                }
            });
        }
    });
    (address, count)
}

#[tokio::test]
async fn a_full_http2_connection_is_joined_by_another() -> jaxrs::Result<()> {
    for (most_streams, streams, connections) in [(200, 201, 2), (5, 20, 5), (1, 3, 3), (200, 50, 1)]
    {
        let (address, count) = serve_endless(most_streams).await;
        let target = at(address).http2_only(true).build()?.target("/");
        let open = try_join_all((0..streams).map(|_| target.events())).await?;
        assert_eq!(count.load(Ordering::Relaxed), connections);
        drop(open);
        let _again = target.events().await?;
        assert_eq!(count.load(Ordering::Relaxed), connections);
    }
    Ok(())
}

#[tokio::test]
async fn large_replies_that_start_together_can_be_read_in_any_order() -> jaxrs::Result<()> {
    let large = Bytes::from(vec![0; 3 << 20]);
    let address = serve_axum(Router::new().fallback(async move || large)).await;
    let target = at(address).http2_only(true).build()?.target("/");
    for response in try_join_all((0..8).map(|_| target.get()))
        .await?
        .into_iter()
        .rev()
    {
        assert_eq!(response.read::<Vec<u8>>().await?.len(), 3 << 20);
    }
    Ok(())
}

#[tokio::test]
async fn requests_that_wait_for_one_connection_all_hear_that_it_failed() -> jaxrs::Result<()> {
    let socket = tokio::net::TcpSocket::new_v4()?;
    socket.bind("127.0.0.1:0".parse()?)?;
    let target = at(socket.local_addr()?)
        .http2_only(true)
        .build()?
        .target("/");
    for result in futures_util::future::join_all((0..5).map(|_| target.get())).await {
        assert_eq!(result.unwrap_err().kind(), ClientErrorKind::Connect);
    }
    Ok(())
}

#[tokio::test]
async fn an_idle_connection_is_closed() -> jaxrs::Result<()> {
    let (listener, address) = listen().await;
    let client = at(address)
        .pool_idle_timeout(Duration::from_millis(20))
        .build()?;
    let call = tokio::spawn(client.target("/").get());
    let (mut socket, _) = listener.accept().await?;
    read_head(&mut socket).await;
    socket.write_all(b"HTTP/1.1 204 No Content\r\n\r\n").await?;
    call.await??;
    let closed = tokio::time::timeout(Duration::from_secs(60), socket.read(&mut [0])).await;
    assert_eq!(closed??, 0);
    Ok(())
}

#[tokio::test]
async fn the_idle_time_decides_whether_a_connection_is_used_again() -> jaxrs::Result<()> {
    let port = async |ConnectInfo(peer): ConnectInfo<SocketAddr>| peer.port().to_string();
    let address = serve_axum(Router::new().fallback(port)).await;
    for is_http2 in [false, true] {
        for (idle, is_reused) in [(Duration::ZERO, false), (Duration::MAX, true)] {
            let client = at(address).http2_only(is_http2).pool_idle_timeout(idle);
            let target = client.build()?.target("/");
            let first = target.get().await?;
            assert_eq!(
                first.extensions().get::<HttpInfo>().unwrap().remote_addr(),
                address
            );
            let first: u16 = first.read().await?;
            assert_eq!(target.get().await?.read::<u16>().await? == first, is_reused);
        }
    }
    Ok(())
}

#[tokio::test]
async fn http2_has_an_authority_and_no_host() -> jaxrs::Result<()> {
    let router = Router::new().fallback(async |request: Request| {
        format!(
            "{:?} {:?}",
            request.uri().host(),
            request.headers().get("host")
        )
    });
    let address = serve_axum(router.clone()).await;
    let hyper = |is_http2| {
        legacy::Client::builder(TokioExecutor::new())
            .http2_only(is_http2)
            .build_http()
    };
    let own = |is_http2| {
        at(address)
            .http2_only(is_http2)
            .build()
            .unwrap()
            .target("/")
    };
    for (target, seen) in [
        (
            at(address).service(hyper(true)).build()?.target("/"),
            r#"Some("127.0.0.1") None"#,
        ),
        (
            at(address).service(hyper(false)).build()?.target("/"),
            &format!(r#"None Some("{address}")"#),
        ),
        (
            own(true).header("host", "shop.test"),
            r#"Some("shop.test") None"#,
        ),
        (
            own(false).header("host", "shop.test"),
            r#"None Some("shop.test")"#,
        ),
        (
            over(router).target("/"),
            r#"Some("localhost") Some("localhost")"#,
        ),
    ] {
        assert_eq!(target.get().await?.read::<String>().await?, seen);
    }
    Ok(())
}

#[tokio::test]
async fn a_request_does_not_wait_for_one_that_is_no_longer_polled() -> jaxrs::Result<()> {
    let address = serve_axum(Router::new().fallback(async || "here")).await;
    let target = at(address).http2_only(true).build()?.target("/");
    let mut parked = Box::pin(target.clone().get());
    assert!((&mut parked).now_or_never().is_none());
    assert_eq!(target.get().await?.read::<String>().await?, "here");
    Ok(())
}

#[tokio::test]
async fn a_bare_http1_connection_is_given_a_host() -> jaxrs::Result<()> {
    let host = async |request: Request| format!("{:?}", request.headers().get("host"));
    let address = serve_axum(Router::new().fallback(host)).await;
    let connection = tower::service_fn(move |request| async move {
        let socket = TokioIo::new(tokio::net::TcpStream::connect(address).await.unwrap());
        let (mut sender, running) = hyper::client::conn::http1::handshake(socket).await?;
        tokio::spawn(running);
        sender.send_request(request).await
    });
    let response = at(address).service(connection).build()?.target("/").get();
    let seen = response.await?.read::<String>().await?;
    assert_eq!(seen, format!(r#"Some("{address}")"#));
    Ok(())
}
