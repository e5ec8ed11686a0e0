use std::sync::Arc;
use std::time::Duration;

use jaxrs_syntax::MediaType;
use serde::Serialize;

use crate::util::opaque_debug;
use crate::{Entity, Error};

/// One server-sent event. Its data is serialised by the application's body writers.
///
/// ```
/// use jaxrs::sse::Event;
///
/// #[derive(Clone, serde::Serialize)]
/// struct Price {
///     cents: u32,
/// }
///
/// // Sent as the lines `event: price`, `id: 7` and `data: {"cents":250}`.
/// let event = Event::serde(Price { cents: 250 }).name("price").id(7);
/// assert_eq!(event.get_id(), Some("7"));
/// ```
///
/// A line break or NUL in the name or id is replaced by U+FFFD, so that it cannot inject another
/// field.
#[doc(alias = "OutboundSseEvent")]
#[derive(Clone, Default)]
#[must_use]
pub struct Event {
    /// Clones the data for each subscriber, because links in it may need a different base URI for
    /// each.
    data: Option<Arc<dyn Fn() -> Entity + Send + Sync>>,
    media_type: Option<MediaType>,
    pub(super) id: Option<String>,
    name: Option<String>,
    comment: Option<String>,
    retry: Option<Duration>,
}

impl Event {
    /// An event whose data is text. Clients receive every kind of line break as `\n`.
    pub fn text(data: impl Into<String>) -> Self {
        Self::custom(data.into())
    }

    /// An event whose data is JSON, unless [`content_type`](Self::content_type) says otherwise.
    /// A string is sent as it is, without quotes.
    pub fn serde<T: Serialize + Clone + Send + Sync + 'static>(data: T) -> Self {
        Self {
            data: Some(Arc::new(move || Entity::serde(data.clone()))),
            ..Self::default()
        }
    }

    /// An event whose data has its own `MessageBodyWriter`. The writer must write UTF-8.
    pub fn custom<T: Clone + Send + Sync + 'static>(data: T) -> Self {
        Self {
            data: Some(Arc::new(move || Entity::custom(data.clone()))),
            ..Self::default()
        }
    }

    /// Sets the data's media type, which selects the writer.
    pub fn content_type(mut self, media_type: impl Into<MediaType>) -> Self {
        self.media_type = Some(media_type.into());
        self
    }

    /// Sets the event's id. A client that reconnects sends the last id that it saw as
    /// `Last-Event-ID`.
    pub fn id(mut self, id: impl ToString) -> Self {
        self.id = Some(one_line(&id.to_string()));
        self
    }

    /// Sets the event's type. Clients treat an event without a name as `message`.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(one_line(&name.into()));
        self
    }

    /// Sets a comment, which clients ignore.
    pub fn comment(mut self, comment: impl Into<String>) -> Self {
        self.comment = Some(comment.into());
        self
    }

    /// Tells the client how long to wait before it reconnects.
    #[doc(alias = "reconnectDelay")]
    pub fn retry(mut self, delay: Duration) -> Self {
        self.retry = Some(delay);
        self
    }

    /// The [id](Self::id).
    pub fn get_id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The [name](Self::name), if one was set.
    pub fn get_name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The data for a writer to write, and the media type that was chosen for it.
    pub(crate) fn data(&self) -> Option<(Entity, Option<MediaType>)> {
        Some((self.data.as_ref()?(), self.media_type.clone()))
    }

    /// Formats the event for the wire. `data` is the output of the data's writer.
    pub(crate) fn into_frame(self, data: Option<&[u8]>) -> Result<String, Error> {
        let retry = self.retry.map(|delay| delay.as_millis().to_string());
        let mut frame = String::new();
        for (field, value) in [
            ("", self.comment),
            ("event", self.name),
            ("id", self.id),
            ("retry", retry),
        ] {
            if let Some(value) = value {
                push_field(&mut frame, field, &value);
            }
        }
        if let Some(data) = data {
            let text = std::str::from_utf8(data).map_err(|_| "an event's data must be UTF-8")?;
            push_field(&mut frame, "data", text);
        }
        frame.push('\n');
        Ok(frame)
    }
}

opaque_debug!(Event);

fn one_line(text: &str) -> String {
    text.replace(['\r', '\n', '\0'], "\u{FFFD}")
}

/// Writes one line for each line of `value`. Clients strip one space after the colon, so always
/// write one, to preserve a leading space in the value.
fn push_field(frame: &mut String, field: &str, value: &str) {
    for line in value
        .split("\r\n")
        .flat_map(|lines| lines.split(['\r', '\n']))
    {
        frame.extend([field, ": ", line, "\n"]);
    }
}
