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
    /// The event's type; `message` if the server named none.
    pub fn name(&self) -> &str {
        self.fields.name.as_deref().unwrap_or("message")
    }

    /// The id of this event, or else of the last one that had one.
    pub fn id(&self) -> Option<&str> {
        self.fields.id.as_deref()
    }

    /// How long the server asks clients to wait before they reconnect, if this event says so.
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

    /// Reads the data with the client's reader for another media type.
    pub async fn read_as<T>(&self, media_type: impl Into<MediaType>) -> Result<T, ClientError>
    where
        T: DeserializeOwned + Send + Sync + 'static,
    {
        let label = HeaderValue::from_str(media_type.into().essence());
        let reader = EntityReader {
            headers: HeaderMap::from_iter(label.map(|label| (CONTENT_TYPE, label))),
            // The connection's later fate is not this event's.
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
