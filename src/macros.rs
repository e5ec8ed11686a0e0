//! The macros, documented here so that their examples can use the whole library.

/// Makes a struct a root resource, which answers the requests for a path.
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
/// The path is a [template](crate::manual::resources#matching). A variable `{name}` matches one
/// segment or part of a segment, and `{name: regex}` matches the regex.
///
/// The struct gains a function `uri`, which takes the template's variables and returns a typed link,
/// a [`Ref`](crate::Ref). If the struct's `#[resource] impl` has its own function named `uri`, none
/// is generated.
///
/// # Fields
///
/// | Attribute | The field's value |
/// |---|---|
/// | `#[inject]` | a clone of the [bound](crate::ApplicationBuilder::bind) value of the field's type |
/// | `#[path_param]` or another parameter attribute, `#[bean_param]`, `#[context]`, `#[principal]` | taken from the request, as for an argument in a [`resource`] |
/// | none | the type's `Default` |
///
/// jaxrs builds the struct once and shares it between requests. If any field comes from the request,
/// jaxrs builds the struct for each request instead.
///
/// # Write the name in full
///
/// On a struct, always write `#[jaxrs::path]`. Rust has a built-in attribute named `path`, so the
/// compiler calls a bare `#[path(..)]` "malformed", and an imported `path` "ambiguous":
///
/// ```compile_fail,E0659
/// use jaxrs::path;
///
/// #[path("/users")]
/// struct Users;
/// ```
#[doc(alias = "Path")]
pub use jaxrs_macros::path;

/// Turns the methods of an `impl` into routes.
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
/// A method with a verb, such as [`get`], answers requests. A method with only a `#[path("..")]` is a
/// [locator](crate::manual::resources#locators-and-sub-resources): it returns another resource, which
/// handles the rest of the path.
///
/// Both kinds of method take `&self`, `self: Arc<Self>` or no receiver, and may be `async`. They stay
/// ordinary methods, which a test can call. A type can have only one `#[resource] impl`. The macro
/// adds the bounds `Send + Sync + 'static` to the type parameters of the `impl`.
///
/// # Arguments
///
/// The attribute on an argument says where its value comes from.
///
/// | Attribute | The argument is |
/// |---|---|
/// | `#[path_param]`, `#[query_param]`, `#[matrix_param]`, `#[header_param]`, `#[cookie_param]`, `#[form_param]` | a [parameter](#parameters) from that part of the request |
/// | `#[bean_param]` | a [struct of parameters](derive@crate::BeanParam) |
/// | `#[context]` | a [view of the request](crate::context), a [request-scoped value](request_scoped) or an axum extractor |
/// | `#[context(state = AppState)]` | an axum extractor that needs the router's state |
/// | `#[principal]` | the [authenticated caller](crate::manual::scoped#the-caller) |
/// | `#[inject]` | a [bound](crate::ApplicationBuilder::bind) value, or a reference to the value |
/// | none | the [entity](crate::manual::entities), which is the request's body. An `Option` allows an empty body |
///
/// With the feature `validation`, add `#[valid]` to the entity, a parameter or a struct of parameters
/// to [check it with garde](crate::manual::security#validation).
///
/// # Parameters
///
/// A [parameter](crate::manual::parameters) can be a `&str` or any type that implements `FromStr`. An
/// enum or a newtype without `FromStr` is read by its `Deserialize`. Use an `Option` for a parameter
/// that may be missing, and a `Vec`, `VecDeque`, `BTreeSet` or `HashSet` for a parameter that may be
/// repeated. A doc comment on a parameter becomes its description in the [model](crate::model).
///
/// Options go inside the attribute, as in `#[header_param("X-Page-Size", default = 20)]`.
///
/// | Option | Meaning |
/// |---|---|
/// | `"X-Name"` | The name in the request, which must be the first option. It defaults to the argument's name, and for a header each `_` becomes `-`. |
/// | `default = 20` | The value for a missing parameter. A literal is parsed as if the client had sent it. Any other expression is used as a single value. |
/// | `default` | A missing parameter gets the type's `Default`. |
/// | `encoded` | Percent-escapes are not decoded. |
/// | `convert` | The type has no `FromStr`, and a [`ParamConverter`](crate::provider::ParamConverter) parses it. |
/// | `entity` | The `#[form_param]` is a part of a multipart form, and the reader for the part's media type reads it. |
/// | `min = 1`, `max = 99` | Inclusive bounds for each value. |
/// | `min_length = 1`, `max_length = 80` | Bounds for the number of characters in a value, or for the number of values in a collection. |
/// | `pattern = "[a-z]+"` | A regex that the whole text of each value must match. |
/// | `separator = ','` | Splits the text into several values for a collection. |
///
/// A request that breaks a bound or a pattern gets 400.
///
/// # Return values
///
/// | Type | Response |
/// |---|---|
/// | text, bytes, a serde type, or a type that has a writer | 200, in the negotiated media type |
/// | `()` | 204 |
/// | [`Response`](crate::Response), [`Problem`](crate::Problem), `StatusCode`, `http::Response`, or a type with axum's `IntoResponse` | the response that the value describes |
/// | a `Stream` of bytes, text or [events](crate::sse), an `AsyncRead`, a file, or a [`StreamingOutput`](crate::body::StreamingOutput) | 200, with a streamed body |
/// | `Option<T>` | the response for `T`, or 404 for `None` |
/// | `Result<T, E>` | the response for `T`, or the [error's response](crate::manual::errors). An `E` with axum's `IntoResponse` makes its own response |
///
/// To send another status in place of the 200 or 204, use [`status`].
///
/// # Using jaxrs under another name
///
/// If Cargo.toml renames the dependency, the macros find the new name themselves. If you reach jaxrs
/// through another crate's re-export, tell the macros its path: add `crate = other::jaxrs` to this
/// macro, [`path`], [`api`] and [`provider`], and put `#[jaxrs(crate = other::jaxrs)]` beside a derive.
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

