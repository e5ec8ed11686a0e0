//! Content-Length values that need no allocation.

use http::HeaderValue;

const TABLE_SIZE: usize = 10_000;

/// `0000`, `0001`, .. `9999`, so that the length of a short body needs no allocation.
static DIGITS: &str = {
    static BYTES: [u8; TABLE_SIZE * 4] = {
        let mut bytes = [0; TABLE_SIZE * 4];
        let mut at = 0;
        while at < bytes.len() {
            bytes[at] = b'0' + (at / 4 / [1000, 100, 10, 1][at % 4] % 10) as u8;
            at += 1;
        }
        bytes
    };
    match std::str::from_utf8(&BYTES) {
        Ok(digits) => digits,
        Err(_) => panic!("digits are ASCII"),
    }
};

#[inline]
pub(super) fn content_length(length: usize) -> HeaderValue {
    // With a constant width, checking the digits takes no loop.
    let last = |width| HeaderValue::from_static(&DIGITS[length * 4 + 4 - width..][..width]);
    match length {
        0..10 => last(1),
        10..100 => last(2),
        100..1000 => last(3),
        1000..TABLE_SIZE => last(4),
        _ => length.into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_length_reads_as_its_number() {
        for length in 0..=super::TABLE_SIZE + 1 {
            assert_eq!(super::content_length(length), length.to_string());
        }
    }
}
