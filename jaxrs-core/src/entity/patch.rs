use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

/// A field of a JSON merge patch (RFC 7396). Unlike `Option`, it distinguishes a missing member
/// ("leave the field alone") from `null` ("clear the field").
///
/// ```
/// use jaxrs::Patch;
///
/// #[derive(Default, serde::Deserialize, serde::Serialize)]
/// #[serde(default)]
/// struct UserPatch {
///     #[serde(skip_serializing_if = "Patch::is_absent")]
///     nickname: Patch<String>,
/// }
///
/// let mut nickname = Some("Ada".to_owned());
///
/// let patch: UserPatch = serde_json::from_str("{}")?;
/// patch.nickname.apply_to(&mut nickname);
/// assert_eq!(nickname.as_deref(), Some("Ada"));
///
/// let patch: UserPatch = serde_json::from_str(r#"{"nickname": null}"#)?;
/// patch.nickname.apply_to(&mut nickname);
/// assert_eq!(nickname, None);
/// # Ok::<(), serde_json::Error>(())
/// ```
///
/// To deserialise a `Patch`, put `#[serde(default)]` on the field or its struct. To serialise one,
/// add `skip_serializing_if`. If you forget either, an absent field is an error; it is never
/// silently treated as `null`.
#[doc(alias = "JsonNullable", alias = "MergePatch", alias = "MaybeUndefined")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Patch<T> {
    /// Leave the field as it is.
    #[default]
    Absent,
    /// Clear the field.
    Null,
    /// Set the field.
    Value(T),
}

impl<T> Patch<T> {
    /// Whether the patch leaves the field unchanged.
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    /// The new value, if the patch sets one.
    pub fn value(&self) -> Option<&T> {
        match self {
            Self::Value(value) => Some(value),
            Self::Absent | Self::Null => None,
        }
    }

    /// Applies the patch: leaves `field` unchanged, clears it or sets it.
    pub fn apply_to(self, field: &mut Option<T>) {
        match self {
            Self::Absent => {}
            Self::Null => *field = None,
            Self::Value(value) => *field = Some(value),
        }
    }
}

/// The patch that makes a field equal to `value`.
impl<T> From<Option<T>> for Patch<T> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Self::Value)
    }
}

impl<T: Serialize> Serialize for Patch<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.is_absent() {
            return Err(ser::Error::custom(
                "an absent `Patch` cannot be written; give its field \
                 `#[serde(skip_serializing_if = \"Patch::is_absent\")]`",
            ));
        }
        serializer.serialize_newtype_struct("Patch", &self.value())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Patch<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Not `deserialize_option`, for which serde would report a missing field as `None`.
        let is_present = Cell::new(false);
        let read =
            deserializer.deserialize_newtype_struct("Patch", Present(&is_present, PhantomData));
        read.map_err(|error| match is_present.get() {
            true => error,
            false => de::Error::custom(format_args!(
                "{error}; a `Patch` field needs `#[serde(default)]`"
            )),
        })
    }
}

/// Reads a field's value, and notes that the field is there.
struct Present<'a, T>(&'a Cell<bool>, PhantomData<T>);

impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Present<'_, T> {
    type Value = Patch<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value or null")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Patch<T>, D::Error> {
        self.0.set(true);
        Option::deserialize(inner).map(Patch::from)
    }
}

/// The schema is the same as for `Option<T>`. Only `#[serde(default)]` makes the field optional.
#[cfg(feature = "openapi")]
impl<T: schemars::JsonSchema> schemars::JsonSchema for Patch<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        Option::<T>::schema_name()
    }

    fn schema_id() -> std::borrow::Cow<'static, str> {
        Option::<T>::schema_id()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        Option::<T>::json_schema(generator)
    }
}

/// garde's rules apply only if the patch sets a value, as with an `Option`.
#[cfg(feature = "validation")]
mod rules {
    use garde::error::NoKey;
    use garde::rules::contains::Contains;
    use garde::rules::inner::Inner;
    use garde::rules::length::{bytes::Bytes, chars::Chars, simple::Simple};
    use garde::rules::pattern::{Matcher, Pattern};
    use garde::rules::range::{Bounds, OutOfBounds};
    use garde::rules::required::Required;
    use garde::{Error, Path, Report, Validate};

    use super::Patch;

    impl<T: Validate> Validate for Patch<T> {
        type Context = T::Context;

        fn validate_into(
            &self,
            cx: &T::Context,
            path: &mut dyn FnMut() -> Path,
            report: &mut Report,
        ) {
            if let Some(value) = self.value() {
                value.validate_into(cx, path, report);
            }
        }
    }

    impl<T> Inner<T> for Patch<T> {
        type Key = NoKey;

        fn validate_inner<F: FnMut(&T, &NoKey)>(&self, mut check: F) {
            if let Some(value) = self.value() {
                check(value, &NoKey::default());
            }
        }
    }

    macro_rules! lengths {
        ($($rule:ident::$check:ident),*) => {$(
            impl<T: $rule> $rule for Patch<T> {
                fn $check(&self, min: usize, max: usize) -> Result<(), Error> {
                    self.value().map_or(Ok(()), |value| value.$check(min, max))
                }
            }
        )*};
    }

    lengths!(
        Simple::validate_length,
        Chars::validate_num_chars,
        Bytes::validate_num_bytes
    );

    impl<T: Bounds> Bounds for Patch<T> {
        type Size = T::Size;

        const MIN: T::Size = T::MIN;
        const MAX: T::Size = T::MAX;

        fn validate_bounds(&self, min: T::Size, max: T::Size) -> Result<(), OutOfBounds> {
            self.value()
                .map_or(Ok(()), |value| value.validate_bounds(min, max))
        }
    }

    /// A required field may be left out of a patch, but not cleared.
    impl<T> Required for Patch<T> {
        fn is_set(&self) -> bool {
            !matches!(self, Self::Null)
        }
    }

    impl<T: Pattern> Pattern for Patch<T> {
        fn validate_pattern<M: Matcher>(&self, matcher: &M) -> bool {
            self.value()
                .is_none_or(|value| value.validate_pattern(matcher))
        }
    }

    impl<T: Contains> Contains for Patch<T> {
        fn validate_contains(&self, text: &str) -> bool {
            self.value()
                .is_none_or(|value| value.validate_contains(text))
        }
    }
}
