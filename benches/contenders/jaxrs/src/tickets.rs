//! The production workloads.

use std::sync::Arc;

use bench_harness::tickets::{NewTicket, ProjectId, Store, Ticket};
use jaxrs::{headers::EntityTag, prelude::*};

use crate::DenyFrames;

pub fn app() -> Application {
    let builder = Application::builder()
        .bind(Store::sample())
        .resource::<Orgs>()
        .provider::<Tokens>()
        .provider::<DenyFrames>();
    #[cfg(feature = "sonic-rs")]
    let builder = builder.provider::<crate::sonic::Sonic>();
    builder.build().expect("the application is sound")
}

#[provider]
struct Tokens {
    #[inject]
    store: Arc<Store>,
}

impl Authenticator for Tokens {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        let Some(token) = request.bearer_token() else {
            return Ok(None);
        };
        let user = self.store.user(token).await;
        Ok(user.map(|user| Principal::new(user.name).with_role(user.role)))
    }
}

#[jaxrs::path("/orgs")]
struct Orgs {
    #[inject]
    store: Arc<Store>,
}

#[resource]
impl Orgs {
    #[path("{org}/projects/{project}")]
    #[roles_allowed("member")]
    async fn project(
        &self,
        #[path_param] org: String,
        #[path_param] project: String,
    ) -> Option<Project> {
        Some(Project {
            id: self.store.project(&org, &project).await?,
            store: self.store.clone(),
            org,
            name: project,
        })
    }
}

struct Project {
    id: ProjectId,
    store: Arc<Store>,
    org: String,
    name: String,
}

#[resource]
impl Project {
    #[get("tickets/{id}")]
    async fn ticket(
        &self,
        #[path_param] id: u64,
        #[query_param] expand: Option<&str>,
    ) -> Option<Response<Ticket>> {
        let ticket = self.store.ticket(self.id, id, expand).await?;
        let tag = EntityTag::strong(format!("{}-{}", ticket.id, ticket.version));
        Some(Response::ok(ticket).etag(tag))
    }

    #[post("tickets")]
    async fn create(&self, new: NewTicket) -> Response<Ticket> {
        let ticket = self.store.create(self.id, new).await;
        let link = Orgs::uri().project(&self.org, &self.name).ticket(ticket.id);
        Response::created(link).entity(ticket)
    }
}
