//! Adapters from the body streams to `std::io::Read` and `std::io::Write`.

use std::future::poll_fn;
use std::io;
use std::pin::Pin;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::runtime::Handle;

use super::{BodyInput, BodyOutput};

/// A [`BodyInput`] as a `std::io::Read`, for a `#[blocking]` method or `spawn_blocking`.
///
/// Reading it from async code panics, because blocking the executor could hang it.
///
/// ```
/// use std::io::{BufRead, BufReader};
///
/// use jaxrs::body::BodyInput;
/// use jaxrs::prelude::*;
///
/// # struct Imports;
/// #[resource]
/// impl Imports {
///     #[post]
///     #[blocking]
///     fn count_lines(&self, input: BodyInput) -> std::io::Result<usize> {
///         let mut lines = BufReader::new(input.into_blocking()).lines();
///         lines.try_fold(0, |count, line| line.map(|_| count + 1))
///     }
/// }
/// ```
#[derive(Debug)]
pub struct BlockingInput {
    input: BodyInput,
    runtime: Handle,
}

/// A [`BodyOutput`] as a `std::io::Write`, for `spawn_blocking`.
///
/// Writing to it from async code panics, because blocking the executor could hang it.
///
/// ```
/// use std::io::Write;
///
/// use jaxrs::body::StreamingOutput;
///
/// let report = StreamingOutput::new(|output| async move {
///     let mut output = output.into_blocking();
///     tokio::task::spawn_blocking(move || writeln!(output, "id,name")).await??;
///     Ok(())
/// });
/// ```
#[derive(Debug)]
pub struct BlockingOutput {
    output: BodyOutput,
    runtime: Handle,
}

impl BodyInput {
    /// Converts this body into a `std::io::Read`.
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
    /// Converts this body into a `std::io::Write`.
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
