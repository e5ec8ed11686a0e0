//! `min`, `max`, lengths, `pattern` and `separator`.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use jaxrs::prelude::*;
use jaxrs::uri::PathSegment;
use jaxrs::{Limits, RootResource};

use crate::support::{get, post};

const MOST: usize = 99;

#[derive(BeanParam)]
struct Paging {
    #[query_param(default = 1, min = 1, max = MOST)]
    page: u32,
}

#[jaxrs::path("/")]
struct Shop;

#[resource]
impl Shop {
    #[get("count")]
    fn count(&self, #[query_param(default = 1, min = 1, max = 99)] count: u32) -> u32 {
        count
    }

    #[get("bean")]
    fn bean(&self, #[bean_param] paging: Paging) -> u32 {
        paging.page
    }

    #[get("ordered")]
    fn ordered(
        &self,
        #[query_param(min = -1, max = 0.5)] ratio: Option<f64>,
        #[query_param(min = "10.0.0.0", max = "10.0.0.255")] host: Option<Ipv4Addr>,
    ) -> String {
        format!("{ratio:?} {host:?}")
    }

    #[get("name")]
    fn name(&self, #[query_param(min_length = 2, max_length = 3)] name: Option<&str>) -> String {
        format!("{name:?}")
    }

    #[get("code")]
    fn code(&self, #[query_param(pattern = r"\d{2}|0")] code: u8) -> u8 {
        code
    }

    #[post("everywhere/{a}")]
    fn everywhere(
        &self,
        #[path_param(max = 5)] a: u8,
        #[matrix_param(default = 0, max = 5)] b: u8,
        #[header_param(default = 0, max = 5)] c: u8,
        #[cookie_param(default = 0, max = 5)] d: u8,
        #[form_param(default = 0, max = 5)] e: u8,
    ) -> u8 {
        a + b + c + d + e
    }

    #[get("some")]
    fn some(
        &self,
        #[query_param(min_length = 2, max_length = 3, max = 9)] id: BTreeSet<u8>,
        #[query_param(min_length = 2)] more: Option<Vec<u8>>,
    ) -> String {
        format!("{id:?} {more:?}")
    }

    #[get("tags")]
    fn tags(
        &self,
        #[query_param(separator = ',', pattern = "[^!]+")] tag: &[String],
        #[matrix_param(separator = "|", default = "1|2")] size: Vec<u8>,
    ) -> String {
        format!("{tag:?} {size:?}")
    }

    #[get("headers")]
    fn headers(
        &self,
        #[header_param(separator = ',')] words: Vec<String>,
        #[header_param(max = 5, pattern = r"\d")] numbers: Vec<u8>,
    ) -> String {
        format!("{words:?} {numbers:?}")
    }

    #[get("items/{ids}")]
    fn items(&self, #[path_param(separator = ',', min = 1)] ids: Vec<u32>) -> String {
        format!("{ids:?}")
    }
}

fn app() -> Application {
    Application::builder().resource::<Shop>().build().unwrap()
}

async fn answer(target: &str) -> String {
    get(target).on(&app()).await.ok().to_owned()
}

async fn assert_refused(target: &str, cause: &str) {
    get(target).on(&app()).await.assert_problem(400, cause);
}

#[tokio::test]
async fn bounds_include_their_ends_and_a_breach_is_a_400_that_names_the_parameter() {
    assert_eq!(answer("/count?count=1").await, "1");
    assert_eq!(answer("/count?count=99").await, "99");
    assert_refused("/count?count=0", "cannot be `0`: it must be at least 1").await;
    let problem = get("/count?count=100").on(&app()).await.json();
    assert_eq!(
        problem["detail"],
        "the query parameter `count` cannot be `100`: it must be at most 99"
    );
    assert_eq!([&problem["parameter"], &problem["in"]], ["count", "query"]);
}

#[tokio::test]
async fn a_number_beyond_its_type_breaks_the_bound_on_that_side() {
    assert_refused("/count?count=-1", "cannot be `-1`: it must be at least 1").await;
    assert_refused("/count?count=99999999999", "it must be at most 99").await;
    assert_eq!(get("/count?count=1.5").on(&app()).await.status, 404);
}