/// Makes a struct a provider, such as a filter, an error mapper or an authenticator.
///
/// Implement one or more of the [provider traits](mod@crate::provider) for the struct, and register
/// it with the application's builder. The struct then serves as each trait that it implements.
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
/// The option `priority` sets the provider's [place in the order](crate::provider::priority). The
/// option `manual` makes `.discover(..)` skip the provider. The struct can also have the attributes
/// [`produces`], [`consumes`], [`name_binding`] and [`annotate`].
///
/// A generic type cannot use this macro. Register it with a
/// [`Registration`](crate::provider::Registration) instead.
#[doc(alias = "Provider", alias = "Priority")]
pub use jaxrs_macros::provider;

/// Groups parameters into a struct, which a method takes as one `#[bean_param]` argument.
///
/// The fields take the same attributes as the arguments in a [`resource`].
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[derive(BeanParam)]
/// struct Paging {
///     #[query_param(default = 1)]
///     page: u32,
///     #[header_param("X-Page-Size")]
///     size: Option<u32>,
/// }
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// impl Notes {
///     #[get]
///     fn list(&self, #[bean_param] paging: Paging) -> String {
///         format!("page {} with {} notes", paging.page, paging.size.unwrap_or(20))
///     }
/// }
/// ```
///
/// A typed client can send the struct too. For that, each field needs `Display`, or `Serialize` if
/// its type has no `FromStr`.
pub use jaxrs_macros::BeanParam;

/// Gives an error type its HTTP statuses, so that a method can return the error without a mapper.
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
/// The client gets a [`Problem`](crate::Problem) whose `detail` is the error's `Display`. For a 5xx,
/// that text is only logged.
///
/// `#[status]` takes a number or the name of a `StatusCode` constant, and then these options:
///
/// | Option | Meaning |
/// |---|---|
/// | `title = "Name taken"` | Sets the problem's `title`. |
/// | `type = "https://example.com/problems/taken"` | Sets the problem's `type`, a URI that identifies the kind of error. |
/// | `field = "email"` | Sets the problem's member `field`, to say which field of the request is at fault. |
///
/// Use `field` for a fault that only your own code can find, such as an email address that is already
/// registered: `#[status(409, field = "email")]`. [`Problem::violations`](crate::Problem::violations)
/// then lists the error under that field, so an [`ErrorFormat`](crate::provider::ErrorFormat) can
/// report it in the same way as a validation failure.
///
/// A `#[status]` on the type applies to the variants that have none. If a variant has no status at
/// all, jaxrs [tries the mappers and the error's sources](crate::manual::errors#the-order), and sends
/// a 500 if none of them gives a response.
pub use jaxrs_macros::ErrorResponse;

