//! Server-sent events.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::{Stream, StreamExt, stream};
use jaxrs::prelude::*;
use jaxrs::provider::{Gzip, Xml};
use jaxrs::sse::{Broadcaster, Departure, Event, EventStream};
use tokio::time::Instant;

use crate::support::*;

#[derive(Clone, serde::Serialize)]
struct Point {
    x: i32,
}

#[derive(Clone)]
struct Celsius(i32);

#[provider]
#[produces("text/plain")]
struct CelsiusWriter;

impl MessageBodyWriter for CelsiusWriter {
    type Entity = Celsius;

    async fn write_to(&self, value: Celsius, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(format!("{} °C", value.0)).await?)
    }
}

#[jaxrs::path("/")]
struct Feeds {
    #[inject]
    room: Broadcaster,
    #[inject]
    events: Vec<Event>,
}

#[resource]
impl Feeds {
    #[get("stream")]
    fn stream(&self) -> impl Stream<Item = Event> + use<> {
        stream::iter(self.events.clone())
    }

    #[get("failing")]
    fn failing(&self) -> impl Stream<Item = jaxrs::Result<Event>> + use<> {
        stream::iter([Ok(Event::text("one")), Err("planted".into())])
    }

    #[get("sink")]
    fn sink(&self) -> EventStream {
        let (sink, stream) = EventStream::channel(1);
        tokio::spawn(async move {
            for number in 1..=3 {
                sink.send(Event::serde(number)).await.unwrap();
            }
        });
        stream
    }

    #[get("room")]
    fn room(&self, #[header_param("Last-Event-ID")] last: Option<String>) -> EventStream {
        self.room.subscribe(last.as_deref())
    }

    #[get("quiet")]
    fn quiet(&self, #[query_param] every: Option<u64>) -> EventStream {
        let late = stream::once(tokio::time::sleep(Duration::from_secs(100)));
        EventStream::new(late.map(|()| Event::text("late")))
            .keep_alive(every.map(Duration::from_secs))
    }
}

fn app(room: &Broadcaster, events: Vec<Event>) -> Application {
    let builder = Application::builder()
        .bind(room.clone())
        .bind(events)
        .resource::<Feeds>();
    builder
        .provider::<Gzip>()
        .provider::<Xml>()
        .provider::<CelsiusWriter>()
        .build()
        .unwrap()
}

async fn framed(event: Event) -> String {
    call(&app(&Broadcaster::default(), vec![event]), get("/stream"))
        .await
        .ok()
        .to_owned()
}

fn watched(room: Broadcaster) -> (Broadcaster, Arc<Mutex<Vec<Departure>>>) {
    let departures = Arc::<Mutex<Vec<_>>>::default();
    let seen = departures.clone();
    (
        room.on_departure(move |why| seen.lock().unwrap().push(why)),
        departures,
    )
}

#[tokio::test]
async fn data_is_framed_so_that_it_is_rebuilt_exactly() {
    assert_eq!(
        framed(Event::text("a\n\nb\n")).await,
        "data: a\ndata: \ndata: b\ndata: \n\n"
    );
    assert_eq!(framed(Event::text(" a")).await, "data:  a\n\n");
    assert_eq!(framed(Event::text("")).await, "data: \n\n");
    assert_eq!(
        framed(Event::text("a\r\nb\rc")).await,
        "data: a\ndata: b\ndata: c\n\n"
    );
}

#[tokio::test]
async fn every_field_is_written() {
    let event = Event::text("d")
        .id(7)
        .name("n")
        .comment("c")
        .retry(Duration::from_secs(2));
    assert_eq!(
        framed(event).await,
        ": c\nevent: n\nid: 7\nretry: 2000\ndata: d\n\n"
    );
}

#[tokio::test]
async fn a_users_text_cannot_add_a_field() {
    let text = "x\n\nevent: forged\r";
    assert_eq!(
        framed(Event::text(text).id(text).name(text).comment(text)).await,
        ": x\n: \n: event: forged\n: \n\
         event: x\u{FFFD}\u{FFFD}event: forged\u{FFFD}\n\
         id: x\u{FFFD}\u{FFFD}event: forged\u{FFFD}\n\
         data: x\ndata: \ndata: event: forged\ndata: \n\n"
    );
}

#[tokio::test]
async fn data_goes_through_the_body_writers() {
    let point = || Event::serde(Point { x: 1 });
    assert_eq!(framed(point()).await, "data: {\"x\":1}\n\n");
    assert_eq!(
        framed(point().content_type(MediaType::APPLICATION_XML)).await,
        "data: <Point><x>1</x></Point>\n\n"
    );
    assert_eq!(framed(Event::custom(Celsius(21))).await, "data: 21 °C\n\n");
}

#[tokio::test]
async fn a_sinks_stream_ends_with_the_sink() {
    let reply = call(&app(&Broadcaster::default(), vec![]), get("/sink")).await;
    assert_eq!(reply.ok(), "data: 1\n\ndata: 2\n\ndata: 3\n\n");
    assert_eq!(reply.header("content-type"), Some("text/event-stream"));
    assert_eq!(reply.header("cache-control"), Some("no-cache"));
}

#[tokio::test]
async fn a_failing_stream_is_broken_off_after_its_last_event() {
    let mut response = open(&app(&Broadcaster::default(), vec![]), get("/failing")).await;
    assert_eq!(response.text_through("\n\n").await, "data: one\n\n");
    assert!(response.chunk().await.is_err());
}

