use std::fmt;
use std::ops::Deref;

use bytes::Bytes;
use http::header::CONTENT_ENCODING;

use crate::{Error, RequestContext};

/// The exact bytes of the request's body, for example to check a webhook's signature.
///
/// Take it with `#[context]`. The method can still take form parameters or a parsed entity from the
/// same body.
///
/// ```
/// use jaxrs::context::RawBody;
/// use jaxrs::prelude::*;
///
/// # struct Commands;
/// #[resource]
/// impl Commands {
///     #[post]
///     fn run(&self, #[context] body: RawBody, #[form_param] text: String) -> String {
///         format!("{text} came in a form of {} bytes", body.len())
///     }
/// }
/// ```
///
/// The body is read into memory, up to [`Limits::entity_size`](crate::Limits::entity_size), before
/// the reader interceptors run. A compressed body is therefore still compressed here.
#[derive(Clone)]
pub struct RawBody(Bytes);

impl RawBody {
    /// Reads the body into memory, once per request, without consuming it.
    pub(crate) async fn load(cx: &mut RequestContext) -> Result<(), Error> {
        if cx.extensions().get::<Self>().is_some() {
            return Ok(());
        }
        if cx.input().is_taken() {
            // Fail, rather than pass off an empty body as the real one.
            return Err("a `RawBody` was first asked for after the entity had been read".into());
        }
        let is_encoded = cx.headers().contains_key(CONTENT_ENCODING);
        let bytes = cx.input().preload(is_encoded).await?;
        cx.extensions_mut().insert(Self(bytes));
        Ok(())
    }

    /// Returns the body that [`load`](Self::load) stored.
    pub(crate) fn of(cx: &RequestContext) -> Self {
        let loaded = cx.extensions().get().cloned();
        loaded.expect("a function that takes the raw body has it among its needs")
    }
}

impl Deref for RawBody {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl AsRef<[u8]> for RawBody {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl From<RawBody> for Bytes {
    fn from(body: RawBody) -> Self {
        body.0
    }
}

/// Prints only the length, because the bytes may be secret.
impl fmt::Debug for RawBody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RawBody({} bytes)", self.len())
    }
}
