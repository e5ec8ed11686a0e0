//! The macros, documented here so that their examples can use the whole library.

/// Makes a struct a root resource, at a path template.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/shops/{shop}")]
/// struct Shop {
///     #[path_param]
///     shop: String,
/// }
///
/// #[resource]
/// impl Shop {
///     #[get]
///     fn greet(&self) -> String {
///         format!("welcome to {}", self.shop)
///     }
/// }
///
/// assert_eq!(Shop::uri("corner").to_uri()?.as_str(), "/shops/corner");
/// # Ok::<(), jaxrs::uri::LinkError>(())
/// ```
///
/// A variable is `{name}`, for one segment or a part of one, or `{name: regex}`. The struct gains
/// a function `uri`, which takes the variables and gives a [`Ref`](crate::Ref), unless its
/// `#[resource] impl` has a function of that name.
///
/// | A field with | is |
/// |---|---|
/// | `#[inject]` | a clone of the [bound](crate::ApplicationBuilder::bind) value of its type |
/// | `#[path_param]` or another parameter, `#[bean_param]`, `#[context]` | from the request; the struct is then built for each request, and not once |
/// | no attribute | its `Default` |
///
/// Always write it as `#[jaxrs::path]` on a struct. Rust has a built-in attribute of that name,
/// so a bare one is "malformed", and an imported one "ambiguous":
///
/// ```compile_fail,E0659
/// use jaxrs::path;
///
/// #[path("/users")]
/// struct Users;
/// ```
#[doc(alias = "Path")]
pub use jaxrs_macros::path;

/// Turns the methods of an `impl` into resource methods and sub-resource locators.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// impl Notes {
///     #[get]
///     async fn list(&self, #[query_param(default = 20)] limit: usize) -> Vec<String> {
///         vec!["a note".to_owned(); limit.min(3)]
///     }
///
///     #[put("{id}")]
///     #[consumes("text/plain")]
///     fn replace(&self, #[path_param] id: u64, text: String) -> Result<(), HttpError> {
///         Err(HttpError::not_found(format!("there is no note {id} to hold {text}")))
///     }
/// }
/// ```
///
/// A method with a verb answers requests. One with only a `#[path("..")]` is a locator: it returns
/// another resource, on which matching goes on. Either takes `&self`, `self: Arc<Self>` or no
/// receiver, may be `async`, and stays an ordinary method that a test can call. A type has one
/// such `impl`, whose type parameters gain the bounds `Send + Sync + 'static`.
///
/// # Arguments
///
/// | Attribute | Gives |
/// |---|---|
/// | `#[path_param]`, `#[query_param]`, `#[matrix_param]`, `#[header_param]`, `#[cookie_param]`, `#[form_param]` | `&str`, any `FromStr` type, or else an enum or a newtype with `Deserialize`; in an `Option`, `Vec`, `VecDeque`, `BTreeSet` or `HashSet` too |
/// | `#[bean_param]` | a [struct of parameters](derive@crate::BeanParam) |
/// | `#[context]` | a [view of the request](crate::context), or an axum extractor |
/// | `#[context(state = AppState)]` | an axum extractor that needs the router's state |
/// | `#[inject]` | a [bound](crate::ApplicationBuilder::bind) value, or a reference to one |
/// | none | the entity; an `Option` of it allows an empty body |
///
/// `#[valid]` checks the entity, a parameter or a bean with garde (feature `validation`). A doc
/// comment on a parameter goes into the model. A parameter takes these options:
///
/// | Option | Meaning |
/// |---|---|
/// | `"X-Name"`, first | its name; by default the argument's, with `-` for `_` in a header |
/// | `default = 20` | a literal is parsed as if the client had sent it; any other expression is one value |
/// | `default` | the type's `Default` |
/// | `encoded` | its escapes stay as they came |
/// | `convert` | it has no `FromStr`, and a [`ParamConverter`](crate::provider::ParamConverter) parses it |
/// | `entity` | a `#[form_param]` is a part of a multipart form, and the reader for the part's type reads it |
/// | `min = 1`, `max = 99` | bounds for each value, ends included; a broken rule is a 400 |
/// | `min_length = 1`, `max_length = 80` | bounds for the characters in a value, or for the values in a collection |
/// | `pattern = "[a-z]+"` | a regex that the whole text of each value has to match |
/// | `separator = ','` | divides each text into several values of a collection |
///
/// # Return values
///
/// | Type | Answer |
/// |---|---|
/// | text, bytes, a serde type, a type that has a writer | 200, in the negotiated media type |
/// | `()` | 204 |
/// | [`Response`](crate::Response), [`Problem`](crate::Problem), `StatusCode`, `http::Response`, axum's `IntoResponse` | as it says |
/// | a `Stream` of bytes, text or [events](crate::sse), an `AsyncRead`, a file, a [`StreamingOutput`](crate::body::StreamingOutput) | 200, streamed |
/// | `Option<T>` | `T`, or 404 |
/// | `Result<T, E>` | `T`, or the [mapped](crate::provider::ErrorMapper) error; one with axum's `IntoResponse` answers for itself |
///
/// [`status`] replaces the 200 or 204.
///
/// # Another name for the crate
///
/// A dependency that Cargo.toml renames needs nothing more. If jaxrs comes through another crate's
/// re-export, add `crate = its::path` to this macro, [`path`], [`api`] and [`provider`], and
/// `#[jaxrs(crate = its::path)]` beside a derive.
#[doc(
    alias = "PathParam",
    alias = "QueryParam",
    alias = "MatrixParam",
    alias = "HeaderParam"
)]
#[doc(
    alias = "CookieParam",
    alias = "FormParam",
    alias = "DefaultValue",
    alias = "Encoded"
)]
#[doc(alias = "Context", alias = "Inject", alias = "Valid")]
pub use jaxrs_macros::resource;

