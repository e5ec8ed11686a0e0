//! Checks an application's responses against its OpenAPI document.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use http::{Method, StatusCode};
use jaxrs_core::model::MethodModel;
use jaxrs_core::provider::ResponseFilter;
use jaxrs_core::{Application, Error, MediaType, RequestContext, Response, spi};
use serde_json::Value;

use crate::OpenApi;
use crate::document::{listings, operation_slot};

/// A provider for tests that checks every response against the application's OpenAPI document.
///
/// If the document does not allow a response's status or media type, the response is replaced by a
/// 599 whose body says what is wrong, and the same text is printed to standard error. An operation
/// that has a `default` response allows every status. For a
/// test that does not look at every response, keep a clone and check its
/// [`failures`](Self::failures) at the end.
///
/// ```
/// use jaxrs::http::Request;
/// use jaxrs::openapi::DocumentCheck;
/// use jaxrs::prelude::*;
/// use tower::ServiceExt;
///
/// #[jaxrs::path("/jobs")]
/// struct Jobs;
///
/// #[resource]
/// impl Jobs {
///     // The slip: the document promises a 201, but the method answers 200.
///     #[post]
///     #[status(201)]
///     fn start(&self) -> Response<String> {
///         Response::ok("started".to_owned())
///     }
/// }
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let check = DocumentCheck::new();
/// let app = Application::builder().resource::<Jobs>().provider_instance(check.clone()).build()?;
///
/// let response = app.into_service().oneshot(Request::post("/jobs").body(String::new())?).await?;
/// assert_eq!(response.status(), 599);
/// assert!(check.failures()[0].starts_with("POST /jobs answered 200 where the document lists 201"));
/// # Ok(()) }
/// ```
///
/// If the application has an [`OpenApi`] resource, the check uses that document, with its patches.
/// The check runs as the last response filter, so it does not see changes made by a writer
/// interceptor or a tower layer. A request that has no operation in the document is not checked.
#[jaxrs_macros::provider(manual, priority = i32::MIN, crate = crate::facade)]
#[derive(Debug, Default)]
pub struct DocumentCheck {
    failures: Failures,
    operations: OnceLock<HashMap<RouteKey, Documented>>,
}

#[derive(Clone, Debug, Default)]
struct Failures(Arc<Mutex<Vec<String>>>);

impl Failures {
    fn lock(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Identifies a route by the addresses of its locators and its method in the application's model.
type RouteKey = Vec<usize>;

fn route_key(steps: &[&MethodModel]) -> RouteKey {
    steps
        .iter()
        .map(|step| std::ptr::from_ref(*step).addr())
        .collect()
}

#[derive(Debug)]
struct Documented {
    /// Such as `GET /users/{id}`.
    name: String,
    responses: Value,
}

impl DocumentCheck {
    /// Makes a check with no failures yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A message for each response that has failed this check or one of its clones.
    pub fn failures(&self) -> Vec<String> {
        self.failures.lock().clone()
    }
}

/// A clone shares the failures. It generates the document again, since it may be used in another
/// application.
impl Clone for DocumentCheck {
    fn clone(&self) -> Self {
        Self {
            failures: self.failures.clone(),
            operations: OnceLock::new(),
        }
    }
}

impl ResponseFilter for DocumentCheck {
    async fn filter(
        &self,
        request: &mut RequestContext,
        response: &mut Response,
    ) -> Result<(), Error> {
        let operations = self
            .operations
            .get_or_init(|| operations(request.application()));
        if let Some(operation) = operations.get(&route_key(&spi::destination(request)))
            && let Err(mismatch) = check(&operation.responses, request, response)
        {
            let failure = format!(
                "{} answered {} {mismatch}",
                operation.name,
                response.status().as_u16()
            );
            // The test harness shows this beside an assertion that saw only the status.
            eprintln!("DocumentCheck: {failure}");
            self.failures.lock().push(failure.clone());
            *response = Response::new(StatusCode::from_u16(599)?).entity(failure);
        }
        Ok(())
    }
}

fn operations(app: &Application) -> HashMap<RouteKey, Documented> {
    let mut document = match spi::bound::<Arc<OpenApi>>(app) {
        Some(api) => api.document(app),
        None => OpenApi::new("", "").document(app),
    };
    let mut operations = HashMap::new();
    for listing in listings(app) {
        let responses =
            operation_slot(&mut document["paths"][&listing.path], listing.verb)["responses"]
                .clone();
        // A patch may have removed the operation.
        if !responses.is_null() {
            let name = format!("{} {}", listing.verb, listing.path);
            operations.insert(route_key(&listing.steps), Documented { name, responses });
        }
    }
    operations
}

fn check(responses: &Value, request: &RequestContext, response: &Response) -> Result<(), String> {
    let code = response.status().as_u16();
    let exact = responses.get(code.to_string());
    let range = || {
        responses
            .get(format!("{}XX", code / 100))
            .or(responses.get("default"))
    };
    let Some(documented) = exact.or_else(range) else {
        return Err(format!(
            "where the document lists {}",
            keys(responses).join(", ")
        ));
    };
    // These responses have no body on the wire. A `$ref` can come only from a patch, and is not
    // followed.
    if request.method() == Method::HEAD
        || matches!(code, ..200 | 204 | 205 | 304)
        || documented.get("$ref").is_some()
    {
        return Ok(());
    }
    let types = keys(&documented["content"]);
    let sent = response.entity_ref().map(|entity| {
        response
            .media_type()
            .unwrap_or_else(|| spi::media_type_for(request, entity))
    });
    let allows = |sent: &MediaType| {
        let mut ranges = types.iter().filter_map(|one| one.parse::<MediaType>().ok());
        ranges.any(|range| range.is_compatible(sent))
    };
    // A range such as `2XX` or `default` stands for responses that are not known in detail, so the
    // check is looser.
    let is_allowed = match &sent {
        Some(sent) => allows(sent) || (types.is_empty() && exact.is_none()),
        None => types.is_empty() || types.contains(&"*/*") || exact.is_none(),
    };
    if is_allowed {
        return Ok(());
    }
    let sent = sent.as_ref().map_or("no body", MediaType::essence);
    let listed = if types.is_empty() {
        "no body".to_owned()
    } else {
        types.join(", ")
    };
    Err(format!("with {sent}, where the document lists {listed}"))
}

fn keys(object: &Value) -> Vec<&str> {
    let members = object.as_object().into_iter().flatten();
    members.map(|(key, _)| key.as_str()).collect()
}
