//! Server-sent events.
//!
//! A method returns a `Stream` of [`Event`]s, or an [`EventStream`] from a channel or a
//! [`Broadcaster`]:
//!
//! ```
//! use jaxrs::prelude::*;
//! use jaxrs::sse::{Broadcaster, Event, EventStream};
//!
//! #[jaxrs::path("/chat")]
//! struct Chat {
//!     room: Broadcaster,
//! }
//!
//! #[resource]
//! impl Chat {
//!     #[get]
//!     fn listen(&self, #[header_param("Last-Event-ID")] last: Option<String>) -> EventStream {
//!         self.room.subscribe(last.as_deref())
//!     }
//!
//!     #[post]
//!     fn say(&self, message: String) {
//!         self.room.broadcast(Event::text(message));
//!     }
//! }
//! ```

mod broadcaster;
mod event;
mod stream;

pub use broadcaster::{Broadcaster, Departure};
pub use event::Event;
pub use stream::{Disconnected, EventSink, EventStream};
