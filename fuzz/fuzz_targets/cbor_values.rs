#![no_main]

use production_tests::CBOR_VALUES;

libfuzzer_sys::fuzz_target!(init: jaxrs_fuzz::seed(&CBOR_VALUES), |input: &[u8]| (CBOR_VALUES.check)(input));
