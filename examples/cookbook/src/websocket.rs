//! A chat room over WebSockets. A resource method takes axum's `WebSocketUpgrade`, so filters and
//! roles apply to the handshake as they do to any other request.
//!
//! ```sh
//! cargo run -p example-cookbook websocket
//! # curl can listen, and prints the raw frames. Leave it running while you send a message.
//! curl -N localhost:3000/chat -o - -H 'Connection: Upgrade' -H 'Upgrade: websocket' \
//!     -H 'Sec-WebSocket-Version: 13' -H 'Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==' &
//! curl localhost:3000/chat -H 'Content-Type: text/plain' -d 'hello, everyone'
//! ```
//!
//! The room belongs to one process, and anyone may join it. Shutdown does not wait for WebSockets
//! over HTTP/1.1, so clients should reconnect when theirs closes.

use std::time::Duration;

use axum::extract::ws::{CloseFrame, Message, Utf8Bytes, WebSocket, WebSocketUpgrade, close_code};
use jaxrs::prelude::*;
use tokio::net::TcpListener;
use tokio::sync::broadcast;
use tokio::time::{Instant, MissedTickBehavior, interval_at, timeout};

/// The site whose pages may connect.
const SITE: &str = "http://localhost:3000";
const MAX_MESSAGE: usize = 4096;

#[jaxrs::path("/chat")]
struct Chat {
    room: broadcast::Sender<Utf8Bytes>,
    ping_interval: Duration,
}

#[resource]
impl Chat {
    #[get]
    fn join(&self, #[context] upgrade: WebSocketUpgrade) -> axum::response::Response {
        // Subscribe now, so that the client misses nothing that is sent after the handshake.
        let (room, inbox) = (self.room.clone(), self.room.subscribe());
        let ping_interval = self.ping_interval;
        // jaxrs's limits end at the upgrade, and axum's default is 64 MiB.
        let upgrade = upgrade
            .max_message_size(MAX_MESSAGE)
            .max_frame_size(MAX_MESSAGE);
        upgrade.on_upgrade(move |socket| relay(socket, room, inbox, ping_interval))
    }

    /// Any other method can send to the sockets too.
    #[post]
    #[consumes("text/plain")]
    #[body_limit(MAX_MESSAGE as u64)]
    fn announce(&self, text: String) {
        _ = self.room.send(text.into()); // It fails only if the room is empty.
    }
}

/// Passes messages between one client and the room, until the client leaves or stops responding.
async fn relay(
    mut socket: WebSocket,
    room: broadcast::Sender<Utf8Bytes>,
    mut inbox: broadcast::Receiver<Utf8Bytes>,
    ping_interval: Duration,
) {
    let mut pings = interval_at(Instant::now() + ping_interval, ping_interval);
    // After a slow send, the client still gets a whole interval to answer.
    pings.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let mut awaits_pong = false;
    loop {
        let outgoing = tokio::select! {
            received = socket.recv() => match received {
                Some(Ok(Message::Text(text))) => {
                    _ = room.send(text);
                    continue;
                }
                Some(Ok(Message::Binary(_))) => close(close_code::UNSUPPORTED, "send text"),
                Some(Ok(Message::Pong(_))) => {
                    awaits_pong = false;
                    continue;
                }
                // axum answers these itself.
                Some(Ok(Message::Ping(_) | Message::Close(_))) => continue,
                Some(Err(_)) | None => return,
            },
            said = inbox.recv() => match said {
                Ok(text) => Message::Text(text),
                Err(_) => close(close_code::AGAIN, "you have fallen behind"),
            },
            _ = pings.tick() => {
                if std::mem::replace(&mut awaits_pong, true) {
                    return;
                }
                Message::Ping(Default::default())
            }
        };
        let is_last = matches!(outgoing, Message::Close(_));
        let sent = timeout(ping_interval, socket.send(outgoing)).await;
        if is_last || !matches!(sent, Ok(Ok(()))) {
            return;
        }
    }
}

fn close(code: u16, reason: &'static str) -> Message {
    Message::Close(Some(CloseFrame {
        code,
        reason: reason.into(),
    }))
}

/// CORS does not cover WebSockets, so without this check a page on any site could connect.
#[provider]
struct OwnSiteOnly;

impl RequestFilter for OwnSiteOnly {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        // Browsers always send Origin with a handshake. Other clients need not.
        if request
            .headers()
            .get("origin")
            .is_some_and(|origin| origin != SITE)
        {
            let detail = format!("only pages of {SITE} may use the chat");
            return Err(HttpError::forbidden(detail).into());
        }
        Ok(())
    }
}

fn app(chat: Chat) -> Result<Application, jaxrs::BuildError> {
    Application::builder()
        .resource_instance(chat)
        .provider::<OwnSiteOnly>()
        .build()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    let chat = Chat {
        room: broadcast::Sender::new(256),
        ping_interval: Duration::from_secs(30),
    };
    Ok(jaxrs::serve(listener, app(chat)?).await?)
}

#[cfg(test)]
mod tests {
    use std::net::SocketAddr;

