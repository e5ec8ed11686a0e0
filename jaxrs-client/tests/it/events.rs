use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, TryStreamExt, stream};
use http::{HeaderMap, StatusCode};
use jaxrs::client::{Client, ClientErrorKind, EventSource, Target};
use jaxrs::prelude::{Application, resource};
use jaxrs::sse::{Broadcaster, Event, EventStream};
use tokio::io::AsyncWriteExt;
use tokio::time::{Instant, sleep, timeout};

use crate::support::{User, at, listen, read_head, serve_axum, serve_jaxrs, user};

#[jaxrs::path("/news")]
struct News {
    #[inject]
    room: Broadcaster,
}

#[resource]
impl News {
    #[get]
    fn listen(&self, #[header_param] last_event_id: Option<&str>) -> EventStream {
        self.room.subscribe(last_event_id)
    }

    /// A change arrives while the snapshot is being taken.
    #[get("greeted")]
    fn greeted(&self) -> EventStream {
        let live = self.room.subscribe(None);
        self.room.broadcast(Event::text("meanwhile"));
        live.starting_with([Event::text("snapshot").retry(Duration::from_secs(3))])
    }

    #[get("chained")]
    fn chained(&self) -> impl futures_util::Stream<Item = Event> + use<> {
        let live = self.room.subscribe(None);
        self.room.broadcast(Event::text("unwanted").name("noise"));
        self.room.broadcast(Event::text("meanwhile"));
        let wanted = live.filter(|event| std::future::ready(event.get_name().is_none()));
        stream::iter([Event::text("snapshot").retry(Duration::from_secs(3))]).chain(wanted)
    }
}

#[tokio::test]
async fn no_event_is_lost_between_a_snapshot_and_the_live_ones() -> jaxrs::Result<()> {
    let room = Broadcaster::default();
    let builder = Application::builder().bind(room.clone());
    let client = Client::in_memory(builder.resource::<News>().build()?);
    for path in ["/news/greeted", "/news/chained"] {
        let mut events = client.target(path).events().await?;
        room.broadcast(Event::text("later"));
        let retry = Some(Duration::from_secs(3));
        for expected in [("snapshot", retry), ("meanwhile", None), ("later", None)] {
            let event = events.event().await?.unwrap();
            assert_eq!((event.data(), event.retry()), expected);
        }
    }
    Ok(())
}

#[tokio::test]
async fn events_arrive_from_a_jaxrs_server() -> jaxrs::Result<()> {
    let room = Broadcaster::default();
    let app = Application::builder()
        .bind(room.clone())
        .resource::<News>()
        .build()?;
    for client in [
        Client::in_memory(app.clone()),
        at(serve_jaxrs(app).await).build()?,
    ] {
        let mut events = client.target("/news").events().await?;
        room.broadcast(Event::text(" a\n\nb\n"));
        let event = events.event().await?.unwrap();
        assert_eq!((event.name(), event.data()), ("message", " a\n\nb\n"));
        room.broadcast(Event::serde(user(1, "é")).name("joined").id("x"));
        let event = events.event().await?.unwrap();
        assert_eq!((event.name(), event.id()), ("joined", Some("x")));
        assert_eq!(event.read::<User>().await?, user(1, "é"));
    }
    Ok(())
}

#[tokio::test]
async fn no_event_is_lost_or_repeated_between_two_connections() -> jaxrs::Result<()> {
    let room = Broadcaster::default().history(10);
    let app = Application::builder().bind(room.clone()).resource::<News>();
    let client = at(serve_jaxrs(app.build()?).await).build()?;
    let events = client.target("/news").events().await?;
    let events = events.reconnect_delay(Duration::ZERO);
    room.broadcast(Event::text("seen").id(1));
    room.close();
    room.broadcast(Event::text("missed").id(2));
    let data = events.take(2).map_ok(|event| event.data().to_owned());
    assert_eq!(data.try_collect::<Vec<_>>().await?, ["seen", "missed"]);
    Ok(())
}

