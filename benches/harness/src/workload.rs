//! The requests that are measured, and the answers they must get.

use bytes::Bytes;
use serde::Serialize;

use crate::{
    model::{API_KEY, GREETING, Order},
    tickets::{NewTicket, NotFound, TOKEN},
};

const JSON: &str = "application/json";
const HELLO: &str = r#"{"message":"Hello, World!"}"#;
const BROWSER_ACCEPT: &str = "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,\
    image/webp,image/apng,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7";

const TICKETS: &str = "/orgs/acme/projects/storefront/tickets";

/// What a browser sends when a page's script calls its API, besides the bearer token.
const BROWSER_HEADERS: [(&str, &str); 10] = [
    // wrk adds a second Host unless the name is spelt like this.
    ("Host", "tickets.example.com"),
    (
        "User-Agent",
        "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) \
        Chrome/131.0.0.0 Safari/537.36",
    ),
    ("Accept", "application/json, text/plain, */*"),
    ("Accept-Encoding", "gzip, deflate, br, zstd"),
    ("Accept-Language", "en-US,en;q=0.9"),
    ("Referer", "https://tickets.example.com/acme/storefront"),
    ("Cookie", "theme=dark; locale=en-US"),
    ("Sec-Fetch-Dest", "empty"),
    ("Sec-Fetch-Mode", "cors"),
    ("Sec-Fetch-Site", "same-origin"),
];

/// Which of a contender's applications answers a workload.
#[derive(Clone, Copy, PartialEq)]
pub enum App {
    /// The ticket tracker, behind an authenticator, a role and a response filter.
    Tickets,
    Main,
    /// One route behind three filters: check a key, note the tenant, set a response header.
    Filtered,
    /// A table with this many routes, in groups of ten.
    Table(usize),
}

#[derive(Clone)]
pub struct Workload {
    pub name: String,
    pub app: App,
    /// Whether the application is below `/api`: for jaxrs, in an axum `Router`.
    pub is_mounted: bool,
    /// Whether each request has a span, and logs a line.
    pub is_traced: bool,
    pub method: &'static str,
    pub target: String,
    pub headers: Vec<(&'static str, String)>,
    pub body: Bytes,
    pub expected_status: u16,
    /// The answer's headers. Parameters such as `charset` may follow the values.
    pub expected_headers: Vec<(&'static str, &'static str)>,
    pub expected_body: Bytes,
}

impl Workload {
    /// Requests shaped like those that a deployed API gets.
    pub fn production() -> [Self; 5] {
        let get = Self::get_ticket();
        let traced = Self {
            name: "prod-traced".into(),
            is_traced: true,
            ..get.clone()
        };
        let mounted = Self {
            name: "prod-mounted".into(),
            ..get.clone().mounted()
        };
        [get, Self::post_ticket(), Self::not_found(), traced, mounted]
    }

    /// The smallest requests, which show the cost of the framework alone.
    pub fn basic() -> [Self; 4] {
        [
            Self {
                expected_headers: vec![("content-type", "text/plain")],
                ..Self::get("plaintext", "/plaintext", GREETING)
            },
            Self::get("json", "/json", HELLO),
            Self::get(
                "params",
                "/users/10/posts/7?limit=20",
                r#"{"user":10,"post":7,"limit":20}"#,
            ),
            Self::echo("echo", "/echo", HELLO.into()),
        ]
    }

    pub fn all() -> Vec<Self> {
        let mut all = Vec::from(Self::production());
        all.extend(Self::basic());
        all.extend([
            Self {
                headers: vec![("accept", BROWSER_ACCEPT.into())],
                ..Self::get("browser", "/json", HELLO)
            },
            Self::get(
                "locators",
                "/shops/3/shelves/14/items/15",
                r#"{"shop":3,"shelf":14,"item":15}"#,
            ),
            Self::filters(),
            Self::echo("100kb", "/orders", orders(100_000)),
        ]);
        all.extend([10, 100, 1000].map(Self::table));
        all.extend(Self::basic().map(Self::mounted));
        all
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().into_iter().find(|each| each.name == name)
    }

