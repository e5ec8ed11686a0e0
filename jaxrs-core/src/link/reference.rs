use std::fmt::{self, Display};
use std::ops::Deref;
use std::str::FromStr;

use jaxrs_syntax::{UriError, UriReference};
use serde::{Deserialize, Deserializer};

use super::{LinkError, LinkPath};

/// A link to a resource of type `T`, built with methods that the compiler checks. Use it for a
/// `Location` header, or as a field of an entity.
///
/// Start with the `uri()` function of a root resource. For each method and locator of `T`, a
/// `Ref<T>` has a method of the same name, which takes the template's variables and returns the
/// longer link. A link to a resource method also has a setter for each query and matrix parameter.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/users")]
/// struct Users;
/// struct User(u64);
///
/// #[resource]
/// impl Users {
///     #[path("{id}")]
///     fn user(&self, #[path_param] id: u64) -> User {
///         User(id)
///     }
/// }
///
/// #[resource]
/// impl User {
///     #[get("posts")]
///     fn posts(&self, #[query_param] limit: Option<u32>) -> String {
///         format!("{limit:?} posts by {}", self.0)
///     }
/// }
///
/// let user: Ref<User> = Users::uri().user(7);
/// assert_eq!(user.posts().limit(5).to_uri()?.as_str(), "/users/7/posts?limit=5");
/// # Ok::<(), jaxrs::uri::LinkError>(())
/// ```
///
/// In a response, the link is written as an absolute URI that includes any mount prefix. That
/// applies in a `Location` header, in a [`Link`](super::Link) and in a serialised entity. Outside a
/// request, the link is a path from the application's root. Deserialising a `Ref` only parses the
/// URI; call [`resolve`](Self::resolve) to find the resource.
///
/// `Ref`'s own methods, listed below, shadow link methods of the same name. If your resource has a
/// method called `resolve`, link to it with `(*link).resolve()`. `Ref` will never gain more
/// methods, so that an upgrade cannot change the meaning of a link.
#[must_use]
pub struct Ref<T: Linkable = ()>(T::Links);

/// A type that a [`Ref`] can point at: a resource, or `()` for any target. The macros implement
/// this trait; do not implement it by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a resource, so a `Ref` cannot point at it",
    label = "it has no `#[resource] impl`",
    note = "name the type that has the `#[resource] impl`, not the entity that it returns"
)]
pub trait Linkable {
    #[doc(hidden)]
    type Links: Links;
}

/// The struct of link methods that the macros write for a resource.
#[doc(hidden)]
pub trait Links: Send + Sync {
    fn from_path(path: LinkPath) -> Self;
    fn as_path(&self) -> &LinkPath;
    fn into_path(self) -> LinkPath;
}

#[diagnostic::do_not_recommend]
impl Linkable for () {
    #[doc(hidden)]
    type Links = LinkPath;
}

impl Links for LinkPath {
    fn from_path(path: LinkPath) -> Self {
        path
    }

    fn as_path(&self) -> &LinkPath {
        self
    }

    fn into_path(self) -> LinkPath {
        self
    }
}

impl<T: Linkable> Ref<T> {
    pub(crate) fn from_path(path: LinkPath) -> Self {
        Self(T::Links::from_path(path))
    }

    pub(crate) fn as_path(&self) -> &LinkPath {
        self.0.as_path()
    }

    pub(super) fn into_path(self) -> LinkPath {
        self.0.into_path()
    }

    /// Adds a query parameter by name.
    pub fn query_param(&self, name: &str, value: impl Display) -> Self {
        Self::from_path(self.as_path().clone().with_query(name, &value.to_string()))
    }

    /// Adds a matrix parameter to the last segment, by name.
    pub fn matrix_param(&self, name: &str, value: impl Display) -> Self {
        Self::from_path(self.as_path().clone().with_matrix(name, &value.to_string()))
    }

    /// The same link, without its type.
    pub fn untyped(&self) -> Ref {
        Ref(self.as_path().clone())
    }

    /// Renders the link as a path from the application's root. A link that was parsed from a URI
    /// keeps that URI as its start.
    ///
    /// Returns an error if a request for the link would not reach the same resource with the same
    /// values. That happens if a segment is empty or `..`, if a value does not match its variable's
    /// regex, or if another template would match the path.
    pub fn to_uri(&self) -> Result<UriReference, LinkError> {
        self.as_path().render(None)
    }
}

impl<T: Linkable> Deref for Ref<T> {
    type Target = T::Links;

    fn deref(&self) -> &T::Links {
        &self.0
    }
}

impl<T: Linkable> Clone for Ref<T> {
    fn clone(&self) -> Self {
        Self::from_path(self.as_path().clone())
    }
}

/// Two links are equal if [`to_uri`](Ref::to_uri) gives the same result for both.
impl<T: Linkable> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.to_uri() == other.to_uri()
    }
}

impl<T: Linkable> Eq for Ref<T> {}

impl<T: Linkable> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_uri() {
            Ok(uri) => write!(f, "Ref({uri})"),
            Err(error) => write!(f, "Ref({error})"),
        }
    }
}

/// Parses leniently, as a browser does: surrounding whitespace is trimmed, and characters that are
/// not allowed in a URI are percent-encoded.
impl<T: Linkable> FromStr for Ref<T> {
    type Err = UriError;

    fn from_str(text: &str) -> Result<Self, UriError> {
        Ok(Self::from_path(LinkPath::parsed(
            UriReference::from_lenient(text.trim_ascii())?,
        )))
    }
}

impl<'de, T: Linkable> Deserialize<'de> for Ref<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Keep text that is not a valid URI, so that `resolve` can quote it in its 422.
        let text = String::deserialize(deserializer)?;
        Ok(text
            .parse()
            .unwrap_or_else(|error| Self::from_path(LinkPath::unparsable(text, error))))
    }
}

#[cfg(feature = "openapi")]
impl<T: Linkable> schemars::JsonSchema for Ref<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Ref".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "type": "string", "format": "uri-reference" })
    }
}
