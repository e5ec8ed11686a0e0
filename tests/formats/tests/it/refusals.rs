//! Refusing a body costs no more than accepting it, and the error says where and why.

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::support::{CBOR, JSON, OWN, XML, read, refusal, write};

#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "only read from bodies")]
struct Node {
    below: Option<Box<Node>>,
    size: Option<u8>,
}

/// `levels` nodes around one whose size is `size`.
fn chain(format: &str, levels: usize, size: u16) -> Vec<u8> {
    let (start, end) = match format {
        JSON => (&br#"{"below":"#[..], &b"}"[..]),
        XML => (&b"<below>"[..], &b"</below>"[..]),
        _ => (&b"\xA1\x65below"[..], &b""[..]),
    };
    let innermost = match format {
        JSON => format!(r#"{{"size":{size}}}"#).into_bytes(),
        XML => format!("<below><size>{size}</size></below>").into_bytes(),
        _ => [&b"\xA1\x64size\x19"[..], &size.to_be_bytes()].concat(),
    };
    [start.repeat(levels), innermost, end.repeat(levels)].concat()
}

fn bytes_allocated(work: impl Fn()) -> u64 {
    work();
    allocation_counter::measure(work).bytes_total
}

/// Starts shallow, so that exponential growth fails the test before it exhausts the memory.
#[track_caller]
fn assert_linear(label: &str, work: impl Fn(usize)) {
    for levels in [3, 6, 12, 25, 50] {
        let once = bytes_allocated(|| work(levels));
        let twice = bytes_allocated(|| work(levels * 2));
        assert!(
            twice * 10 <= once * 25,
            "{label}: {once} bytes at {levels} levels, and {twice} at twice as many"
        );
    }
}

#[test]
fn a_deep_mistake_costs_linear_memory() {
    for format in [JSON, XML, CBOR, OWN] {
        assert_linear(format, |levels| {
            refusal::<Node>(format, chain(format, levels, 300));
        });
    }
}

#[test]
fn a_deep_mistake_is_named_with_its_place_and_cause() {
    for format in [JSON, XML, CBOR, OWN] {
        read::<Node>(format, chain(format, 3, 255)).unwrap();
        let detail = refusal::<Node>(format, chain(format, 3, 300));
        let start = "the body is not valid at `below.below.below.size`: \
                     invalid value: integer `300`, expected u8";
        assert!(detail.starts_with(start), "{format}: {detail}");
    }
}

#[test]
fn the_deepest_value_that_is_allowed_fits_on_the_stack() {
    for format in [JSON, XML, CBOR] {
        read::<Node>(format, chain(format, 126, 1)).unwrap();
        refusal::<Node>(format, chain(format, 126, 300));
    }
}

#[test]
fn a_long_path_keeps_both_of_its_ends() {
    let detail = refusal::<Node>(JSON, chain(JSON, 100, 300));
    assert!(detail.contains("at `below.below."), "{detail}");
    assert!(detail.contains(".below.size`: invalid value"), "{detail}");
    assert!(detail.len() < 400, "{detail}");
}

#[test]
fn json_names_the_line_and_column_once() {
    let detail = refusal::<Node>(JSON, chain(JSON, 2, 300));
    assert!(
        detail.ends_with("expected u8 at line 1 column 29"),
        "{detail}"
    );
}

#[test]
fn bytes_inside_nested_cbor_arrays_are_refused_at_once() {
    let nested = |levels| [vec![0x81; levels], vec![0x41, 0x78]].concat();
    for format in [CBOR, OWN] {
        assert_linear(format, |levels| {
            refusal::<Value>(format, nested(levels));
        });
        assert_eq!(
            refusal::<Value>(format, nested(13)),
            format!(
                "the body is not valid at `{}`: \
                 invalid type: byte array, expected any valid JSON value",
                "[0]".repeat(13)
            )
        );
    }
}

#[test]
fn a_type_that_quotes_its_own_errors_costs_linear_memory() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code, reason = "only read from bodies")]
    struct Quoting {
        #[serde(default, deserialize_with = "quoted")]
        below: Option<Box<Quoting>>,
        size: Option<u8>,
    }
    fn quoted<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Box<Quoting>>, D::Error> {
        Option::deserialize(input).map_err(|error| D::Error::custom(format_args!("{error:?}")))
    }
    for format in [XML, CBOR, OWN] {
        let cost = |levels| {
            bytes_allocated(|| {
                refusal::<Quoting>(format, chain(format, levels, 300));
            })
        };
        assert!(cost(12) < 200_000, "{format}: {}", cost(12));
        assert!(cost(100) < 2_000_000, "{format}: {}", cost(100));
    }
}

#[test]
fn a_length_that_is_only_claimed_reserves_nothing() {
    #[derive(Debug, Deserialize)]
    struct Tree(#[expect(dead_code, reason = "only read from bodies")] Vec<Tree>);
    let claims = b"\x9B\x00\x00\x00\xFF\xFF\xFF\xFF\xFF".repeat(50);
    for format in [CBOR, OWN] {
        let cost = bytes_allocated(|| {
            refusal::<Tree>(format, &claims);
        });
        // serde would reserve 1 MiB for each claim.
        assert!(cost < 1 << 20, "{format}: {cost} bytes");
    }
    for head in [0x5B, 0x7B, 0x9B, 0xBB] {
        let detail = refusal::<Value>(CBOR, [&[head][..], &[0x7F; 8]].concat());
        assert!(detail.ends_with("it ends too early"), "{detail}");
    }
}

/// Nested structs, the innermost of which fails to serialize.
struct Failing(usize);

impl Serialize for Failing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Level {
            below: Failing,
        }
        match self.0.checked_sub(1).map(Failing) {
            Some(below) => Level { below }.serialize(serializer),
            None => Err(S::Error::custom("the \"lock\" is poisoned")),
        }
    }
}

#[test]
fn a_deep_error_of_the_value_itself_is_a_500_at_linear_cost() {
    for format in [JSON, XML, CBOR] {
        assert_linear(format, |levels| {
            let refusal = write(format, Failing(levels)).unwrap_err();
            assert_eq!(refusal.status, 500);
            assert!(refusal.detail.contains("is poisoned"), "{refusal:?}");
        });
    }
}

#[test]
fn a_type_that_recurses_without_reading_is_refused() {
    #[derive(Debug, Deserialize)]
    struct Link(#[expect(dead_code, reason = "only read from bodies")] Option<Box<Link>>);
    #[derive(Debug, Deserialize)]
    struct Tree(#[expect(dead_code, reason = "only read from bodies")] Vec<Tree>);
    #[derive(Debug, Deserialize)]
    enum Not {
        Not(#[expect(dead_code, reason = "only read from bodies")] Box<Not>),
    }
    for detail in [
        refusal::<Link>(CBOR, [1]),
        refusal::<Link>(OWN, [1]),
        refusal::<Link>(XML, "<a/>"),
        refusal::<Tree>(XML, "<a><b/></a>"),
        refusal::<Not>(XML, "<Not/>"),
    ] {
        assert!(detail.contains("without end"), "{detail}");
    }
    refusal::<Vec<[u8; 0]>>(XML, "<a><b/></a>");
}
