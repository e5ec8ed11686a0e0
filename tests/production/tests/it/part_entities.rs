//! Parts that go through the readers.

use jaxrs::multipart::Multipart;
use jaxrs::prelude::*;
use jaxrs::provider::Xml;
use serde::Deserialize;

use crate::support::*;

#[derive(Debug, Deserialize, garde::Validate)]
struct Point {
    #[garde(range(max = 99))]
    x: i32,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "kind")]
enum Shape {
    Dot,
}

struct Row(Vec<String>);

#[provider]
#[consumes("text/csv")]
struct RowReader;

impl MessageBodyReader for RowReader {
    type Entity = Row;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<Row> {
        tokio::task::yield_now().await;
        Ok(Row(cx.text().await?.split(',').map(String::from).collect()))
    }
}

#[derive(BeanParam)]
struct Drawing {
    #[form_param(entity)]
    shape: Option<Shape>,
    #[form_param("point", entity)]
    points: Vec<Point>,
}

struct Origin(i32);

#[jaxrs::request_scoped]
impl Origin {
    fn create(#[form_param(entity)] point: Point) -> Self {
        Self(point.x)
    }
}

#[jaxrs::path("/")]
struct Forms;

#[resource]
impl Forms {
    #[post("one")]
    fn one(
        &self,
        #[form_param(entity)]
        #[valid]
        point: Point,
    ) -> i32 {
        point.x
    }

    #[post("bean")]
    fn bean(&self, #[bean_param] drawing: Drawing) -> String {
        format!("{:?} {:?}", drawing.shape, drawing.points)
    }

    #[post("row")]
    fn row(&self, #[form_param(entity)] row: Row) -> String {
        row.0.join("|")
    }

    #[post("twice")]
    fn twice(&self, #[context] origin: &Origin, #[form_param(entity)] point: Point) -> i32 {
        origin.0 + point.x
    }

    #[post("streamed")]
    async fn streamed(&self, mut form: Multipart) -> jaxrs::Result<String> {
        let point: Point = form.next_part().await?.ok_or("no point")?.read().await?;
        let row: Row = form
            .next_part()
            .await?
            .ok_or("no row")?
            .read_custom()
            .await?;
        Ok(format!("{} {}", point.x, row.0.len()))
    }
}

/// Each part is a name, a media type unless that is empty, and the content.
async fn send(target: &str, parts: &[(&str, &str, &str)]) -> Reply {
    let head = |(name, media_type, _): &(&str, &str, &str)| match *media_type {
        "" => format!("name={name}"),
        _ => format!("name={name}\r\nContent-Type: {media_type}"),
    };
    let heads: Vec<String> = parts.iter().map(head).collect();
    let parts: Vec<_> = heads
        .iter()
        .zip(parts)
        .map(|(head, part)| (&**head, part.2.as_bytes()))
        .collect();
    let builder = Application::builder().resource::<Forms>();
    let app = builder
        .provider::<Xml>()
        .provider::<RowReader>()
        .build()
        .unwrap();
    call(&app, post(target, MULTIPART).body(multipart(&parts))).await
}

const JSON: &str = "application/json";

