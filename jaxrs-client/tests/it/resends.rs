//! What is sent again without being asked for, and what never is.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use futures_util::stream;
use http::Method;
use jaxrs::body::StreamingOutput;
use jaxrs::client::{Client, ClientError, ClientErrorKind};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::support::{at, listen};

/// What a scripted server does with a request.
#[derive(Clone, Copy)]
enum Step {
    Answer,
    HangUp,
    /// HTTP/1.1: half a head, and then a hang-up.
    Stammer,
    /// HTTP/2: RST_STREAM with this code.
    Reset(u8),
    /// HTTP/2: a GOAWAY that leaves the request out.
    GoAwayBefore,
    /// HTTP/2: a GOAWAY with this code that includes the request, and then a hang-up.
    GoAwayAfter(u8),
}

use Step::*;

const NO_ERROR: u8 = 0;
const INTERNAL_ERROR: u8 = 2;
const REFUSED_STREAM: u8 = 7;

/// The steps to come, and the connection's number and the body of each request so far.
#[derive(Clone, Default)]
struct Script(Arc<Mutex<(Vec<Step>, Vec<String>)>>);

impl Script {
    fn next(&self, connection: usize, body: &[u8]) -> Step {
        let (steps, seen) = &mut *self.0.lock().unwrap();
        seen.push(format!("{connection}{}", String::from_utf8_lossy(body)));
        steps.get(seen.len() - 1).copied().unwrap_or(Answer)
    }

    fn seen(&self) -> String {
        self.0.lock().unwrap().1.join(" ")
    }
}

async fn serve(is_http2: bool, steps: &[Step]) -> (SocketAddr, Script) {
    let script = Script(Arc::new(Mutex::new((steps.to_vec(), Vec::new()))));
    let ((listener, address), shared) = (listen().await, script.clone());
    tokio::spawn(async move {
        for number in 1.. {
            let (socket, script) = (listener.accept().await.unwrap().0, shared.clone());
            match is_http2 {
                true => tokio::spawn(speak_http2(socket, number, script)),
                false => tokio::spawn(speak_http1(socket, number, script)),
            };
        }
    });
    (address, script)
}

async fn speak_http1(mut socket: TcpStream, number: usize, script: Script) -> std::io::Result<()> {
    loop {
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            head.push(socket.read_u8().await?.into());
        }
        let length = head
            .lines()
            .find_map(|line| line.strip_prefix("content-length: "));
        let mut body = vec![0; length.map_or(0, |length| length.parse().unwrap())];
        socket.read_exact(&mut body).await?;
        match script.next(number, &body) {
            Answer => socket.write_all(b"HTTP/1.1 204 No Content\r\n\r\n").await?,
            Stammer => return socket.write_all(b"HTTP/1.1 20").await,
            _ => return Ok(()),
        }
    }
}

fn frame(kind: u8, flags: u8, stream: u32, payload: &[u8]) -> Vec<u8> {
    let head = [0, 0, payload.len() as u8, kind, flags];
    [&head[..], &stream.to_be_bytes(), payload].concat()
}

async fn speak_http2(mut socket: TcpStream, number: usize, script: Script) -> std::io::Result<()> {
    let (data, headers, reset, settings, go_away, end_stream) = (0, 1, 3, 4, 7, 1);
    socket.read_exact(&mut [0; 24]).await?;
    socket.write_all(&frame(settings, 0, 0, &[])).await?;
    let mut body = Vec::new();
    loop {
        let (length_and_kind, flags) = (socket.read_u32().await?, socket.read_u8().await?);
        let (kind, stream) = (length_and_kind as u8, socket.read_u32().await?);
        let mut payload = vec![0; length_and_kind as usize >> 8];
        socket.read_exact(&mut payload).await?;
        if kind == data {
            body.extend(payload);
        }
        if kind > headers || flags & end_stream == 0 {
            continue;
        }
        let last =
            |id: u32, code| frame(go_away, 0, 0, &[id.to_be_bytes(), [0, 0, 0, code]].concat());
        let step = script.next(number, &std::mem::take(&mut body));
        let reply = match step {
            // The flags end the headers and the stream; 0x89 is `:status: 204` in HPACK's table.
            Answer => frame(headers, 5, stream, &[0x89]),
            Reset(code) => frame(reset, 0, stream, &[0, 0, 0, code]),
            GoAwayBefore => last(stream.saturating_sub(2), NO_ERROR),
            GoAwayAfter(code) => last(stream, code),
            HangUp | Stammer => Vec::new(),
        };
        socket.write_all(&reply).await?;
        if matches!(step, HangUp | GoAwayAfter(_)) {
            socket.shutdown().await?;
        }
    }
}

async fn call(client: &Client, method: Method, body: &'static str) -> Result<(), ClientError> {
    let response = client.target("/").send(method, Some(body.into())).await?;
    response.read().await
}

/// Sends `a` to open a connection and then `b`. Says whether that succeeded, and what arrived.
async fn second_call(is_http2: bool, method: Method, steps: &[Step]) -> (bool, String) {
    let (address, script) = serve(is_http2, &[&[Answer], steps].concat()).await;
    let client = at(address).http2_only(is_http2).build().unwrap();
    call(&client, Method::PUT, "a").await.unwrap();
    let result = call(&client, method, "b").await;
    if let Err(error) = &result {
        assert_eq!(error.kind(), ClientErrorKind::Transport, "{error:?}");
    }
    (result.is_ok(), script.seen())
}

