//! Receiving server-sent events (HTML §9.2).

mod event;
mod parser;
mod source;

pub use event::InboundEvent;
pub use source::EventSource;
pub(crate) use source::LAST_EVENT_ID;
