//! The streams as `std::io` sees them.

use std::future::poll_fn;
use std::io;
use std::pin::Pin;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::runtime::Handle;

use super::{BodyInput, BodyOutput};

/// A [`BodyInput`] as a `std::io::Read`, for a `#[blocking]` method or `spawn_blocking`.
///
/// Reading it on the executor panics, where it would otherwise hang.
#[derive(Debug)]
pub struct BlockingInput {
    input: BodyInput,
    runtime: Handle,
}

/// A [`BodyOutput`] as a `std::io::Write`, for `spawn_blocking`.
///
/// Writing to it on the executor panics, where it would otherwise hang.
#[derive(Debug)]
pub struct BlockingOutput {
    output: BodyOutput,
    runtime: Handle,
}

impl BodyInput {
    /// Gives up async reading for `std::io::Read`.
    ///
    /// # Panics
    ///
    /// Outside a tokio runtime.
    pub fn into_blocking(self) -> BlockingInput {
        BlockingInput {
            input: self,
            runtime: Handle::current(),
        }
    }
}

impl BodyOutput {
    /// Gives up async writing for `std::io::Write`.
    ///
    /// # Panics
    ///
    /// Outside a tokio runtime.
    pub fn into_blocking(self) -> BlockingOutput {
        BlockingOutput {
            output: self,
            runtime: Handle::current(),
        }
    }
}

impl io::Read for BlockingInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut buffer = ReadBuf::new(buffer);
        let read = poll_fn(|cx| Pin::new(&mut self.input).poll_read(cx, &mut buffer));
        self.runtime.block_on(read)?;
        Ok(buffer.filled().len())
    }
}

impl io::Write for BlockingOutput {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.runtime.block_on(poll_fn(|cx| {
            Pin::new(&mut self.output).poll_write(cx, data)
        }))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.runtime.block_on(self.output.commit())
    }
}