#[tokio::test]
async fn a_parts_type_chooses_its_reader() {
    assert_eq!(
        send("/one", &[("point", JSON, r#"{"x":1}"#)]).await.ok(),
        "1"
    );
    let xml = ("point", "application/xml", "<p><x>2</x></p>");
    assert_eq!(send("/one", &[xml]).await.ok(), "2");
    assert_eq!(
        send("/row", &[("row", "text/csv", "a,b")]).await.ok(),
        "a|b"
    );
    assert_eq!(
        send("/streamed", &[xml, ("row", "text/csv", "a,b,c")])
            .await
            .ok(),
        "2 3"
    );
}

#[tokio::test]
async fn a_part_with_a_vague_type_is_json() {
    for vague in ["", "text/plain; charset=utf-8", "application/octet-stream"] {
        assert_eq!(
            send("/one", &[("point", vague, r#"{"x":3}"#)]).await.ok(),
            "3"
        );
    }
}

#[tokio::test]
async fn parts_can_be_optional_repeated_and_shared() {
    assert_eq!(send("/bean", &[("shape", "", "")]).await.ok(), "None []");
    let (first, second) = (("point", JSON, r#"{"x":1}"#), ("point", "", r#"{"x":2}"#));
    let reply = send(
        "/bean",
        &[first, ("shape", JSON, r#"{"kind":"Dot"}"#), second],
    )
    .await;
    assert_eq!(reply.ok(), "Some(Dot) [Point { x: 1 }, Point { x: 2 }]");
    assert_eq!(
        send("/twice", &[second, ("point", JSON, "ignored")])
            .await
            .ok(),
        "4"
    );
}

#[tokio::test]
async fn a_refusal_names_the_part() {
    for target in ["/one", "/streamed"] {
        let problem = send(target, &[("point", JSON, r#"{"x":"1"}"#)])
            .await
            .problem(400);
        assert_eq!(
            (&problem["parameter"], &problem["field"]),
            (&"point".into(), &"x".into())
        );
        let problem = send(target, &[("point", "image/png", "x")])
            .await
            .problem(415);
        let detail = problem["detail"].as_str().unwrap();
        assert!(
            detail.starts_with("the part `point` cannot be read") && detail.contains(JSON),
            "{detail}"
        );
    }
    let problem = send("/one", &[("other", JSON, "{}")]).await.problem(400);
    assert_eq!(problem["detail"], "the form parameter `point` is required");
    let problem = send("/one", &[("point", JSON, r#"{"x":100}"#)])
        .await
        .problem(400);
    assert_eq!(problem["errors"][0]["field"], "point.x");
}

#[test]
fn build_says_what_a_part_lacks() {
    #[jaxrs::path("/")]
    struct Slips;

    #[resource]
    impl Slips {
        #[post("a")]
        fn unmarked(&self, #[form_param] _point: Point) {}

        #[post("b")]
        fn unread(&self, #[form_param(entity)] _row: Row) {}

        #[post("c")]
        #[consumes("application/x-www-form-urlencoded")]
        fn not_multipart(&self, #[form_param(entity)] _point: Point) {}
    }

    let error = Application::builder()
        .resource::<Slips>()
        .build()
        .unwrap_err()
        .to_string();
    for expected in [
        "write `#[form_param(entity)]`",
        "no MessageBodyReader reads `Row`",
        "write `#[consumes(\"multipart/form-data\")]`",
    ] {
        assert!(error.contains(expected), "{error}");
    }
}

#[tokio::test]
async fn an_api_trait_can_have_parts() -> jaxrs::Result<()> {
    use jaxrs::multipart::FormData;

    #[jaxrs::api]
    #[path("/")]
    trait Plots {
        #[post("named")]
        async fn named(&self, #[form_param(entity)] point: Point) -> i32;

        #[post("whole")]
        #[consumes(MediaType::MULTIPART_FORM_DATA)]
        async fn whole(&self, form: Multipart) -> jaxrs::Result<i32>;
    }

    struct Plotter;

    impl Plots for Plotter {
        async fn named(&self, point: Point) -> i32 {
            point.x
        }

        async fn whole(&self, mut form: Multipart) -> jaxrs::Result<i32> {
            let point: Point = form.next_part().await?.ok_or("no point")?.read().await?;
            Ok(point.x)
        }
    }

    let app = Application::builder()
        .resource_instance(PlotsServer::new(Plotter))
        .build()?;
    let base = jaxrs::client::Client::in_memory(app).target("/");
    let form = || FormData::new().field("point", r#"{"x":5}"#);
    assert_eq!(PlotsClient::new(base.clone()).whole(form()).await?, 5);
    assert_eq!(
        base.path("named").post(form()).await?.read::<i32>().await?,
        5
    );
    Ok(())
}
