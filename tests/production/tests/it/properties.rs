//! The fuzz targets' properties, on seeded mutations of their examples.

use production_tests::{
    CBOR_VALUES, ENTITIES, EVENTS, HEADERS, JSON_VALUES, MULTIPART, Property, REQUESTS, URIS,
    XML_VALUES,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::Log;

const DELIMITERS: &[u8] = b"/\\.%;:,=&?#*+-@\"'<>[]{}() \t\r\n\0\x7F\x80\xC3\xFF09aZ";

/// An example in which a few stretches are replaced by a delimiter or a stretch of another.
fn mutations(examples: &'static [&'static [u8]]) -> impl Strategy<Value = Vec<u8>> {
    let stretch =
        (select(examples), any::<Index>(), 0..12_usize).prop_map(|(example, at, length)| {
            example[at.index(example.len())..]
                .iter()
                .copied()
                .take(length)
                .collect()
        });
    let edit = (
        any::<Index>(),
        0..4_usize,
        prop_oneof![stretch, vec(select(DELIMITERS), 0..3)],
    );
    (select(examples), vec(edit, 1..4)).prop_map(|(example, edits)| {
        let mut input = example.to_vec();
        for (at, length, new) in edits {
            let start = at.index(input.len() + 1);
            input.splice(start..input.len().min(start + length), new);
        }
        input
    })
}

/// `findings` are inputs that once broke the property.
fn holds(property: &Property, findings: &[&[u8]]) {
    Log::install();
    property
        .examples
        .iter()
        .chain(findings)
        .for_each(|input| (property.check)(input));
    let config = Config {
        cases: 500,
        rng_seed: RngSeed::Fixed(9110),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&mutations(property.examples), |input| {
        (property.check)(&input);
        Ok(())
    });
    if let Err(proptest::test_runner::TestError::Fail(cause, input)) = &outcome {
        panic!("{cause}\nfor b\"{}\"", input.escape_ascii());
    }
    outcome.unwrap();
}

#[test]
fn uris() {
    holds(&URIS, &[]);
}

#[test]
fn headers() {
    holds(&HEADERS, &[]);
}

#[test]
fn entities() {
    holds(&ENTITIES, &[]);
}

#[test]
fn recursive_values() {
    for property in [&JSON_VALUES, &XML_VALUES, &CBOR_VALUES] {
        holds(property, &[]);
    }
}

#[test]
fn multipart() {
    holds(&MULTIPART, &[]);
}

#[test]
fn events() {
    holds(&EVENTS, &[]);
}

#[test]
fn requests() {
    holds(&REQUESTS, &[]);
}
