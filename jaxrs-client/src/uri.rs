//! Turns a target into the URI to request, and checks that URI.

use jaxrs_core::Ref;
use jaxrs_core::uri::Linkable;
use jaxrs_syntax::{UriBuilder, UriReference, UriText, percent_decode_lossy};

use crate::ClientError;
use crate::secrets::{around_user_info, redacted};

const HAS_CREDENTIALS: &str = "has credentials in it; give them to `basic_auth`";

/// The types that [`Client::target`](crate::Client::target) accepts.
///
/// | Type | Read as |
/// |---|---|
/// | `&str`, `String` | a URI template; valid percent escapes are kept as they are |
/// | [`UriReference`] | a finished URI, such as a response's [location](crate::ClientResponse::location) |
/// | [`Ref`] | the URI of a typed link, such as `Users::uri().user(7)` |
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the URI of a `Target`",
    label = "expected a URI template as text, a `UriReference` or a `Ref`"
)]
pub trait IntoTarget: sealed::Locate {}

impl<T: sealed::Locate> IntoTarget for T {}

mod sealed {
    use super::{ClientError, UriBuilder, UriReference};

    pub trait Locate {
        fn locate(&self, base: Option<&UriReference>) -> Result<UriBuilder, ClientError>;
    }
}

use sealed::Locate;

impl Locate for str {
    fn locate(&self, base: Option<&UriReference>) -> Result<UriBuilder, ClientError> {
        let scheme = self.split_once("://").map(|(scheme, _)| scheme);
        if scheme.is_some_and(|scheme| !scheme.contains(['/', '?', '#'])) {
            refuse_credentials(self)?;
            return Ok(UriBuilder::from_template(self));
        }
        let base = base.map(UriReference::as_str).ok_or_else(|| {
            ClientError::invalid_request(format!(
                "the target `{}` is relative, and the client has no base URI\n\
                 help: start it with `http://` or `https://`, or call `base_uri` on the builder",
                redacted(self)
            ))
        })?;
        let template = if self.is_empty() || self.starts_with(['?', '#']) {
            format!("{base}{self}")
        } else {
            let rest = self.strip_prefix('/').unwrap_or(self);
            format!("{}/{rest}", base.trim_end_matches('/'))
        };
        Ok(UriBuilder::from_template(&template))
    }
}

impl Locate for String {
    fn locate(&self, base: Option<&UriReference>) -> Result<UriBuilder, ClientError> {
        self.as_str().locate(base)
    }
}

impl Locate for UriReference {
    fn locate(&self, base: Option<&UriReference>) -> Result<UriBuilder, ClientError> {
        if self.is_absolute() {
            refuse_credentials(self.as_str())?;
            return Ok(self.resolve(self).into());
        }
        // A `UriReference` contains no braces, so it is safe to read as a template.
        self.as_str().locate(base)
    }
}

impl<T: Linkable> Locate for Ref<T> {
    fn locate(&self, base: Option<&UriReference>) -> Result<UriBuilder, ClientError> {
        let uri = self.to_uri().map_err(ClientError::invalid_request)?;
        uri.locate(base)
    }
}

impl<T: Locate + ?Sized> Locate for &T {
    fn locate(&self, base: Option<&UriReference>) -> Result<UriBuilder, ClientError> {
        (**self).locate(base)
    }
}

pub(crate) fn parse_base(text: &str) -> Result<UriReference, String> {
    let malformed = |cause: &dyn std::fmt::Display| format!("the base URI cannot be used: {cause}");
    refuse_credentials(text).map_err(|error| malformed(&error))?;
    let uri: UriReference = text.parse().map_err(|error| malformed(&error))?;
    if uri.query().or(uri.fragment()).is_some() {
        return Err(malformed(&"it has a query or a fragment"));
    }
    to_http(&uri).map_err(|error| malformed(&error))?;
    Ok(uri)
}

