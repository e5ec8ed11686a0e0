use std::any::TypeId;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use jaxrs_syntax::MediaType;

use super::{Annotations, SourceLocation, TypeModel};
use crate::util::{listed, short_type_name};

pub(crate) const DEFAULT_PRIORITY: i32 = 5000;

/// A description of a registered provider. It prints as one line.
#[doc(alias = "RankedProvider")]
#[derive(Clone, Debug)]
pub struct ProviderModel {
    pub(crate) name: &'static str,
    /// `None` for a built-in one.
    pub(crate) id: Option<TypeId>,
    pub(crate) location: SourceLocation,
    pub(crate) priority: i32,
    /// The place in the order of registration, which breaks ties.
    pub(crate) sequence: usize,
    pub(crate) contracts: Vec<&'static str>,
    pub(crate) consumes: Vec<(MediaType, u16)>,
    pub(crate) produces: Vec<(MediaType, u16)>,
    pub(crate) bindings: Vec<TypeModel>,
    /// The model must stay `UnwindSafe`. Asserting so is fine, because annotations are only read.
    pub(crate) annotations: Arc<AssertUnwindSafe<Annotations>>,
    pub(crate) is_built_in: bool,
    /// Whether jaxrs supplies the provider: either built in, or optional like `Gzip` and `Xml`.
    pub(crate) comes_with_jaxrs: bool,
}

impl ProviderModel {
    pub(crate) fn new(name: &'static str, location: SourceLocation) -> Self {
        Self {
            name,
            id: None,
            location,
            priority: DEFAULT_PRIORITY,
            sequence: usize::MAX,
            contracts: Vec::new(),
            consumes: Vec::new(),
            produces: Vec::new(),
            bindings: Vec::new(),
            annotations: Arc::default(),
            is_built_in: false,
            comes_with_jaxrs: false,
        }
    }

    pub(crate) fn built_in(name: &'static str, contract: &'static str) -> Self {
        Self {
            is_built_in: true,
            comes_with_jaxrs: true,
            contracts: vec![contract],
            ..Self::new(name, SourceLocation::caller())
        }
    }

    /// The type's name without module paths; for a built-in provider, a description.
    pub fn name(&self) -> String {
        short_type_name(self.name)
    }

    /// Whether it is of the type `P`.
    pub fn is<P: 'static>(&self) -> bool {
        self.id == Some(TypeId::of::<P>())
    }

    /// Whether it is a reader or writer that every application has.
    pub fn is_built_in(&self) -> bool {
        self.is_built_in
    }

    /// Its [priority](crate::provider::priority).
    pub fn priority(&self) -> i32 {
        self.priority
    }

    /// The names of the provider traits that it is registered for.
    #[doc(hidden)]
    pub fn contracts(&self) -> &[&'static str] {
        &self.contracts
    }

    /// The media types that it reads.
    pub fn consumes(&self) -> impl Iterator<Item = &MediaType> {
        self.consumes.iter().map(|(media_type, _)| media_type)
    }

    /// The media types that it writes.
    pub fn produces(&self) -> impl Iterator<Item = &MediaType> {
        self.produces.iter().map(|(media_type, _)| media_type)
    }

    /// The provider's name bindings. It applies only to methods that have all of them.
    pub fn name_bindings(&self) -> &[TypeModel] {
        &self.bindings
    }

    /// What `#[annotate(..)]` has put on it.
    #[doc(hidden)]
    pub fn annotations(&self) -> &Annotations {
        &self.annotations
    }
}

impl fmt::Display for ProviderModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {}; priority {}",
            self.name(),
            listed(&self.contracts),
            self.priority
        )?;
        let lists = [
            ("consumes", listed(self.consumes())),
            ("produces", listed(self.produces())),
            ("bound by", listed(&self.bindings)),
        ];
        for (label, list) in lists.iter().filter(|(_, list)| !list.is_empty()) {
            write!(f, "; {label} {list}")?;
        }
        Ok(())
    }
}