/// Declares an API as a trait, and generates its server, its client and its typed links.
///
/// The server and the client compile against the same trait, so they cannot drift apart.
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
/// The trait and its methods take the same attributes as a [`resource`] and its methods. A `#[path]`
/// on the trait makes it a root resource. The macro adds the bounds `Send + Sync + 'static` to the
/// trait, and the future of each `async fn` must be `Send`.
///
/// For a trait `Name`, the macro generates:
///
/// | Function | Returns |
/// |---|---|
/// | `NameServer::new(value)`, `NameServer::shared(arc)` | a resource that calls the given implementation of the trait |
/// | `NameServer::unimplemented()` | a resource that answers 501 and needs no bound values, for generating the OpenAPI document |
/// | `NameServer::uri()` | a typed link, a `Ref<NameServer>` |
/// | `NameClient::new(target)` | a client, if the feature `client` is on |
///
/// A locator leads to another API trait `Other` by returning `impl Other`, an associated type with
/// that bound, or `Self`. On the client, the locator then returns an `OtherClient`.
///
/// The client's methods are async, and fail with a `ClientError`. They leave out the `#[context]`,
/// `#[principal]` and `#[inject]` arguments, which only the server has. The
/// [manual](crate::manual::api#the-client) lists the client's type for each of the server's types.
pub use jaxrs_macros::api;

/// Generates a typed HTTP client from a trait that describes a remote API.
///
/// For a trait `Name`, the macro generates a struct `NameClient`, which implements the trait by
/// sending requests. If you write the server too, [`api`] generates both sides from one trait.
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
/// A method with a verb must be an `async fn`, and its future is `Send`. A method with only a
/// `#[path("..")]` is a locator: a plain `fn` that returns another generated client, or a
/// [`Target`](crate::client::Target). A method with a body and no attributes is left unchanged.
///
/// The types in [`produces`] are sent as the Accept header. The request's body is written as the
/// first type in [`consumes`] that has no `*`.
///
/// # Arguments
///
/// | Attribute | The argument is |
/// |---|---|
/// | `#[path_param]` | any `Display` type. A value that the path's template would not match is an error |
/// | `#[query_param]`, `#[matrix_param]`, `#[header_param]`, `#[cookie_param]`, `#[form_param]` | any `Display` type, or an `Option`, slice or collection of that type |
/// | `#[bean_param]` | a [struct of parameters](derive@crate::BeanParam), or a reference to the struct |
/// | none | the request's body, which can be an `Option`. A reference is cloned |
///
/// A type without `Display` is sent by its serde name, if it has `Serialize` and `Deserialize`. As in
/// a [`resource`], a parameter can be given a name, and the options `encoded` and `separator`. With a
/// `separator`, a `#[path_param]` can be a collection too.
///
/// # Return values
///
/// A method returns `Result<T, E>`, where `E` implements `From<ClientError>`. A status other than
/// 2xx is an error.
///
/// | `T` | The caller gets |
/// |---|---|
/// | a serde type, text, bytes, or a type that has a reader | the response's body |
/// | `()` | nothing. Any body is discarded |
/// | `Option<T>` | `None` for a 404, and for a 204 that cannot be read as a `T` |
/// | [`Response<T>`](crate::Response) | the status, the headers and the body |
/// | `Response` | the status, the headers and the unread body, which a resource method can forward |
/// | [`ResponseStream`](crate::client::ResponseStream), [`EventSource`](crate::client::EventSource) | the body as it arrives |
/// | [`ClientResponse`](crate::client::ClientResponse) | the response, whatever its status |
#[cfg(feature = "client")]
#[doc(alias = "WebResourceFactory", alias = "RegisterRestClient")]
pub use jaxrs_macros::client;

