//! How a request reached the application, and the base URI that follows from it.

use std::borrow::Cow;
use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use http::header::HOST;
use http::request::Parts;
use http::{Extensions, Uri};
use jaxrs_syntax::{PathPattern, UriReference, is_plain_path, normalize_path};

use super::connection::Connection;
use crate::application::Settings;
use crate::headers::{client_ip, forwarded, is_valid_host};

/// The path prefix at which an outer router has mounted the application.
#[derive(Debug)]
pub struct Mount {
    segments: usize,
    pub(crate) template: String,
    /// `None` if the prefix has no variables.
    pub(crate) pattern: Option<PathPattern>,
}

impl Mount {
    /// `template` is empty, or starts with a slash and does not end in one.
    pub fn new(template: &str) -> Self {
        let pattern = PathPattern::parse(template)
            .ok()
            .filter(|pattern| !pattern.variables().is_empty());
        Self {
            segments: template.matches('/').count(),
            template: template.to_owned(),
            pattern,
        }
    }
}

/// Finds the request's original URI, before any router stripped a prefix from it.
pub type FindOriginalUri = fn(&Extensions) -> Option<&Uri>;

/// What the server adapter knows about how a request arrived.
#[derive(Clone, Debug, Default)]
pub struct Arrival {
    connection: Option<Arc<Connection>>,
    pub(crate) mount: Option<Arc<Mount>>,
    original_uri: Option<FindOriginalUri>,
    /// Whether tower layers may see the response.
    pub(crate) has_layers: bool,
    /// Whether the request arrived when the cap on requests in flight had been reached.
    pub(crate) is_past_cap: bool,
}

impl Arrival {
    /// For a request that comes straight from a socket, with no layer or router in between.
    #[inline]
    pub fn direct(connection: Arc<Connection>) -> Self {
        Self {
            connection: Some(connection),
            ..Self::default()
        }
    }

    /// For a request that comes through tower layers, and perhaps a router. Its extensions may hold
    /// an `Arc<Connection>`.
    #[inline]
    pub fn layered(original_uri: FindOriginalUri, mount: Option<Arc<Mount>>) -> Self {
        Self {
            connection: None,
            mount,
            original_uri: Some(original_uri),
            has_layers: true,
            is_past_cap: false,
        }
    }

    /// Whether the response goes straight to hyper.
    #[inline]
    pub(crate) fn is_direct(&self) -> bool {
        self.connection.is_some()
    }

    pub(crate) fn connection<'a>(&'a self, head: &'a Parts) -> Option<&'a Connection> {
        let connection = self.connection.as_ref().or_else(|| head.extensions.get());
        connection.map(Arc::as_ref)
    }

    /// The length in bytes of the mount's prefix in `path`.
    #[inline]
    pub(crate) fn mount_length(&self, path: &str) -> usize {
        let Some(mount) = &self.mount else { return 0 };
        let mut slashes = path.bytes().enumerate().filter(|(_, byte)| *byte == b'/');
        slashes.nth(mount.segments).map_or(path.len(), |(at, _)| at)
    }

    /// The part of the path that precedes the application's part, as the client sent it.
    pub(crate) fn prefix<'a>(&self, head: &'a Parts) -> &'a str {
        let path = head.uri.path();
        let (mounted, rest) = path.split_at(self.mount_length(path));
        let original = self
            .original_uri
            .and_then(|find| find(&head.extensions))
            .map(Uri::path);
        // A nesting router turns both `/api` and `/api/` into `/`.
        let nested =
            original.and_then(|whole| whole.strip_suffix(rest).or((rest == "/").then_some(whole)));
        nested.unwrap_or(mounted)
    }

    /// Derives the base URI from the request. The result ends in a slash.
    pub(super) fn base_uri(&self, head: &Parts, settings: &Settings) -> UriReference {
        let proxy = forwarded(&head.headers, settings.trusted_proxies);
        let scheme = proxy.proto.unwrap_or_else(|| self.connection_scheme(head));
        let host = proxy.host.unwrap_or_else(|| self.host(head));
        let (outer, prefix) = (proxy.prefix.unwrap_or_default(), self.prefix(head));
        let is_plain = is_plain_path(prefix);
        let prefix = match is_plain {
            true => Cow::Borrowed(prefix),
            false => normalize_path(prefix).unwrap_or(Cow::Borrowed(prefix)),
        };
        let mut base = [
            scheme,
            "://",
            &host,
            outer,
            prefix.trim_end_matches('/'),
            "/",
        ]
        .concat();
        base[..scheme.len() + "://".len() + host.len()].make_ascii_lowercase();
        // The host and the proxy's prefix are already validated, so only our prefix can be invalid.
        match is_plain {
            true => UriReference::from_checked(base),
            false => UriReference::from_lenient(&base).unwrap_or_default(),
        }
    }

    /// The scheme of the [base URI](Self::base_uri).
    pub(super) fn scheme<'a>(&self, head: &'a Parts, settings: &Settings) -> &'a str {
        let reported = forwarded(&head.headers, settings.trusted_proxies).proto;
        reported.unwrap_or_else(|| self.connection_scheme(head))
    }

    pub(crate) fn client_ip(&self, head: &Parts, settings: &Settings) -> Option<IpAddr> {
        let peer = self.connection(head).and_then(|socket| socket.peer);
        client_ip(
            &head.headers,
            settings.trusted_proxies,
            peer.map(|peer| peer.ip()),
        )
    }

    /// Trusts the socket if there is one, because a client can put any scheme in its request.
    fn connection_scheme(&self, head: &Parts) -> &'static str {
        let claimed = || head.uri.scheme_str() == Some("https");
        if self
            .connection(head)
            .map_or_else(claimed, |socket| socket.is_tls)
        {
            "https"
        } else {
            "http"
        }
    }

    fn host<'a>(&self, head: &'a Parts) -> Cow<'a, str> {
        let authority = head.uri.authority().map(http::uri::Authority::as_str);
        let named = authority.or_else(|| head.headers.get(HOST)?.to_str().ok());
        match (
            named.filter(|host| is_valid_host(host)),
            self.connection(head).and_then(|socket| socket.local),
        ) {
            (Some(host), _) => host.into(),
            (None, Some(local)) => SocketAddr::new(local.ip(), local.port()).to_string().into(),
            (None, None) => "localhost".into(),
        }
    }
}
