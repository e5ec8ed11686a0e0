mod parameters;
mod variables;

use super::parts::{Authority, Parts};
use super::text::check_variables;
use super::{UriComponent, UriError, UriReference, UriText, is_dot_segment};
use crate::template::mask_variables;

/// Builds a [`UriReference`] piece by piece.
///
/// Arguments are plain text of any type that implements `Display`, and the builder percent-encodes
/// each for its place in the URI. Braces and `%` have no special meaning, unless you wrap the
/// argument in a [`UriText`] that says so.
///
/// The steps never fail. The builder remembers the first error, and [`build`](Self::build) returns
/// it.
///
/// ```
/// # use jaxrs_syntax::{UriBuilder, UriReference, UriText};
/// let base: UriReference = "https://shop.example/api".parse()?;
/// let uri = UriBuilder::from(base).path("tags").segment("a/b").query_param("q", "50% {off}").build()?;
/// assert_eq!(uri.as_str(), "https://shop.example/api/tags/a%2Fb?q=50%25+%7Boff%7D");
///
/// let uri = UriBuilder::from_template("https://{shop}.example/api")
///     .path(UriText::template("orders/{id}"))
///     .resolve_template("shop", "books")
///     .build_with([7])?;
/// assert_eq!(uri.as_str(), "https://books.example/api/orders/7");
/// # Ok::<(), jaxrs_syntax::UriError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct UriBuilder {
    // All text is encoded already, so the only braces are those of variables.
    scheme: Option<String>,
    user_info: Option<String>,
    host: Option<String>,
    port: Option<String>,
    path: String,
    query: Option<String>,
    fragment: Option<String>,
    /// Whether the URI is like `mailto:kim@h.example`, which has no authority or path to edit.
    opaque: bool,
    error: Option<UriError>,
}

impl UriBuilder {
    /// Starts from an empty URI.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts from a URI template, which may have `{variables}` in any component.
    #[doc(alias = "fromUri")]
    pub fn from_template(template: &str) -> Self {
        Self::new().uri_template(template)
    }

    /// Copies each component that `uri` has, and keeps the builder's other components.
    pub fn uri(self, uri: &UriReference) -> Self {
        self.uri_template(uri.as_str())
    }

    /// Like [`uri`](Self::uri), for a URI template.
    pub fn uri_template(self, template: &str) -> Self {
        self.edit(|builder| builder.merge(template))
    }

    /// Sets the scheme.
    pub fn scheme(self, scheme: impl Into<UriText>) -> Self {
        self.edit(|builder| {
            builder.scheme = Some(scheme.into().encode(UriComponent::Scheme)?);
            Ok(())
        })
    }

    /// Removes the scheme.
    pub fn without_scheme(mut self) -> Self {
        self.scheme = None;
        self
    }

