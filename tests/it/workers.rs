//! Custom readers and writers, interceptors around them, and `MessageBodyWorkers`.

use jaxrs::model::{Annotations, ProviderModel};
use jaxrs::prelude::*;
use jaxrs::provider::{AnySerde, Message, MessageBodyWorkers};
use jaxrs::{Bytes, EntityType};
use serde::{Deserialize, Serialize};

use crate::support::{get, post};

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Point(i32, i32);

/// An annotation that asks for the other notation.
struct Polar;

fn media(text: &str) -> MediaType {
    text.parse().unwrap()
}

#[provider]
#[consumes("text/csv")]
#[produces("text/csv")]
struct PointCsv;

impl MessageBodyReader for PointCsv {
    type Entity = Point;

    fn is_readable(&self, _: EntityType, _: &Annotations, media_type: &MediaType) -> bool {
        media_type.parameter("header").is_none()
    }

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<Point> {
        let text = cx.text().await?;
        let (x, y) = text.split_once(',').ok_or("no comma")?;
        let sign = if cx.annotations().get::<Polar>().is_some() {
            -1
        } else {
            1
        };
        Ok(Point(sign * x.parse::<i32>()?, y.parse()?))
    }
}

impl MessageBodyWriter for PointCsv {
    type Entity = Point;

    async fn write_to(&self, Point(x, y): Point, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send(format!("{x},{y}")).await?)
    }
}

/// For every serde type, but only where a method is annotated.
#[provider]
#[produces("application/json")]
struct PolarJson;

impl MessageBodyWriter for PolarJson {
    type Entity = AnySerde;

    fn is_writeable(&self, _: EntityType, annotations: &Annotations, _: &MediaType) -> bool {
        annotations.get::<Polar>().is_some()
    }

    async fn write_to(&self, value: AnySerde, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx
            .output()
            .send(format!(r#"{{"polar":{}}}"#, serde_json::to_string(&value)?))
            .await?)
    }
}

#[derive(Clone)]
struct Asked(String);

/// Changes whatever the X-Change header or the `Asked` property names.
#[provider]
struct Meddler;

impl ReaderInterceptor for Meddler {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        let asked = cx
            .headers()
            .get("x-change")
            .map_or(Ok(""), |value| value.to_str())?
            .to_owned();
        match asked.as_str() {
            "stream" => cx.set_input(Bytes::from("8,9")),
            "media type" => cx.set_media_type(MediaType::APPLICATION_JSON),
            "annotations" => cx.set_annotations(Annotations::new().with(Polar)),
            "type" => {
                cx.set_entity_type(EntityType::custom::<String>());
                let length = cx.proceed().await?.as_text().unwrap().len();
                return Ok(Entity::custom(Point(length.try_into()?, 0)));
            }
            _ => drop(cx.extensions_mut().insert(Asked(asked))),
        }
        cx.proceed().await
    }
}

impl WriterInterceptor for Meddler {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        match cx
            .extensions()
            .get::<Asked>()
            .cloned()
            .as_ref()
            .map(|asked| asked.0.as_str())
        {
            Some("out entity") => *cx.entity_mut() = Some(Entity::serde(["another", "type"])),
            Some("out media type") => cx.set_media_type(media("text/csv")),
            Some("out annotations") => cx.set_annotations(Annotations::new().with(Polar)),
            Some("out headers") => drop(cx.headers_mut().insert("x-changed", 1.into())),
            Some("out stream") => cx.wrap_output(tokio::io::BufWriter::new),
            Some("out nothing") => return Ok(()),
            _ => {}
        }
        cx.proceed().await
    }
}

#[jaxrs::path("/points")]
struct Points;

#[resource]
impl Points {
    #[get]
    fn plain(&self) -> Point {
        Point(1, 2)
    }

    #[get("polar")]
    #[annotate(Polar)]
    fn polar(&self) -> Point {
        Point(1, 2)
    }

    #[post]
    fn echo(&self, point: Point) -> Point {
        point
    }

    #[post("polar")]
    fn echo_polar(&self, #[annotate(Polar)] point: Point) -> Point {
        point
    }

    #[get("writers")]
    fn writers(&self, #[context] workers: &dyn MessageBodyWorkers) -> Vec<String> {
        names(workers.writers(&media("text/csv")))
    }
}

fn app() -> Application {
    let builder = Application::builder()
        .resource::<Points>()
        .provider::<Meddler>();
    builder
        .provider::<PointCsv>()
        .provider::<PolarJson>()
        .build()
        .unwrap()
}

fn names(providers: Vec<&ProviderModel>) -> Vec<String> {
    providers.into_iter().map(ProviderModel::name).collect()
}

#[tokio::test]
async fn the_accept_header_picks_the_writer_for_a_plain_value() {
    let app = app();
    assert_eq!(get("/points").on(&app).await.ok(), "[1,2]");
    assert_eq!(
        get("/points")
            .header("accept", "text/csv, application/json")
            .on(&app)
            .await
            .ok(),
        "1,2"
    );
    let csv = get("/points").header("accept", "text/*").on(&app).await;
    assert_eq!(
        (
            csv.ok(),
            csv.header("content-type").as_str(),
            csv.header("vary").as_str()
        ),
        ("1,2", "text/csv", "Accept")
    );
}

#[tokio::test]
async fn a_provider_outranks_the_built_in_one_unless_it_declines() {
    let app = app();
    assert_eq!(
        get("/points/polar").on(&app).await.ok(),
        r#"{"polar":[1,2]}"#
    );
    assert_eq!(
        post("/points", "text/csv", "3,4").on(&app).await.ok(),
        "[3,4]"
    );
    assert_eq!(
        post("/points/polar", "text/csv", "3,4").on(&app).await.ok(),
        "[-3,4]"
    );
    assert_eq!(
        post("/points", "text/csv;header=present", "3,4")
            .on(&app)
            .await
            .status,
        415
    );
}

