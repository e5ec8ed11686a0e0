//! A request's body, and the form that was read from it.

use std::sync::Arc;

use bytes::Bytes;

use crate::Limits;
use crate::body::{Body, BodyInput, InputLimits};
use crate::model::ProviderModel;

pub(crate) struct RequestBody {
    pub(crate) input: BodyInput,
    pub(crate) loaded: Option<Box<LoadedForm>>,
}

/// The body, read once for all of its form parameters.
pub(crate) struct LoadedForm {
    pub(crate) form: Form,
    /// The reader interceptors that have already processed the body, and must not run on it again.
    pub(crate) intercepted_by: Vec<Arc<ProviderModel>>,
}

pub(crate) enum Form {
    UrlEncoded {
        bytes: Bytes,
        charset: Option<String>,
    },
    #[cfg(feature = "multipart")]
    Parts(crate::multipart::LoadedParts),
}

impl RequestBody {
    #[inline]
    pub(super) fn new(body: Body, limits: &Limits) -> Self {
        let mut input = BodyInput::new(body, InputLimits::new(limits));
        input.is_as_sent = true;
        Self {
            input,
            loaded: None,
        }
    }

    pub(crate) fn form(&self) -> Option<&Form> {
        Some(&self.loaded.as_ref()?.form)
    }

    #[cfg(feature = "multipart")]
    pub(crate) fn parts(&self) -> Option<&crate::multipart::LoadedParts> {
        match self.form()? {
            Form::Parts(parts) => Some(parts),
            Form::UrlEncoded { .. } => None,
        }
    }

    /// Replaces both size limits, as `#[body_limit]` does.
    pub(crate) fn set_limit(&mut self, bytes: u64) {
        (self.input.limits.in_memory, self.input.limits.total) = (bytes, bytes);
    }
}
