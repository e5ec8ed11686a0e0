use std::cmp::Reverse;
use std::sync::Arc;

use bytes::Bytes;
use jaxrs_syntax::MediaType;
use tokio::io::AsyncWrite;

use super::{
    DynReader, DynReaderInterceptor, DynWriter, DynWriterInterceptor, Message, MessageBodyWorkers,
};
use crate::body::BodyInput;
use crate::entity::Kind;
use crate::media::Accept;
use crate::model::{Annotations, ProviderModel};
use crate::provider::Bound;
use crate::util::BoxFuture;
use crate::{Entity, EntityType, Error, Limits};

/// Every reader and writer of an application, and the settings that they work under.
pub(crate) struct Workers {
    pub(crate) readers: Vec<Reader>,
    pub(crate) writers: Vec<Writer>,
    pub(crate) reader_interceptors: Vec<Bound<dyn DynReaderInterceptor>>,
    pub(crate) writer_interceptors: Vec<Bound<dyn DynWriterInterceptor>>,
    pub(crate) limits: Limits,
    pub(crate) commit_buffer: usize,
}

pub(crate) struct Reader {
    pub(crate) model: Arc<ProviderModel>,
    pub(crate) serves: EntityType,
    pub(crate) reader: Arc<dyn DynReader>,
}

pub(crate) struct Writer {
    pub(crate) model: Arc<ProviderModel>,
    pub(crate) serves: EntityType,
    /// What it adds to a method that declares no types. It may be able to write more.
    pub(crate) offers: Vec<(MediaType, u16)>,
    pub(crate) write_with: WriteWith,
}

pub(crate) enum WriteWith {
    /// At once and in memory, which needs no committing output.
    Function(Encode),
    Provider(Arc<dyn DynWriter>),
}

pub(crate) type Encode = fn(Entity, &MediaType) -> Result<Encoded, Error>;

pub(crate) struct Encoded {
    pub(crate) bytes: Bytes,
    /// Replaces the Content-Type, to name the charset that was used.
    pub(crate) relabel: Option<MediaType>,
}

/// How far a provider's `Entity` type is from `wanted`, if it covers it at all.
fn distance(serves: EntityType, wanted: EntityType, is_built_in: bool) -> Option<u8> {
    let family = wanted.kind();
    match serves.kind() {
        Kind::Any => Some(2),
        Kind::AnySerde => wanted.is_serde().then_some(1),
        Kind::Text | Kind::Bytes => (serves.kind() == family).then_some(0),
        Kind::Scalar | Kind::Stream if is_built_in => (serves.kind() == family).then_some(0),
        _ => (serves == wanted).then_some(0),
    }
}

/// Sorts providers best first, leaving out those with no media type compatible with `media_type`.
fn ranked<'a, P>(
    providers: &'a [P],
    media_type: &MediaType,
    describe: impl Fn(&'a P) -> Option<(&'a ProviderModel, &'a [(MediaType, u16)], u8)>,
) -> impl Iterator<Item = &'a P> {
    let rank = |provider: &'a P| {
        let (model, supported, distance) = describe(provider)?;
        let compatible = supported
            .iter()
            .filter(|(supported, _)| supported.is_compatible(media_type));
        let specificity = compatible
            .map(|(supported, _)| supported.specificity())
            .max()?;
        Some((
            (
                model.is_built_in,
                distance,
                Reverse(specificity),
                model.priority,
            ),
            provider,
        ))
    };
    let mut ranked: smallvec::SmallVec<[_; 4]> = providers.iter().filter_map(rank).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, provider)| provider)
}

impl Writer {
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
    pub(crate) fn find_reader(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> Option<&Reader> {
        ranked(
            &self.readers,
            media_type,
            |Reader { model, serves, .. }| {
                Some((
                    model,
                    &model.consumes,
                    distance(*serves, wanted, model.is_built_in)?,
                ))
            },
        )
        .find(|reader| reader.reader.is_readable(wanted, annotations, media_type))
    }

    pub(crate) fn find_writer(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
        media_type: &MediaType,
    ) -> Option<&Writer> {
        ranked(
            &self.writers,
            media_type,
            |Writer { model, serves, .. }| {
                Some((
                    model,
                    &model.produces,
                    distance(*serves, wanted, model.is_built_in)?,
                ))
            },
        )
        .find(|writer| writer.accepts(wanted, annotations, media_type))
    }

    /// What a type is offered as when nothing is declared. The built-in default comes first, so
    /// that registering a writer does not change the answer to `Accept: */*`.
    pub(crate) fn offers(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
    ) -> Vec<(MediaType, u16)> {
        let mut writers: Vec<&Writer> = self.writers.iter().collect();
        writers
            .retain(|writer| distance(writer.serves, wanted, writer.model.is_built_in).is_some());
        writers.sort_by_key(|writer| (!writer.model.is_built_in, writer.model.priority));
        let mut offers: Vec<(MediaType, u16)> = Vec::new();
        for writer in writers {
            for offer in &writer.offers {
                let is_new = offers
                    .iter()
                    .all(|(known, _)| known.essence() != offer.0.essence());
                if is_new && writer.accepts(wanted, annotations, &offer.0) {
                    offers.push(offer.clone());
                }
            }
        }
        offers
    }

    /// The type for a client that takes anything.
    pub(crate) fn default_media_type(
        &self,
        wanted: EntityType,
        annotations: &Annotations,
    ) -> MediaType {
        let best = Accept::default().best_of(&self.offers(wanted, annotations));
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
        let readers = ranked(&self.readers, media_type, |r| {
            Some((&r.model, &r.model.consumes, 0))
        });
        readers.map(|reader| &*reader.model).collect()
    }

    fn writers(&self, media_type: &MediaType) -> Vec<&ProviderModel> {
        let writers = ranked(&self.writers, media_type, |w| {
            Some((&w.model, &w.model.produces, 0))
        });
        writers.map(|writer| &*writer.model).collect()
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
        for Reader {
            model,
            serves,
            reader,
        } in &self.readers
        {
            if distance(*serves, entity_type, model.is_built_in).is_none() {
                continue;
            }
            for media_type in model.consumes() {
                if !readable.contains(media_type)
                    && reader.is_readable(entity_type, annotations, media_type)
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
            .into_iter()
            .map(|(offer, _)| offer)
            .collect()
    }

    fn writer_media_type(
        &self,
        entity_type: EntityType,
        annotations: &Annotations,
        acceptable: &[MediaType],
    ) -> Option<MediaType> {
        Accept::from_types(acceptable).best_of(&self.offers(entity_type, annotations))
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
