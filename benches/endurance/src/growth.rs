//! Each limited input at a usual size and at ten times that: CPU time, and the heap's peak.

use bytes::Bytes;
use http::{Request, StatusCode};
use http_body_util::BodyExt;
use jaxrs::body::Body;
use jaxrs::server::ApplicationService;
use jaxrs::{ApplicationExt, Result};
use tower_service::Service;

use crate::client::*;
use crate::{HEAP, app, require};

/// Linear growth gives 10 and quadratic 100. Caches and vectors that double blur the former.
const MOST_GROWTH: f64 = 25.0;

const JSON: &str = "application/json";
const XML: &str = "application/xml";
const CBOR: &str = "application/cbor";

type Maker = Box<dyn Fn() -> Request<Body>>;
type Input = (&'static str, usize, fn(usize) -> Maker);

const INPUTS: &[Input] = &[
    ("Text, bytes", 1_000_000, |n| {
        posting("/text", "text/plain", "a".repeat(n))
    }),
    ("gzip, bytes decoded", 1_000_000, |n| {
        let request = posting("/text", "text/plain", gzip("a".repeat(n).as_bytes()));
        Box::new(move || with(request(), "content-encoding", "gzip"))
    }),
    ("Streamed body, bytes", 100_000, |n| {
        posting("/upload", "text/plain", "a".repeat(n))
    }),
    ("JSON, array items", 10_000, |n| {
        posting(
            "/node",
            JSON,
            format!("{{\"numbers\":[{}1]}}", "1,".repeat(n)),
        )
    }),
    ("JSON, object members", 10_000, |n| {
        posting(
            "/node",
            JSON,
            format!(
                "{{\"table\":{{{}\"\":1}}}}",
                each(n, |i| format!("\"k{i}\":1,"))
            ),
        )
    }),
    ("JSON, levels", 12, |n| {
        posting(
            "/node",
            JSON,
            format!("{}null{}", "{\"below\":".repeat(n), "}".repeat(n)),
        )
    }),
    ("XML, interleaved elements", 2_000, |n| {
        posting(
            "/node",
            XML,
            format!(
                "<a>{}</a>",
                "<numbers>1</numbers><words>w</words>".repeat(n)
            ),
        )
    }),
    ("XML, attributes", 2_000, |n| {
        posting(
            "/node",
            XML,
            format!("<a{}/>", each(n, |i| format!(" k{i}='1'"))),
        )
    }),
    ("XML, levels", 12, |n| {
        posting("/node", XML, "<below>".repeat(n) + &"</below>".repeat(n))
    }),
    ("CBOR, array items", 10_000, |n| {
        posting(
            "/node",
            CBOR,
            [&b"\xA1\x67numbers\x9F"[..], &vec![1; n], b"\xFF"].concat(),
        )
    }),
    ("CBOR, levels", 12, |n| {
        posting(
            "/node",
            CBOR,
            [b"\xA1\x65below".repeat(n), vec![0xA0]].concat(),
        )
    }),
    ("Query, parameters", 700, |n| {
        getting(format!("/levels?{}", each(n, |i| format!("k{i}=1&"))))
    }),
    ("Form, `#[form_param]` values", 1_000, |n| {
        posting("/fields", FORM, "a=%C3%A9&".repeat(n))
    }),
    ("Form, `MultiMap` names", 1_000, |n| {
        posting("/map", FORM, each(n, |i| format!("k{i}=1&")))
    }),
    ("Form, serde values", 500, |n| {
        posting("/node", FORM, "numbers=1&words=w&".repeat(n))
    }),
    ("Multipart, parts", 100, |n| {
        posting(
            "/fields",
            MULTIPART,
            format!("{PART_HEAD}1\r\n").repeat(n) + LAST_BOUNDARY,
        )
    }),
    ("Multipart, near boundaries", 10_000, |n| {
        posting(
            "/fields",
            MULTIPART,
            format!("{PART_HEAD}{}\r\n{LAST_BOUNDARY}", "\r\n--edg".repeat(n)),
        )
    }),
    ("Path, locators", 12, |n| {
        getting(format!("/levels{}", "/1".repeat(n)))
    }),
    ("Path, dot segments", 500, |n| {
        getting(format!("/levels{}{}", "/a".repeat(n), "/%2e.".repeat(n)))
    }),
    ("Path, matrix parameters", 500, |n| {
        getting(format!("/levels{}", each(n, |i| format!(";m=1;k{i}"))))
    }),
    ("Accept, entries", 6, |n| {
        with_header("accept", "a/b;q=0.5,".repeat(n) + "*/*")
    }),
    ("Cookie, pairs", 500, |n| {
        with_header("cookie", "c=1; ".repeat(n))
    }),
];

fn each(count: usize, item: fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn getting(target: String) -> Maker {
    Box::new(move || get(&target))
}

fn with_header(name: &'static str, value: String) -> Maker {
    Box::new(move || with(get("/levels"), name, &value))
}

/// The body arrives in pieces of 16 KiB, as from a socket.
fn posting(target: &'static str, media_type: &'static str, body: impl Into<Bytes>) -> Maker {
    let body: Bytes = body.into();
    Box::new(move || {
        let (body, starts) = (body.clone(), (0..body.len()).step_by(16 * 1024));
        let pieces = starts.map(move |at| {
            Ok(Bytes::copy_from_slice(
                &body[at..body.len().min(at + 16 * 1024)],
            ))
        });
        post(
            target,
            media_type,
            streamed(futures_util::stream::iter(pieces)),
        )
    })
}

pub async fn run() -> Result<()> {
    let mut service = app::build()?.into_service();
    let mut too_steep = Vec::new();
    println!(
        "| Input | Usual size | µs | KiB | Time at 10× | Heap at 10× |\n|---|---|---|---|---|---|"
    );
    for &(name, size, maker) in INPUTS {
        let usual = measure(&mut service, &maker(size)).await?;
        let large = measure(&mut service, &maker(10 * size)).await?;
        let (time, heap) = (large.micros / usual.micros, large.kib / usual.kib);
        println!(
            "| {name} | {size} | {:.0} | {:.0} | {time:.1} | {heap:.1} |",
            usual.micros, usual.kib
        );
        too_steep.extend((time.max(heap) > MOST_GROWTH).then_some(name));
    }
    require(
        too_steep.is_empty(),
        format!("more than linear: {too_steep:?}"),
    )
}

struct Cost {
    micros: f64,
    kib: f64,
}

async fn measure(service: &mut ApplicationService, request: &Maker) -> Result<Cost> {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    answer(service, request()).await?;
    let kib = (HEAP.peak_usage() - before) as f64 / 1024.0;

    // The kernel's count moves in ticks, so a batch has to be long.
    let (mut batch, mut times) = (1, Vec::new());
    while times.len() < 3 {
        let start = cpu_micros()?;
        for _ in 0..batch {
            answer(service, request()).await?;
        }
        match cpu_micros()? - start {
            spent @ 100_000.0.. => times.push(spent / f64::from(batch)),
            _ => batch *= 2,
        }
    }
    Ok(Cost {
        micros: times.into_iter().fold(f64::MAX, f64::min),
        kib,
    })
}

async fn answer(service: &mut ApplicationService, request: Request<Body>) -> Result<()> {
    let Ok(response) = service.call(request).await;
    let (status, body) = (response.status(), response.collect().await?.to_bytes());
    match status {
        StatusCode::OK => Ok(()),
        _ => Err(format!("{status}: {body:?}").into()),
    }
}

/// This thread's time on a CPU, which other load on the machine hardly changes.
fn cpu_micros() -> Result<f64> {
    let counts = std::fs::read_to_string("/proc/thread-self/schedstat")?;
    Ok(counts
        .split(' ')
        .next()
        .unwrap_or_default()
        .parse::<f64>()?
        / 1000.0)
}