#[tokio::test]
async fn the_reader_and_writer_are_chosen_after_the_interceptors_have_run() {
    let app = app();
    for (change, sent, expected) in [
        ("stream", "3,4", "[8,9]"),
        ("media type", "[5,6]", "[5,6]"),
        ("annotations", "3,4", "[-3,4]"),
        ("type", "seven", "[5,0]"),
        ("out entity", "3,4", r#"["another","type"]"#),
        ("out media type", "3,4", "3,4"),
        ("out annotations", "3,4", r#"{"polar":[3,4]}"#),
        ("out headers", "3,4", "[3,4]"),
        ("out stream", "3,4", "[3,4]"),
        ("out nothing", "3,4", ""),
    ] {
        let reply = post("/points", "text/csv", sent)
            .header("x-change", change)
            .on(&app)
            .await;
        assert_eq!(reply.ok(), expected, "{change}");
        assert_eq!(
            reply.header("content-length"),
            expected.len().to_string(),
            "{change}"
        );
        assert_eq!(
            reply.header("content-type") == "text/csv",
            change == "out media type"
        );
        assert_eq!(reply.header("x-changed") == "1", change == "out headers");
    }
}

#[tokio::test]
async fn every_look_up_answers() {
    let app = app();
    let (workers, none, polar) = (
        app.workers(),
        Annotations::new(),
        Annotations::new().with(Polar),
    );
    let (read, written) = (
        EntityType::deserializable::<Point>(),
        EntityType::serializable::<Point>(),
    );
    let (csv, json) = (media("text/csv"), MediaType::APPLICATION_JSON);

    assert_eq!(
        names(workers.readers(&csv)),
        ["PointCsv", "text", "bytes", "streams"]
    );
    assert_eq!(
        get("/points/writers").on(&app).await.ok(),
        r#"["PointCsv","text","bytes","streams"]"#
    );
    assert_eq!(
        workers.readers(&csv)[0].to_string(),
        "PointCsv: MessageBodyReader, MessageBodyWriter; priority 5000; consumes text/csv; produces text/csv"
    );
    assert_eq!(
        workers.reader(read, &none, &csv).unwrap().name(),
        "PointCsv"
    );
    assert!(workers.reader(read, &none, &media("image/png")).is_none());
    assert!(workers.writer(written, &none, &json).unwrap().is_built_in());
    assert_eq!(
        workers.writer(written, &polar, &json).unwrap().name(),
        "PolarJson"
    );
    assert_eq!(
        workers.reader_media_types(read, &none),
        [csv.clone(), json.clone(), media("*/*+json")]
    );
    assert_eq!(
        workers.writer_media_types(written, &none),
        [json.clone(), csv.clone()]
    );
    assert_eq!(
        workers.writer_media_type(written, &none, &[media("image/png"), media("text/*"), json]),
        Some(csv)
    );
    assert_eq!(
        workers.writer_media_type(written, &none, &[media("image/png")]),
        None
    );
    assert_eq!(
        [
            names(workers.reader_interceptors()),
            names(workers.writer_interceptors())
        ],
        [["Meddler"], ["Meddler"]]
    );
}

#[tokio::test]
async fn read_from_runs_with_or_without_interceptors() {
    let app = app();
    let read = async |mut message: Message<'_>| {
        message
            .headers_mut()
            .insert("x-change", "stream".parse().unwrap());
        let entity = app
            .workers()
            .read_from(
                EntityType::custom::<Point>(),
                Bytes::from("1,2").into(),
                &mut message,
            )
            .await;
        entity.unwrap().downcast::<Point>().unwrap()
    };
    assert_eq!(read(Message::new(media("text/csv"))).await, Point(8, 9));
    assert_eq!(
        read(Message::new(media("text/csv")).without_interceptors()).await,
        Point(1, 2)
    );
}

#[tokio::test]
async fn write_to_reports_the_size_and_can_stop_at_the_headers() {
    let app = app();
    let write = async |entity: Entity, prepare: fn(Message<'_>) -> Message<'_>| {
        let (mut output, mut size) = (Vec::new(), None);
        let mut message =
            prepare(Message::new(MediaType::APPLICATION_JSON)).on_size(|told| size = Some(told));
        message
            .extensions_mut()
            .insert(Asked("out media type".into()));
        app.workers()
            .write_to(entity, &mut output, &mut message)
            .await
            .unwrap();
        let media_type = message.headers()["content-type"]
            .to_str()
            .unwrap()
            .to_owned();
        drop(message);
        (
            String::from_utf8(output).unwrap(),
            size.unwrap(),
            media_type,
        )
    };
    let point = || Entity::serde(Point(1, 2));
    assert_eq!(
        write(point(), |message| message).await,
        ("1,2".into(), Some(3), "text/csv".into())
    );
    assert_eq!(
        write(point(), |message| message.without_interceptors()).await,
        ("[1,2]".into(), Some(5), "application/json".into())
    );
    assert_eq!(
        write(point(), |message| message.headers_only()).await,
        (String::new(), Some(3), "text/csv".into())
    );

    let long = jaxrs::body::StreamingOutput::from_reader(std::io::Cursor::new(vec![b'x'; 20_000]));
    let (text, size, _) = write(long.into(), |message| message).await;
    assert_eq!((text.len(), size), (20_000, None));
}