#[tokio::test]
async fn what_the_server_never_processed_is_sent_again() {
    let outcome = second_call(true, Method::POST, &[GoAwayBefore, GoAwayBefore]).await;
    assert_eq!(outcome, (true, "1a 1b 2b 3b".into()));
    let outcome = second_call(true, Method::POST, &[Reset(REFUSED_STREAM)]).await;
    assert_eq!(outcome, (true, "1a 1b 1b".into()));
}

#[tokio::test]
async fn a_server_that_refuses_for_ever_is_given_up() {
    let (is_ok, seen) = second_call(true, Method::GET, &[Reset(REFUSED_STREAM); 99]).await;
    assert_eq!((is_ok, seen.matches('b').count()), (false, 11));
}

#[tokio::test]
async fn a_post_that_may_have_taken_effect_is_not_sent_again() {
    let steps = [
        HangUp,
        Reset(INTERNAL_ERROR),
        GoAwayAfter(NO_ERROR),
        GoAwayAfter(INTERNAL_ERROR),
    ];
    for step in steps {
        assert_eq!(
            second_call(true, Method::POST, &[step]).await,
            (false, "1a 1b".into())
        );
    }
    for method in [Method::POST, Method::PATCH] {
        assert_eq!(
            second_call(false, method, &[HangUp]).await,
            (false, "1a 1b".into())
        );
    }
}

#[tokio::test]
async fn an_idempotent_request_is_sent_once_more_when_a_reused_connection_closes() {
    for is_http2 in [false, true] {
        for method in [Method::GET, Method::PUT, Method::DELETE] {
            let outcome = second_call(is_http2, method, &[HangUp]).await;
            assert_eq!(outcome, (true, "1a 1b 2b".into()));
        }
        let outcome = second_call(is_http2, Method::GET, &[HangUp, HangUp]).await;
        assert_eq!(outcome, (false, "1a 1b 2b".into()));
    }
}

#[tokio::test]
async fn a_failure_after_some_reply_or_on_a_new_connection_stands() {
    assert_eq!(
        second_call(false, Method::GET, &[Stammer]).await,
        (false, "1a 1b".into())
    );
    let outcome = second_call(true, Method::GET, &[Reset(INTERNAL_ERROR)]).await;
    assert_eq!(outcome, (false, "1a 1b".into()));
    for is_http2 in [false, true] {
        let (address, script) = serve(is_http2, &[HangUp]).await;
        let client = at(address).http2_only(is_http2).build().unwrap();
        call(&client, Method::GET, "a").await.unwrap_err();
        assert_eq!(script.seen(), "1a");
    }
}

#[tokio::test]
async fn the_resend_passes_over_other_idle_connections() -> jaxrs::Result<()> {
    let (address, script) = serve(false, &[Answer, Answer, HangUp]).await;
    let client = at(address).build()?;
    tokio::try_join!(
        call(&client, Method::GET, "a"),
        call(&client, Method::GET, "a")
    )?;
    call(&client, Method::GET, "b").await?;
    assert!(script.seen().ends_with("b 3b"), "{}", script.seen());
    Ok(())
}

#[tokio::test]
async fn a_stream_is_never_sent_again() -> jaxrs::Result<()> {
    let (address, script) = serve(true, &[GoAwayBefore]).await;
    let target = at(address).http2_only(true).retries(3).build()?.target("/");
    // The pause keeps the entity from being buffered whole.
    let pieces = stream::unfold(0, async |count| {
        tokio::task::yield_now().await;
        (count < 2).then_some((std::io::Result::Ok("a"), count + 1))
    });
    let error = target.put(StreamingOutput::from_stream(pieces)).await;
    assert_eq!(error.unwrap_err().kind(), ClientErrorKind::Transport);
    assert_eq!(script.seen(), "1aa");
    Ok(())
}

#[tokio::test]
async fn a_resend_that_cannot_connect_does_not_hide_the_first_attempt() {
    let (listener, address) = listen().await;
    tokio::spawn(async move {
        let socket = listener.accept().await.unwrap().0;
        drop(listener);
        let script = Script(Arc::new(Mutex::new((vec![Answer, HangUp], Vec::new()))));
        speak_http1(socket, 1, script).await
    });
    let client = at(address).build().unwrap();
    call(&client, Method::PUT, "a").await.unwrap();
    let error = call(&client, Method::PUT, "b").await.unwrap_err();
    assert_eq!(error.kind(), ClientErrorKind::Transport, "{error:?}");
}

#[tokio::test]
async fn a_large_value_is_sent_again_although_it_is_compressed() -> jaxrs::Result<()> {
    let (address, script) = serve(false, &[Answer, HangUp]).await;
    let client = at(address).provider::<jaxrs::provider::Gzip>().build()?;
    call(&client, Method::PUT, "a").await?;
    let noise: Vec<u32> = (0..9000_u32).map(|n| n.wrapping_mul(0x9e37_79b9)).collect();
    let target = client.target("/").header("content-encoding", "gzip");
    let response = target.put(jaxrs::Entity::serde(noise)).await?;
    assert_eq!(response.status(), 204);
    assert_eq!(script.0.lock().unwrap().1.len(), 3);
    Ok(())
}
