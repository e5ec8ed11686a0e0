use crate::glue::Probe;
use crate::param::{Comparison, Order};

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be compared with a `min` or a `max`",
    label = "expected a type that implements `PartialOrd`",
    note = "derive `PartialEq` and `PartialOrd` for it; to limit the length of its text, write \
            `min_length` or `max_length`"
)]
pub trait Ordered: Sized {
    fn comparison(self) -> Comparison<Self>;
}

#[diagnostic::do_not_recommend]
impl<E: PartialOrd + Send + Sync + 'static> Ordered for E {
    fn comparison(self) -> Comparison<Self> {
        Box::new(move |value| value.partial_cmp(&self))
    }
}

impl<E> Probe<E> {
    pub fn order(&self) -> Order<E>
    where
        E: Ordered,
    {
        E::comparison
    }
}