    use futures_util::{SinkExt, StreamExt};
    use jaxrs::client::Client;
    use tokio::net::TcpStream;
    use tokio_tungstenite::tungstenite::{self, ClientRequestBuilder, Message};
    use tokio_tungstenite::{MaybeTlsStream, WebSocketStream, connect_async};

    use super::*;

    type Socket = WebSocketStream<MaybeTlsStream<TcpStream>>;
    type Room = broadcast::Sender<Utf8Bytes>;

    const HOUR: Duration = Duration::from_secs(3600);
    const PATIENCE: Duration = Duration::from_secs(60);

    /// An upgrade needs a real connection, so these tests serve on loopback.
    async fn start(ping_interval: Duration) -> jaxrs::Result<(SocketAddr, Room)> {
        let room = Room::new(4);
        let app = app(Chat {
            room: room.clone(),
            ping_interval,
        })?;
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let address = listener.local_addr()?;
        let server = jaxrs::serve(listener, app).shutdown_on(std::future::pending::<()>());
        tokio::spawn(server.into_future());
        Ok((address, room))
    }

    async fn join(address: SocketAddr) -> jaxrs::Result<Socket> {
        let uri = format!("ws://{address}/chat").parse()?;
        let request = ClientRequestBuilder::new(uri).with_header("origin", SITE);
        Ok(connect_async(request).await?.0)
    }

    async fn next(socket: &mut Socket) -> jaxrs::Result<Message> {
        Ok(timeout(PATIENCE, socket.next()).await?.ok_or("closed")??)
    }

    async fn next_close_code(socket: &mut Socket) -> jaxrs::Result<u16> {
        match next(socket).await? {
            Message::Close(Some(frame)) => Ok(frame.code.into()),
            other => panic!("expected a close frame, got {other:?}"),
        }
    }

    #[tokio::test]
    async fn everyone_gets_each_message() -> jaxrs::Result<()> {
        let (address, _) = start(HOUR).await?;
        let (mut ada, mut bob) = (join(address).await?, join(address).await?);

        ada.send(Message::text("hello")).await?;
        assert_eq!(next(&mut ada).await?, Message::text("hello"));
        assert_eq!(next(&mut bob).await?, Message::text("hello"));

        ada.close(None).await?;
        assert_eq!(next(&mut ada).await?, Message::Close(None));

        let chat = Client::new().target(format!("http://{address}/chat"));
        assert_eq!(chat.post("closing soon").await?.status(), 204);
        assert_eq!(next(&mut bob).await?, Message::text("closing soon"));
        Ok(())
    }

    #[tokio::test]
    async fn a_bad_handshake_is_refused() -> jaxrs::Result<()> {
        let (address, _) = start(HOUR).await?;
        let uri = format!("ws://{address}/chat").parse()?;
        let foreign = ClientRequestBuilder::new(uri).with_header("origin", "https://other.example");
        match connect_async(foreign).await {
            Err(tungstenite::Error::Http(response)) => assert_eq!(response.status(), 403),
            other => panic!("expected a refusal, got {other:?}"),
        }

        let plain = Client::new().target(format!("http://{address}/chat"));
        assert_eq!(plain.get().await?.status(), 400);
        Ok(())
    }

    #[tokio::test]
    async fn a_binary_or_oversized_message_ends_the_connection() -> jaxrs::Result<()> {
        let (address, room) = start(HOUR).await?;
        let inbox = room.subscribe();

        let mut socket = join(address).await?;
        socket.send(Message::binary(vec![1])).await?;
        assert_eq!(next_close_code(&mut socket).await?, 1003);

        let mut socket = join(address).await?;
        socket
            .send(Message::text("x".repeat(MAX_MESSAGE + 1)))
            .await?;
        assert!(matches!(
            timeout(PATIENCE, socket.next()).await?,
            None | Some(Err(_))
        ));
        assert!(inbox.is_empty());
        Ok(())
    }

    #[tokio::test]
    async fn a_client_that_falls_behind_is_told() -> jaxrs::Result<()> {
        let (address, room) = start(HOUR).await?;
        let mut socket = join(address).await?;
        // The test has one thread, so the server cannot relay anything during this loop.
        for _ in 0..5 {
            room.send("news".into())?;
        }
        assert_eq!(next_close_code(&mut socket).await?, 1013);
        Ok(())
    }

    #[tokio::test]
    async fn a_client_that_answers_pings_stays() -> jaxrs::Result<()> {
        let (address, _) = start(HOUR).await?;
        let mut socket = join(address).await?;
        for _ in 0..3 {
            socket.send(Message::text("here")).await?;
            assert_eq!(next(&mut socket).await?, Message::text("here"));

            tokio::time::pause();
            tokio::time::advance(HOUR).await;
            tokio::time::resume();
            assert!(next(&mut socket).await?.is_ping());
            socket.flush().await?; // Sends the pong.
        }
        Ok(())
    }

    #[tokio::test]
    async fn a_client_that_answers_no_ping_is_dropped() -> jaxrs::Result<()> {
        let (address, room) = start(Duration::from_millis(10)).await?;
        let _never_read = join(address).await?;
        timeout(PATIENCE, room.closed()).await?;
        assert_eq!(room.receiver_count(), 0);
        Ok(())
    }
}
