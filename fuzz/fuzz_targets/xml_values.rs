#![no_main]

use production_tests::XML_VALUES;

libfuzzer_sys::fuzz_target!(init: jaxrs_fuzz::seed(&XML_VALUES), |input: &[u8]| (XML_VALUES.check)(input));
