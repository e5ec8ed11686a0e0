use serde::{Deserializer, Serialize, Serializer};

use super::relay::RelayState;
use super::{Entity, EntityType};
use crate::util::excerpt;
use crate::{Error, HttpError, Problem};

/// Stands for every serde type. Use it as the `Entity` type of a reader or writer that adds a serde
/// format.
///
/// A writer serialises the `AnySerde` like any other value. A reader makes one with
/// [`AnySerde::deserialize`].
///
/// ```
/// use jaxrs::prelude::*;
/// use jaxrs::provider::AnySerde;
///
/// #[provider]
/// #[produces("application/json")]
/// struct PrettyJson;
///
/// impl MessageBodyWriter for PrettyJson {
///     type Entity = AnySerde;
///
///     async fn write_to(&self, value: AnySerde, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
///         Ok(cx.output().send(serde_json::to_vec_pretty(&value)?).await?)
///     }
/// }
/// ```
#[derive(Debug)]
pub struct AnySerde(pub(crate) Entity);

impl AnySerde {
    /// Deserialises a value of `entity_type`. If the input does not fit the type, the error is a
    /// 400 that names the field.
    pub fn deserialize<'de, D>(entity_type: EntityType, deserializer: D) -> Result<Self, Error>
    where
        D: Deserializer<'de>,
    {
        Self::deserialize_with_advice(entity_type, deserializer, |_| None)
    }

    /// Like `deserialize`. On a 400, `advise` is given the cause, and may return a hint to append.
    pub(crate) fn deserialize_with_advice<'de>(
        entity_type: EntityType,
        deserializer: impl Deserializer<'de>,
        advise: impl FnOnce(&str) -> Option<&'static str>,
    ) -> Result<Self, Error> {
        Self::read(entity_type, deserializer, RelayState::default(), advise)
    }

    /// Like `deserialize`, but refuses an array where the type has a struct, except inside a list.
    pub(crate) fn deserialize_structs_as_maps<'de>(
        entity_type: EntityType,
        deserializer: impl Deserializer<'de>,
    ) -> Result<Self, Error> {
        let state = RelayState::with_structs_as_maps();
        Self::read(entity_type, deserializer, state, |_| None)
    }

    fn read<'de>(
        entity_type: EntityType,
        deserializer: impl Deserializer<'de>,
        state: RelayState,
        advise: impl FnOnce(&str) -> Option<&'static str>,
    ) -> Result<Self, Error> {
        let deserialize = entity_type.deserializer()?;
        let mut track = serde_path_to_error::Track::new();
        let tracked = serde_path_to_error::Deserializer::new(state.relay(deserializer), &mut track);
        let value = deserialize(&mut <dyn erased_serde::Deserializer<'_>>::erase(tracked));
        match value {
            Ok(value) => Ok(Self(Entity::boxed(value, entity_type))),
            Err(error) => {
                let mut cause = excerpt(&error.to_string());
                if let Some(advice) = advise(&cause) {
                    cause = format!("{cause}; {advice}");
                }
                Err(invalid_body(track.path().to_string(), &cause).into())
            }
        }
    }

    /// The type of the value inside.
    pub fn entity_type(&self) -> EntityType {
        self.0.entity_type()
    }
}

pub(super) fn invalid_body(path: String, cause: &str) -> HttpError {
    let place = shorten_middle(path);
    let place = Some(place).filter(|place| !matches!(place.as_str(), "." | "?"));
    let missing = cause
        .strip_prefix("missing field `")
        .and_then(|rest| Some(rest.split_once('`')?.0));
    let problem = Problem::new(http::StatusCode::BAD_REQUEST).with_detail(match &place {
        Some(place) => format!("the body is not valid at `{place}`: {cause}"),
        None => format!("the body is not valid: {cause}"),
    });
    let field: Vec<&str> = place.as_deref().into_iter().chain(missing).collect();
    match field.is_empty() {
        true => problem.into(),
        false => problem.with_member("field", field.join(".")).into(),
    }
}

/// Shortens a long path by cutting out its middle, because its end names the field.
fn shorten_middle(path: String) -> String {
    let mut starts = path.char_indices().map(|(start, _)| start);
    match (starts.nth(100), starts.nth_back(99)) {
        (Some(head), Some(tail)) => format!("{}…{}", &path[..head], &path[tail..]),
        _ => path,
    }
}

impl Serialize for AnySerde {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entity_type = self.entity_type();
        match self
            .0
            .as_any()
            .and_then(|value| entity_type.as_serialize(value))
        {
            Some(value) => value.serialize(serializer),
            None => Err(serde::ser::Error::custom(entity_type.not_serde())),
        }
    }
}
