//! Binds and reads a method's entity argument.

use bytes::Bytes;
use http::request::Parts;
use serde::de::DeserializeOwned;

use super::{Binder, Probe, probe};
use crate::body::{Body, BodyInput, Watch};
use crate::entity::{JsonStream, JsonTexts};
use crate::model::{EntityModel, TypeModel};
use crate::pipeline::read_entity;
use crate::util::BoxFuture;
use crate::workers::Purpose;
use crate::{EntityType, Error, RequestContext};

/// How an argument of type `T` holds an entity of type `E`: `T` is either `E` or `Option<E>`.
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

/// How an entity of type `E` is read.
#[expect(private_interfaces, reason = "only this module makes that variant")]
pub enum Readable<E> {
    ByReader(EntityType),
    /// As a stream: the reader splits the body into JSON texts, and this function parses them.
    JsonStream(fn(JsonTexts) -> E),
    /// By another library's extractor.
    Foreign(fn(ForeignRequest) -> BoxFuture<'static, Result<E, Error>>),
}

/// What another library's extractor is given.
pub struct ForeignRequest {
    pub head: Parts,
    pub body: Body,
    /// How much of the body it may read into memory.
    pub limit: usize,
    /// Whether `limit` comes from a `#[body_limit]` on the route, which overrides the host's
    /// limits.
    pub is_own_limit: bool,
}

impl Probe<Bytes> {
    pub fn readable(&self) -> Readable<Bytes> {
        Readable::ByReader(EntityType::custom::<Bytes>())
    }
}

impl<T> Probe<JsonStream<T>> {
    pub fn readable(&self) -> Readable<JsonStream<T>>
    where
        T: DeserializeOwned + 'static,
    {
        Readable::JsonStream(JsonTexts::parse)
    }
}

impl<E: DeserializeOwned + Send + Sync + 'static> Probe<E, 1> {
    pub fn readable(&self) -> Readable<E> {
        Readable::ByReader(EntityType::deserializable::<E>())
    }
}

// The axum adapter uses rank 2.
impl<E: 'static> Probe<E, 3> {
    pub fn readable(&self) -> Readable<E> {
        Readable::ByReader(EntityType::custom::<E>())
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
            Readable::ByReader(entity_type) => entity_type,
            Readable::JsonStream(_) => EntityType::custom::<JsonTexts>(),
            Readable::Foreign(_) => EntityType::custom::<BodyInput>(),
        };
        self.found.demands.has_foreign_extractor |= matches!(readable, Readable::Foreign(_));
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
            && cx.input().is_exhausted().await?
        {
            return Ok(absent());
        }
        let entity = match self.readable {
            Readable::ByReader(entity_type) => read_entity(cx, entity_type, Purpose::HandOver)
                .await?
                .expect()?,
            Readable::JsonStream(parse) => {
                let texts = read_entity(cx, EntityType::custom::<JsonTexts>(), Purpose::Parse);
                parse(Box::pin(texts).await?.expect()?)
            }
            Readable::Foreign(extract) => {
                let (request, watch) = Box::pin(lend_body(cx)).await?;
                extract(request)
                    .await
                    .map_err(|rejection| watch.explain(rejection))?
            }
        };
        Ok((self.presence.present)(entity))
    }
}

async fn lend_body(cx: &mut RequestContext) -> Result<(ForeignRequest, Watch), Error> {
    // Refuse a form that is still compressed: an extractor would read it as a form without fields.
    let purpose = match cx.media_type() {
        Ok(Some(sent)) if sent.subtype() == "x-www-form-urlencoded" => Purpose::Parse,
        _ => Purpose::HandOver,
    };
    let input = read_entity(cx, EntityType::custom::<BodyInput>(), purpose).await?;
    let input: BodyInput = input.expect()?;
    let limit = usize::try_from(input.limits.in_memory).unwrap_or(usize::MAX);
    let (body, watch) = input.watched();
    let request = ForeignRequest {
        head: cx.routing.head().clone(),
        body,
        limit,
        is_own_limit: cx.routing.routes().any(|route| route.body_limit.is_some()),
    };
    Ok((request, watch))
}
