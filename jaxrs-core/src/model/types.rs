use std::any::{TypeId, type_name};
use std::fmt;

use crate::util::short_type_name;

/// A Rust type that the model mentions.
#[derive(Clone, Copy, Debug)]
pub struct TypeModel {
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
    #[cfg(feature = "openapi")]
    pub(crate) schema: Option<fn(&mut schemars::SchemaGenerator) -> schemars::Schema>,
}

impl TypeModel {
    #[doc(hidden)]
    pub fn of<T: ?Sized + 'static>() -> Self {
        Self {
            id: TypeId::of::<T>(),
            name: type_name::<T>(),
            #[cfg(feature = "openapi")]
            schema: None,
        }
    }

    /// Whether this is the type `T`.
    pub fn is<T: ?Sized + 'static>(&self) -> bool {
        self.id == TypeId::of::<T>()
    }

    /// The type's full name, as `std::any::type_name` gives it. The server of an API trait has
    /// the trait's name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The type's schema, if it implements `JsonSchema`. Needs the `openapi` feature.
    #[cfg(feature = "openapi")]
    pub fn schema(&self, generator: &mut schemars::SchemaGenerator) -> Option<schemars::Schema> {
        self.schema.map(|schema| schema(generator))
    }
}

impl PartialEq for TypeModel {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for TypeModel {}

/// The type's name without module paths.
impl fmt::Display for TypeModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&short_type_name(self.name))
    }
}

/// Where something was written. It prints as `file:line`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SourceLocation {
    file: &'static str,
    line: u32,
}

impl SourceLocation {
    #[doc(hidden)]
    pub const fn new(file: &'static str, line: u32) -> Self {
        Self { file, line }
    }

    /// The file, as `file!()` gives it.
    pub fn file(&self) -> &'static str {
        self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    #[track_caller]
    pub(crate) fn caller() -> Self {
        let caller = std::panic::Location::caller();
        Self::new(caller.file(), caller.line())
    }
}

impl fmt::Display for SourceLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
