//! Generic resources, with no more bounds than their own code needs.

use crate::framework::{self, prelude::*};

/// A root with a type and a constant.
#[framework::path("/shelf")]
#[derive(Debug)]
pub struct Shelf<T, const SIZE: usize = 1> {
    #[inject]
    item: T,
}

#[resource]
impl<T: Clone, const SIZE: usize> Shelf<T, SIZE>
where
    T: ToString,
{
    #[get]
    async fn links(&self) -> Vec<Ref<Slot<T>>> {
        (0..SIZE).map(|at| Self::uri().slot(at)).collect()
    }

    #[path("{at}")]
    fn slot(&self, #[path_param] at: usize) -> Option<Slot<T>> {
        (at < SIZE).then(|| Slot(self.item.clone()))
    }
}

struct Slot<T>(T);

#[resource]
impl<T: ToString> Slot<T> {
    #[get]
    fn show(&self) -> String {
        self.0.to_string()
    }
}
