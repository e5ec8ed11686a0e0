//! The workloads as a user of jaxrs would write them.

#[cfg(feature = "sonic-rs")]
mod sonic;
pub mod tickets;

use std::io;

use bench_harness::{
    Mode, Task,
    model::{self, Item, Message, Order, Post, Tenant},
};
use jaxrs::{
    http::{HeaderValue, header},
    prelude::*,
};

/// Calls or serves `app`, as `task` says.
pub fn run(app: Application, task: &Task) -> io::Result<()> {
    match task.mode {
        Mode::InProcess(calls) => calls.make(&task.workload, async || app.clone().into_service()),
        Mode::Serve => {
            bench_harness::block_on(async { jaxrs::serve(bench_harness::listen()?, app).await })?
        }
    }
    Ok(())
}

pub fn main_app() -> Application {
    Application::builder()
        .resource::<Plaintext>()
        .resource::<Json>()
        .resource::<Users>()
        .resource::<Echo>()
        .resource::<Orders>()
        .resource::<Shops>()
        .build()
        .expect("the application is sound")
}

pub fn filtered_app() -> Application {
    Application::builder()
        .resource::<CurrentTenant>()
        .provider::<CheckKey>()
        .provider::<NoteTenant>()
        .provider::<DenyFrames>()
        .build()
        .expect("the application is sound")
}

#[jaxrs::path("/plaintext")]
struct Plaintext;

#[resource]
impl Plaintext {
    #[get]
    async fn show(&self) -> &'static str {
        model::GREETING
    }
}

#[jaxrs::path("/json")]
struct Json;

#[resource]
impl Json {
    #[get]
    async fn show(&self) -> Message {
        Message::HELLO
    }
}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("{user}/posts/{post}")]
    async fn post(
        &self,
        #[path_param] user: u64,
        #[path_param] post: u64,
        #[query_param(default = model::DEFAULT_LIMIT)] limit: u32,
    ) -> Post {
        Post { user, post, limit }
    }
}

#[jaxrs::path("/echo")]
struct Echo;

#[resource]
impl Echo {
    #[post]
    async fn echo(&self, message: Message) -> Message {
        message
    }
}

#[jaxrs::path("/orders")]
struct Orders;

#[resource]
impl Orders {
    #[post]
    async fn echo(&self, orders: Vec<Order>) -> Vec<Order> {
        orders
    }
}

#[jaxrs::path("/shops")]
struct Shops;

#[resource]
impl Shops {
    #[path("{shop}")]
    fn shop(&self, #[path_param] shop: u64) -> Shop {
        Shop { shop }
    }
}

struct Shop {
    shop: u64,
}

#[resource]
impl Shop {
    #[path("shelves/{shelf}")]
    fn shelf(&self, #[path_param] shelf: u64) -> Shelf {
        let shop = self.shop;
        Shelf { shop, shelf }
    }
}

struct Shelf {
    shop: u64,
    shelf: u64,
}

#[resource]
impl Shelf {
    #[get("items/{item}")]
    async fn item(&self, #[path_param] item: u64) -> Item {
        let Self { shop, shelf } = *self;
        Item { shop, shelf, item }
    }
}

#[jaxrs::path("/tenant")]
struct CurrentTenant;

#[resource]
impl CurrentTenant {
    #[get]
    async fn show(&self, #[context] request: &RequestContext) -> Option<Tenant> {
        request.extensions().get().copied()
    }
}

#[provider]
struct CheckKey;

impl RequestFilter for CheckKey {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        match request.headers().get("x-api-key") {
            Some(key) if key == model::API_KEY => {}
            _ => request.abort_with(Response::new(StatusCode::UNAUTHORIZED)),
        }
        Ok(())
    }
}

#[provider]
struct NoteTenant;

impl RequestFilter for NoteTenant {
    async fn filter(&self, request: &mut RequestContext) -> jaxrs::Result<()> {
        let value = request.headers().get("x-tenant");
        let tenant = Tenant::from_header(value.and_then(|value| value.to_str().ok()));
        request.extensions_mut().insert(tenant);
        Ok(())
    }
}

#[provider]
struct DenyFrames;

impl ResponseFilter for DenyFrames {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        let deny = HeaderValue::from_static("DENY");
        response.headers_mut().insert(header::X_FRAME_OPTIONS, deny);
        Ok(())
    }
}
