use std::fmt;
use std::sync::Arc;

use bytes::Bytes;
use jaxrs_syntax::MediaType;
use smallvec::SmallVec;
use tokio::io::AsyncWrite;

use super::ranking::{Ranking, Worker};
use super::{
    DynReader, DynReaderInterceptor, DynWriter, DynWriterInterceptor, Message, MessageBodyWorkers,
    ReaderContext,
};
use crate::body::BodyInput;
use crate::media::Accept;
use crate::model::{Annotations, ProviderModel};
use crate::provider::Bound;
use crate::util::BoxFuture;
use crate::{Entity, EntityType, Error, HttpError, Limits};

/// Every reader and writer of an application, and the settings that they work under.
pub(crate) struct Workers {
    pub(crate) readers: Ranking<Reader>,
    pub(crate) writers: Ranking<Writer>,
    pub(crate) reader_interceptors: Vec<Bound<dyn DynReaderInterceptor>>,
    pub(crate) writer_interceptors: Vec<Bound<dyn DynWriterInterceptor>>,
    pub(crate) limits: Limits,
    pub(crate) commit_buffer: usize,
    /// The application that owns these workers. A `Multipart` outlives its reader, and needs the
    /// application to read its parts.
    #[cfg(feature = "multipart")]
    pub(crate) owner: crate::application::Owner,
}

pub(crate) struct Reader {
    pub(crate) model: Arc<ProviderModel>,
    pub(crate) serves: EntityType,
    pub(crate) read_with: ReadWith,
}

pub(crate) enum ReadWith {
    /// A plain function that decodes the whole body in one call.
    Function(Decode),
    Provider(Arc<dyn DynReader>),
}

pub(crate) type Decode = fn(&[u8], &ReaderContext<'_>) -> Result<Entity, Error>;

pub(crate) struct Writer {
    pub(crate) model: Arc<ProviderModel>,
    pub(crate) serves: EntityType,
    /// The media types that it offers for a method without `#[produces]`. It may be able to write
    /// others.
    pub(crate) offers: Vec<(MediaType, u16)>,
    pub(crate) write_with: WriteWith,
}

pub(crate) enum WriteWith {
    /// A plain function that encodes into memory in one call, and so needs no committing output.
    Function(Encode),
    Provider(Arc<dyn DynWriter>),
}

pub(crate) type Encode = fn(Entity, &MediaType) -> Result<Encoded, Error>;

pub(crate) struct Encoded {
    pub(crate) bytes: Bytes,
    /// Replaces the Content-Type, to name the charset that was used.
    pub(crate) relabel: Option<MediaType>,
}

/// The error of a writer whose format cannot represent an entity. It carries the entity, so that
/// another format can be tried.
#[derive(Debug)]
pub(crate) struct CannotHold {
    pub(crate) entity: Entity,
    /// The error to send if no other format can represent the entity either.
    pub(crate) refusal: HttpError,
}

impl fmt::Display for CannotHold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.refusal.fmt(f)
    }
}

impl std::error::Error for CannotHold {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.refusal)
    }
}

impl Worker for Reader {
    fn model(&self) -> &ProviderModel {
        &self.model
    }

    fn serves(&self) -> EntityType {
        self.serves
    }

    fn media_types(&self) -> &[(MediaType, u16)] {
        &self.model.consumes
    }
}

impl Worker for Writer {
    fn model(&self) -> &ProviderModel {
        &self.model
    }

    fn serves(&self) -> EntityType {
        self.serves
    }

    fn media_types(&self) -> &[(MediaType, u16)] {
        &self.model.produces
    }
}

