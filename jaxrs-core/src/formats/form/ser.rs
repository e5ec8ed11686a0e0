//! Serialises a serde value as a form. A value that would be read back differently is refused.

use std::fmt::Display;

use serde::de::value::Error;
use serde::ser::{self, Error as _, Impossible, Serialize, Serializer};

pub(super) fn write(value: &impl Serialize) -> Result<String, Error> {
    let mut form = Form {
        pairs: form_urlencoded::Serializer::new(String::new()),
        name: String::new(),
        count: 0,
    };
    form.write(Place::Whole, value)?;
    Ok(form.pairs.finish())
}

struct Form {
    pairs: form_urlencoded::Serializer<'static, String>,
    /// The name that the next values belong to.
    name: String,
    /// How many pairs have been written.
    count: usize,
}

impl Form {
    fn write(&mut self, place: Place, value: &(impl Serialize + ?Sized)) -> Result<(), Error> {
        value.serialize(Writer { form: self, place })
    }
}

/// The role of the value being written.
#[derive(Clone, Copy)]
enum Place {
    Whole,
    /// One name with its value, in a list of such pairs.
    Pair,
    Name,
    Value,
    /// One of several values of a name.
    Item,
}

/// Writes one value, or each element of a list, map or struct.
struct Writer<'a> {
    form: &'a mut Form,
    place: Place,
}

impl Writer<'_> {
    fn text(self, text: &str) -> Result<(), Error> {
        match self.place {
            Place::Name if text.is_empty() => return Err(self.refuse("empty")),
            Place::Name => text.clone_into(&mut self.form.name),
            Place::Value | Place::Item => {
                self.form.pairs.append_pair(&self.form.name, text);
                self.form.count += 1;
            }
            Place::Whole | Place::Pair => return Err(self.refuse("a plain value")),
        }
        Ok(())
    }

    /// Writes a float in JSON's notation, the shortest that reads back as the same number.
    fn float(self, number: impl Serialize + Display, is_finite: bool) -> Result<(), Error> {
        match is_finite {
            true => self.text(&serde_json::to_string(&number).map_err(Error::custom)?),
            false => Err(self.refuse(number)),
        }
    }

    fn elements_at(self, place: Place) -> Result<Self, Error> {
        Ok(Self { place, ..self })
    }

    fn fields(self) -> Result<Self, Error> {
        match self.place {
            Place::Whole => Ok(self),
            _ => Err(self.refuse("a struct or a map")),
        }
    }

    #[cold]
    fn refuse(&self, what: impl Display) -> Error {
        let name = crate::util::excerpt(&self.form.name);
        Error::custom(match self.place {
            Place::Whole => format!("it is {what}, and not a struct, a map or a list of pairs"),
            Place::Pair => format!("an element is {what}, and not a pair of a name and a value"),
            Place::Name => format!("a name is {what}"),
            Place::Value => format!("`{name}` is {what}"),
            Place::Item => format!("an element of `{name}` is {what}"),
        })
    }
}

macro_rules! displayed {
    ($($method:ident($type:ty),)*) => {$(
        fn $method(self, value: $type) -> Result<(), Error> {
            self.text(&value.to_string())
        }
    )*};
}

macro_rules! refused {
    ($($method:ident($($unused:ty),*) => $what:literal,)*) => {$(
        fn $method(self, $(_: $unused),*) -> Result<Impossible<(), Error>, Error> {
            Err(self.refuse($what))
        }
    )*};
}

impl Serializer for Writer<'_> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Impossible<(), Error>;
    type SerializeTupleVariant = Impossible<(), Error>;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Impossible<(), Error>;

    displayed! {
        serialize_bool(bool),
        serialize_char(char),
        serialize_i8(i8),
        serialize_i16(i16),
        serialize_i32(i32),
        serialize_i64(i64),
        serialize_i128(i128),
        serialize_u8(u8),
        serialize_u16(u16),
        serialize_u32(u32),
        serialize_u64(u64),
        serialize_u128(u128),
    }

    refused! {
        serialize_tuple_struct(&'static str, usize) => "a tuple struct",
        serialize_tuple_variant(&'static str, u32, &'static str, usize) => "an enum with data",
        serialize_struct_variant(&'static str, u32, &'static str, usize) => "an enum with data",
    }

    fn serialize_f32(self, value: f32) -> Result<(), Error> {
        self.float(value, value.is_finite())
    }

    fn serialize_f64(self, value: f64) -> Result<(), Error> {
        self.float(value, value.is_finite())
    }

    fn serialize_str(self, value: &str) -> Result<(), Error> {
        self.text(value)
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<(), Error> {
        match str::from_utf8(value) {
            Ok(text) => self.text(text),
            Err(_) => Err(self.refuse("bytes that are not UTF-8")),
        }
    }

    /// `None` is left out. In a list of values it is refused, because the later ones would shift.
    fn serialize_none(self) -> Result<(), Error> {
        match self.place {
            Place::Whole | Place::Pair | Place::Value => Ok(()),
            Place::Name | Place::Item => Err(self.refuse("`None`")),
        }
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        let before = self.form.count;
        self.form.write(self.place, value)?;
        match self.place {
            Place::Value if self.form.count == before => {
                Err(self.refuse("`Some` of no values, which would be read as `None`"))
            }
            _ => Ok(()),
        }
    }

    fn serialize_unit(self) -> Result<(), Error> {
        match self.place {
            Place::Whole => Ok(()),
            _ => Err(self.refuse("`()` or `null`")),
        }
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<(), Error> {
        match self.place {
            Place::Whole => Ok(()),
            _ => self.text(name),
        }
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<(), Error> {
        self.text(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<(), Error> {
        Err(self.refuse("an enum with data"))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self, Error> {
        match self.place {
            Place::Whole => self.elements_at(Place::Pair),
            Place::Value => self.elements_at(Place::Item),
            _ => Err(self.refuse("a list")),
        }
    }

    fn serialize_tuple(self, length: usize) -> Result<Self, Error> {
        match self.place {
            Place::Whole => self.elements_at(Place::Pair),
            Place::Pair if length == 2 => self.elements_at(Place::Name),
            _ => Err(self.refuse("a tuple or an array")),
        }
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self, Error> {
        self.fields()
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Self, Error> {
        self.fields()
    }
}

impl ser::SerializeSeq for Writer<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        self.form.write(self.place, value)
    }

    fn end(self) -> Result<(), Error> {
        Ok(())
    }
}

impl ser::SerializeTuple for Writer<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        self.form.write(self.place, value)?;
        if let Place::Name = self.place {
            self.place = Place::Value;
        }
        Ok(())
    }

    fn end(self) -> Result<(), Error> {
        Ok(())
    }
}

impl ser::SerializeMap for Writer<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, name: &T) -> Result<(), Error> {
        self.form.write(Place::Name, name)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        self.form.write(Place::Value, value)
    }

    fn end(self) -> Result<(), Error> {
        Ok(())
    }
}

impl ser::SerializeStruct for Writer<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        ser::SerializeMap::serialize_entry(self, name, value)
    }

    fn end(self) -> Result<(), Error> {
        Ok(())
    }
}
