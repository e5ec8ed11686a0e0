//! Authenticates the bearer token that has the role `admin`, which `#[roles_allowed]` asks for.

use jaxrs::prelude::*;
use jaxrs::security::{Authenticator, Principal};
use subtle::ConstantTimeEq;

#[provider]
pub(crate) struct AdminToken {
    token: Option<String>,
}

impl AdminToken {
    pub(crate) fn new(token: Option<String>) -> Self {
        Self { token }
    }
}

impl Authenticator for AdminToken {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        let (Some(token), Some(sent)) = (&self.token, request.bearer_token()) else {
            return Ok(None);
        };
        // Compare in constant time. `==` stops at the first difference, so its timing would leak
        // the token.
        let is_admin: bool = token.as_bytes().ct_eq(sent.as_bytes()).into();
        Ok(is_admin.then(|| Principal::new("admin").with_role("admin")))
    }
}
