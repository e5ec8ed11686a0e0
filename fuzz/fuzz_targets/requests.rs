#![no_main]

use production_tests::REQUESTS;

libfuzzer_sys::fuzz_target!(init: jaxrs_fuzz::seed(&REQUESTS), |input: &[u8]| (REQUESTS.check)(input));
