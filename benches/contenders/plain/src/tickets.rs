//! The production workloads.

use std::sync::Arc;

use bench_harness::tickets::{MEMBER, NotFound, ProjectId, Store, TicketQuery};
use http::{HeaderName, HeaderValue, Request, StatusCode, header, request::Parts};
use http_body::Body;
use http_body_util::BodyExt;
use tracing::{Instrument, info, info_span};

use crate::{Reply, empty, json};

#[derive(Clone)]
pub struct Tickets {
    pub store: Arc<Store>,
    pub prefix: &'static str,
    pub is_traced: bool,
}

impl Tickets {
    pub async fn answer(&self, request: Request<impl Body>) -> Reply {
        let (head, body) = request.into_parts();
        let mut reply = if self.is_traced {
            let span = info_span!("request", method = %head.method, path = head.uri.path());
            let reply = self.route(&head, body).instrument(span.clone()).await;
            let status = reply.as_ref().map_or_else(|status| *status, Reply::status);
            info!(parent: &span, status = status.as_u16(), "responded");
            reply
        } else {
            self.route(&head, body).await
        }
        .unwrap_or_else(empty);
        let deny = HeaderValue::from_static("DENY");
        reply.headers_mut().insert(header::X_FRAME_OPTIONS, deny);
        reply
    }

    async fn route(&self, head: &Parts, body: impl Body) -> Result<Reply, StatusCode> {
        self.admit(head).await?;
        let path = head.uri.path().strip_prefix(self.prefix).unwrap_or("");
        let mut segments = path.split('/').skip(1);
        let segments = std::array::from_fn(|_| segments.next().unwrap_or(""));
        match (head.method.as_str(), segments) {
            ("GET", ["orgs", org, "projects", name, "tickets", id, ""]) => {
                let project = self.project(org, name).await?;
                let ticket = self.ticket(project, id, head.uri.query().unwrap_or(""));
                ticket.await.ok_or(StatusCode::NOT_FOUND)
            }
            ("POST", ["orgs", org, "projects", name, "tickets", "", ""]) => {
                let project = self.project(org, name).await?;
                let created = self.create(project, head, body);
                created.await.ok_or(StatusCode::BAD_REQUEST)
            }
            _ => Ok(not_found(head.uri.path())),
        }
    }

    async fn admit(&self, head: &Parts) -> Result<(), StatusCode> {
        let token = text(head, header::AUTHORIZATION).and_then(|text| text.strip_prefix("Bearer "));
        match self.store.user(token.unwrap_or("")).await {
            Some(user) if user.role == MEMBER => Ok(()),
            Some(_) => Err(StatusCode::FORBIDDEN),
            None => Err(StatusCode::UNAUTHORIZED),
        }
    }

    async fn project(&self, org: &str, name: &str) -> Result<ProjectId, StatusCode> {
        let project = self.store.project(org, name).await;
        project.ok_or(StatusCode::NOT_FOUND)
    }

    async fn ticket(&self, project: ProjectId, id: &str, query: &str) -> Option<Reply> {
        let TicketQuery { expand } = serde_urlencoded::from_str(query).ok()?;
        let ticket = self
            .store
            .ticket(project, id.parse().ok()?, expand.as_deref())
            .await?;
        let tag = format!("\"{}-{}\"", ticket.id, ticket.version);
        let mut reply = json(&ticket);
        reply
            .headers_mut()
            .insert(header::ETAG, tag.try_into().ok()?);
        Some(reply)
    }

    async fn create(&self, project: ProjectId, head: &Parts, body: impl Body) -> Option<Reply> {
        let new = serde_json::from_slice(&body.collect().await.ok()?.to_bytes()).ok()?;
        let ticket = self.store.create(project, new).await;
        let (host, path) = (text(head, header::HOST)?, head.uri.path());
        let location = format!("http://{host}{path}/{}", ticket.id)
            .try_into()
            .ok()?;
        let mut reply = json(&ticket);
        *reply.status_mut() = StatusCode::CREATED;
        reply.headers_mut().insert(header::LOCATION, location);
        Some(reply)
    }
}

fn text(head: &Parts, name: HeaderName) -> Option<&str> {
    head.headers.get(name)?.to_str().ok()
}

fn not_found(path: &str) -> Reply {
    let mut reply = json(&NotFound::at(path));
    *reply.status_mut() = StatusCode::NOT_FOUND;
    let media_type = HeaderValue::from_static(NotFound::MEDIA_TYPE);
    reply.headers_mut().insert(header::CONTENT_TYPE, media_type);
    reply
}
