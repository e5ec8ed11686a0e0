//! `#[valid]` on entities, beans and parameters.

use garde::Validate;
use jaxrs::prelude::*;
use jaxrs::provider::{Cbor, Xml};
use serde::Deserialize;

use crate::support::*;

#[derive(Deserialize, Validate)]
struct Order {
    #[garde(length(min = 1))]
    name: String,
    #[garde(dive)]
    lines: Vec<Line>,
}

#[derive(Deserialize, Validate)]
struct Line {
    #[garde(range(min = 1))]
    count: u32,
}

#[derive(BeanParam, Validate)]
struct Paging {
    #[query_param(default = 10)]
    #[garde(range(max = 100))]
    size: u32,
    #[bean_param]
    #[garde(dive)]
    order: Ordering,
}

#[derive(BeanParam, Validate)]
struct Ordering {
    #[query_param("sortBy")]
    #[garde(inner(ascii))]
    sort_by: Vec<String>,
}

#[derive(Validate)]
#[garde(transparent)]
struct Code(#[garde(ascii)] String);

impl std::str::FromStr for Code {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self(text.to_owned()))
    }
}

#[derive(BeanParam, Deserialize, Validate)]
struct Discount {
    #[query_param]
    #[garde(range(min = 0.0, max = 50.0))]
    percent: f64,
}

#[jaxrs::path("/")]
struct Orders;

#[resource]
impl Orders {
    #[post]
    fn place(&self, #[valid] order: Order) -> usize {
        order.lines.len()
    }

    #[get("discount")]
    fn preview(
        &self,
        #[bean_param]
        #[valid]
        discount: Discount,
    ) -> f64 {
        discount.percent
    }

    #[post("discount")]
    #[consumes(
        "application/x-www-form-urlencoded",
        "application/xml",
        "application/cbor"
    )]
    fn grant(&self, #[valid] discount: Discount) -> f64 {
        discount.percent
    }

    #[post("reading")]
    fn record(&self, discount: Discount) -> String {
        discount.percent.to_string()
    }

    #[post("unchecked")]
    fn unchecked(&self, order: Order) -> usize {
        order.lines.len()
    }

    #[get]
    fn list(
        &self,
        #[bean_param]
        #[valid]
        paging: Paging,
        #[query_param]
        #[valid]
        code: Option<Code>,
    ) -> String {
        format!("{} {:?}", paging.size, code.map(|code| code.0))
    }
}

async fn send(request: Request) -> Reply {
    let builder = Application::builder().resource::<Orders>();
    let builder = builder.provider::<Xml>().provider::<Cbor>();
    call(&builder.build().unwrap(), request).await
}

fn failing_fields(reply: &Reply) -> Vec<String> {
    let problem = reply.problem(400);
    let errors = problem["errors"].as_array().unwrap();
    assert!(errors.iter().all(|error| error["message"].is_string()));
    errors
        .iter()
        .map(|error| error["field"].as_str().unwrap().to_owned())
        .collect()
}

#[tokio::test]
async fn each_failing_field_of_an_entity_is_named() {
    let bad = r#"{"name":"","lines":[{"count":1},{"count":0}]}"#;
    let mut fields = failing_fields(&send(post("/", "application/json").body(bad)).await);
    fields.sort();
    assert_eq!(fields, ["lines[1].count", "name"]);
    assert_eq!(
        send(post("/unchecked", "application/json").body(bad))
            .await
            .ok(),
        "2"
    );

    let good = r#"{"name":"a","lines":[{"count":1}]}"#;
    assert_eq!(
        send(post("/", "application/json").body(good)).await.ok(),
        "1"
    );
}

#[tokio::test]
async fn beans_and_parameters_are_checked() {
    assert_eq!(send(get("/")).await.ok(), "10 None");
    assert_eq!(send(get("/?size=100&code=a")).await.ok(), "100 Some(\"a\")");
    assert_eq!(failing_fields(&send(get("/?size=101")).await), ["size"]);
    assert_eq!(failing_fields(&send(get("/?code=%C3%A9")).await), ["code"]);
    assert_eq!(
        failing_fields(&send(get("/?sortBy=a&sortBy=%C3%A9")).await),
        ["sortBy[1]"]
    );
}

