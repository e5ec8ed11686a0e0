//! The production workloads.

use std::sync::Arc;

use axum::{
    Json, Router,
    extract::{FromRequestParts, Path, Query, Request, State},
    http::{HeaderValue, StatusCode, Uri, header, request::Parts},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::{get, post},
};
use bench_harness::tickets::{MEMBER, NewTicket, NotFound, Store, TicketQuery, User};
use tower_http::set_header::SetResponseHeaderLayer;

pub fn routes() -> Router {
    let store = Store::sample();
    let deny = HeaderValue::from_static("DENY");
    Router::new()
        .route("/orgs/{org}/projects/{project}/tickets", post(create))
        .route("/orgs/{org}/projects/{project}/tickets/{id}", get(ticket))
        .fallback(not_found)
        .layer((
            SetResponseHeaderLayer::overriding(header::X_FRAME_OPTIONS, deny),
            middleware::from_fn_with_state(store.clone(), authenticate),
        ))
        .with_state(store)
}

async fn authenticate(
    State(store): State<Arc<Store>>,
    mut request: Request,
    next: Next,
) -> Response {
    let value = request.headers().get(header::AUTHORIZATION);
    let token = value.and_then(|value| value.to_str().ok()?.strip_prefix("Bearer "));
    if let Some(token) = token
        && let Some(user) = store.user(token).await
    {
        request.extensions_mut().insert(user);
    }
    next.run(request).await
}

/// An extractor that refuses a caller who lacks the `member` role.
struct Member;

impl<S: Sync> FromRequestParts<S> for Member {
    type Rejection = StatusCode;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, StatusCode> {
        match parts.extensions.get::<User>() {
            Some(user) if user.role == MEMBER => Ok(Self),
            Some(_) => Err(StatusCode::FORBIDDEN),
            None => Err(StatusCode::UNAUTHORIZED),
        }
    }
}

/// Extracts the Host header. The `HeaderMap` extractor would copy all the headers.
struct Host(String);

impl<S: Sync> FromRequestParts<S> for Host {
    type Rejection = StatusCode;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, StatusCode> {
        let host = parts.headers.get(header::HOST);
        let host = host.and_then(|host| host.to_str().ok());
        Ok(Self(host.ok_or(StatusCode::BAD_REQUEST)?.to_owned()))
    }
}

async fn ticket(
    _: Member,
    State(store): State<Arc<Store>>,
    Path((org, project, id)): Path<(String, String, u64)>,
    Query(query): Query<TicketQuery>,
) -> Result<impl IntoResponse, StatusCode> {
    let project = store.project(&org, &project).await;
    let project = project.ok_or(StatusCode::NOT_FOUND)?;
    let ticket = store.ticket(project, id, query.expand.as_deref()).await;
    let ticket = ticket.ok_or(StatusCode::NOT_FOUND)?;
    let tag = format!("\"{}-{}\"", ticket.id, ticket.version);
    Ok(([(header::ETAG, tag)], Json(ticket)))
}

async fn create(
    _: Member,
    State(store): State<Arc<Store>>,
    Host(host): Host,
    Path((org, name)): Path<(String, String)>,
    Json(new): Json<NewTicket>,
) -> Result<impl IntoResponse, StatusCode> {
    let project = store.project(&org, &name).await;
    let project = project.ok_or(StatusCode::NOT_FOUND)?;
    let ticket = store.create(project, new).await;
    let location = format!(
        "http://{host}/orgs/{org}/projects/{name}/tickets/{}",
        ticket.id
    );
    Ok((
        StatusCode::CREATED,
        [(header::LOCATION, location)],
        Json(ticket),
    ))
}

async fn not_found(uri: Uri) -> impl IntoResponse {
    let media_type = [(header::CONTENT_TYPE, NotFound::MEDIA_TYPE)];
    (
        StatusCode::NOT_FOUND,
        media_type,
        Json(NotFound::at(uri.path())),
    )
}
