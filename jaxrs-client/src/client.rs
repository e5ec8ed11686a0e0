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
/// Clones share one connection pool, so make one client and reuse it. Requests must run on a tokio
/// runtime.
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
    /// An application with no resources, which only holds the readers, writers and interceptors.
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
    /// Makes a network client with the [builder](Self::builder)'s default settings. `https` URIs
    /// need the feature `tls`.
    #[doc(alias = "newClient")]
    pub fn new() -> Self {
        Self::with_defaults(Self::builder())
    }

    /// Makes a client for tests, which passes its requests straight to `app` without a socket.
    ///
    /// The base URI is `http://localhost/`. The client does not share the application's providers.
    /// To read a format that one of them writes, use [`ClientBuilder::in_memory`] and register a
    /// reader with the builder.
    #[doc(alias = "JerseyTest", alias = "TestClient")]
    pub fn in_memory(app: Application) -> Self {
        Self::with_defaults(Self::builder().in_memory(app))
    }

    /// Starts configuring a client, to set its base URI, providers, filters, limits or transport.
    pub fn builder() -> ClientBuilder {
        ClientBuilder::default()
    }

    /// Makes a [`Target`] from a URI template, a URI or a typed link.
    ///
    /// A target without a scheme is appended to the [base URI](ClientBuilder::base_uri).
    ///
    /// A string is read as a URI template, which the methods of `Target` never do by default. So do
    /// not `format!` values into it: write a variable such as `{id}`, and pass its value to
    /// [`Target::resolve_template`], which encodes it.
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
