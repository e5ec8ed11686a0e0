//! Bodies on either side of the commit buffer's size.

use std::io::{self, Cursor};
use std::num::NonZeroUsize;

use jaxrs::body::{BodyInput, StreamingOutput};
use jaxrs::prelude::*;

use crate::errors::Conflict;
use crate::java::Boolean;

/// The first `n` characters of `0123456789` repeated.
fn digits(n: usize) -> String {
    ('0'..='9').cycle().take(n).collect()
}

#[jaxrs::path("stream")]
struct Streams;

#[resource]
#[produces("text/plain")]
impl Streams {
    #[get("text/{n}")]
    fn whole(&self, #[path_param] n: usize) -> String {
        digits(n)
    }

    #[get("bytes/{n}")]
    #[produces("application/octet-stream")]
    fn bytes(&self, #[path_param] n: usize) -> Vec<u8> {
        digits(n).into()
    }

    #[get("source/{n}")]
    fn source(&self, #[path_param] n: usize) -> Cursor<String> {
        Cursor::new(digits(n))
    }

    /// Writes `n` bytes, `step` at a time and without flushing; then fails if asked to.
    #[get("output/{n}")]
    fn output(
        &self,
        #[path_param] n: usize,
        #[query_param(default = 1000)] step: NonZeroUsize,
        #[query_param(default)] fail: Boolean,
    ) -> StreamingOutput {
        StreamingOutput::new(move |mut output| async move {
            for piece in digits(n).as_bytes().chunks(step.get()) {
                output.send(piece.to_vec()).await?;
            }
            if fail.0 {
                return Err(Conflict::new("stream").into());
            }
            Ok(())
        })
    }

    #[post("count")]
    async fn count(&self, mut input: BodyInput) -> io::Result<String> {
        let (mut length, mut sum) = (0, 0);
        while let Some(chunk) = input.chunk().await? {
            length += chunk.len();
            sum += chunk.iter().map(|&byte| u64::from(byte)).sum::<u64>();
        }
        Ok(format!("length={length};sum={sum}"))
    }
}
