//! Readers and writers: how one is chosen, and how the interceptors run around it.

mod message;
mod ranking;
mod reader;
mod registry;
mod scope;
mod writer;
mod writer_context;

pub use message::Message;
pub(crate) use message::encode_body;
pub(crate) use ranking::Ranking;
pub(crate) use reader::{DynReader, DynReaderInterceptor, Purpose};
pub use reader::{MessageBodyReader, ReaderContext, ReaderInterceptor, ReaderInterceptorContext};
pub(crate) use registry::{
    CannotHold, Encode, Encoded, ReadWith, Reader, Workers, WriteWith, Writer,
};
pub(crate) use scope::Scope;
pub(crate) use writer::{DynWriter, DynWriterInterceptor};
pub use writer::{MessageBodyWriter, WriterInterceptor, WriterInterceptorContext};
pub use writer_context::WriterContext;

use jaxrs_syntax::MediaType;
use tokio::io::AsyncWrite;

use crate::body::BodyInput;
use crate::model::{Annotations, ProviderModel};
use crate::util::BoxFuture;
use crate::{Entity, EntityType, Error};

/// Access to an application's body readers and writers. Use it to look them up, or to run them on a
/// body of your own.
///
/// When several readers or writers could handle an entity, these rules choose one, in this order:
///
/// 1. Your providers come before the built-in ones.
/// 2. A provider for a single type comes before a provider for every serde type.
/// 3. A specific media type comes before a wildcard.
/// 4. A lower priority number comes before a higher one.
///
/// ```
/// use jaxrs::provider::Message;
/// use jaxrs::{Application, Entity, MediaType};
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let app = Application::builder().build()?;
/// let mut json = Vec::new();
/// let mut message = Message::new(MediaType::APPLICATION_JSON);
/// app.workers().write_to(Entity::serde([1, 2]), &mut json, &mut message).await?;
/// assert_eq!(json, b"[1,2]");
/// # Ok(()) }
/// ```
#[doc(alias = "Providers")]
pub trait MessageBodyWorkers: Send + Sync + crate::sealed::Sealed {
    /// The readers that are compatible with a media type, best first. Each prints as one line.
    #[doc(alias = "getReaders", alias = "readersToString")]
    fn readers(&self, media_type: &MediaType) -> Vec<&ProviderModel>;

    /// The writers that are compatible with a media type, best first. Each prints as one line.
    #[doc(alias = "getWriters", alias = "writersToString")]
    fn writers(&self, media_type: &MediaType) -> Vec<&ProviderModel>;

    /// The reader that would be chosen to read `entity_type` from `media_type`.
    #[doc(alias = "getMessageBodyReader")]
    fn reader(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> Option<&ProviderModel>;

    /// The writer that would be chosen to write `entity_type` as `media_type`.
    #[doc(alias = "getMessageBodyWriter")]
    fn writer(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> Option<&ProviderModel>;

    /// The media types that a type can be read from.
    #[doc(alias = "getMessageBodyReaderMediaTypes")]
    fn reader_media_types(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
    ) -> Vec<MediaType>;

    /// The media types that are offered for a type when its method has no `#[produces]`.
    #[doc(alias = "getMessageBodyWriterMediaTypes")]
    fn writer_media_types(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
    ) -> Vec<MediaType>;

    /// The one of [`writer_media_types`](Self::writer_media_types) that best fits `acceptable`.
    /// List the most preferred media type first in `acceptable`.
    #[doc(alias = "getMessageBodyWriterMediaType")]
    fn writer_media_type(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
        acceptable: &[MediaType],
    ) -> Option<MediaType>;

    /// The reader interceptors that have no name binding, in the order in which they run.
    #[doc(alias = "getReaderInterceptors")]
    fn reader_interceptors(&self) -> Vec<&ProviderModel>;

    /// The writer interceptors that have no name binding, in the order in which they run.
    #[doc(alias = "getWriterInterceptors")]
    fn writer_interceptors(&self) -> Vec<&ProviderModel>;

    /// Reads an entity from `input`, with the reader for the message's `Content-Type`.
    #[doc(alias = "readFrom")]
    fn read_from<'a>(
        &'a self,
        entity_type: EntityType,
        input: BodyInput,
        message: &'a mut Message<'_>,
    ) -> BoxFuture<'a, Result<Entity, Error>>;

    /// Writes `entity` to `output`, in the message's `Content-Type`, or else in the default media
    /// type of the entity's type. Afterwards, the message holds the headers that would be sent with
    /// the body.
    #[doc(alias = "writeTo")]
    fn write_to<'a>(
        &'a self,
        entity: Entity,
        output: &'a mut (dyn AsyncWrite + Send + Unpin),
        message: &'a mut Message<'_>,
    ) -> BoxFuture<'a, Result<(), Error>>;
}