impl Reader {
    #[inline]
    fn accepts(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> bool {
        match &self.read_with {
            ReadWith::Function(_) => true,
            ReadWith::Provider(reader) => reader.is_readable(wanted, annotations, media_type),
        }
    }
}

impl Writer {
    #[inline]
    fn accepts(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> bool {
        match &self.write_with {
            WriteWith::Function(_) => true,
            WriteWith::Provider(writer) => writer.is_writeable(wanted, annotations, media_type),
        }
    }
}

impl Workers {
    #[inline]
    pub(crate) fn find_reader(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> Option<&Reader> {
        let accepts = |one: &Reader| one.accepts(wanted, annotations, media_type);
        self.readers.best(wanted, media_type, accepts)
    }

    #[inline]
    pub(crate) fn find_writer(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> Option<&Writer> {
        let accepts = |one: &Writer| one.accepts(wanted, annotations, media_type);
        self.writers.best(wanted, media_type, accepts)
    }

    /// The media types offered for a type whose method has no `#[produces]`. The built-in default
    /// comes first, so that registering a writer does not change the answer to `Accept: */*`.
    pub(crate) fn offers(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
    ) -> impl ExactSizeIterator<Item = &(MediaType, u16)> + Clone + use<'_> {
        let mut writers = self.writers.serving(wanted);
        writers.sort_by_key(|writer| !writer.model.is_built_in);
        let mut offers = SmallVec::<[&(MediaType, u16); 4]>::new();
        for writer in writers {
            for offer in &writer.offers {
                let is_new = offers
                    .iter()
                    .all(|(known, _)| known.essence() != offer.0.essence());
                if is_new && writer.accepts(wanted, annotations, &offer.0) {
                    offers.push(offer);
                }
            }
        }
        offers.into_iter()
    }

    /// The media type for `wanted`, if it has exactly one writer, a plain function that offers
    /// exactly one.
    #[inline]
    pub(crate) fn only_offer(&self, wanted: EntityType) -> Option<&MediaType> {
        let writer = self.writers.only(wanted)?;
        match (&writer.offers[..], &writer.write_with) {
            ([(only, _)], WriteWith::Function(_)) => Some(only),
            _ => None,
        }
    }

    /// Whether the user has registered a writer for exactly this type.
    pub(crate) fn has_own_writer(&self, wanted: EntityType) -> bool {
        let writers = self.writers.serving(wanted);
        writers
            .iter()
            .any(|writer| writer.serves == wanted && !writer.model.is_built_in)
    }

    /// The media type that a client gets with `Accept: */*`.
    pub(crate) fn default_media_type(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
    ) -> MediaType {
        let best = Accept::default().best_of(self.offers(wanted, annotations));
        best.unwrap_or(MediaType::APPLICATION_OCTET_STREAM)
    }

    /// The error for an entity that nothing can write, which is the server's fault.
    #[cold]
    pub(crate) fn no_writer(wanted: EntityType, media_type: &MediaType) -> Error {
        format!("no MessageBodyWriter writes `{wanted}` as {media_type}").into()
    }
}

impl crate::sealed::Sealed for Workers {}

impl MessageBodyWorkers for Workers {
    fn readers(&self, media_type: &MediaType) -> Vec<&ProviderModel> {
        self.readers.compatible(media_type)
    }

    fn writers(&self, media_type: &MediaType) -> Vec<&ProviderModel> {
        self.writers.compatible(media_type)
    }

    fn reader(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> Option<&ProviderModel> {
        Some(
            &self
                .find_reader(entity_type, annotations, media_type)?
                .model,
        )
    }

    fn writer(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> Option<&ProviderModel> {
        Some(
            &self
                .find_writer(entity_type, annotations, media_type)?
                .model,
        )
    }

    fn reader_media_types(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
    ) -> Vec<MediaType> {
        let mut readable: Vec<MediaType> = Vec::new();
        for reader in self.readers.serving(entity_type) {
            for media_type in reader.model.consumes() {
                if !readable.contains(media_type)
                    && reader.accepts(entity_type, annotations, media_type)
                {
                    readable.push(media_type.clone());
                }
            }
        }
        readable
    }

    fn writer_media_types(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
    ) -> Vec<MediaType> {
        self.offers(entity_type, annotations)
            .map(|(offer, _)| offer.clone())
            .collect()
    }

    fn writer_media_type(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
        acceptable: &[MediaType],
    ) -> Option<MediaType> {
        Accept::from_types(acceptable).best_of(self.offers(entity_type, annotations))
    }

    fn reader_interceptors(&self) -> Vec<&ProviderModel> {
        Bound::models(&self.reader_interceptors)
    }

    fn writer_interceptors(&self) -> Vec<&ProviderModel> {
        Bound::models(&self.writer_interceptors)
    }

    fn read_from<'a>(
        &'a self,
        entity_type: EntityType,
        input: BodyInput,
        message: &'a mut Message<'_>,
    ) -> BoxFuture<'a, Result<Entity, Error>> {
        Box::pin(message.read(self, entity_type, input))
    }

    fn write_to<'a>(
        &'a self,
        entity: Entity,
        output: &'a mut (dyn AsyncWrite + Send + Unpin),
        message: &'a mut Message<'_>,
    ) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(message.write(self, entity, output))
    }
}
