//! Parameters whose type has `Deserialize` and no `FromStr`.

use std::fmt;
use std::str::FromStr;

use jaxrs::prelude::*;
use serde::{Deserialize, Serialize};

use crate::support::get;

#[derive(Debug, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Order {
    #[serde(alias = "new")]
    NewestFirst,
    Oldest,
    Near(u8),
}

/// This text is meant for people, so links must not use it.
impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("some order")
    }
}

#[derive(Debug, Deserialize, PartialEq, PartialOrd, Serialize)]
struct Id(u64);

#[derive(Debug, Deserialize)]
enum Both {
    BySerde,
    ByFromStr,
}

impl FromStr for Both {
    type Err = ();

    fn from_str(_: &str) -> Result<Self, ()> {
        Ok(Self::ByFromStr)
    }
}

#[jaxrs::path("/")]
struct Posts;

#[resource]
impl Posts {
    #[get]
    fn list(
        &self,
        #[query_param(default = "oldest")] order: Order,
        #[query_param(separator = ',')] then: Vec<Order>,
    ) -> String {
        format!("{order:?} {then:?}")
    }

    #[get("{id}/{order}")]
    fn replies(&self, #[path_param(min = 1)] id: Id, #[path_param] order: Order) -> String {
        format!("{id:?} {order:?}")
    }

    #[get("both")]
    fn both(&self, #[query_param] both: Both) -> String {
        format!("{both:?}")
    }
}

fn app() -> Application {
    Application::builder().resource::<Posts>().build().unwrap()
}

#[tokio::test]
async fn an_enum_goes_by_its_serde_names() {
    let app = app();
    let reply = get("/?order=newest-first&then=new,oldest").on(&app).await;
    assert_eq!(reply.ok(), "NewestFirst [NewestFirst, Oldest]");
    assert_eq!(get("/?order=").on(&app).await.ok(), "Oldest []");
    let reply = get("/?order=Oldest").on(&app).await;
    reply.assert_problem(
        404,
        "`order` cannot be `Oldest`: unknown variant `Oldest`, expected one of",
    );
    assert_eq!(get("/?order=near").on(&app).await.status, 404);
    let list = &app.model().roots().next().unwrap().methods()[0];
    assert_eq!(
        list.parameters()[0].variants(),
        ["new", "newest-first", "oldest"]
    );
}

#[tokio::test]
async fn a_newtype_is_read_as_what_it_holds() {
    assert_eq!(get("/7/new").on(&app()).await.ok(), "Id(7) NewestFirst");
    assert_eq!(get("/x/new").on(&app()).await.status, 404);
    get("/0/new")
        .on(&app())
        .await
        .assert_problem(400, "at least 1");
}

#[tokio::test]
async fn from_str_comes_before_serde() {
    assert_eq!(get("/both?both=BySerde").on(&app()).await.ok(), "ByFromStr");
}

#[test]
fn a_link_writes_the_serde_name() {
    let link = Posts::uri().replies(Id(7), Order::NewestFirst);
    assert_eq!(link.to_uri().unwrap().as_str(), "/7/newest-first");
    let link = Posts::uri().list().order(Order::Oldest).then(Order::Oldest);
    let link = link.then(Order::NewestFirst).to_uri().unwrap();
    assert_eq!(link.as_str(), "/?order=oldest&then=oldest,newest-first");
    let error = Posts::uri()
        .list()
        .order(Order::Near(1))
        .to_uri()
        .unwrap_err();
    assert!(
        error.to_string().contains("a variant without data"),
        "{error}"
    );
}

#[test]
fn a_serde_struct_as_one_parameter_fails_the_build() {
    #[derive(Deserialize)]
    struct Filter {
        _name: String,
    }

    #[jaxrs::path("/")]
    struct Search;

    #[resource]
    impl Search {
        #[get]
        fn find(&self, #[query_param] _filter: Filter) {}
    }

    let error = Application::builder()
        .resource::<Search>()
        .build()
        .unwrap_err()
        .to_string();
    assert!(error.contains("`Filter` has several parts"), "{error}");
    assert!(error.contains("write `#[bean_param]`"), "{error}");
}