/// Makes a struct a provider, under each [contract](mod@crate::provider) that it implements.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[provider(priority = 100)]
/// struct Served {
///     #[inject]
///     region: String,
/// }
///
/// impl ResponseFilter for Served {
///     async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
///         response.headers_mut().insert("x-region", self.region.parse()?);
///         Ok(())
///     }
/// }
///
/// let app = Application::builder().bind("north".to_owned()).provider::<Served>().build()?;
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
///
/// The option `priority` [orders](crate::provider::priority) it, and `manual` hides it from
/// `.discover(..)`. [`produces`], [`consumes`], [`name_binding`] and [`annotate`] go beside it. A
/// generic type needs a [`Registration`](crate::provider::Registration) instead.
#[doc(alias = "Provider", alias = "Priority")]
pub use jaxrs_macros::provider;

/// Makes a struct of parameters, for a `#[bean_param]`. Its fields are marked like arguments.
///
/// A client can send it too, if each field has `Display`, or `Serialize` where it has no `FromStr`.
///
/// ```
/// #[derive(jaxrs::BeanParam)]
/// struct Paging {
///     #[query_param(default = 1)]
///     page: u32,
///     #[header_param("X-Page-Size")]
///     size: Option<u32>,
/// }
/// ```
pub use jaxrs_macros::BeanParam;

/// Gives an error its statuses and problem bodies, so that it needs no mapper.
///
/// ```
/// #[derive(Debug, thiserror::Error, jaxrs::ErrorResponse)]
/// enum StoreError {
///     #[error("there is no user {0}")]
///     #[status(404)]
///     Missing(u64),
///     #[error("that name is taken")]
///     #[status(CONFLICT, title = "Name taken", type = "https://example.com/problems/taken")]
///     Taken,
///     #[error("the disk failed")]
///     Disk(#[from] std::io::Error),
/// }
/// ```
///
/// The problem's `detail` is the error's `Display`, except in a 5xx, where that is only logged. A
/// `#[status]` on the type covers the variants that have none. Without either, the error is left
/// to its sources and the mappers, and in the end is a 500.
pub use jaxrs_macros::ErrorResponse;

/// Declares an API as a trait, from which its server, client, links and document are made.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::api]
/// #[path("/squares")]
/// pub trait Squares {
///     #[get("{n}")]
///     async fn square(&self, #[path_param] n: u16) -> u32;
/// }
///
/// struct Multiplier;
///
/// impl Squares for Multiplier {
///     async fn square(&self, n: u16) -> u32 {
///         u32::from(n).pow(2)
///     }
/// }
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let app = Application::builder().resource_instance(SquaresServer::new(Multiplier)).build()?;
/// assert_eq!(SquaresServer::uri().square(7).to_uri()?.as_str(), "/squares/7");
///
/// # #[cfg(feature = "client")] {
/// let squares = SquaresClient::new(jaxrs::client::Client::in_memory(app).target("/"));
/// assert_eq!(squares.square(7).await?, 49);
/// # }
/// # Ok(()) }
/// ```
///
/// The trait and its methods take the attributes of a [`resource`] and its methods. A `#[path]` on
/// the trait makes it a root. The trait gains the bounds `Send + Sync + 'static`, and the future
/// of each `async fn` must be `Send`. For a trait `Name`, the macro writes:
///
/// | Item | Is |
/// |---|---|
/// | `NameServer::new(value)`, `NameServer::shared(arc)` | a resource that calls this implementation |
/// | `NameServer::unimplemented()` | a resource that needs nothing bound and answers 501, for the OpenAPI document |
/// | `NameServer::uri()` | a typed link, as a `Ref<NameServer>` |
/// | `NameClient::new(target)` | a client; needs the feature `client` |
///
/// A locator leads to another API trait by returning `impl Other`, an associated type with that
/// bound, or `Self`. The client's locator then returns an `OtherClient`.
///
/// The client's methods are async, lack the `#[context]`, `#[principal]` and `#[inject]` arguments,
/// and fail with a `ClientError`. `docs/api.md` in the manual lists what each type becomes.
pub use jaxrs_macros::api;

