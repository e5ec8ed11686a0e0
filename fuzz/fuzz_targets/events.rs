#![no_main]

use production_tests::EVENTS;

libfuzzer_sys::fuzz_target!(init: jaxrs_fuzz::seed(&EVENTS), |input: &[u8]| (EVENTS.check)(input));
