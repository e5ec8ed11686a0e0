//! How much memory an idle connection keeps.

use std::convert::Infallible;
use std::time::Duration;

use http_body_util::BodyExt;
use jaxrs::body::Body;
use jaxrs::http::{Request, Response};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

const CONNECTIONS: usize = 20;

async fn discard(request: Request<Body>) -> Result<Response<Body>, Infallible> {
    request.into_body().collect().await.unwrap();
    Ok(Response::new(Body::empty()))
}

/// The bytes on the heap for each idle connection that has uploaded `length` bytes.
fn kept_after(length: usize) -> usize {
    let runtime = (tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build())
    .unwrap();
    let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
    let address = listener.local_addr().unwrap();
    let serve = jaxrs::serve(listener, tower::service_fn(discard));
    runtime.spawn(
        serve
            .shutdown_on(std::future::pending::<()>())
            .into_future(),
    );
    let body = "x".repeat(length);
    let request = format!("POST / HTTP/1.1\r\nHost: x\r\nContent-Length: {length}\r\n\r\n{body}");

    let mut clients = Vec::with_capacity(CONNECTIONS);
    let heap = allocation_counter::measure(|| {
        runtime.block_on(async {
            for _ in 0..CONNECTIONS {
                let mut client = TcpStream::connect(address).await.unwrap();
                client.write_all(request.as_bytes()).await.unwrap();
                assert!(client.read(&mut [0; 1024]).await.unwrap() > 0);
                clients.push(client);
            }
            // Wait twice, so that the server's timers get to run even if the first sleep overshot.
            for _ in 0..2 {
                tokio::time::sleep(Duration::from_millis(200)).await;
            }
        });
    });
    for client in clients {
        assert!(
            client.try_read(&mut [0]).is_err(),
            "a connection was closed"
        );
    }
    usize::try_from(heap.bytes_current).unwrap() / CONNECTIONS
}

#[test]
fn an_idle_connection_keeps_nothing_of_an_upload() {
    let (small, large) = (kept_after(1), kept_after(1_000_000));
    println!("an idle connection keeps {small} bytes, and {large} after an upload");
    assert!(small > 0, "the counter is not counting");
    assert!(large <= small + 1024, "{large} bytes against {small}");
}
