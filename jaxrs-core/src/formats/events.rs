//! `text/event-stream`.

use http::HeaderValue;
use http::header::CACHE_CONTROL;

use crate::Error;
use crate::sse::EventStream;
use crate::workers::{MessageBodyWriter, WriterContext};

pub(super) struct EventWriter;

impl MessageBodyWriter for EventWriter {
    type Entity = EventStream;

    async fn write_to(
        &self,
        mut events: EventStream,
        cx: &mut WriterContext<'_>,
    ) -> Result<(), Error> {
        let headers = cx.headers_mut();
        headers
            .entry(CACHE_CONTROL)
            .or_insert(HeaderValue::from_static("no-cache"));
        // Without this, nginx holds events back until its own buffer is full.
        headers
            .entry("x-accel-buffering")
            .or_insert(HeaderValue::from_static("no"));
        cx.output().commit().await?;
        while let Some(event) = events.next_to_send().await {
            let event = event?;
            let data = match event.data() {
                Some((data, media_type)) => Some(cx.encode(data, media_type).await?.1),
                None => None,
            };
            let frame = event.into_frame(data.as_deref())?;
            cx.output().send(frame).await?;
            cx.output().commit().await?;
        }
        Ok(())
    }
}