/// Implements a trait with HTTP requests. For a trait `Name`, it writes the struct `NameClient`.
///
/// ```
/// use jaxrs::client::{Client, ClientError};
/// use jaxrs::prelude::*;
///
/// #[jaxrs::client]
/// #[path("/squares")]
/// trait SquaresApi {
///     #[get("{n}")]
///     async fn square(&self, #[path_param] n: u32) -> Result<u32, ClientError>;
/// }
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
/// let squares = SquaresApiClient::new(client.target("/"));
/// assert_eq!(squares.square(7).await?, 49);
/// # Ok(()) }
/// ```
///
/// A method with a verb is an `async fn`, whose future is `Send`. One with only a `#[path("..")]`
/// is a locator: a plain `fn` that returns another proxy, or a [`Target`](crate::client::Target).
/// One with a body and no attributes is left alone. [`produces`] is sent as Accept, and an entity
/// is written as the first type in [`consumes`] that has no `*`.
///
/// # Arguments
///
/// | Attribute | Takes |
/// |---|---|
/// | `#[path_param]` | any `Display` type; a value that the template would not match is an error |
/// | `#[query_param]`, `#[matrix_param]`, `#[header_param]`, `#[cookie_param]`, `#[form_param]` | any `Display` type, or an `Option`, slice or collection of one |
/// | `#[bean_param]` | a [struct of parameters](derive@crate::BeanParam), or a reference to one |
/// | none | the entity, or an `Option` of it; a reference is cloned |
///
/// A type without `Display` is sent by its serde name, if it has `Serialize` and `Deserialize`. A
/// parameter can have a name of its own and the options `encoded` and `separator`, as in a
/// [`resource`]. With a `separator`, a `#[path_param]` can be a collection too.
///
/// # Return values
///
/// A method returns `Result<T, E>`, where `E` implements `From<ClientError>`. A status other than
/// 2xx is an error.
///
/// | `T` | Is |
/// |---|---|
/// | a serde type, text, bytes, a type that has a reader | the entity |
/// | `()` | nothing; any entity is discarded |
/// | `Option<T>` | `None` for a 404, and for a 204 that cannot be read as a `T` |
/// | [`Response<T>`](crate::Response) | the status, the headers and the entity |
/// | `Response` | the same with the body unread, for a resource method to forward |
/// | [`ResponseStream`](crate::client::ResponseStream), [`EventSource`](crate::client::EventSource) | the entity as it arrives |
/// | [`ClientResponse`](crate::client::ClientResponse) | the response, whatever its status |
#[cfg(feature = "client")]
#[doc(alias = "WebResourceFactory", alias = "RegisterRestClient")]
pub use jaxrs_macros::client;

macro_rules! verbs {
    ($($name:ident $verb:literal)*) => {$(
        #[doc = concat!("Marks a method of a [`resource`] that answers ", $verb, ".\n\n")]
        #[doc = concat!("`#[", stringify!($name), "(\"{id}\")]` is short for `#[", stringify!($name), "] #[path(\"{id}\")]`.")]
        pub use jaxrs_macros::$name;
    )*};
}

verbs!(get "GET" post "POST" put "PUT" patch "PATCH" delete "DELETE" head "HEAD" options "OPTIONS");

/// Marks a method of a [`resource`] that answers any other HTTP method: `#[method("REPORT")]`.
#[doc(alias = "HttpMethod")]
pub use jaxrs_macros::method;

/// The media types that a method, an `impl`, a writer or an error format gives:
/// `#[produces("text/csv;qs=0.5")]`. A `&str` or `MediaType` constant can stand for a text.
///
/// `qs` ranks types that the client likes equally. A method takes from its `impl`'s list those
/// that its entity has a writer for. With no list, text is `text/plain`, bytes are
/// `application/octet-stream`, a serde type is JSON, and each registered writer adds its own.
#[doc(alias = "Produces")]
pub use jaxrs_macros::produces;

