//! Event streams, as the server writes and the client reads them. The input is the size of a
//! piece, as one byte, and then a stream, which also serves as one event's text.

use std::sync::LazyLock;

use jaxrs::Bytes;
use jaxrs::body::Body;
use jaxrs::client::Client;
use jaxrs::http::{self, Request};
use jaxrs::prelude::*;
use jaxrs::sse::{Event, EventStream};

use crate::Property;
use crate::exchange::{block_on, exchange, in_pieces};

/// A stream reads the same however it is cut, and any text arrives as the data of one event.
pub const EVENTS: Property = Property {
    name: "events",
    check,
    examples: &[
        b"\x01\xEF\xBB\xBFdata: a\r\ndata\rdata:  \xC3\xA9\n\n: comment\n\n",
        b"\x05event: e\nid: 1\nretry: 250\ndata:\r\n\r\nid: \0\ndata:b:c\r\r",
    ],
};

#[jaxrs::path("/")]
struct Mirror;

#[resource]
impl Mirror {
    #[post]
    fn reflect(&self, text: Bytes) -> EventStream {
        let text = String::from_utf8_lossy(&text);
        let event = Event::text(&*text).id(&text).name(&*text).comment(&*text);
        EventStream::new(futures_util::stream::iter([event]))
    }
}

static APP: LazyLock<Application> =
    LazyLock::new(|| Application::builder().resource::<Mirror>().build().unwrap());

fn check(input: &[u8]) {
    let Some((&size, stream)) = input.split_first() else {
        return;
    };
    let stream = Bytes::copy_from_slice(stream);
    assert_eq!(
        read(stream.clone(), stream.len()),
        read(stream.clone(), size.into())
    );

    let text = String::from_utf8_lossy(&stream)
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let written = exchange(
        APP.clone().into_service(),
        Request::post("/").body(stream.into()).unwrap(),
    );
    let events = read(written.into_body(), size.into());
    assert!(
        matches!(&events[..], [(.., data)] if *data == text),
        "{events:?}"
    );
}

/// The name, id and data of each event.
fn read(stream: Bytes, size: usize) -> Vec<(String, Option<String>, String)> {
    let server = tower::service_fn(move |_: Request<Body>| {
        let response = http::Response::builder().header("content-type", "text/event-stream");
        std::future::ready(response.body(in_pieces(&stream, size)))
    });
    let client = Client::builder().service(server).build().unwrap();
    block_on(async {
        let source = client.target("http://localhost/").events().await.unwrap();
        let (mut source, mut events) = (source.reconnect_attempts(0), Vec::new());
        while let Some(event) = source.event().await.unwrap() {
            events.push((
                event.name().into(),
                event.id().map(Into::into),
                event.data().into(),
            ));
        }
        events
    })
}
