use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use jaxrs_core::Application;
use jaxrs_syntax::UriReference;

use crate::filter::{DynRequestFilter, DynResponseFilter};
use crate::resend::Retries;
use crate::transport::Transport;
use crate::{ClientBuilder, IntoTarget, Target};

/// Makes HTTP requests: over the network, to an [`Application`] in memory, or to a tower service.
///
/// Clones share one pool of connections, so make one client and keep it. It needs a tokio runtime.
///
/// ```
/// use jaxrs::client::Client;
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/squares")]
/// struct Squares;
///
/// #[resource]
/// impl Squares {
///     #[get("{n}")]
///     fn square(&self, #[path_param] n: u32) -> u32 {
///         n * n
///     }
/// }
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let client = Client::in_memory(Application::builder().resource::<Squares>().build()?);
/// let square = client.target("/squares/{n}").resolve_template("n", 7).get().await?.read::<u32>().await?;
/// assert_eq!(square, 49);
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Client(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub(crate) transport: Transport,
    /// Has no resources: it holds the readers, writers and interceptors.
    pub(crate) providers: Application,
    pub(crate) request_filters: Vec<Box<dyn DynRequestFilter>>,
    pub(crate) response_filters: Vec<Box<dyn DynResponseFilter>>,
    pub(crate) base_uri: Option<UriReference>,
    pub(crate) timeout: Duration,
    pub(crate) entity_size_limit: u64,
    pub(crate) follows_redirects: bool,
    pub(crate) retries: Retries,
    pub(crate) decodes_gzip: bool,
}

impl Client {
    /// A client for the network, with the [builder](Self::builder)'s defaults. `https` URIs need
    /// the feature `tls`.
    #[doc(alias = "newClient")]
    pub fn new() -> Self {
        Self::with_defaults(Self::builder())
    }

    /// A client that hands its requests to `app` with no socket between, as tests want.
    ///
    /// Its base URI is `http://localhost/`. It takes none of the application's providers: to read
    /// what they write, register them with the [builder](ClientBuilder::in_memory).
    #[doc(alias = "JerseyTest", alias = "TestClient")]
    pub fn in_memory(app: Application) -> Self {
        Self::with_defaults(Self::builder().in_memory(app))
    }

    /// Starts a client with a base URI, providers, filters, limits or a transport of its own.
    pub fn builder() -> ClientBuilder {
        ClientBuilder::default()
    }

    /// Names what to request: a URI template, a URI or a typed link.
    ///
    /// One without a scheme is appended to the [base URI](ClientBuilder::base_uri). Text is a
    /// template here and nowhere else, so give values to [`Target::resolve_template`] instead of
    /// formatting them into it.
    pub fn target(&self, target: impl IntoTarget) -> Target {
        Target::new(self.clone(), target.locate(self.0.base_uri.as_ref()))
    }

    fn with_defaults(builder: ClientBuilder) -> Self {
        builder.build().expect("the default settings are valid")
    }
}

impl Default for Client {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client")
            .field("base_uri", &self.0.base_uri)
            .field("timeout", &self.0.timeout)
            .finish_non_exhaustive()
    }
}
