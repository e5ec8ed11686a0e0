#![no_main]

use production_tests::HEADERS;

libfuzzer_sys::fuzz_target!(init: jaxrs_fuzz::seed(&HEADERS), |input: &[u8]| (HEADERS.check)(input));
