use std::any::{Any, TypeId, type_name};
use std::borrow::Cow;
use std::fmt;

use bytes::Bytes;
use jaxrs_syntax::MultiMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{AnySerde, AnyValue, Entity, JsonTexts};
use crate::Problem;
use crate::body::{Body, BodyInput, StreamingOutput, write_bytes};
#[cfg(feature = "multipart")]
use crate::multipart::{FormData, Multipart, TempFile};
use crate::sse::EventStream;
use crate::util::short_type_name;

pub(crate) type JsonDeserializer<'a> = serde_json::Deserializer<serde_json::de::StrRead<'a>>;

/// A deserializer without serde_json's limit on nesting. The caller must already have checked
/// `text` against the configured limit.
pub(crate) fn json_deserializer(text: &str) -> JsonDeserializer<'_> {
    let mut json = serde_json::Deserializer::from_str(text);
    json.disable_recursion_limit();
    json
}

pub(crate) type Deserialize =
    fn(&mut dyn erased_serde::Deserializer<'_>) -> Result<AnyValue, erased_serde::Error>;

type AsSerialize = fn(&dyn Any) -> Option<&dyn erased_serde::Serialize>;
type ToJson = fn(&dyn Any, &mut Vec<u8>) -> serde_json::Result<()>;

/// The type of an entity, and whether serde can read or write it.
#[doc(alias = "GenericType")]
#[derive(Clone, Copy)]
pub struct EntityType(&'static Operations);

/// The type's vtable. JSON has its own entries, so that the commonest format avoids erased-serde.
struct Operations {
    id: fn() -> TypeId,
    name: fn() -> &'static str,
    kind: fn() -> Kind,
    serialize: Option<AsSerialize>,
    to_json: Option<ToJson>,
    deserialize: Option<Deserialize>,
    from_json: Option<fn(&mut JsonDeserializer<'_>) -> serde_json::Result<AnyValue>>,
}

impl Operations {
    const fn of<T: 'static>() -> Self {
        Self {
            id: TypeId::of::<T>,
            name: type_name::<T>,
            kind: || Kind::of(TypeId::of::<T>()),
            serialize: None,
            to_json: None,
            deserialize: None,
            from_json: None,
        }
    }
}

#[cold]
fn mismatch() -> serde_json::Error {
    serde::ser::Error::custom("the entity is not of its declared type")
}

impl EntityType {
    /// The type `T`, without serde. Use it for a type that has its own readers and writers, or that
    /// jaxrs supports directly, such as `Bytes`.
    pub fn custom<T: 'static>() -> Self {
        Self(const { &Operations::of::<T>() })
    }

    /// The type `T`, which serde formats can write.
    pub fn serializable<T: Serialize + 'static>() -> Self {
        Self(
            const {
                &Operations {
                    serialize: Some(|value| Some(value.downcast_ref::<T>()?)),
                    to_json: Some(|value, json| {
                        serde_json::to_writer(json, value.downcast_ref::<T>().ok_or_else(mismatch)?)
                    }),
                    ..Operations::of::<T>()
                }
            },
        )
    }

    /// The type `T`, which serde formats can read.
    pub fn deserializable<T: DeserializeOwned + Send + Sync + 'static>() -> Self {
        Self(
            const {
                &Operations {
                    deserialize: Some(|input| Ok(Box::new(erased_serde::deserialize::<T>(input)?))),
                    from_json: Some(|input| Ok(Box::new(T::deserialize(input)?))),
                    ..Operations::of::<T>()
                }
            },
        )
    }

    /// Whether this is the type `T`.
    pub fn is<T: 'static>(&self) -> bool {
        self.id() == TypeId::of::<T>()
    }

    /// The type's full name, as `std::any::type_name` gives it.
    pub fn name(&self) -> &'static str {
        (self.0.name)()
    }

    /// Whether the readers and writers for [`AnySerde`] handle this type. They do not handle text
    /// and bytes, or other types with built-in support such as [`Problem`].
    pub fn is_serde(&self) -> bool {
        self.has_serde() && matches!(self.kind(), Kind::Scalar | Kind::Other)
    }

    #[inline]
    pub(crate) fn has_serde(&self) -> bool {
        self.0.serialize.is_some() || self.0.deserialize.is_some()
    }

    /// Whether the built-in readers load the whole body into memory to read this type.
    pub(crate) fn is_read_whole(&self) -> bool {
        self.has_serde() || self.kind() == Kind::Bytes
    }

    pub(crate) fn id(&self) -> TypeId {
        (self.0.id)()
    }

    pub(crate) fn as_serialize<'a>(
        &self,
        value: &'a dyn Any,
    ) -> Option<&'a dyn erased_serde::Serialize> {
        self.0.serialize?(value)
    }

    #[inline]
    pub(crate) fn to_json(self, value: &dyn Any) -> serde_json::Result<Bytes> {
        let write = self
            .0
            .to_json
            .ok_or_else(|| serde::ser::Error::custom(self.not_serde()))?;
        write_bytes(|json| write(value, json))
    }

    pub(crate) fn read_json(
        self,
        input: &mut JsonDeserializer<'_>,
    ) -> serde_json::Result<AnyValue> {
        self.0
            .from_json
            .ok_or_else(|| serde::de::Error::custom(self.not_serde()))?(input)
    }

    pub(crate) fn deserializer(self) -> Result<Deserialize, String> {
        self.0.deserialize.ok_or_else(|| self.not_serde())
    }

    #[cold]
    pub(crate) fn not_serde(self) -> String {
        format!("`{self}` was not handed over as a type that serde can serve in this direction")
    }

    pub(crate) fn kind(&self) -> Kind {
        (self.0.kind)()
    }
}

