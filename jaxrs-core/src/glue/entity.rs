//! The entity argument.

use bytes::Bytes;
use http::request::Parts;
use serde::de::DeserializeOwned;

use super::{Binder, Probe, probe};
use crate::body::BodyInput;
use crate::entity::JsonDeserializer;
use crate::formats::json;
use crate::model::{EntityModel, TypeModel};
use crate::pipeline::read_entity;
use crate::util::BoxFuture;
use crate::{EntityType, Error, MediaType, RequestContext};

/// How an argument of type `T` holds an entity of type `E`.
pub struct Presence<T, E> {
    present: fn(E) -> T,
    absent: Option<fn() -> T>,
}

impl<E> Probe<Option<E>> {
    pub fn presence(&self) -> Presence<Option<E>, E> {
        Presence {
            present: Some,
            absent: Some(|| None),
        }
    }
}

impl<T> Probe<T, 1> {
    pub fn presence(&self) -> Presence<T, T> {
        Presence {
            present: std::convert::identity,
            absent: None,
        }
    }
}

impl<T, E> Presence<T, E> {
    pub fn item(&self) -> Probe<E> {
        probe()
    }
}

pub enum Readable<E> {
    Serde(
        EntityType,
        fn(&mut JsonDeserializer<'_>) -> serde_json::Result<E>,
    ),
    Custom(EntityType),
    /// By another library's extractor.
    Foreign(fn(Parts, BodyInput) -> BoxFuture<'static, Result<E, Error>>),
}

impl Probe<Bytes> {
    pub fn readable(&self) -> Readable<Bytes> {
        Readable::Custom(EntityType::custom::<Bytes>())
    }
}

impl<E: DeserializeOwned + Send + Sync + 'static> Probe<E, 1> {
    pub fn readable(&self) -> Readable<E> {
        Readable::Serde(EntityType::deserializable::<E>(), |json| {
            E::deserialize(json)
        })
    }
}

// Rank 2 is the axum adapter's.
impl<E: 'static> Probe<E, 3> {
    pub fn readable(&self) -> Readable<E> {
        Readable::Custom(EntityType::custom::<E>())
    }
}

pub struct EntityArg<T, E> {
    presence: Presence<T, E>,
    readable: Readable<E>,
}

impl Binder<'_> {
    pub fn entity<T, E>(
        &mut self,
        readable: Readable<E>,
        value_type: TypeModel,
        presence: Presence<T, E>,
    ) -> EntityArg<T, E> {
        let entity_type = match readable {
            Readable::Serde(entity_type, _) | Readable::Custom(entity_type) => entity_type,
            Readable::Foreign(_) => EntityType::custom::<BodyInput>(),
        };
        self.found.entity = Some(EntityModel {
            entity_type,
            value_type,
            is_optional: presence.absent.is_some(),
        });
        EntityArg { presence, readable }
    }
}

impl<T, E: 'static> EntityArg<T, E> {
    pub async fn read(&self, cx: &mut RequestContext) -> Result<T, Error> {
        if let Some(absent) = self.presence.absent
            && cx.input.is_exhausted().await?
        {
            return Ok(absent());
        }
        let entity = match self.readable {
            Readable::Serde(entity_type, from_json) => match direct_json_type(cx) {
                Some(media_type) => {
                    let bytes = cx.input.bytes().await?;
                    json::parse(
                        &bytes,
                        &media_type,
                        entity_type,
                        cx.routing.app.limits().nesting,
                        from_json,
                    )?
                }
                None => read_entity(cx, entity_type).await?.expect()?,
            },
            Readable::Custom(entity_type) => read_entity(cx, entity_type).await?.expect()?,
            Readable::Foreign(extract) => {
                let input = read_entity(cx, EntityType::custom::<BodyInput>())
                    .await?
                    .expect()?;
                extract(cx.routing.head.clone(), input).await?
            }
        };
        Ok((self.presence.present)(entity))
    }
}

#[inline]
fn direct_json_type(cx: &RequestContext) -> Option<MediaType> {
    let is_direct =
        cx.routing.endpoint_route()?.reads_json_directly && cx.routing.inherited_chains.is_none();
    cx.media_type()
        .ok()?
        .filter(|sent| is_direct && sent.essence() == "application/json")
}
