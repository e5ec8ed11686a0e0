#![no_main]

use production_tests::MULTIPART;

libfuzzer_sys::fuzz_target!(init: jaxrs_fuzz::seed(&MULTIPART), |input: &[u8]| (MULTIPART.check)(input));