    fn get(name: &str, target: &str, answer: &str) -> Self {
        Self {
            name: name.into(),
            app: App::Main,
            is_mounted: false,
            is_traced: false,
            method: "GET",
            target: target.into(),
            headers: vec![("accept", "*/*".into())],
            body: Bytes::new(),
            expected_status: 200,
            expected_headers: vec![("content-type", JSON)],
            expected_body: answer.to_owned().into(),
        }
    }

    fn from_browser(name: &str, target: &str, answer: &impl Serialize) -> Self {
        let mut workload = Self::get(name, target, &json(answer));
        workload.app = App::Tickets;
        workload.headers = BROWSER_HEADERS
            .map(|(name, value)| (name, value.into()))
            .into();
        workload
            .headers
            .push(("Authorization", format!("Bearer {TOKEN}")));
        workload.expected_headers.push(("x-frame-options", "DENY"));
        workload
    }

    pub fn get_ticket() -> Self {
        let target = format!("{TICKETS}/42?expand=comments");
        let ticket = NewTicket::sample().numbered(42);
        let mut workload = Self::from_browser("prod-get", &target, &ticket);
        workload.expected_headers.push(("etag", r#""42-1""#));
        workload
    }

    pub fn post_ticket() -> Self {
        let media_type = "application/json;charset=UTF-8";
        let location = "http://tickets.example.com/orgs/acme/projects/storefront/tickets/43";
        let ticket = NewTicket::sample().numbered(43);
        let mut workload = Self::from_browser("prod-post", TICKETS, &ticket);
        workload.method = "POST";
        workload.headers.push(("Content-Type", media_type.into()));
        workload.body = json(&NewTicket::sample()).into();
        workload.expected_status = 201;
        workload.expected_headers.push(("location", location));
        workload
    }

    fn not_found() -> Self {
        let path = "/orgs/acme/invoices/7";
        Self {
            expected_status: 404,
            expected_headers: vec![
                ("content-type", NotFound::MEDIA_TYPE),
                ("x-frame-options", "DENY"),
            ],
            ..Self::from_browser("prod-404", path, &NotFound::at(path))
        }
    }

    fn echo(name: &str, target: &str, json: String) -> Self {
        let mut workload = Self::get(name, target, &json);
        workload.method = "POST";
        workload.headers.push(("content-type", JSON.into()));
        workload.body = json.into();
        workload
    }

    fn filters() -> Self {
        let mut workload = Self::get("filters", "/tenant", r#"{"tenant":42}"#);
        workload.app = App::Filtered;
        workload.headers.push(("x-api-key", API_KEY.into()));
        workload.headers.push(("x-tenant", "42".into()));
        workload.expected_headers.push(("x-frame-options", "DENY"));
        workload
    }

    /// Asks for the middle route, which is the average case for a router that tries each in turn.
    fn table(routes: usize) -> Self {
        let group = routes / 20;
        Self {
            app: App::Table(routes),
            ..Self::get(
                &format!("routes-{routes}"),
                &format!("/group{group:02}/files/42"),
                &format!(r#"{{"group":{group},"id":42}}"#),
            )
        }
    }

    fn mounted(self) -> Self {
        Self {
            name: format!("mounted-{}", self.name),
            is_mounted: true,
            target: format!("/api{}", self.target),
            ..self
        }
    }
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("the models are plain data")
}

/// A JSON array of orders that is just over `size` bytes long.
fn orders(size: usize) -> String {
    let mut array = String::from("[");
    for id in 0.. {
        let order = Order {
            id,
            customer: format!("customer-{id}@example.com"),
            cents: id * 137,
            paid: id % 3 != 0,
            tags: vec!["retail".into(), "priority".into()],
        };
        array += &json(&order);
        if array.len() >= size {
            break;
        }
        array.push(',');
    }
    array + "]"
}
