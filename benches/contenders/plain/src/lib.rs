//! The baseline: a `match` on the method and path, with no router, negotiation or limits.

mod tickets;

use std::{
    collections::HashMap,
    convert::Infallible,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll},
};

use bench_harness::{
    App, Workload,
    model::{self, Item, Message, Order, Paging, Post, Row, Tenant},
    tickets::Store,
};
use bytes::Bytes;
use http::{HeaderValue, Request, Response, StatusCode, header};
use http_body::Body;
use http_body_util::{BodyExt, Full};
use serde::{Serialize, de::DeserializeOwned};
use tower_service::Service;

use self::tickets::Tickets;

type Reply = Response<Full<Bytes>>;

#[derive(Clone)]
pub enum Plain {
    Tickets(Tickets),
    Main,
    Filtered,
    Table(Arc<HashMap<String, usize>>),
}

impl Plain {
    /// The application at the root, without tracing.
    pub fn new(app: App) -> Self {
        match app {
            App::Tickets => Self::Tickets(Tickets {
                store: Store::sample(),
                prefix: "",
                is_traced: false,
            }),
            App::Main => Self::Main,
            App::Filtered => Self::Filtered,
            App::Table(routes) => {
                let groups = model::groups(routes).map(|(group, path)| (path, group));
                Self::Table(Arc::new(groups.collect()))
            }
        }
    }

    /// The workload's application, mounted and traced as the workload says.
    pub fn for_workload(workload: &Workload) -> Self {
        let mut plain = Self::new(workload.app);
        if let Self::Tickets(tickets) = &mut plain {
            tickets.prefix = if workload.is_mounted { "/api" } else { "" };
            tickets.is_traced = workload.is_traced;
        }
        plain
    }
}

impl<B: Body<Data: Send> + Send + 'static> Service<Request<B>> for Plain {
    type Response = Reply;
    type Error = Infallible;
    type Future = Pin<Box<dyn Future<Output = Result<Reply, Infallible>> + Send>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let found =
            |reply: Option<Reply>| Ok(reply.unwrap_or_else(|| empty(StatusCode::NOT_FOUND)));
        // Each application has its own future, so that none pays for the size of another's.
        match self.clone() {
            Self::Tickets(tickets) => Box::pin(async move { Ok(tickets.answer(request).await) }),
            Self::Main => Box::pin(async move { found(main(request).await) }),
            Self::Filtered => Box::pin(async move { found(filtered(&request)) }),
            Self::Table(groups) => {
                Box::pin(async move { found(table(&groups, request.uri().path())) })
            }
        }
    }
}

async fn main(request: Request<impl Body>) -> Option<Reply> {
    match (request.method().as_str(), request.uri().path()) {
        ("GET", "/plaintext") => Some(reply("text/plain; charset=utf-8", model::GREETING.into())),
        ("GET", "/json") => Some(json(&Message::HELLO)),
        ("POST", "/echo") => Some(echo::<Message>(request.into_body()).await),
        ("POST", "/orders") => Some(echo::<Vec<Order>>(request.into_body()).await),
        ("GET", path) => with_variables(path, request.uri().query().unwrap_or("")),
        _ => None,
    }
}

fn with_variables(path: &str, query: &str) -> Option<Reply> {
    let mut segments = path.split('/').skip(1);
    match std::array::from_fn(|_| segments.next().unwrap_or("")) {
        ["users", user, "posts", post, "", "", ""] => {
            let paging: Paging = serde_urlencoded::from_str(query).ok()?;
            Some(json(&Post {
                user: user.parse().ok()?,
                post: post.parse().ok()?,
                limit: paging.limit.unwrap_or(model::DEFAULT_LIMIT),
            }))
        }
        ["shops", shop, "shelves", shelf, "items", item, ""] => Some(json(&Item {
            shop: shop.parse().ok()?,
            shelf: shelf.parse().ok()?,
            item: item.parse().ok()?,
        })),
        _ => None,
    }
}

fn filtered<B>(request: &Request<B>) -> Option<Reply> {
    let header = |name| request.headers().get(name)?.to_str().ok();
    if header("x-api-key") != Some(model::API_KEY) {
        return Some(empty(StatusCode::UNAUTHORIZED));
    }
    let tenant = Tenant::from_header(header("x-tenant"));
    let mut reply = (request.uri().path() == "/tenant").then(|| json(&tenant))?;
    let deny = HeaderValue::from_static("DENY");
    reply.headers_mut().insert(header::X_FRAME_OPTIONS, deny);
    Some(reply)
}

fn table(groups: &HashMap<String, usize>, path: &str) -> Option<Reply> {
    let (group, rest) = path.split_at(path.get(1..)?.find('/')? + 1);
    let id = model::GROUP_ROUTES
        .iter()
        .find_map(|route| rest.strip_prefix(route.strip_suffix("{id}")?))?;
    Some(json(&Row {
        group: *groups.get(group)?,
        id: id.parse().ok()?,
    }))
}

async fn echo<T: Serialize + DeserializeOwned>(body: impl Body) -> Reply {
    let bytes = body.collect().await.ok().map(|body| body.to_bytes());
    match bytes.and_then(|bytes| serde_json::from_slice::<T>(&bytes).ok()) {
        Some(value) => json(&value),
        None => empty(StatusCode::BAD_REQUEST),
    }
}

fn json(value: &impl Serialize) -> Reply {
    match serde_json::to_vec(value) {
        Ok(json) => reply("application/json", json.into()),
        Err(_) => empty(StatusCode::INTERNAL_SERVER_ERROR),
    }
}

fn reply(media_type: &'static str, body: Bytes) -> Reply {
    let mut reply = Response::new(Full::new(body));
    let media_type = HeaderValue::from_static(media_type);
    reply.headers_mut().insert(header::CONTENT_TYPE, media_type);
    reply
}

fn empty(status: StatusCode) -> Reply {
    let mut reply = Reply::default();
    *reply.status_mut() = status;
    reply
}
