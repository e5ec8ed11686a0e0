//! The production workloads.

use std::future::{Ready, ready};

use actix_web::{
    App, Error, FromRequest, HttpMessage, HttpRequest, HttpResponse, Result,
    body::MessageBody,
    dev::{Payload, ServiceFactory, ServiceRequest, ServiceResponse},
    error::{ErrorBadRequest, ErrorForbidden, ErrorNotFound, ErrorUnauthorized},
    get,
    http::header::{self, ETag, EntityTag},
    middleware::{DefaultHeaders, Next, from_fn},
    post,
    web::{self, Data, Json, Path, Query},
};
use bench_harness::tickets::{MEMBER, NewTicket, NotFound, Store, TicketQuery, User};

pub fn app(
    store: Data<Store>,
    is_mounted: bool,
) -> App<
    impl ServiceFactory<
        ServiceRequest,
        Config = (),
        Response = ServiceResponse<impl MessageBody>,
        Error = Error,
        InitError = (),
    >,
> {
    let app = match is_mounted {
        true => App::new().service(web::scope("/api").service((show, create))),
        false => App::new().service((show, create)),
    };
    app.app_data(store)
        .default_service(web::to(not_found))
        .wrap(from_fn(authenticate))
        .wrap(DefaultHeaders::new().add((header::X_FRAME_OPTIONS, "DENY")))
}

async fn authenticate<B: MessageBody>(
    store: Data<Store>,
    request: ServiceRequest,
    next: Next<B>,
) -> Result<ServiceResponse<B>> {
    let value = request.headers().get(header::AUTHORIZATION);
    let token = value.and_then(|value| value.to_str().ok()?.strip_prefix("Bearer "));
    if let Some(token) = token
        && let Some(user) = store.user(token).await
    {
        request.extensions_mut().insert(user);
    }
    next.call(request).await
}

/// An extractor that refuses a caller who lacks the `member` role.
struct Member;

impl FromRequest for Member {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(match request.extensions().get::<User>() {
            Some(user) if user.role == MEMBER => Ok(Self),
            Some(_) => Err(ErrorForbidden("")),
            None => Err(ErrorUnauthorized("")),
        })
    }
}

#[get("/orgs/{org}/projects/{project}/tickets/{id}")]
async fn show(
    _: Member,
    store: Data<Store>,
    path: Path<(String, String, u64)>,
    query: Query<TicketQuery>,
) -> Result<HttpResponse> {
    let (org, project, id) = path.into_inner();
    let project = store.project(&org, &project).await;
    let project = project.ok_or_else(|| ErrorNotFound(""))?;
    let ticket = store.ticket(project, id, query.expand.as_deref()).await;
    let ticket = ticket.ok_or_else(|| ErrorNotFound(""))?;
    let tag = EntityTag::new_strong(format!("{}-{}", ticket.id, ticket.version));
    Ok(HttpResponse::Ok().insert_header(ETag(tag)).json(ticket))
}

#[post("/orgs/{org}/projects/{project}/tickets")]
async fn create(
    _: Member,
    store: Data<Store>,
    request: HttpRequest,
    path: Path<(String, String)>,
    Json(new): Json<NewTicket>,
) -> Result<HttpResponse> {
    let (org, name) = path.into_inner();
    let host = request.headers().get(header::HOST);
    let host = host.and_then(|host| host.to_str().ok());
    let host = host.ok_or_else(|| ErrorBadRequest(""))?;
    let project = store.project(&org, &name).await;
    let project = project.ok_or_else(|| ErrorNotFound(""))?;
    let ticket = store.create(project, new).await;
    let location = format!(
        "http://{host}/orgs/{org}/projects/{name}/tickets/{}",
        ticket.id
    );
    Ok(HttpResponse::Created()
        .insert_header((header::LOCATION, location))
        .json(ticket))
}

async fn not_found(request: HttpRequest) -> HttpResponse {
    HttpResponse::NotFound()
        .content_type(NotFound::MEDIA_TYPE)
        .json(NotFound::at(request.path()))
}