/// Calls a macro with the types that are written as plain text.
macro_rules! scalar_types {
    ($callback:ident) => {
        $callback!(
            bool, char, f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
        )
    };
}
pub(crate) use scalar_types;

/// The families of types that the built-in providers tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    Bytes,
    Scalar,
    Problem,
    Form,
    Stream,
    Events,
    JsonStream,
    Multipart,
    AnySerde,
    Any,
    Other,
}

impl Kind {
    /// In the order of their discriminants.
    pub(crate) const ALL: [Self; Self::Other as usize + 1] = [
        Self::Text,
        Self::Bytes,
        Self::Scalar,
        Self::Problem,
        Self::Form,
        Self::Stream,
        Self::Events,
        Self::JsonStream,
        Self::Multipart,
        Self::AnySerde,
        Self::Any,
        Self::Other,
    ];

    /// Inlined, this folds to a constant for each type.
    #[inline]
    fn of(id: TypeId) -> Self {
        macro_rules! any_of {
            ($($type:ty),*) => { $(id == TypeId::of::<$type>())||* };
        }
        match () {
            () if any_of!(String, &str, Cow<'_, str>) => Self::Text,
            () if any_of!(Bytes, Vec<u8>, &[u8]) => Self::Bytes,
            () if scalar_types!(any_of) => Self::Scalar,
            () if any_of!(Problem) => Self::Problem,
            () if any_of!(MultiMap) => Self::Form,
            () if any_of!(BodyInput, Body, StreamingOutput, tokio::fs::File) => Self::Stream,
            () if any_of!(EventStream) => Self::Events,
            () if any_of!(JsonTexts) => Self::JsonStream,
            #[cfg(feature = "multipart")]
            () if any_of!(Multipart, FormData) => Self::Multipart,
            #[cfg(feature = "multipart")]
            () if any_of!(TempFile) => Self::Stream,
            () if any_of!(AnySerde) => Self::AnySerde,
            () if any_of!(Entity) => Self::Any,
            () => Self::Other,
        }
    }

    /// Whether the reader passes the body on unread, so that the stream size limit applies.
    pub(crate) fn is_streamed(self) -> bool {
        matches!(self, Self::Stream | Self::JsonStream | Self::Multipart)
    }
}

impl PartialEq for EntityType {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for EntityType {}

/// The type's name without module paths.
impl fmt::Display for EntityType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&short_type_name(self.name()))
    }
}

impl fmt::Debug for EntityType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "EntityType({})", self.name())
    }
}