#[tokio::test]
async fn a_missing_blank_or_unparsable_value_is_treated_as_without_rules() {
    assert_eq!(answer("/count").await, "1");
    assert_eq!(answer("/count?count=").await, "1");
    assert_eq!(answer("/count?count=2&count=500").await, "2");
    assert_eq!(answer("/name").await, "None");
    assert_eq!(get("/count?count=x").on(&app()).await.status, 404);
    assert_refused("/code", "`code` is required").await;
}

#[tokio::test]
async fn a_beans_field_has_rules_and_a_bound_may_be_a_constant() {
    assert_eq!(answer("/bean?page=99").await, "99");
    assert_refused(
        "/bean?page=100",
        "`page` cannot be `100`: it must be at most 99",
    )
    .await;
}

#[tokio::test]
async fn any_ordered_type_has_bounds() {
    assert_eq!(
        answer("/ordered?ratio=-1&host=10.0.0.9").await,
        "Some(-1.0) Some(10.0.0.9)"
    );
    assert_refused("/ordered?ratio=0.51", "at most 0.5").await;
    assert_refused("/ordered?host=10.0.1.0", "at most 10.0.0.255").await;
    assert_eq!(get("/ordered?ratio=NaN").on(&app()).await.status, 404);
}

#[tokio::test]
async fn the_length_of_text_is_in_characters() {
    assert_eq!(
        answer("/name?name=%C3%A9%C3%A9%C3%A9").await,
        r#"Some("ééé")"#
    );
    assert_refused("/name?name=%C3%A9", "at least 2 characters").await;
    assert_refused("/name?name=abcd", "at most 3 characters").await;
    assert_refused("/name?name=", "`name` cannot be empty").await;
}

#[tokio::test]
async fn a_pattern_matches_the_whole_text() {
    assert_eq!(answer("/code?code=07").await, "7");
    assert_eq!(answer("/code?code=0").await, "0");
    for text in ["7", "120", "007", "xy", "12%0A"] {
        assert_refused(&format!("/code?code={text}"), r"it must match `\d{2}|0`").await;
    }
}

#[tokio::test]
async fn a_broken_rule_is_a_400_in_every_source() {
    let send = async |[a, b, c, d, e]: [u8; 5]| {
        let form = "application/x-www-form-urlencoded";
        let call = post(&format!("/everywhere/{a};b={b}"), form, format!("e={e}"));
        let call = call.header("c", c.to_string());
        call.header("cookie", format!("d={d}")).on(&app()).await
    };
    assert_eq!(send([5; 5]).await.ok(), "25");
    for (at, source) in ["path", "matrix", "header", "cookie", "form"]
        .iter()
        .enumerate()
    {
        let mut values = [5; 5];
        values[at] = 6;
        send(values)
            .await
            .assert_problem(400, &format!("the {source} parameter"));
    }
}

#[tokio::test]
async fn the_length_of_a_collection_is_the_number_of_values_that_it_holds() {
    assert_eq!(answer("/some?id=1&id=2").await, "{1, 2} None");
    assert_refused("/some", "`id` must have at least 2 values, but has 0").await;
    assert_refused("/some?id=1&id=1", "but has 1").await;
    assert_refused("/some?id=1&id=2&id=3&id=4", "at most 3 values").await;
    assert_refused("/some?id=1&id=10", "cannot be `10`").await;
    assert_refused("/some?id=1&id=2&more=1", "`more` must have").await;
}

#[tokio::test]
async fn a_separator_divides_each_text_and_the_default() {
    assert_eq!(
        answer("/tags?tag=a,b&tag=c%2Cd").await,
        r#"["a", "b", "c", "d"] [1, 2]"#
    );
    assert_eq!(
        answer("/tags;size=3%7C4?tag=,a+,,").await,
        r#"["a "] [3, 4]"#
    );
    assert_eq!(answer("/tags;size=?tag=").await, "[] [1, 2]");
    assert_eq!(answer("/items/1,2").await, "[1, 2]");
    assert_refused("/tags?tag=a,b!", "cannot be `b!`").await;
    assert_refused("/items/1,0", "cannot be `0`").await;
}

#[tokio::test]
async fn each_member_of_a_headers_list_is_trimmed_and_checked() {
    let app = app();
    let call = get("/headers").header("words", "a b , c");
    assert_eq!(
        call.header("numbers", "1, 2").on(&app).await.ok(),
        r#"["a b", "c"] [1, 2]"#
    );
    let reply = get("/headers").header("numbers", "1, 6").on(&app).await;
    reply.assert_problem(400, "cannot be `6`");
}

