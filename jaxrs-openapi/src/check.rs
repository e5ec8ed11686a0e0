//! Holds an application's replies to its document.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use http::{Method, StatusCode};
use jaxrs_core::model::MethodModel;
use jaxrs_core::provider::ResponseFilter;
use jaxrs_core::{Application, Error, MediaType, RequestContext, Response, spi};
use serde_json::Value;

use crate::OpenApi;
use crate::document::{listings, place};

/// A provider for tests. It fails each reply whose status or media type the application's OpenAPI
/// document does not allow.
///
/// Such a reply becomes a 599 that says what is wrong, so that no test can take it for the one that
/// it expects. A clone shares the list of [failures](Self::failures), for a test that does not look
/// at every reply.
///
/// ```
/// use jaxrs::Application;
/// use jaxrs::openapi::DocumentCheck;
///
/// let check = DocumentCheck::new();
/// let app = Application::builder().provider_instance(check.clone()).build()?;
/// // Send the test's requests here.
/// assert!(check.failures().is_empty());
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
///
/// The document is that of the application's [`OpenApi`], patches included, if it has one. The check
/// is the last response filter, so it does not see what a writer interceptor or a tower layer
/// changes. A request for which the document has no operation is not checked.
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

/// The addresses of a route's locators and method in the application's model.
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
    /// A check that has found nothing so far.
    pub fn new() -> Self {
        Self::default()
    }

    /// What was wrong with each reply that it or a clone has failed.
    pub fn failures(&self) -> Vec<String> {
        self.failures.lock().clone()
    }
}

/// A clone may serve another application, so it reads the document afresh.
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
            && let Err(flaw) = check(&operation.responses, request, response)
        {
            let failure = format!(
                "{} answered {} {flaw}",
                operation.name,
                response.status().as_u16()
            );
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
            place(&mut document["paths"][&listing.path], listing.verb)["responses"].clone();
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
    // These have no body on the wire. A referenced response can come only from a patch.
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
    // A range of statuses stands for replies that are not known in detail.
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
