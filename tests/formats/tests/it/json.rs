use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;

use crate::support::{JSON, read, write};

#[test]
fn a_double_is_read_to_its_last_digit() {
    let numbers: Vec<f64> = read(JSON, "[9.726027397260275]").unwrap();
    assert_eq!(write(JSON, numbers).unwrap(), b"[9.726027397260275]");
}

#[test]
fn nan_and_infinity_are_written_as_null() {
    let written = write(JSON, [f64::NAN, f64::INFINITY]).unwrap();
    assert_eq!(written, b"[null,null]");
}

proptest! {
    #[test]
    fn every_finite_double_comes_back_the_same(
        number in POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO,
    ) {
        let [back]: [f64; 1] = read(JSON, write(JSON, [number]).unwrap()).unwrap();
        prop_assert_eq!(back.to_bits(), number.to_bits());
    }
}
