//! The streams in callback style.

use std::io;

use bytes::Bytes;

use super::{BodyInput, BodyOutput};

/// Is told of a body as it arrives; see [`BodyInput::listen`].
pub trait ReadListener {
    /// More of the body has come.
    #[doc(alias = "onDataAvailable")]
    fn on_data(&mut self, data: Bytes);

    /// The body is complete.
    #[doc(alias = "onAllDataRead")]
    fn on_end(&mut self) {}

    /// The body broke off or passed a limit. Nothing follows.
    #[doc(alias = "onError")]
    fn on_error(&mut self, _error: &io::Error) {}
}

/// Is asked for more of a body whenever there is room; see [`BodyOutput::listen`].
pub trait WriteListener {
    /// The next bytes, or `None` at the end.
    #[doc(alias = "onWritePossible")]
    fn on_ready(&mut self) -> Option<Bytes>;

    /// The peer has gone or the write failed. Nothing follows.
    #[doc(alias = "onError")]
    fn on_error(&mut self, _error: &io::Error) {}
}

impl BodyInput {
    /// Feeds the whole body to `listener`, and returns the error that it was told of, if any.
    #[doc(alias = "setReadListener")]
    pub async fn listen(mut self, listener: &mut impl ReadListener) -> io::Result<()> {
        while let Some(data) = self
            .chunk()
            .await
            .inspect_err(|error| listener.on_error(error))?
        {
            listener.on_data(data);
        }
        listener.on_end();
        Ok(())
    }
}

impl BodyOutput {
    /// Writes all that `listener` has, and returns the error that it was told of, if any.
    #[doc(alias = "setWriteListener")]
    pub async fn listen(mut self, listener: &mut impl WriteListener) -> io::Result<()> {
        loop {
            self.ready()
                .await
                .inspect_err(|error| listener.on_error(error))?;
            let Some(data) = listener.on_ready() else {
                return Ok(());
            };
            self.send(data)
                .await
                .inspect_err(|error| listener.on_error(error))?;
        }
    }
}
