//! Keeps deserialisation errors short, by carrying their text around the format's own error type.
//!
//! erased-serde converts an error to text and back at every nesting level. If a format's `Display`
//! quotes or decorates the text, that happens once per level, and the text can grow exponentially.
//! [`Relay`] lets the format add to the text only once, and bounds its length.

use std::cell::Cell;
use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, Expected, MapAccess, SeqAccess, Unexpected,
    VariantAccess, Visitor,
};

use crate::util::excerpt;

/// The largest size hint that is passed on. A format may report a length that the input merely
/// claims, and collections would reserve that much at every level. Longer collections grow as their
/// items arrive.
const TRUSTED_LENGTH: usize = 256;

/// The limit on directly nested options and newtypes. A type such as
/// `struct Link(Option<Box<Link>>)` can recurse without consuming any input.
const MAX_WRAPPERS: u8 = 64;

/// A deserialisation error whose message has a bounded length.
#[derive(Debug)]
pub(crate) struct Cause(Box<str>);

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Cause {}

impl de::Error for Cause {
    fn custom<T: fmt::Display>(text: T) -> Self {
        Self(excerpt(&text.to_string()).into())
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Unit => "null".to_owned(),
            // A long text would push what was expected out of the excerpt.
            Unexpected::Str(text) if text.len() > 100 => "a long string".to_owned(),
            other => other.to_string(),
        };
        Self::custom(format_args!("invalid type: {found}, expected {expected}"))
    }
}

/// Holds the original cause while the format propagates an error of its own type.
#[derive(Default)]
pub(super) struct RelayState {
    cause: Cell<Option<Cause>>,
    /// Whether the format has already had its one chance to add a position to the message.
    has_position: Cell<bool>,
    /// How many options and newtypes have been opened around the current value.
    wrappers: Cell<u8>,
    /// Whether a struct must be a map. JSON otherwise also reads it from an array of its fields.
    structs_are_maps: Cell<bool>,
}

impl RelayState {
    pub(super) fn with_structs_as_maps() -> Self {
        Self {
            structs_are_maps: Cell::new(true),
            ..Self::default()
        }
    }

    pub(super) fn relay<T>(&self, inner: T) -> Relay<'_, T> {
        Relay { inner, state: self }
    }

    fn open_wrapper(&self) -> Result<(), Cause> {
        let wrappers = self.wrappers.get();
        if wrappers == MAX_WRAPPERS {
            return Err(de::Error::custom("the type wraps itself without end"));
        }
        self.wrappers.set(wrappers + 1);
        Ok(())
    }

    /// Converts a visitor's error to the format's error type, and remembers the original cause.
    fn pass_to_format<T, E: de::Error>(&self, result: Result<T, Cause>) -> Result<T, E> {
        result.map_err(|cause| {
            let error = E::custom(&cause);
            self.cause.set(Some(cause));
            error
        })
    }

    /// Converts the format's error back to a [`Cause`].
    fn take_from_format<T, E: de::Error>(&self, result: Result<T, E>) -> Result<T, Cause> {
        match result {
            Ok(value) => {
                // The type or the format may have recovered from an error.
                self.cause.set(None);
                self.has_position.set(false);
                Ok(value)
            }
            Err(error) => Err(self.cause_of(&error)),
        }
    }

    #[cold]
    fn cause_of(&self, error: &dyn fmt::Display) -> Cause {
        let Some(held) = self.cause.take() else {
            self.has_position.set(true);
            return de::Error::custom(error);
        };
        if self.has_position.get() {
            return held;
        }
        let text = error.to_string();
        self.has_position.set(text != *held.0);
        // Text that only adds to the cause, such as "at line 1 column 5", is worth keeping.
        match text.starts_with(&*held.0) {
            true => de::Error::custom(text),
            false => held,
        }
    }
}

/// Wraps a serde deserializer, visitor, seed or accessor. Where the wrapped value belongs to the
/// format, its error type becomes [`Cause`].
pub(super) struct Relay<'a, T> {
    inner: T,
    state: &'a RelayState,
}