macro_rules! verbs {
    ($($name:ident $verb:literal)*) => {$(
        #[doc = concat!("Marks a method of a [`resource`] that answers ", $verb, " requests.\n\n")]
        #[doc = concat!("`#[", stringify!($name), "(\"{id}\")]` is short for `#[", stringify!($name), "] #[path(\"{id}\")]`.")]
        pub use jaxrs_macros::$name;
    )*};
}

verbs!(get "GET" post "POST" put "PUT" patch "PATCH" delete "DELETE" head "HEAD" options "OPTIONS");

/// Marks a method of a [`resource`] that answers an HTTP method with no attribute of its own.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/cache")]
/// struct Cache;
///
/// #[resource]
/// impl Cache {
///     #[method("PURGE")]
///     fn purge(&self) {}
/// }
/// ```
#[doc(alias = "HttpMethod")]
pub use jaxrs_macros::method;

/// Lists the media types that a method can respond with. The request's Accept header chooses.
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
///     #[produces("text/markdown", "text/plain;qs=0.5")]
///     fn list(&self) -> &'static str {
///         "- buy milk"
///     }
/// }
/// ```
///
/// The parameter `qs` ranks the types that the client likes equally. A `&str` or `MediaType` constant
/// can be used in place of a string literal.
///
/// The attribute also goes on an `impl`, a writer or an error format. From the list on its `impl`, a
/// method offers only the types for which its return value has a writer.
///
/// Without the attribute, text is sent as `text/plain`, bytes as `application/octet-stream`, and a
/// serde type as JSON. Each registered writer adds its own types.
#[doc(alias = "Produces")]
pub use jaxrs_macros::produces;

/// Lists the media types that a method accepts as the request's body. Any other type gets 415.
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
///     #[consumes("text/plain", "text/markdown")]
///     fn add(&self, text: String) {}
/// }
/// ```
///
/// The attribute also goes on an `impl` or a reader.
///
/// Without the attribute, a method accepts any type that a reader can read. The exception is forms:
/// a serde type is read from a form only if `#[consumes]` names the form's media type, because
/// browsers let other sites post forms.
#[doc(alias = "Consumes")]
pub use jaxrs_macros::consumes;

/// Limits a filter, an interceptor, an error mapper or an error format to some methods.
///
/// Choose any type as a marker, and name the marker both on the provider and on the methods.
///
/// ```
/// use jaxrs::prelude::*;
///
/// struct Audited;
///
/// #[provider]
/// #[name_binding(Audited)]
/// struct NeedsReason;
///
/// impl RequestFilter for NeedsReason {
///     async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
///         match request.header("x-reason") {
///             Some(_) => Ok(()),
///             None => Err(HttpError::bad_request("say why, in X-Reason").into()),
///         }
///     }
/// }
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// impl Notes {
///     #[delete]
///     #[name_binding(Audited)]
///     fn clear(&self) {}
/// }
/// ```
///
/// A provider with several bindings runs only for the methods that have all of them. A binding on an
/// `impl` or a locator covers every method that is reached through it.
#[doc(alias = "NameBinding")]
pub use jaxrs_macros::name_binding;

/// Attaches a value of your own to an `impl`, a method, a method's entity argument or a provider.
///
/// Other code, such as a filter, finds the value by its type in the item's
/// [`Annotations`](crate::model::Annotations).
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[derive(Debug)]
/// struct MaxAge(u32);
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// impl Notes {
///     #[get]
///     #[annotate(MaxAge(60))]
///     fn list(&self) -> Vec<String> {
///         Vec::new()
///     }
/// }
/// ```
pub use jaxrs_macros::annotate;

/// Sets the status of a method's successful responses. The status must be from 200 to 399.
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
/// If the method returns an entity or `()`, the response has the given status. If it returns a value
/// with a status of its own, such as a [`Response`](crate::Response), that status is kept. The
/// attribute then lists the possible statuses for the OpenAPI document.
pub use jaxrs_macros::status;