/// The media types that a method, an `impl` or a reader takes: `#[consumes("application/json")]`.
///
/// With no list, a method takes what any reader can read. A serde type is read from a form only
/// if the list names that, since browsers post forms across sites.
#[doc(alias = "Consumes")]
pub use jaxrs_macros::consumes;

/// Ties filters, interceptors, mappers and error formats to methods, by marker types:
/// `#[name_binding(Audited)]`.
///
/// A provider that has bindings runs only for methods that have them all. One on an `impl` or a
/// locator covers everything reached through it.
#[doc(alias = "NameBinding")]
pub use jaxrs_macros::name_binding;

/// Puts a value of your own on an `impl`, a method, its entity argument or a provider, to be found
/// in its [`Annotations`](crate::model::Annotations): `#[annotate(MaxAge(60))]`.
pub use jaxrs_macros::annotate;

/// Gives a method the status that it succeeds with, from 200 to 399.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// impl Notes {
///     #[post]
///     #[status(201)]
///     fn add(&self, text: String) -> String {
///         text
///     }
///
///     #[put("{id}")]
///     #[status(CREATED, NO_CONTENT)]
///     fn put(&self, #[path_param] id: u64, _text: String) -> StatusCode {
///         if id > 9 { StatusCode::CREATED } else { StatusCode::NO_CONTENT }
///     }
/// }
/// ```
///
/// An entity or `()` is sent with that status. A [`Response`](crate::Response) or the like keeps
/// its own, and the attribute lists for OpenAPI which ones it may have.
pub use jaxrs_macros::status;

/// Replaces both size [`Limits`](crate::Limits) for a method, a locator or an `impl`, in bytes:
/// `#[body_limit(64 * 1024)]`.
pub use jaxrs_macros::body_limit;

/// Runs a plain `fn` on tokio's blocking pool. Its `#[context]` arguments must be owned ones, or
/// [request-scoped](request_scoped) values.
///
/// Calls beyond [`Limits::blocking_threads`](crate::Limits::with_blocking_threads) wait in a queue.
pub use jaxrs_macros::blocking;

/// Gives a method, a locator or each of an `impl`'s this long: `#[timeout(Duration::from_secs(2))]`.
/// Past that, the work is dropped where it waits, and the answer is a 503 problem.
///
/// The time starts when matching reaches the method or locator, and ends when the method has
/// returned. A locator's covers all that lies below it, unless that has a `#[timeout]` of its own.
pub use jaxrs_macros::timeout;

/// Once the method has started, neither it nor the `finish` of its values is stopped by a client
/// that hangs up, and a shutdown waits for them. A [`timeout`] still applies.
///
/// It goes on a method, or on an `impl` for all of its methods.
pub use jaxrs_macros::run_to_completion;

/// Makes a type one that is made for each request that asks for it, with `#[context]`.
///
/// ```
/// use jaxrs::context::Outcome;
/// use jaxrs::prelude::*;
///
/// struct Changes(Vec<String>);
///
/// #[jaxrs::request_scoped]
/// impl Changes {
///     fn create(#[header_param("X-User")] user: &str) -> Self {
///         Self(vec![format!("by {user}")])
///     }
///
///     async fn finish(self, outcome: Outcome) -> std::io::Result<()> {
///         if outcome.is_success() {
///             tokio::fs::write("changes.txt", self.0.join("\n")).await?;
///         }
///         Ok(())
///     }
/// }
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// impl Notes {
///     #[post]
///     fn add(&self, #[context] changes: &mut Changes, note: String) {
///         changes.0.push(note);
///     }
/// }
/// ```
///
/// `create` takes what a method can, except an entity. It runs at most once for a request, and the
/// type needs no registration. `finish` is optional. It runs when the response has been written,
/// before its head is sent, and its error replaces the response. After a panic, a time-out or a
/// hang-up, the value is only dropped. Both may be async or `#[blocking]`, and may fail.
#[doc(alias = "RequestScoped", alias = "Depends")]
pub use jaxrs_macros::request_scoped;

/// Admits [callers](crate::security) with any of these roles: `#[roles_allowed("admin")]`.
#[doc(alias = "RolesAllowed")]
pub use jaxrs_macros::roles_allowed;

/// Admits every [caller](crate::security), whatever the `impl`'s rule or the default is.
#[doc(alias = "PermitAll")]
pub use jaxrs_macros::permit_all;

/// Admits no [caller](crate::security).
#[doc(alias = "DenyAll")]
pub use jaxrs_macros::deny_all;