macro_rules! relay_requests {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Cause> {
            let Self { inner, state } = self;
            state.take_from_format(inner.$method($($argument,)* state.relay(visitor)))
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Relay<'_, D> {
    type Error = Cause;

    relay_requests! {
        deserialize_any() deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_identifier() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Cause> {
        let Self { inner, state } = self;
        state.take_from_format(match state.structs_are_maps.get() {
            true => inner.deserialize_map(state.relay(visitor)),
            false => inner.deserialize_struct(name, fields, state.relay(visitor)),
        })
    }

    fn is_human_readable(&self) -> bool {
        self.inner.is_human_readable()
    }
}

macro_rules! relay_values {
    ($($method:ident($($value:ident: $type:ty)?))*) => {$(
        fn $method<E: de::Error>(self, $($value: $type)?) -> Result<V::Value, E> {
            self.state.pass_to_format(self.inner.$method($($value)?))
        }
    )*};
}

macro_rules! relay_wrappers {
    ($($method:ident)*) => {$(
        fn $method<D: Deserializer<'de>>(self, inside: D) -> Result<V::Value, D::Error> {
            let Self { inner, state } = self;
            let result = state.open_wrapper().and_then(|()| inner.$method(state.relay(inside)));
            state.pass_to_format(result)
        }
    )*};
}

macro_rules! relay_containers {
    ($($method:ident($access:ident))*) => {$(
        fn $method<A: $access<'de>>(self, access: A) -> Result<V::Value, A::Error> {
            self.state.pass_to_format(self.inner.$method(self.state.relay(access)))
        }
    )*};
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Relay<'_, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.expecting(f)
    }

    relay_values! {
        visit_bool(v: bool) visit_char(v: char) visit_f32(v: f32) visit_f64(v: f64)
        visit_i8(v: i8) visit_i16(v: i16) visit_i32(v: i32) visit_i64(v: i64) visit_i128(v: i128)
        visit_u8(v: u8) visit_u16(v: u16) visit_u32(v: u32) visit_u64(v: u64) visit_u128(v: u128)
        visit_str(v: &str) visit_borrowed_str(v: &'de str) visit_string(v: String)
        visit_bytes(v: &[u8]) visit_borrowed_bytes(v: &'de [u8]) visit_byte_buf(v: Vec<u8>)
        visit_none() visit_unit()
    }

    relay_wrappers! { visit_some visit_newtype_struct }

    relay_containers! {
        visit_seq(SeqAccess) visit_map(MapAccess) visit_enum(EnumAccess)
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Relay<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        let Self { inner, state } = self;
        state.wrappers.set(0);
        state.pass_to_format(inner.deserialize(state.relay(deserializer)))
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Relay<'_, A> {
    type Error = Cause;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Cause>
    where
        S: DeserializeSeed<'de>,
    {
        let Self { inner, state } = self;
        // In a merge patch, the items of an array are whole values, and not patches.
        let outside = state.structs_are_maps.replace(false);
        let element = inner.next_element_seed(state.relay(seed));
        state.structs_are_maps.set(outside);
        state.take_from_format(element)
    }

    fn size_hint(&self) -> Option<usize> {
        self.inner.size_hint().filter(|&len| len <= TRUSTED_LENGTH)
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Relay<'_, A> {
    type Error = Cause;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Cause>
    where
        S: DeserializeSeed<'de>,
    {
        let Self { inner, state } = self;
        state.take_from_format(inner.next_key_seed(state.relay(seed)))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Cause> {
        let Self { inner, state } = self;
        state.take_from_format(inner.next_value_seed(state.relay(seed)))
    }

    fn size_hint(&self) -> Option<usize> {
        self.inner.size_hint().filter(|&len| len <= TRUSTED_LENGTH)
    }
}

impl<'a, 'de, A: EnumAccess<'de>> EnumAccess<'de> for Relay<'a, A> {
    type Error = Cause;
    type Variant = Relay<'a, A::Variant>;

    fn variant_seed<S>(self, seed: S) -> Result<(S::Value, Self::Variant), Cause>
    where
        S: DeserializeSeed<'de>,
    {
        let Self { inner, state } = self;
        let (name, variant) = state.take_from_format(inner.variant_seed(state.relay(seed)))?;
        Ok((name, state.relay(variant)))
    }
}

impl<'de, A: VariantAccess<'de>> VariantAccess<'de> for Relay<'_, A> {
    type Error = Cause;

    fn unit_variant(self) -> Result<(), Cause> {
        self.state.take_from_format(self.inner.unit_variant())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Cause> {
        let Self { inner, state } = self;
        state.take_from_format(inner.newtype_variant_seed(state.relay(seed)))
    }

    relay_requests! {
        tuple_variant(len: usize)
        struct_variant(fields: &'static [&'static str])
    }
}
