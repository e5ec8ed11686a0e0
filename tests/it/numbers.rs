//! NaN and infinity are not accepted as numbers, wherever a client writes a number as text.

use std::num::ParseFloatError;
use std::str::FromStr;

use jaxrs::prelude::*;
use serde::Deserialize;

use crate::support::{get, post};

const FORM: &str = "application/x-www-form-urlencoded";
const NOT_FINITE: [&str; 8] = [
    "NaN", "nan", "-NaN", "inf", "-inf", "Infinity", "1e999", "-1e999",
];

#[derive(Deserialize)]
struct Percent(f32);

impl FromStr for Percent {
    type Err = ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

#[derive(Deserialize)]
struct Discount {
    plain: Option<f64>,
    wrapped: Option<Percent>,
}

#[jaxrs::path("/")]
struct Numbers;

#[resource]
impl Numbers {
    #[get("path/{n}")]
    fn path(&self, #[path_param] n: f64) -> f64 {
        n
    }

    #[get("sum")]
    fn sum(
        &self,
        #[query_param] q: Vec<f64>,
        #[matrix_param(default)] m: f64,
        #[header_param(default)] h: f64,
        #[cookie_param(default)] c: f64,
    ) -> f64 {
        q.iter().sum::<f64>() + m + h + c
    }

    #[get("percent")]
    fn percent(&self, #[query_param] n: Percent) -> f32 {
        n.0
    }

    #[get("limit")]
    fn limit(&self, #[query_param(default = "inf")] n: f32) -> f32 {
        n
    }

    #[post("field")]
    fn field(&self, #[form_param] n: f64) -> f64 {
        n
    }

    #[post("struct")]
    #[consumes("application/x-www-form-urlencoded")]
    fn serde(&self, discount: Discount) -> f64 {
        discount.plain.unwrap_or(0.0) + discount.wrapped.map_or(0.0, |one| one.0.into())
    }

    #[post("body")]
    #[produces("text/plain")]
    fn body(&self, n: f64) -> f64 {
        n
    }
}

fn app() -> Application {
    Application::builder()
        .resource::<Numbers>()
        .build()
        .unwrap()
}

#[tokio::test]
async fn a_float_from_text_is_finite() {
    let app = app();
    let calls = |text: &str| {
        [
            (404, get(&format!("/path/{text}"))),
            (404, get(&format!("/sum?q=0&q={text}"))),
            (404, get(&format!("/sum;m={text}"))),
            (400, get("/sum").header("h", text)),
            (400, get("/sum").header("cookie", format!("c={text}"))),
            (404, get(&format!("/percent?n={text}"))),
            (400, post("/field", FORM, format!("n={text}"))),
            (400, post("/struct", FORM, format!("plain={text}"))),
            (400, post("/struct", FORM, format!("wrapped={text}"))),
            (400, post("/body", "text/plain", text)),
        ]
    };
    for (status, call) in NOT_FINITE.into_iter().flat_map(calls) {
        let reply = call.on(&app).await;
        reply.assert_problem(status, "expected a finite number");
    }
    for (_, call) in calls("-2.5e1") {
        assert_eq!(call.on(&app).await.ok().parse(), Ok(-25.0));
    }
}

#[tokio::test]
async fn a_number_too_large_for_an_f32_is_refused() {
    for target in ["/limit?n=1e39", "/percent?n=1e39"] {
        get(target).on(&app()).await.assert_problem(404, "finite");
    }
}

#[tokio::test]
async fn a_default_may_be_infinite() {
    let reply = get("/limit").header("accept", "text/plain");
    assert_eq!(reply.on(&app()).await.ok(), "inf");
}
