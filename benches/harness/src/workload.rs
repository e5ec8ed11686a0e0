//! The requests that are measured, and the answers they must get.

use bytes::Bytes;

use crate::model::{API_KEY, GREETING, Order};

const JSON: &str = "application/json";
const HELLO: &str = r#"{"message":"Hello, World!"}"#;
const BROWSER_ACCEPT: &str = "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,\
    image/webp,image/apng,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7";

/// Which of a contender's applications answers a workload.
#[derive(Clone, Copy, PartialEq)]
pub enum App {
    Main,
    /// `Main` below `/api` in an axum `Router`.
    Mounted,
    /// One route behind three filters: check a key, note the tenant, set a response header.
    Filtered,
    /// So many routes, in groups of ten.
    Table(usize),
}

#[derive(Clone)]
pub struct Workload {
    pub name: String,
    pub app: App,
    pub method: &'static str,
    pub target: String,
    pub headers: Vec<(&'static str, &'static str)>,
    pub body: Bytes,
    /// The answer's headers. Parameters such as `charset` may follow the values.
    pub expected_headers: Vec<(&'static str, &'static str)>,
    pub expected_body: Bytes,
}

impl Workload {
    /// The four workloads that most targets are set on.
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
        let mut all = Vec::from(Self::basic());
        all.extend([
            Self {
                headers: vec![("accept", BROWSER_ACCEPT)],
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
            method: "GET",
            target: target.into(),
            headers: vec![("accept", "*/*")],
            body: Bytes::new(),
            expected_headers: vec![("content-type", JSON)],
            expected_body: answer.to_owned().into(),
        }
    }

    fn echo(name: &str, target: &str, json: String) -> Self {
        let mut workload = Self::get(name, target, &json);
        workload.method = "POST";
        workload.headers.push(("content-type", JSON));
        workload.body = json.into();
        workload
    }

    fn filters() -> Self {
        let mut workload = Self::get("filters", "/tenant", r#"{"tenant":42}"#);
        workload.app = App::Filtered;
        workload.headers.push(("x-api-key", API_KEY));
        workload.headers.push(("x-tenant", "42"));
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
            app: App::Mounted,
            target: format!("/api{}", self.target),
            ..self
        }
    }
}

/// A JSON array of orders that is just over `size` bytes long.
fn orders(size: usize) -> String {
    let mut json = String::from("[");
    for id in 0.. {
        let order = Order {
            id,
            customer: format!("customer-{id}@example.com"),
            cents: id * 137,
            paid: id % 3 != 0,
            tags: vec!["retail".into(), "priority".into()],
        };
        json += &serde_json::to_string(&order).expect("an order is plain data");
        if json.len() >= size {
            break;
        }
        json.push(',');
    }
    json + "]"
}