    /// Sets the user information; empty text removes it.
    #[doc(alias = "userInfo")]
    pub fn user_info(self, user_info: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            builder.user_info = non_empty(user_info.into().encode(UriComponent::UserInfo)?);
            Ok(())
        })
    }

    /// Sets the host, which must not be empty. An IPv6 address goes in brackets.
    pub fn host(self, host: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            let host = non_empty(host.into().encode(UriComponent::Host)?);
            builder.host = Some(host.ok_or_else(|| UriError::new("the host is empty"))?);
            Ok(())
        })
    }

    /// Removes the host, but not the user information or the port.
    pub fn without_host(mut self) -> Self {
        self.host = None;
        self
    }

    /// Sets the port; `None` removes it.
    pub fn port(self, port: impl Into<Option<u16>>) -> Self {
        self.edit_hierarchy(|builder| {
            builder.port = port.into().map(|port| port.to_string());
            Ok(())
        })
    }

    /// Appends to the path, joining with a single `/`. A `/` in the text separates segments.
    ///
    /// For text that must stay one segment, such as a user's input, use [`segment`](Self::segment).
    #[doc(alias = "fromPath")]
    pub fn path(self, path: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            builder.append_path(&path.into().encode(UriComponent::Path)?);
            Ok(())
        })
    }

    /// Appends one segment to the path, encoding any `/` in it.
    ///
    /// Plain text that is empty, `.` or `..` is an error, since the URI would name another resource.
    pub fn segment(self, segment: impl Into<UriText>) -> Self {
        self.edit_hierarchy(|builder| {
            let segment = segment.into();
            if let Some(text) = segment
                .as_plain()
                .filter(|text| text.is_empty() || is_dot_segment(text))
            {
                return Err(UriError::new(format!("{text:?} cannot be a path segment")));
            }
            builder.append_path(&segment.encode(UriComponent::PathSegment)?);
            Ok(())
        })
    }

    /// Replaces the path, matrix parameters included; empty text removes it.
    #[doc(alias = "replacePath")]
    pub fn replace_path(mut self, path: impl Into<UriText>) -> Self {
        self.path.clear();
        self.path(path)
    }

    /// Sets the fragment; empty text removes it.
    pub fn fragment(self, fragment: impl Into<UriText>) -> Self {
        self.edit(|builder| {
            builder.fragment = non_empty(fragment.into().encode(UriComponent::Fragment)?);
            Ok(())
        })
    }

    /// Builds the URI.
    ///
    /// # Errors
    ///
    /// Returns the first error of an earlier step. Also fails if a variable has no value, if the
    /// scheme, host or port is malformed, or if an `http`, `https`, `ws` or `wss` URI has no host.
    pub fn build(self) -> Result<UriReference, UriError> {
        if let Some(name) = self.variables().next().filter(|_| self.error.is_none()) {
            return Err(UriError::new(format!(
                "the template variable `{name}` has no value"
            )));
        }
        self.authority()
            .map_or(Ok(()), |authority| authority.validate())?;
        let uri = self.with_parts(UriReference::from_parts)??;
        self.check_completeness()?;
        Ok(uri)
    }

    fn check_completeness(&self) -> Result<(), UriError> {
        let Some(scheme) = &self.scheme else {
            return Ok(());
        };
        let mut with_host = ["http", "https", "ws", "wss"].into_iter();
        if with_host.any(|known| known.eq_ignore_ascii_case(scheme))
            && self.host.as_deref().is_none_or(str::is_empty)
        {
            return Err(UriError::new(format!(
                "a URI with the scheme `{scheme}` needs a host"
            )));
        }
        Ok(())
    }

    /// Returns the URI so far as a template, which keeps the variables that have no value yet.
    ///
    /// # Errors
    ///
    /// Returns the first error of an earlier step.
    #[doc(alias = "toTemplate")]
    pub fn to_template(&self) -> Result<String, UriError> {
        self.with_parts(|parts| {
            // A colon in a variable's regex must not be mistaken for the end of a scheme.
            let masked = mask_variables(parts.path, '0');
            let guard = Parts {
                path: &masked,
                ..parts
            }
            .path_guard();
            parts.join_with(guard)
        })
    }

    fn with_parts<T>(&self, finish: impl FnOnce(Parts<'_>) -> T) -> Result<T, UriError> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        let authority = self.authority().map(|authority| authority.join());
        let has_tail = self.query.is_some() || self.fragment.is_some();
        let needs_root = authority.is_some() && self.path.is_empty() && has_tail;
        Ok(finish(Parts {
            scheme: self.scheme.as_deref(),
            authority: authority.as_deref(),
            path: if needs_root { "/" } else { &self.path },
            query: self.query.as_deref(),
            fragment: self.fragment.as_deref(),
        }))
    }

    fn authority(&self) -> Option<Authority<'_>> {
        self.host
            .as_ref()
            .or(self.user_info.as_ref())
            .or(self.port.as_ref())?;
        Some(Authority {
            user_info: self.user_info.as_deref(),
            host: self.host.as_deref().unwrap_or_default(),
            port: self.port.as_deref(),
        })
    }

    /// Runs a step unless an earlier one failed, and keeps its error for later.
    fn edit(mut self, step: impl FnOnce(&mut Self) -> Result<(), UriError>) -> Self {
        if self.error.is_none() {
            self.error = step(&mut self).err();
        }
        self
    }

    fn edit_hierarchy(self, step: impl FnOnce(&mut Self) -> Result<(), UriError>) -> Self {
        self.edit(|builder| {
            if builder.opaque {
                return Err(UriError::new(
                    "only the scheme and fragment can be changed in a URI that has no `/` after its scheme",
                ));
            }
            step(builder)
        })
    }

    fn append_path(&mut self, encoded: &str) {
        if self.path.ends_with('/') {
            self.path
                .push_str(encoded.strip_prefix('/').unwrap_or(encoded));
            return;
        }
        if !self.path.is_empty() && !encoded.is_empty() && !encoded.starts_with('/') {
            self.path.push('/');
        }
        self.path.push_str(encoded);
    }

    fn merge(&mut self, template: &str) -> Result<(), UriError> {
        check_variables(template)?;
        // Delimiters inside variables do not count, so split a masked copy and map each part back.
        let masked = mask_variables(template, '0');
        let parts = Parts::split(&masked);
        let encode = |part: &str, component| {
            let start = part.as_ptr().addr() - masked.as_ptr().addr();
            UriText::template(&template[start..start + part.len()]).encode(component)
        };
        let replace = |slot: &mut Option<String>, part: Option<&str>, component| {
            if let Some(part) = part {
                *slot = Some(encode(part, component)?);
            }
            Ok::<_, UriError>(())
        };

        let is_hierarchical = parts.authority.is_some() || parts.path.starts_with('/');
        let opaque = !is_hierarchical && (parts.scheme.is_some() || self.opaque);
        // An opaque URI and a hierarchical one share only the scheme and fragment, so drop the
        // rest.
        if opaque != self.opaque || (opaque && parts.scheme.is_some()) {
            *self = Self {
                opaque,
                scheme: self.scheme.take(),
                fragment: self.fragment.take(),
                ..Self::default()
            };
        }
        replace(&mut self.scheme, parts.scheme, UriComponent::Scheme)?;
        if let Some(Authority {
            user_info,
            host,
            port,
        }) = parts.authority.map(Authority::split)
        {
            if host.starts_with('[') {
                UriComponent::Host.validate(host)?;
            }
            replace(&mut self.user_info, user_info, UriComponent::UserInfo)?;
            replace(&mut self.host, Some(host), UriComponent::Host)?;
            replace(
                &mut self.port,
                port.filter(|port| !port.is_empty()),
                UriComponent::Port,
            )?;
        }
        if !parts.path.is_empty() {
            self.path = encode(parts.path, UriComponent::Path)?;
        }
        // Encode the query by a fragment's rules, so that a legal query stays as written. `Query`
        // is stricter.
        replace(&mut self.query, parts.query, UriComponent::Fragment)?;
        replace(&mut self.fragment, parts.fragment, UriComponent::Fragment)
    }
}

// A `UriReference` contains no braces, so it is safe to read as a template.
impl From<&UriReference> for UriBuilder {
    fn from(uri: &UriReference) -> Self {
        Self::new().uri(uri)
    }
}

impl From<UriReference> for UriBuilder {
    fn from(uri: UriReference) -> Self {
        Self::from(&uri)
    }
}

fn non_empty(text: String) -> Option<String> {
    (!text.is_empty()).then_some(text)
}