#[tokio::test]
async fn separated_values_count_against_the_limit_on_parameters() {
    let builder = Application::builder().limits(Limits::default().with_parameters(3));
    let app = builder.resource::<Shop>().build().unwrap();
    get("/tags?tag=a,b&tag=c").on(&app).await.ok();
    let reply = get("/tags?tag=a,b&tag=c,d").on(&app).await;
    reply.assert_problem(400, "`tag` passes the limit of 3 values");
}

#[tokio::test]
async fn a_link_writes_a_separated_list_that_reads_back() {
    let link = Shop::uri().tags().tag("a&b").size(3).tag("c d").size(4);
    let link = link.to_uri().unwrap();
    assert_eq!(link.as_str(), "/tags;size=3%7C4?tag=a%26b,c+d");
    assert_eq!(answer(link.as_str()).await, r#"["a&b", "c d"] [3, 4]"#);
    let link = Shop::uri().items([1, 2]).to_uri().unwrap();
    assert_eq!(link.as_str(), "/items/1,2");
}

#[test]
fn a_link_refuses_a_list_that_would_not_read_back() {
    let cause = |item| {
        Shop::uri()
            .tags()
            .tag(item)
            .to_uri()
            .unwrap_err()
            .to_string()
    };
    assert!(cause("a,b").contains("`a,b` has its list's separator"));
    assert!(cause("").contains("an empty value would be lost"));
    assert!(Shop::uri().items([0; 0]).to_uri().is_err());
}

#[test]
fn the_model_has_the_rules() {
    let app = app();
    let methods = app.model().roots().next().unwrap().methods();
    let parameters = |name| {
        methods
            .iter()
            .find(|one| one.name() == name)
            .unwrap()
            .parameters()
    };
    let page = &parameters("bean")[0];
    assert_eq!((page.min(), page.max()), (Some("1"), Some("99")));
    let [id, more] = parameters("some") else {
        panic!()
    };
    assert_eq!((id.min_length(), id.max_length()), (Some(2), Some(3)));
    assert_eq!((id.is_required(), more.is_required()), (true, false));
    let tag = &parameters("tags")[0];
    assert_eq!((tag.pattern(), tag.separator()), (Some("[^!]+"), Some(',')));
}

/// What `build()` says about each parameter, without the place.
fn mistakes<R: RootResource>() -> Vec<String> {
    let error = Application::builder().resource::<R>().build().unwrap_err();
    let what = |mistake: &str| {
        mistake
            .split_once(" parameter ")
            .unwrap()
            .1
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    error.mistakes().map(what).collect()
}

#[test]
fn rules_that_only_build_can_see_through_are_checked_there() {
    type Name = String;

    #[jaxrs::path("/")]
    struct Wrong;

    #[resource]
    impl Wrong {
        #[get("{f}")]
        fn values(
            &self,
            #[query_param("a", default = 0, min = 1)] _a: u8,
            #[query_param("b", min = MOST, max = 5)] _b: u8,
            #[query_param("c", max = "later")] _c: Ipv4Addr,
            #[query_param("d", separator = ',')] _d: Ipv4Addr,
            #[query_param("e", min = 1)] _e: Name,
            #[path_param("f", pattern = "a")] _f: PathSegment,
        ) {
        }

        #[get]
        fn lists(
            &self,
            #[query_param("g", min_length = MOST, max_length = 5)] _g: Vec<u8>,
            #[query_param("h", separator = ',', default = "1,x")] _h: Vec<u8>,
            #[query_param("i", separator = ',', default = "1,2", max_length = 1)] _i: Vec<u8>,
        ) {
        }
    }

    assert_eq!(
        mistakes::<Wrong>(),
        [
            "`a`: its default cannot be `0`: it must be at least 1",
            "`b`: its `min` is greater than its `max`",
            "`c`: its max `later` is not a valid `Ipv4Addr`: invalid IPv4 address syntax",
            "`d`: it has a `separator`, but holds one value",
            "`e`: `min` and `max` would compare text alphabetically",
            "`f`: its type is not parsed from text, so only the length of a collection can have a rule",
            "`g`: its `min_length` is greater than its `max_length`",
            "`h`: its default `x` is not a valid `u8`: invalid digit found in string",
            "`i`: its default must have at most 1 value, but has 2",
        ]
    );
}