#[tokio::test]
async fn the_report_is_bounded() {
    let lines = vec![r#"{"count":0}"#; 5000].join(",");
    let reply =
        send(post("/", "application/json").body(format!(r#"{{"name":"a","lines":[{lines}]}}"#)))
            .await;
    assert_eq!(failing_fields(&reply).len(), 1000);
    assert_eq!(reply.problem(400)["error_count"], 5000);
}

#[tokio::test]
async fn nan_does_not_slip_through_a_range() {
    for (text, statuses) in [("12.5", [200; 3]), ("NaN", [404, 400, 400])] {
        let form = post("/discount", "application/x-www-form-urlencoded");
        let requests = [
            get(&format!("/discount?percent={text}")),
            form.body(format!("percent={text}")),
            post("/discount", "application/xml").body(format!("<a><percent>{text}</percent></a>")),
        ];
        for (request, status) in requests.into_iter().zip(statuses) {
            assert_eq!(send(request).await.status, status, "{text}");
        }
    }
}

#[tokio::test]
async fn nan_in_cbor_is_refused_only_by_a_method_that_validates() {
    let with_percent = |path, half: &[u8]| {
        post(path, "application/cbor").body([&b"\xA1\x67percent\xF9"[..], half].concat())
    };
    let (one, nan) = (b"\x3C\x00", b"\x7E\x00");
    assert_eq!(send(with_percent("/discount", one)).await.status, 200);
    assert_eq!(
        send(with_percent("/discount", nan)).await.problem(400)["detail"],
        "the body is not valid at `percent`: expected a number, found NaN"
    );
    assert_eq!(send(with_percent("/reading", nan)).await.ok(), "NaN");
}

#[tokio::test]
async fn an_entitys_fields_go_by_their_serde_names() {
    #[derive(Deserialize, Validate)]
    #[serde(rename_all = "camelCase")]
    struct Basket {
        #[garde(dive)]
        line_items: Vec<Line>,
    }

    #[jaxrs::path("/")]
    struct Baskets;

    #[resource]
    impl Baskets {
        #[post]
        fn whole(&self, #[valid] _basket: Option<Basket>) {}

        #[post("part")]
        fn part(
            &self,
            #[form_param("basket", entity)]
            #[valid]
            _basket: Basket,
        ) {
        }
    }

    let app = Application::builder()
        .resource::<Baskets>()
        .build()
        .unwrap();
    let client = jaxrs::client::Client::in_memory(app);
    let basket = || Entity::serde(serde_json::json!({"lineItems": [{"count": 1}, {"count": 0}]}));
    let form = jaxrs::multipart::FormData::new().field("basket", basket());
    for (reply, field) in [
        (client.target("/").post(basket()), "lineItems[1].count"),
        (
            client.target("/part").post(form),
            "basket.lineItems[1].count",
        ),
    ] {
        let error = reply.await.unwrap().read::<()>().await.unwrap_err();
        let violations = error.problem().unwrap().violations();
        assert_eq!(
            violations.map(|one| one.field()).collect::<Vec<_>>(),
            [field]
        );
    }
}

#[tokio::test]
async fn a_long_key_is_not_repeated_in_full_for_each_failure() {
    #[jaxrs::path("/")]
    struct Groups;

    #[resource]
    impl Groups {
        #[post]
        fn add(&self, #[valid] _groups: std::collections::HashMap<String, Vec<Line>>) {}
    }

    let app = Application::builder().resource::<Groups>().build().unwrap();
    let lines = vec![serde_json::json!({"count": 0}); 100];
    let groups = Entity::serde(serde_json::json!({ "é.".repeat(50_000): lines }));
    let reply = jaxrs::client::Client::in_memory(app)
        .target("/")
        .post(groups)
        .await;
    let error = reply.unwrap().read::<()>().await.unwrap_err();
    let fields: Vec<_> = error
        .problem()
        .unwrap()
        .violations()
        .map(|one| one.field())
        .collect();
    assert_eq!(fields, vec!["é.".repeat(666) + "é…"; 100]);
}
