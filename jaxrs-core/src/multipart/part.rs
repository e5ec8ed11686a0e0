use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use bytes::Bytes;
use http::HeaderMap;
use http::header::CONTENT_DISPOSITION;
use jaxrs_syntax::MediaType;
use serde::de::DeserializeOwned;

use super::TempFile;
use super::parser::http_error;
use crate::body::BodyInput;
use crate::headers::ContentDisposition;
use crate::media::content_type;
use crate::util::BoxFuture;
use crate::{Entity, EntityType, Error, HttpError, Limits};

/// What a part needs from the application or client that received it: its limits and its readers.
pub(crate) trait Host: Send + Sync {
    fn limits(&self) -> &Limits;

    fn read<'a>(
        &'a self,
        part: &'a FilePart,
        wanted: EntityType,
    ) -> BoxFuture<'a, Result<Entity, Error>>;
}

/// One part of a [`Multipart`](super::Multipart), whose content has not been read yet.
pub struct Part {
    head: PartHead,
    input: BodyInput,
    host: AssertUnwindSafe<Arc<dyn Host>>,
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Part")
            .field("head", &self.head)
            .finish_non_exhaustive()
    }
}

/// One part of a form, read into memory. Use it as the type of a `#[form_param]`, alone or in an
/// `Option` or a `Vec`.
///
/// ```
/// use jaxrs::multipart::FilePart;
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/line-count")]
/// struct LineCount;
///
/// #[resource]
/// impl LineCount {
///     #[post]
///     fn count(&self, #[form_param] file: FilePart) -> Result<usize, HttpError> {
///         Ok(file.text()?.lines().count())
///     }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct FilePart {
    head: PartHead,
    bytes: Bytes,
}

#[derive(Clone, Debug)]
struct PartHead {
    name: String,
    file_name: Option<String>,
    media_type: MediaType,
    headers: HeaderMap,
}

macro_rules! head_accessors {
    () => {
        /// The form field's name.
        pub fn name(&self) -> &str {
            &self.head.name
        }

        /// The file's name exactly as the client sent it. Never use it as a path unchecked.
        pub fn file_name(&self) -> Option<&str> {
            self.head.file_name.as_deref()
        }

        /// The part's media type. Defaults to `text/plain` if the part has no `Content-Type`.
        pub fn media_type(&self) -> &MediaType {
            &self.head.media_type
        }

        /// The part's headers.
        pub fn headers(&self) -> &HeaderMap {
            &self.head.headers
        }
    };
}

impl Part {
    pub(super) fn new(
        headers: HeaderMap,
        input: BodyInput,
        host: Arc<dyn Host>,
    ) -> Result<Self, HttpError> {
        let disposition = headers
            .get(CONTENT_DISPOSITION)
            .map_or(&[][..], |value| value.as_bytes());
        let disposition = ContentDisposition::of_part(disposition);
        let unnamed =
            || HttpError::bad_request("a multipart part has no name in its Content-Disposition");
        let head = PartHead {
            name: disposition.name().ok_or_else(unnamed)?.to_owned(),
            file_name: disposition.file_name().map(String::from),
            media_type: content_type(&headers)?.unwrap_or(MediaType::TEXT_PLAIN),
            headers,
        };
        Ok(Self {
            head,
            input,
            host: AssertUnwindSafe(host),
        })
    }

    head_accessors!();

    /// The content, as a stream. It can be read only until you ask for the next part.
    pub fn input(&mut self) -> &mut BodyInput {
        &mut self.input
    }

    /// Reads the content into memory, up to [`Limits::entity_size`](crate::Limits::entity_size).
    pub async fn into_file(mut self) -> Result<FilePart, HttpError> {
        let bytes = self
            .input
            .bytes()
            .await
            .map_err(|error| http_error(&error))?;
        Ok(FilePart {
            head: self.head,
            bytes,
        })
    }

    /// Writes the content to a temporary file.
    pub async fn into_temp_file(mut self) -> Result<TempFile, Error> {
        let (head, limits) = (self.head, self.host.limits());
        let names = (Some(head.name.as_str()), head.file_name.as_deref());
        TempFile::spool(&mut self.input, names, head.media_type, limits).await
    }

    /// Reads the content as a serde type, text or a number, using the reader for the part's media
    /// type.
    ///
    /// If the part is labelled as plain text or bytes, and no reader can make a `T` from that, the
    /// content is read as JSON.
    #[doc(alias = "getContent")]
    pub async fn read<T: DeserializeOwned + Send + Sync + 'static>(self) -> Result<T, Error> {
        self.read_as(EntityType::deserializable::<T>())
            .await?
            .expect()
    }

    /// Like [`read`](Self::read), for a type that has a `MessageBodyReader` of its own.
    pub async fn read_custom<T: Send + Sync + 'static>(self) -> Result<T, Error> {
        self.read_as(EntityType::custom::<T>()).await?.expect()
    }

    async fn read_as(self, wanted: EntityType) -> Result<Entity, Error> {
        let host = Arc::clone(&self.host);
        host.read(&self.into_file().await?, wanted).await
    }

    pub(super) async fn is_unchosen_file(&mut self) -> Result<bool, HttpError> {
        if self.file_name() != Some("") {
            return Ok(false);
        }
        self.input
            .is_exhausted()
            .await
            .map_err(|error| http_error(&error))
    }
}

impl FilePart {
    head_accessors!();

    /// The content.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// The content as text, decoded with the part's charset, which defaults to UTF-8.
    pub fn text(&self) -> Result<std::borrow::Cow<'_, str>, HttpError> {
        crate::media::decode(&self.bytes, self.media_type())
    }
}