#[tokio::test]
async fn neither_the_head_nor_a_small_event_waits() {
    let room = Broadcaster::default();
    for server in Server::alone_and_mounted(app(&room, vec![])).await {
        for protocol in PROTOCOLS {
            let mut client = server.connect(protocol).await;
            let mut response = client
                .open(get("/room").header("accept-encoding", "gzip"))
                .await
                .unwrap();
            assert_eq!(response.head.status, 200);
            room.broadcast(Event::text("small"));
            assert_eq!(response.text_through("\n\n").await, "data: small\n\n");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn silence_is_filled_with_keep_alives() {
    let (app, start) = (app(&Broadcaster::default(), vec![]), Instant::now());
    let mut response = open(&app, get("/room")).await;
    for seconds in [15, 30] {
        assert_eq!(response.text_through("\n\n").await, ": keep-alive\n\n");
        assert_eq!(start.elapsed().as_secs(), seconds);
    }
    let reply = call(&app, get("/quiet?every=40")).await;
    assert_eq!(reply.ok(), ": keep-alive\n\n: keep-alive\n\ndata: late\n\n");
    assert_eq!(call(&app, get("/quiet")).await.ok(), "data: late\n\n");
}

#[tokio::test]
async fn last_event_id_replays_what_was_missed() {
    for (last, expected) in [
        (None, "5"),
        (Some("4"), "5"),
        (Some("3"), "4 5"),
        (Some("1"), "2 3 4 5"),
    ] {
        let room = Broadcaster::new(1).history(3);
        (1..=4).for_each(|id| room.broadcast(Event::text("x").id(id)));
        let request = last.into_iter().fold(get("/room"), |request, id| {
            request.header("last-event-id", id)
        });
        let response = open(&app(&room, vec![]), request).await;
        room.broadcast(Event::text("x").id(5));
        room.close();
        let reply = response.finish().await.unwrap();
        let ids: Vec<_> = reply
            .ok()
            .lines()
            .filter_map(|line| line.strip_prefix("id: "))
            .collect();
        assert_eq!(ids.join(" "), expected, "{last:?}");
    }
}

#[tokio::test]
async fn a_stalled_subscriber_is_dropped_and_holds_up_nobody() {
    for protocol in PROTOCOLS {
        let (room, departures) = watched(Broadcaster::new(4));
        let server = Server::start(app(&room, vec![])).await;
        // On HTTP/2 the three share one connection.
        let (mut clients, mut subscribers) = (Vec::new(), Vec::new());
        for _ in 0..3 {
            if protocol == Protocol::Http1 || clients.is_empty() {
                clients.push(server.connect(protocol).await);
            }
            subscribers.push(
                clients
                    .last_mut()
                    .unwrap()
                    .open(get("/room"))
                    .await
                    .unwrap(),
            );
        }
        // Far more than the socket buffers between the server and the stalled one can hold.
        for id in 0..1000 {
            room.broadcast(Event::text("x".repeat(64 * 1024)).id(id));
            for response in &mut subscribers[1..] {
                assert!(
                    response
                        .text_through("\n\n")
                        .await
                        .starts_with(&format!("id: {id}\n"))
                );
            }
            if room.subscriber_count() < 3 {
                break;
            }
        }
        assert_eq!(
            *departures.lock().unwrap(),
            [Departure::TooSlow],
            "{protocol:?}"
        );
        assert!(Log::take().contains("dropped an event subscriber that fell behind"));

        room.broadcast(Event::text("after"));
        for response in &mut subscribers[1..] {
            assert_eq!(response.text_through("\n\n").await, "data: after\n\n");
        }
    }
}

#[tokio::test]
async fn a_subscriber_that_leaves_is_reported() {
    for protocol in PROTOCOLS {
        let (room, departures) = watched(Broadcaster::default());
        let server = Server::start(app(&room, vec![])).await;
        let mut client = server.connect(protocol).await;
        let response = client.open(get("/room")).await.unwrap();
        assert_eq!(room.subscriber_count(), 1);
        drop((response, client));
        until(|| room.subscriber_count() == 0).await;
        room.broadcast(Event::text("to nobody"));
        assert_eq!(*departures.lock().unwrap(), [Departure::Disconnected]);
    }
}

#[tokio::test]
async fn a_queue_may_be_of_any_length() {
    let room = Broadcaster::new(usize::MAX).history(usize::MAX);
    room.broadcast(Event::text("missed"));
    let request = get("/room").header("last-event-id", "unknown");
    let response = open(&app(&room, vec![]), request).await;
    room.close();
    assert_eq!(response.finish().await.unwrap().ok(), "data: missed\n\n");

    let (sink, _stream) = EventStream::channel(usize::MAX);
    sink.send(Event::text("queued")).await.unwrap();
}

#[test]
fn subscribers_that_leave_between_broadcasts_are_swept_seldom_but_surely() {
    const STAYING: usize = 1000;
    let (room, departures) = watched(Broadcaster::default());
    let _staying: Vec<_> = (0..STAYING).map(|_| room.subscribe(None)).collect();
    let (mut sweeps, mut reported) = (0, 0);
    for left in 1..=10 * STAYING {
        drop(room.subscribe(None));
        let now = departures.lock().unwrap().len();
        sweeps += usize::from(now > reported);
        reported = now;
        assert!(left - reported <= STAYING, "{left} left, {reported} swept");
    }
    assert!(sweeps <= 11, "{sweeps}");
    assert_eq!(room.subscriber_count(), STAYING);
}
