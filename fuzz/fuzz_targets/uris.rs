#![no_main]

use production_tests::URIS;

libfuzzer_sys::fuzz_target!(init: jaxrs_fuzz::seed(&URIS), |input: &[u8]| (URIS.check)(input));