#[tokio::test]
async fn it_reconnects_when_the_server_hangs_up() -> jaxrs::Result<()> {
    let (listener, address) = listen().await;
    let server = tokio::spawn(async move {
        let cut_off = "HTTP/1.1 200 OK\r\ncontent-type: text/event-stream\r\n\
                       content-length: 99\r\n\r\nretry: 1\nid: é\ndata: a\n\ndata: b";
        let mut head = String::new();
        for reply in [cut_off, "", "HTTP/1.1 204 No Content\r\n\r\n"] {
            let (mut socket, _) = listener.accept().await?;
            head = read_head(&mut socket).await;
            socket.write_all(reply.as_bytes()).await?;
        }
        io::Result::Ok(head)
    });
    let source = at(address).build()?.target("/").events().await?;
    assert_eq!(all_data(source).await?, ["a"]);
    assert!(server.await??.contains("last-event-id: é\r\n"));
    Ok(())
}

/// Each request's millisecond and Last-Event-ID.
type Requests = Arc<Mutex<Vec<(u128, String)>>>;

/// A server that gives these answers in turn, and then 204.
fn scripted(answers: impl IntoIterator<Item = Response>) -> (Target, Requests) {
    let answers = Arc::new(Mutex::new(VecDeque::from_iter(answers)));
    let (requests, start) = (Requests::default(), Instant::now());
    let seen = Arc::clone(&requests);
    let answer = move |headers: HeaderMap| async move {
        assert_eq!(headers["accept"], "text/event-stream");
        let id = headers
            .get("last-event-id")
            .map_or("-", |id| id.to_str().unwrap());
        seen.lock()
            .unwrap()
            .push((start.elapsed().as_millis(), id.to_owned()));
        let answer = answers.lock().unwrap().pop_front();
        answer.unwrap_or(StatusCode::NO_CONTENT.into_response())
    };
    let client = Client::builder().service(Router::new().fallback(answer));
    (
        client.entity_size_limit(100).build().unwrap().target("/"),
        requests,
    )
}

fn events(body: impl Into<Body>) -> Response {
    ([("content-type", "text/event-stream")], body.into()).into_response()
}

async fn all_data(source: EventSource) -> Result<Vec<String>, jaxrs::client::ClientError> {
    source
        .map_ok(|event| event.data().to_owned())
        .try_collect()
        .await
}

fn history(requests: &Requests) -> String {
    let requests = requests.lock().unwrap();
    let lines: Vec<_> = requests
        .iter()
        .map(|(at, id)| format!("{at}:{id}"))
        .collect();
    lines.join(" ")
}

#[tokio::test(start_paused = true)]
async fn it_resumes_from_the_last_complete_event() -> jaxrs::Result<()> {
    let broken = stream::iter([
        Ok("id: 1\ndata: a\n\nid: 2\ndata: ha"),
        Err(io::Error::other("cut")),
    ]);
    let (target, requests) = scripted([
        events(Body::from_stream(broken)),
        events("retry: 2000\nid: 2\ndata: b\n\n"),
        events("id\ndata: c\n\n"),
    ]);
    let source = target.header("last-event-id", "0").events().await?;
    assert_eq!(all_data(source).await?, ["a", "b", "c"]);
    assert_eq!(history(&requests), "0:0 500:1 2500:2 4500:-");
    Ok(())
}

#[tokio::test(start_paused = true)]
async fn it_backs_off_while_the_server_is_away_and_then_gives_up() -> jaxrs::Result<()> {
    let away = || StatusCode::BAD_GATEWAY.into_response();
    let busy = (StatusCode::SERVICE_UNAVAILABLE, [("retry-after", "7")]).into_response();
    let (target, requests) = scripted([
        events(""),
        away(),
        busy,
        events("data: a\n\n"),
        away(),
        away(),
        away(),
    ]);
    let source = target.events().await?.reconnect_attempts(3);
    let mut source = source.reconnect_delay(Duration::from_secs(1));
    assert_eq!(source.event().await?.unwrap().data(), "a");
    assert_eq!(
        source.event().await.unwrap_err().status(),
        Some(StatusCode::BAD_GATEWAY)
    );
    assert!(source.event().await?.is_none());
    assert_eq!(
        history(&requests),
        "0:- 1000:- 3000:- 10000:- 11000:- 13000:- 17000:-"
    );
    Ok(())
}

