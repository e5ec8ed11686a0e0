//! Small tools with no knowledge of HTTP.

use std::any::Any;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::pin::Pin;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A boxed future, as the dyn-compatible traits return it.
pub type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

pub(crate) type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// Locks `mutex` even after a panic, which the pipeline has already reported.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Accesses a mutex without locking. For a mutex that exists only to make its owner `Sync`.
pub(crate) fn exclusive<T>(mutex: &mut Mutex<T>) -> &mut T {
    mutex.get_mut().unwrap_or_else(PoisonError::into_inner)
}

/// Returns `value` as a `To` if `From` and `To` are the same type. The check is optimised away.
#[inline]
pub(crate) fn cast<To: 'static, From: 'static>(value: From) -> Result<To, From> {
    let mut slot = Some(value);
    let same = (&mut slot as &mut dyn Any).downcast_mut::<Option<To>>();
    match (same.and_then(Option::take), slot) {
        (Some(value), _) => Ok(value),
        (None, Some(value)) => Err(value),
        (None, None) => unreachable!("the slot is emptied only by a successful cast"),
    }
}

#[inline]
pub(crate) fn into_utf8(bytes: Cow<'_, [u8]>) -> Option<Cow<'_, str>> {
    match bytes {
        Cow::Borrowed(bytes) => std::str::from_utf8(bytes).map(Cow::Borrowed).ok(),
        Cow::Owned(bytes) => String::from_utf8(bytes).map(Cow::Owned).ok(),
    }
}

/// Strips module paths: `alloc::vec::Vec<app::User>` becomes `Vec<User>`.
pub(crate) fn short_type_name(full: &str) -> String {
    let mut short = String::new();
    for piece in full.split_inclusive(|c: char| "<>,()[];& ".contains(c)) {
        short.push_str(piece.rsplit("::").next().unwrap_or(piece));
    }
    short
}

/// The start of a client's text, short enough to quote in an error.
pub(crate) fn excerpt(text: &str) -> String {
    let mut excerpt = String::new();
    push_excerpt(&mut excerpt, text);
    excerpt
}

pub(crate) fn push_excerpt(message: &mut String, text: &str) {
    const LONGEST: usize = 200;
    let cut = (text.len() > LONGEST).then(|| text.char_indices().nth(LONGEST));
    match cut.flatten() {
        Some((end, _)) => message.extend([&text[..end], "…"]),
        None => message.push_str(text),
    }
}

/// Joins things for a message: `a, b, c`.
pub(crate) fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

/// Returns a `'static` copy of `text`, which threads can share without reference counting.
///
/// Each distinct text is leaked once, so pass only texts from the program's source.
pub(crate) fn intern(text: &str) -> &'static str {
    static TEXTS: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut texts = lock(&TEXTS);
    texts.get(text).copied().unwrap_or_else(|| {
        let kept: &str = text.to_owned().leak();
        texts.insert(kept);
        kept
    })
}

/// Implements `Debug` by name alone, for types that hold closures or streams.
macro_rules! opaque_debug {
    ($($name:ident $(<$($parameter:tt),*>)?),+ $(,)?) => {$(
        impl $(<$($parameter),*>)? std::fmt::Debug for $name $(<$($parameter),*>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )+};
}
pub(crate) use opaque_debug;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn type_names_lose_their_modules() {
        let name = std::any::type_name::<Vec<(String, &[Option<u8>])>>();
        assert_eq!(short_type_name(name), "Vec<(String, &[Option<u8>])>");
    }
}
