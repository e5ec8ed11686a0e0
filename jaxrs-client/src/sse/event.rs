use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue};
use jaxrs_core::EntityType;
use jaxrs_syntax::MediaType;
use serde::de::DeserializeOwned;

use super::parser::Fields;
use crate::ClientError;
use crate::entity::EntityReader;

/// One event from an [`EventSource`](crate::EventSource).
#[doc(alias = "InboundSseEvent")]
#[derive(Clone)]
pub struct InboundEvent {
    pub(super) fields: Fields,
    pub(super) reader: Arc<EntityReader>,
}

impl InboundEvent {
    /// The event's type, from its `event` field. Defaults to `message`.
    pub fn name(&self) -> &str {
        self.fields.name.as_deref().unwrap_or("message")
    }

    /// The event's id. An event without an `id` field keeps the id of the event before it.
    pub fn id(&self) -> Option<&str> {
        self.fields.id.as_deref()
    }

    /// The event's `retry` field: how long the server asks clients to wait before they reconnect.
    #[doc(alias = "getReconnectDelay")]
    pub fn retry(&self) -> Option<Duration> {
        self.fields.retry
    }

    /// The data, with `\n` between its lines.
    pub fn data(&self) -> &str {
        &self.fields.data
    }

    /// Reads the data as JSON.
    #[doc(alias = "readData")]
    pub async fn read<T>(&self) -> Result<T, ClientError>
    where
        T: DeserializeOwned + Send + Sync + 'static,
    {
        self.read_as(MediaType::APPLICATION_JSON).await
    }

    /// Reads the data as `media_type`, with the client's reader for that type.
    pub async fn read_as<T>(&self, media_type: impl Into<MediaType>) -> Result<T, ClientError>
    where
        T: DeserializeOwned + Send + Sync + 'static,
    {
        let content_type = HeaderValue::from_str(media_type.into().essence());
        let reader = EntityReader {
            headers: HeaderMap::from_iter(
                content_type.map(|content_type| (CONTENT_TYPE, content_type)),
            ),
            // A later connection error must not make this event unreadable.
            failure: Default::default(),
            ..EntityReader::clone(&self.reader)
        };
        let data = Bytes::from(self.fields.data.clone());
        (reader.read_decoded(EntityType::deserializable::<T>(), data)).await
    }
}

impl fmt::Debug for InboundEvent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InboundEvent")
            .field("name", &self.name())
            .field("id", &self.id())
            .field("data", &self.data())
            .finish()
    }
}
