//! Converts between CBOR's kinds of number. Encoders choose an encoding by value, so 1.0 may arrive
//! as an integer, and 2³² as a float.

use serde::de::{Error as _, Unexpected, Visitor};

use crate::entity::Cause;

/// Above this, a float may be the rounded form of a different integer.
const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

#[derive(Clone, Copy)]
pub(super) enum Number {
    Unsigned(u128),
    Negative(i128),
    Float(f64),
}

macro_rules! integers {
    ($($visit:ident)*) => {$(
        pub(super) fn $visit<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
            match self.to_integer() {
                Some(integer) => visitor.$visit(integer),
                None => self.visit(visitor),
            }
        }
    )*};
}

impl Number {
    /// The big integer with these big-endian digits.
    pub(super) fn big(is_negative: bool, digits: &[u8]) -> Result<Self, Cause> {
        let magnitude = digits.iter().try_fold(0_u128, |sum, &digit| {
            Some(sum.checked_mul(256)? | u128::from(digit))
        });
        let number = magnitude.and_then(|magnitude| match is_negative {
            true => Some(Self::Negative(!i128::try_from(magnitude).ok()?)),
            false => Some(Self::Unsigned(magnitude)),
        });
        number.ok_or_else(|| Cause::custom("the integer does not fit in 128 bits"))
    }

    pub(super) fn parse_integer(text: &str) -> Option<Self> {
        let unsigned = text.parse().map(Self::Unsigned);
        unsigned.or_else(|_| text.parse().map(Self::Negative)).ok()
    }

    fn to_integer<T: TryFrom<u128> + TryFrom<i128>>(self) -> Option<T> {
        match self {
            Self::Unsigned(number) => number.try_into().ok(),
            Self::Negative(number) => number.try_into().ok(),
            Self::Float(number) if number.fract() == 0.0 && number.abs() <= LARGEST_EXACT => {
                (number as i128).try_into().ok()
            }
            Self::Float(_) => None,
        }
    }

    fn to_float(self) -> f64 {
        match self {
            Self::Unsigned(number) => number as f64,
            Self::Negative(number) => number as f64,
            Self::Float(number) => number,
        }
    }

    /// Visits the number as the kind that was sent, in 64 bits if it fits.
    pub(super) fn visit<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        match self {
            Self::Unsigned(number) => match number.try_into() {
                Ok(number) => visitor.visit_u64(number),
                Err(_) => visitor.visit_u128(number),
            },
            Self::Negative(number) => match number.try_into() {
                Ok(number) => visitor.visit_i64(number),
                Err(_) => visitor.visit_i128(number),
            },
            Self::Float(number) => visitor.visit_f64(number),
        }
    }

    integers!(visit_u64 visit_i64 visit_u128 visit_i128);

    pub(super) fn visit_f64<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        visitor.visit_f64(self.to_float())
    }

    pub(super) fn visit_f32<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Cause> {
        let number = self.to_float();
        if number.is_finite() && (number as f32).is_infinite() {
            let found = format!("floating point `{number:e}`");
            return Err(Cause::invalid_value(Unexpected::Other(&found), &visitor));
        }
        visitor.visit_f64(number)
    }
}
