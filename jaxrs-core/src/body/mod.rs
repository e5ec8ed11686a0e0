//! Request and response bodies as streams of bytes.
//!
//! Most methods take and return typed entities, and never see these types. Use them when a body is
//! too large to hold in memory, or is produced over time:
//!
//! - [`BodyInput`] reads an incoming body as it arrives.
//! - [`StreamingOutput`] is an entity that writes itself, piece by piece, to a [`BodyOutput`].
//! - [`JsonStream`] is a stream of JSON values.
//! - [`BlockingInput`] and [`BlockingOutput`] adapt the streams to `std::io`.
//! - [`Body`] is the body type for `http` requests and responses, as tower services pass them.

mod blocking;
mod budget;
mod commit;
mod input;
mod listener;
mod output;
mod pace;
mod raw;
mod scratch;
mod streaming_output;
mod watched;

pub use blocking::{BlockingInput, BlockingOutput};
pub(crate) use budget::Budget;
pub(crate) use commit::{CommitBuffer, Committed, StreamedBody};
pub use input::BodyInput;
pub(crate) use input::{InputLimits, Terms};
pub use listener::{ReadListener, WriteListener};
pub use output::BodyOutput;
pub(crate) use output::Layer;
pub use raw::Body;
pub(crate) use scratch::write_bytes;
pub use streaming_output::StreamingOutput;
pub(crate) use streaming_output::copy_stream;
pub(crate) use watched::Watch;

pub use crate::entity::JsonStream;
