//! Callback interfaces to the body streams, like the Servlet API's listeners.

use std::io;

use bytes::Bytes;

use super::{BodyInput, BodyOutput};

/// Callbacks that receive a body as it arrives. Pass the listener to [`BodyInput::listen`].
///
/// ```
/// use jaxrs::Bytes;
/// use jaxrs::body::{BodyInput, ReadListener};
///
/// struct Length(usize);
///
/// impl ReadListener for Length {
///     fn on_data(&mut self, data: Bytes) {
///         self.0 += data.len();
///     }
/// }
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let mut length = Length(0);
/// BodyInput::from(Bytes::from("hello")).listen(&mut length).await?;
/// assert_eq!(length.0, 5);
/// # Ok(())
/// # }
/// ```
pub trait ReadListener {
    /// Called with each chunk of the body.
    #[doc(alias = "onDataAvailable")]
    fn on_data(&mut self, data: Bytes);

    /// Called once the whole body has arrived.
    #[doc(alias = "onAllDataRead")]
    fn on_end(&mut self) {}

    /// Called if the body breaks off or exceeds a limit. No other call follows.
    #[doc(alias = "onError")]
    fn on_error(&mut self, _error: &io::Error) {}
}

/// Callbacks that supply a body whenever there is room to write. Pass the listener to
/// [`BodyOutput::listen`].
///
/// ```
/// use jaxrs::Bytes;
/// use jaxrs::body::{StreamingOutput, WriteListener};
///
/// struct Countdown(u32);
///
/// impl WriteListener for Countdown {
///     fn on_ready(&mut self) -> Option<Bytes> {
///         self.0 = self.0.checked_sub(1)?;
///         Some(format!("{}\n", self.0).into())
///     }
/// }
///
/// let entity = StreamingOutput::new(|output| async move {
///     Ok(output.listen(&mut Countdown(10)).await?)
/// });
/// ```
pub trait WriteListener {
    /// Returns the next chunk to write, or `None` to end the body.
    #[doc(alias = "onWritePossible")]
    fn on_ready(&mut self) -> Option<Bytes>;

    /// Called if the peer has disconnected or a write fails. No other call follows.
    #[doc(alias = "onError")]
    fn on_error(&mut self, _error: &io::Error) {}
}

impl BodyInput {
    /// Feeds the whole body to `listener`. An error is both passed to `on_error` and returned.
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
    /// Writes chunks from `listener` until it has no more. An error is both passed to `on_error`
    /// and returned.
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
