use std::any::Any;
use std::sync::Arc;

use crate::util::opaque_debug;

/// Typed values that `#[annotate(..)]` has attached to an `impl`, a method, an entity argument or a
/// provider. Providers look them up by type.
///
/// If several annotations have the same type, [`get`](Self::get) returns the innermost: a method's
/// annotation overrides its `impl`'s.
///
/// ```
/// use jaxrs::model::Annotations;
///
/// struct MaxAge(u32);
///
/// let annotations = Annotations::new().with(MaxAge(60)).with(MaxAge(5));
/// assert_eq!(annotations.get::<MaxAge>().map(|age| age.0), Some(5));
/// assert_eq!(annotations.all::<MaxAge>().count(), 2);
/// ```
#[derive(Clone, Default)]
pub struct Annotations(Option<Arc<Vec<Arc<dyn Any + Send + Sync>>>>);

impl Annotations {
    /// No annotations.
    pub const fn new() -> Self {
        Self(None)
    }

    /// Adds an annotation, which becomes the innermost.
    #[must_use]
    pub fn with<T: Send + Sync + 'static>(mut self, annotation: T) -> Self {
        Arc::make_mut(self.0.get_or_insert_default()).push(Arc::new(annotation));
        self
    }

    /// The annotation of type `T`.
    pub fn get<T: 'static>(&self) -> Option<&T> {
        self.0
            .as_ref()?
            .iter()
            .rev()
            .find_map(|annotation| annotation.downcast_ref())
    }

    /// Every annotation of type `T`, outermost first.
    pub fn all<T: 'static>(&self) -> impl Iterator<Item = &T> {
        self.0
            .iter()
            .flat_map(|all| all.iter())
            .filter_map(|annotation| annotation.downcast_ref())
    }
}

opaque_debug!(Annotations);
