#![no_main]

use production_tests::JSON_VALUES;

libfuzzer_sys::fuzz_target!(init: jaxrs_fuzz::seed(&JSON_VALUES), |input: &[u8]| (JSON_VALUES.check)(input));
