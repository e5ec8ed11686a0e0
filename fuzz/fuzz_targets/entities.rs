#![no_main]

use production_tests::ENTITIES;

libfuzzer_sys::fuzz_target!(init: jaxrs_fuzz::seed(&ENTITIES), |input: &[u8]| (ENTITIES.check)(input));
