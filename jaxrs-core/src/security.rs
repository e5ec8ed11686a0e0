//! Authentication and role-based access control.
//!
//! An [`Authenticator`] identifies the caller before routing, and returns a [`Principal`]. The
//! attributes `#[roles_allowed("admin")]`, `#[permit_all]` and `#[deny_all]` then decide who may
//! call what. Put them on a method, a locator or a whole `impl`.
//!
//! A method's own rule replaces the rule of its `impl`. It never replaces the rule of a locator
//! above it, which is checked before that locator runs.
//!
//! An anonymous caller who needs a role gets 401, with each authenticator's
//! [challenge](Authenticator::challenge). An authenticated caller who lacks the role gets 403.
//! `#[deny_all]` gives every caller 403.
//!
//! ```
//! use jaxrs::prelude::*;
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
//!
//! #[jaxrs::path("/cache")]
//! struct Cache;
//!
//! #[resource]
//! impl Cache {
//!     #[delete]
//!     #[roles_allowed("admin")]
//!     fn clear(&self) {}
//! }
//!
//! let app = Application::builder().provider::<Tokens>().resource::<Cache>().build()?;
//! assert_eq!(app.model().access_table(), "DELETE /cache (Cache::clear): \"admin\"\n");
//! # Ok::<(), jaxrs::BuildError>(())
//! ```

use std::sync::Arc;

use http::{Extensions, HeaderValue};

use crate::util::BoxFuture;
use crate::{Error, RequestContext};

/// A provider that identifies the caller of a request.
///
/// Authenticators run in priority order, and the first that returns a [`Principal`] wins.
///
/// ```
/// use jaxrs::http::{HeaderValue, Request};
/// use jaxrs::prelude::*;
///
/// #[provider]
/// struct ApiKeys;
///
/// impl Authenticator for ApiKeys {
///     async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
///         let Some(key) = request.header("x-api-key") else {
///             return Ok(None);
///         };
///         Ok(owner_of(key).await.map(Principal::new))
///     }
///
///     fn challenge(&self) -> HeaderValue {
///         HeaderValue::from_static(r#"ApiKey realm="orders""#)
///     }
/// }
/// # async fn owner_of(key: &str) -> Option<&'static str> { (key == "k1").then_some("ada") }
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let request = RequestContext::new(Request::get("/").header("x-api-key", "k1").body(())?)?;
/// let caller = ApiKeys.authenticate(&request).await?;
/// assert_eq!(caller.unwrap().name(), "ada");
/// # Ok(()) }
/// ```
pub trait Authenticator: Send + Sync + 'static {
    /// Returns the caller, or `None` if this authenticator does not recognise one. If every
    /// authenticator returns `None`, the caller is anonymous. An error stops the request.
    fn authenticate(
        &self,
        request: &RequestContext,
    ) -> impl Future<Output = Result<Option<Principal>, Error>> + Send;

    /// The `WWW-Authenticate` header to send with a 401, which tells the client how to
    /// authenticate. Defaults to `Bearer`.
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

/// An authenticated caller: a name, roles, and any values of your own.
///
/// An [`Authenticator`] makes the principal. A value that you attach with
/// [`with_property`](Self::with_property) reaches a method as a `#[principal]` argument.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[derive(Clone)]
/// struct User {
///     id: u64,
/// }
///
/// // In an authenticator:
/// let caller = Principal::new("ada").with_role("admin").with_property(User { id: 7 });
/// assert!(caller.has_role("admin"));
/// assert_eq!(caller.property::<User>().map(|user| user.id), Some(7));
///
/// #[jaxrs::path("/me")]
/// struct Me;
///
/// #[resource]
/// impl Me {
///     // An anonymous caller gets 401.
///     #[get]
///     fn id(&self, #[principal] user: &User) -> u64 {
///         user.id
///     }
/// }
/// ```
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

    /// Attaches a value of your own, such as a user record or a token's claims. A principal holds
    /// one value of each type.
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

/// The caller of the current request. Take it with `#[context]`.
///
/// In a unit test, convert a [`Principal`] with `into()`, or use the default, which is an anonymous
/// caller.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/greeting")]
/// struct Greeting;
///
/// #[resource]
/// impl Greeting {
///     #[get]
///     fn show(&self, #[context] security: SecurityContext) -> String {
///         format!("Hello, {}", security.principal().map_or("guest", Principal::name))
///     }
/// }
///
/// assert_eq!(Greeting.show(Principal::new("Ada").into()), "Hello, Ada");
/// assert_eq!(Greeting.show(SecurityContext::default()), "Hello, guest");
/// ```
#[derive(Clone, Debug, Default)]
pub struct SecurityContext {
    pub(crate) principal: Option<Arc<Principal>>,
    pub(crate) is_secure: bool,
}

impl SecurityContext {
    /// The authenticated caller, or `None` for an anonymous caller.
    #[doc(alias = "getUserPrincipal")]
    pub fn principal(&self) -> Option<&Principal> {
        self.principal.as_deref()
    }

    /// Whether the caller is authenticated and has `role`.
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
