//! Bodies as bytes: the streams that entities are read from and written to.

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
