//! Each limited input at a usual size and at ten times that: instructions, and the heap's peak.
//!
//! Valgrind counts the instructions, which unlike time do not depend on caches or on other load.

use std::process::Command;

use bytes::Bytes;
use http::{Request, StatusCode};
use http_body_util::BodyExt;
use jaxrs::body::Body;
use jaxrs::server::ApplicationService;
use jaxrs::{ApplicationExt, Result};
use tower_service::Service;

use crate::client::*;
use crate::{HEAP, app, require};

/// Linear growth gives 10 and quadratic 100. A vector that doubles can reach 16.
const MOST_GROWTH: f64 = 20.0;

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
    println!("| Input | Usual size | Instructions at 10× | Heap at 10× |\n|---|---|---|---|");
    for &(name, size, maker) in INPUTS {
        let usual_heap = peak_heap(&mut service, maker(size)()).await?;
        let heap = peak_heap(&mut service, maker(10 * size)()).await? / usual_heap;
        let work = instructions(name, 10 * size)? / instructions(name, size)?;
        println!("| {name} | {size} | {work:.1} | {heap:.1} |");
        too_steep.extend((work.max(heap) > MOST_GROWTH).then_some(name));
    }
    require(
        too_steep.is_empty(),
        format!("more than linear: {too_steep:?}"),
    )
}

/// What the child process runs: one input, at one size, some times.
pub async fn repeat(name: &str, size: usize, times: usize) -> Result<()> {
    let (.., maker) = INPUTS
        .iter()
        .find(|input| input.0 == name)
        .ok_or("no such input")?;
    let (mut service, request) = (app::build()?.into_service(), maker(size));
    for _ in 0..times {
        answer(&mut service, request()).await?;
    }
    Ok(())
}

async fn peak_heap(service: &mut ApplicationService, request: Request<Body>) -> Result<f64> {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    answer(service, request).await?;
    Ok((HEAP.peak_usage() - before) as f64)
}

/// Of one request: the difference between two runs leaves out the start-up.
fn instructions(name: &str, size: usize) -> Result<f64> {
    let count = |times: &str| -> Result<f64> {
        let output = Command::new("valgrind")
            .args([
                "--tool=cachegrind",
                "--cache-sim=no",
                "--cachegrind-out-file=/dev/null",
            ])
            .arg(std::env::current_exe()?)
            .args(["repeat", name, &size.to_string(), times])
            .output()
            .map_err(|error| format!("cannot run valgrind: {error}"))?;
        let report = String::from_utf8(output.stderr)?;
        require(output.status.success(), &report)?;
        let total = report
            .lines()
            .find_map(|line| line.split_once("refs:"))
            .ok_or("no count")?;
        Ok(total.1.trim().replace(',', "").parse()?)
    };
    Ok((count("3")? - count("1")?) / 2.0)
}

async fn answer(service: &mut ApplicationService, request: Request<Body>) -> Result<()> {
    let Ok(response) = service.call(request).await;
    let (status, body) = (response.status(), response.collect().await?.to_bytes());
    match status {
        StatusCode::OK => Ok(()),
        _ => Err(format!("{status}: {body:?}").into()),
    }
}
