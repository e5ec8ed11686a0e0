//! `multipart/form-data`, handed to the method unread.

use crate::Error;
use crate::multipart::Multipart;
use crate::workers::{MessageBodyReader, ReaderContext};

pub(super) struct MultipartReader;

impl MessageBodyReader for MultipartReader {
    type Entity = Multipart;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<Multipart, Error> {
        Ok(Multipart::new(
            cx.take_input(),
            cx.media_type(),
            cx.limits().multipart_parts,
        )?)
    }
}
