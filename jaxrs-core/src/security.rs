//! Who is calling, and what they may call.
//!
//! An [`Authenticator`] names the caller before matching. `#[roles_allowed("admin")]`,
//! `#[permit_all]` and `#[deny_all]` go on a method, a locator or a whole `impl`. A method's own
//! rule replaces its `impl`'s, but never that of a locator above it, which is checked before the
//! locator runs. A caller who is turned away gets 401 with a challenge if unknown, and else 403.
//!
//! ```
//! use jaxrs::prelude::*;
//! use jaxrs::security::{Authenticator, Principal};
//!
//! #[provider]
//! struct Tokens;
//!
//! impl Authenticator for Tokens {
//!     async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
//!         let user = request.bearer_token().and_then(look_up);
//!         Ok(user.map(|name| Principal::new(name).with_role("admin")))
//!     }
//! }
//! # fn look_up(_: &str) -> Option<String> { None }
//! ```

use std::sync::Arc;

use http::{Extensions, HeaderValue};

use crate::util::BoxFuture;
use crate::{Error, RequestContext};

/// Finds out who sent a request. Of several, the first by priority to name someone counts.
pub trait Authenticator: Send + Sync + 'static {
    /// The caller, or `None` for a stranger. An error stops the request.
    fn authenticate(
        &self,
        request: &RequestContext,
    ) -> impl Future<Output = Result<Option<Principal>, Error>> + Send;

    /// The WWW-Authenticate header of a 401.
    fn challenge(&self) -> HeaderValue {
        HeaderValue::from_static("Bearer")
    }
}

pub(crate) trait DynAuthenticator: Send + Sync {
    fn run<'a>(
        &'a self,
        request: &'a RequestContext,
    ) -> BoxFuture<'a, Result<Option<Principal>, Error>>;
    fn challenge(&self) -> HeaderValue;
}

impl<A: Authenticator> DynAuthenticator for A {
    fn run<'a>(
        &'a self,
        request: &'a RequestContext,
    ) -> BoxFuture<'a, Result<Option<Principal>, Error>> {
        Box::pin(self.authenticate(request))
    }

    fn challenge(&self) -> HeaderValue {
        Authenticator::challenge(self)
    }
}

/// A known caller.
#[derive(Clone, Debug)]
#[must_use]
pub struct Principal {
    name: String,
    roles: Vec<String>,
    properties: Extensions,
}

impl Principal {
    /// A caller with no roles.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            roles: Vec::new(),
            properties: Extensions::new(),
        }
    }

    /// Adds a role.
    pub fn with_role(mut self, role: impl Into<String>) -> Self {
        self.roles.push(role.into());
        self
    }

    /// Attaches a value of your own, such as a token's claims.
    pub fn with_property<T: Clone + Send + Sync + 'static>(mut self, value: T) -> Self {
        self.properties.insert(value);
        self
    }

    /// The caller's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The caller's roles.
    pub fn roles(&self) -> impl Iterator<Item = &str> {
        self.roles.iter().map(String::as_str)
    }

    /// Whether the caller has a role.
    pub fn has_role(&self, role: &str) -> bool {
        self.roles.iter().any(|own| own == role)
    }

    /// The attached value of type `T`.
    pub fn property<T: Send + Sync + 'static>(&self) -> Option<&T> {
        self.properties.get()
    }
}

/// The caller of one request; take it with `#[context]`. The default is a stranger.
#[derive(Clone, Debug, Default)]
pub struct SecurityContext {
    pub(crate) principal: Option<Arc<Principal>>,
    pub(crate) is_secure: bool,
}

impl SecurityContext {
    /// The caller, unless a stranger.
    #[doc(alias = "getUserPrincipal")]
    pub fn principal(&self) -> Option<&Principal> {
        self.principal.as_deref()
    }

    /// Whether the caller is known and has a role.
    #[doc(alias = "isUserInRole")]
    pub fn has_role(&self, role: &str) -> bool {
        self.principal()
            .is_some_and(|principal| principal.has_role(role))
    }

    /// Whether the base URI is `https`.
    pub fn is_secure(&self) -> bool {
        self.is_secure
    }
}

/// For calling a method from a unit test.
impl From<Principal> for SecurityContext {
    fn from(principal: Principal) -> Self {
        Self {
            principal: Some(Arc::new(principal)),
            is_secure: false,
        }
    }
}
