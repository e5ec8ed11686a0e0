//! What the contenders send and receive.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

pub const GREETING: &str = "Hello, World!";
/// The `X-Api-Key` that the first filter demands.
pub const API_KEY: &str = "open-sesame";
/// The page size when the query names none.
pub const DEFAULT_LIMIT: u32 = 10;

#[derive(Serialize, Deserialize)]
pub struct Message {
    pub message: Cow<'static, str>,
}

impl Message {
    pub const HELLO: Self = Self {
        message: Cow::Borrowed(GREETING),
    };
}

#[derive(Deserialize)]
pub struct Paging {
    pub limit: Option<u32>,
}

#[derive(Serialize)]
pub struct Post {
    pub user: u64,
    pub post: u64,
    pub limit: u32,
}

#[derive(Serialize)]
pub struct Item {
    pub shop: u64,
    pub shelf: u64,
    pub item: u64,
}

/// The response of a route in a table. `group` shows that the right route was found.
#[derive(Serialize)]
pub struct Row {
    pub group: usize,
    pub id: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub id: u64,
    pub customer: String,
    pub cents: u64,
    pub paid: bool,
    pub tags: Vec<String>,
}

/// What the second filter leaves on the request for the handler.
#[derive(Clone, Copy, Serialize)]
pub struct Tenant {
    pub tenant: u32,
}

impl Tenant {
    /// Reads `X-Tenant`. Without a number there, the tenant is 0.
    pub fn from_header(value: Option<&str>) -> Self {
        Self {
            tenant: value.and_then(|value| value.parse().ok()).unwrap_or(0),
        }
    }
}

/// The paths below each group in a table of routes.
pub const GROUP_ROUTES: [&str; 10] = [
    "/albums/{id}",
    "/books/{id}",
    "/carts/{id}",
    "/drafts/{id}",
    "/events/{id}",
    "/files/{id}",
    "/guests/{id}",
    "/hotels/{id}",
    "/issues/{id}",
    "/jobs/{id}",
];

/// The number and path of each group in a table with `routes` routes.
pub fn groups(routes: usize) -> impl Iterator<Item = (usize, String)> {
    (0..routes / GROUP_ROUTES.len()).map(|group| (group, format!("/group{group:02}")))
}
