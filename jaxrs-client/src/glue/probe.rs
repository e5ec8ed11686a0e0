//! Finds out which traits a type implements, in the same way as core's probes. Each rank
//! dereferences to the next, so a method call resolves to the first rank whose bounds hold.

use std::marker::PhantomData;
use std::ops::Deref;

pub struct Probe<T: ?Sized, const RANK: u8 = 0>(PhantomData<fn(&T)>);

macro_rules! ranks {
    ($($rank:literal => $next:literal),*) => {$(
        impl<T: ?Sized> Deref for Probe<T, $rank> {
            type Target = Probe<T, $next>;

            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
    )*};
}

ranks!(0 => 1, 1 => 2, 2 => 3, 3 => 4, 4 => 5, 5 => 6);

pub fn probe<T: ?Sized>() -> Probe<T> {
    Probe(PhantomData)
}

pub fn probe_of<T: ?Sized>(_: &T) -> Probe<T> {
    probe()
}
