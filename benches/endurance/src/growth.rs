//! Sends each kind of limited input at a normal size and at ten times that size, and compares the
//! instructions and the peak heap.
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

/// The largest ratio allowed. Linear growth gives 10 and quadratic 100, and a vector that doubles
/// can reach 16.
const MOST_GROWTH: f64 = 20.0;

const JSON: &str = "application/json";
const XML: &str = "application/xml";
const CBOR: &str = "application/cbor";
const OWN: &str = "application/x-own";

type Refusal = Option<&'static str>;
type Maker = Box<dyn Fn() -> Request<Body>>;
type Input = (&'static str, usize, fn(usize) -> Maker);

const ACCEPTED: &[Input] = &[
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

/// Bodies with one mistake, at the deepest level or after the last item. Each comes with text that
/// its 400 must contain, since a refusal for another reason would measure the wrong thing.
const REFUSED: &[(&str, Input)] = &[
    (
        "UTF-8",
        ("Refused text, bytes", 1_000_000, |n| {
            posting("/text", "text/plain", [vec![b'a'; n], vec![0xFF]].concat())
        }),
    ),
    (
        "float",
        ("Refused number, digits", 10_000, |n| {
            posting("/number", "text/plain", "1".repeat(n) + "x")
        }),
    ),
    (
        "not valid gzip",
        ("Refused gzip, bytes decoded", 1_000_000, |n| {
            damaged_gzip("/text", n)
        }),
    ),
    (
        "not valid gzip",
        ("Refused gzip, bytes streamed", 100_000, |n| {
            damaged_gzip("/upload", n)
        }),
    ),
    (
        "numbers",
        ("Refused JSON, levels", 12, |n| deep_json(JSON, n)),
    ),
    (
        "numbers",
        ("Refused JSON, items", 10_000, |n| wide_json(JSON, n)),
    ),
    (
        "numbers",
        ("Refused XML, levels", 12, |n| {
            let (start, end) = ("<below>".repeat(n), "</below>".repeat(n));
            posting("/node", XML, start + "<numbers>x</numbers>" + &end)
        }),
    ),
    (
        "numbers",
        ("Refused XML, items", 2_000, |n| {
            let items = "<numbers>1</numbers>".repeat(n);
            posting("/node", XML, format!("<a>{items}<numbers>x</numbers></a>"))
        }),
    ),
    (
        "numbers",
        ("Refused CBOR, levels", 12, |n| {
            let levels = b"\xA1\x65below".repeat(n);
            posting(
                "/node",
                CBOR,
                [&levels[..], b"\xA1\x67numbers\x81\x61x"].concat(),
            )
        }),
    ),
    (
        "numbers",
        ("Refused CBOR, items", 10_000, |n| {
            posting(
                "/node",
                CBOR,
                [&b"\xA1\x67numbers\x9F"[..], &vec![1; n], b"\x61x\xFF"].concat(),
            )
        }),
    ),
    (
        "numbers",
        ("Refused by a user's reader, levels", 12, |n| {
            deep_json(OWN, n)
        }),
    ),
    (
        "numbers",
        ("Refused by a user's reader, items", 10_000, |n| {
            wide_json(OWN, n)
        }),
    ),
    (
        "`a` is malformed",
        ("Refused form, `#[form_param]` values", 500, |n| {
            posting("/fields", FORM, "a=%C3%A9&".repeat(n) + "a=%FF")
        }),
    ),
    (
        "`last` is malformed",
        ("Refused form, `MultiMap` names", 500, |n| {
            posting("/map", FORM, each(n, |i| format!("k{i}=1&")) + "last=%FF")
        }),
    ),
    (
        "numbers",
        ("Refused form, serde values", 500, |n| {
            posting("/node", FORM, "numbers=1&".repeat(n) + "numbers=x")
        }),
    ),
    (
        "multipart body is malformed",
        ("Refused multipart, parts", 90, |n| {
            posting("/fields", MULTIPART, format!("{PART_HEAD}1\r\n").repeat(n))
        }),
    ),
];

/// Corrupts the last byte, which belongs to gzip's length field and is checked only after
/// everything has been decoded.
fn damaged_gzip(path: &'static str, bytes: usize) -> Maker {
    let mut body = gzip("a".repeat(bytes).as_bytes()).to_vec();
    body.pop();
    body.push(0xFF);
    let request = posting(path, "text/plain", body);
    Box::new(move || with(request(), "content-encoding", "gzip"))
}

fn deep_json(media_type: &'static str, levels: usize) -> Maker {
    let (start, end) = (r#"{"below":"#.repeat(levels), "}".repeat(levels));
    posting("/node", media_type, start + r#"{"numbers":["x"]}"# + &end)
}

fn wide_json(media_type: &'static str, items: usize) -> Maker {
    let items = "1,".repeat(items);
    posting(
        "/node",
        media_type,
        format!(r#"{{"numbers":[{items}"x"]}}"#),
    )
}

/// Every input, with the text expected in its refusal if it should be refused.
fn inputs() -> impl Iterator<Item = (Input, Refusal)> {
    let accepted = ACCEPTED.iter().map(|&input| (input, None));
    accepted.chain(REFUSED.iter().map(|&(words, input)| (input, Some(words))))
}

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
    for ((name, size, maker), refusal) in inputs() {
        let usual_heap = peak_heap(&mut service, maker(size)(), refusal).await?;
        let heap = peak_heap(&mut service, maker(10 * size)(), refusal).await? / usual_heap;
        let work = instructions(name, 10 * size)? / instructions(name, size)?;
        println!("| {name} | {size} | {work:.1} | {heap:.1} |");
        too_steep.extend((work.max(heap) > MOST_GROWTH).then_some(name));
    }
    require(
        too_steep.is_empty(),
        format!("more than linear: {too_steep:?}"),
    )
}

/// The child process's work: sends the input `name` at one size, `times` times.
pub async fn repeat(name: &str, size: usize, times: usize) -> Result<()> {
    let ((.., maker), refusal) = inputs()
        .find(|(input, _)| input.0 == name)
        .ok_or("no such input")?;
    let (mut service, request) = (app::build()?.into_service(), maker(size));
    for _ in 0..times {
        answer(&mut service, request(), refusal).await?;
    }
    Ok(())
}

async fn peak_heap(
    service: &mut ApplicationService,
    request: Request<Body>,
    refusal: Refusal,
) -> Result<f64> {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    answer(service, request, refusal).await?;
    Ok((HEAP.peak_usage() - before) as f64)
}

/// Counts the instructions of one request, as the difference between two runs so that start-up is
/// left out.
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

async fn answer(
    service: &mut ApplicationService,
    request: Request<Body>,
    refusal: Refusal,
) -> Result<()> {
    let Ok(response) = service.call(request).await;
    let (status, body) = (response.status(), response.collect().await?.to_bytes());
    let is_expected = match refusal {
        Some(words) => status == StatusCode::BAD_REQUEST && str::from_utf8(&body)?.contains(words),
        None => status == StatusCode::OK,
    };
    match is_expected {
        true => Ok(()),
        false => Err(format!("{status}: {body:?}").into()),
    }
}