/// Rejects a URI with credentials early, before a target stores the password or a parse error
/// quotes part of it.
fn refuse_credentials(template: &str) -> Result<(), ClientError> {
    if around_user_info(template).is_none() {
        return Ok(());
    }
    // An `@` may also belong to the regex of a variable.
    let uri = UriBuilder::from_template(template);
    let sample = (uri.variables()).fold(uri.clone(), |uri, name| uri.resolve_template(name, "a"));
    match sample.build() {
        Ok(sample) if sample.host().is_some() && sample.user_info().is_none() => Ok(()),
        _ => Err(refusal(template, HAS_CREDENTIALS)),
    }
}

fn refusal(uri: &str, cause: &str) -> ClientError {
    ClientError::invalid_request(format!("`{}` {cause}", redacted(uri)))
}

/// Gives a variable its value. Fails if there is no such variable, or if an empty value would make
/// the URI name another resource.
pub(crate) fn resolve(
    uri: UriBuilder,
    name: &str,
    value: UriText,
) -> Result<UriBuilder, ClientError> {
    uri.to_template().map_err(ClientError::invalid_request)?;
    let has_variable = |uri: &UriBuilder| uri.variables().any(|known| known == name);
    if !has_variable(&uri) {
        return Err(ClientError::invalid_request(format!(
            "the target has no unresolved variable `{name}`\n\
             help: only `Client::target` and `UriText::template` read text as a template"
        )));
    }
    let is_empty = UriBuilder::new().fragment(value.clone()).to_template() == Ok(String::new());
    if is_empty && has_variable(&uri.clone().replace_query("").fragment("")) {
        return Err(ClientError::invalid_request(format!(
            "the variable `{name}` cannot be empty, since the URI would name another resource"
        )));
    }
    Ok(uri.resolve_template(name, value))
}

/// Converts `uri` for sending. Checks that it can be requested, and that its path has no dot
/// segments that a server would remove.
pub(crate) fn to_http(uri: &UriReference) -> Result<http::Uri, ClientError> {
    let refuse = |cause: &str| refusal(uri.as_str(), cause);
    let origin =
        Origin::of(uri).ok_or_else(|| refuse("is not an http or https URI with a host"))?;
    if uri.user_info().is_some() {
        return Err(refuse(HAS_CREDENTIALS));
    }
    let authority = uri.authority().unwrap_or_default().trim_end_matches(':');
    // A port that does not fit in a `u16` must not fall back to the scheme's default.
    if uri.port().is_none() && Some(authority) != uri.host() {
        return Err(refuse("has a port above 65535"));
    }
    if uri.path().split('/').any(is_dot_segment) {
        return Err(refuse(
            "has a `.` or `..` segment, so it would name another resource",
        ));
    }
    http::Uri::builder()
        .scheme(if origin.is_secure { "https" } else { "http" })
        .authority(authority)
        .path_and_query(uri.path_and_query())
        .build()
        .map_err(|error| refuse(&format!("cannot be sent: {error}")))
}

/// Servers decode `%2E` and strip matrix parameters before they look for `.` and `..`.
fn is_dot_segment(segment: &str) -> bool {
    let name = segment.split(';').next().unwrap_or_default();
    matches!(&*percent_decode_lossy(name, false), "." | "..")
}

/// The scheme, host and port of an HTTP URI.
#[derive(PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) is_secure: bool,
    host: String,
    pub(crate) port: u16,
}

impl Origin {
    pub(crate) fn of(uri: &UriReference) -> Option<Self> {
        let (is_secure, default_port) = match uri.scheme()?.to_ascii_lowercase().as_str() {
            "http" => (false, 80),
            "https" => (true, 443),
            _ => return None,
        };
        let host = uri.host().filter(|host| !host.is_empty())?;
        Some(Self {
            is_secure,
            host: host.to_ascii_lowercase(),
            port: uri.port().unwrap_or(default_port),
        })
    }
}