/// Sets the largest request body, in bytes, for a method, a locator or an `impl`.
///
/// The value replaces both of the application's size [`Limits`](crate::Limits): the limit for a body
/// that is read into memory, and the limit for a streamed body. A larger body gets 413.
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
///     #[body_limit(64 * 1024)]
///     fn add(&self, text: String) {}
/// }
/// ```
pub use jaxrs_macros::body_limit;

/// Runs a plain `fn` on tokio's blocking pool, so that it can block without stalling other requests.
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
///     #[blocking]
///     fn read(&self) -> std::io::Result<String> {
///         std::fs::read_to_string("notes.txt")
///     }
/// }
/// ```
///
/// The method's `#[context]` arguments must be owned values or [request-scoped](request_scoped)
/// values. Calls beyond [the limit](crate::Limits::with_blocking_threads) wait in a
/// queue.
pub use jaxrs_macros::blocking;

/// Limits how long a method or a locator may take. On an `impl`, the limit applies to each of them.
///
/// ```
/// use std::time::Duration;
///
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// impl Notes {
///     #[post]
///     #[timeout(Duration::from_secs(2))]
///     async fn add(&self, text: String) {}
/// }
/// ```
///
/// When the time is up, jaxrs drops the request's future at the `.await` where it is waiting, and the
/// client gets a 503 problem.
///
/// The clock starts when matching reaches the method or locator, and stops when the method returns.
/// A locator's limit covers everything that is reached through the locator, except a method or
/// locator that has its own `#[timeout]`.
pub use jaxrs_macros::timeout;

/// Keeps a method running when its client hangs up.
///
/// Normally a request is dropped when its client leaves, which can stop a method halfway through.
/// With this attribute, a method that has started runs to its end, and so does the `finish` of each
/// [request-scoped value](request_scoped). A shutdown waits for them. A [`timeout`] still applies.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/payments")]
/// struct Payments;
///
/// #[resource]
/// impl Payments {
///     #[post]
///     #[run_to_completion]
///     async fn pay(&self, cents: u64) {}
/// }
/// ```
///
/// On an `impl`, the attribute applies to all of its methods.
pub use jaxrs_macros::run_to_completion;

/// Declares a value that jaxrs creates for each request, such as a tenant or a transaction.
///
/// Put the attribute on an `impl` that has a function `create`. A method asks for the value with
/// `#[context]`. The type needs no registration.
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
/// `create` can take the same arguments as a resource method, except an entity. It runs at most once
/// for a request, and only if the request needs the value.
///
/// `finish` is optional. It runs after the response has been written, but before the status and the
/// headers are sent, so an error from `finish` replaces the response. After a panic, a time-out or a
/// hang-up, the value is dropped without a call to `finish`.
///
/// Both functions may be async or `#[blocking]`, and may return a `Result`. The
/// [manual](crate::manual::scoped) has more examples.
#[doc(alias = "RequestScoped", alias = "Depends")]
pub use jaxrs_macros::request_scoped;

/// Admits only the callers who have at least one of the given roles.
///
/// The attribute goes on a method, a locator or an `impl`. A method's own rule replaces the rule of
/// its `impl`.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/notes")]
/// struct Notes;
///
/// #[resource]
/// #[roles_allowed("editor", "admin")]
/// impl Notes {
///     #[delete]
///     fn clear(&self) {}
///
///     #[get]
///     #[permit_all]
///     fn count(&self) -> usize {
///         0
///     }
/// }
/// ```
///
/// An [`Authenticator`](crate::security::Authenticator) gives a caller its roles. An anonymous caller
/// gets 401, and an authenticated caller without any of the roles gets 403. The
/// [manual](crate::manual::security#roles) has the details.
#[doc(alias = "RolesAllowed")]
pub use jaxrs_macros::roles_allowed;

/// Admits every caller, including anonymous callers.
///
/// On a method, this overrides the rule of the `impl` and the application's `deny_by_default`. The
/// caller must still pass the rule of any locator above the method. [`roles_allowed`] has an example.
#[doc(alias = "PermitAll")]
pub use jaxrs_macros::permit_all;

/// Refuses every caller with 403.
///
/// Like [`roles_allowed`], the attribute goes on a method, a locator or an `impl`.
#[doc(alias = "DenyAll")]
pub use jaxrs_macros::deny_all;