#[tokio::test(start_paused = true)]
async fn some_failures_are_final() -> jaxrs::Result<()> {
    for (answer, kind) in [
        (
            StatusCode::FORBIDDEN.into_response(),
            ClientErrorKind::Status,
        ),
        (
            "data: a\n\n".into_response(),
            ClientErrorKind::InvalidEntity,
        ),
        (events(":".repeat(101)), ClientErrorKind::TooLarge),
    ] {
        let (target, requests) = scripted([events(""), answer]);
        assert_eq!(
            all_data(target.events().await?).await.unwrap_err().kind(),
            kind
        );
        assert_eq!(requests.lock().unwrap().len(), 2);
    }
    let (target, requests) = scripted([events("data: a\n\n")]);
    assert_eq!(
        all_data(target.events().await?.reconnect_attempts(0)).await?,
        ["a"]
    );
    assert_eq!(history(&requests), "0:-");
    Ok(())
}

#[tokio::test(start_paused = true)]
async fn silence_is_no_fault_unless_you_say_so() -> jaxrs::Result<()> {
    let late = || {
        let end = stream::once(sleep(Duration::from_secs(3600))).map(|()| "te\n\n");
        events(Body::from_stream(
            stream::iter(["data: la"]).chain(end).map(io::Result::Ok),
        ))
    };
    let mut source = scripted([late()]).0.events().await?;
    // Giving up on a wait loses nothing.
    assert!(
        timeout(Duration::from_secs(1), source.event())
            .await
            .is_err()
    );
    assert_eq!(all_data(source).await?, ["late"]);

    let (target, requests) = scripted([late(), events("data: again\n\n")]);
    let source = target.events().await?.idle_timeout(Duration::from_secs(60));
    assert_eq!(all_data(source).await?, ["again"]);
    assert_eq!(history(&requests), "0:- 60500:- 61000:-");
    Ok(())
}

#[tokio::test(start_paused = true)]
async fn the_first_connection_waits_only_for_a_server_that_says_how_long() -> jaxrs::Result<()> {
    let busy = |wait| (StatusCode::SERVICE_UNAVAILABLE, [("retry-after", wait)]).into_response();
    let (target, requests) = scripted([busy("2"), busy("0"), events("data: a\n\n")]);
    assert_eq!(all_data(target.events().await?).await?, ["a"]);
    assert_eq!(history(&requests), "0:- 2000:- 2100:- 2600:-");

    for (wait, attempts) in [("", 1), ("31", 1), ("1", 10)] {
        let (target, requests) = scripted((0..20).map(|_| busy(wait)));
        let error = target.events().await.unwrap_err();
        assert_eq!(error.status(), Some(StatusCode::SERVICE_UNAVAILABLE));
        assert_eq!(requests.lock().unwrap().len(), attempts);
    }
    Ok(())
}

#[tokio::test]
async fn the_last_id_follows_a_redirect_to_another_origin() -> jaxrs::Result<()> {
    let feed = async |headers: HeaderMap| {
        assert!(!headers.contains_key("authorization"));
        let last = headers.get("last-event-id").map(|id| id.to_str().unwrap());
        events(format!("id: 7\ndata: after {last:?}\n\n"))
    };
    let feed = serve_axum(Router::new().fallback(feed)).await;
    let moved = axum::response::Redirect::temporary(&format!("http://{feed}/"));
    let address = serve_axum(Router::new().fallback(async move || moved)).await;
    let target = at(address).follow_redirects(true).build()?.target("/");
    let source = target.bearer_auth("token").events().await?;
    let data = source.reconnect_delay(Duration::ZERO).take(2);
    let data: Vec<_> = data
        .map_ok(|event| event.data().to_owned())
        .try_collect()
        .await?;
    assert_eq!(data, ["after None", r#"after Some("7")"#]);
    Ok(())
}
