use http::HeaderValue;

const TABLE_SIZE: usize = 10_000;

/// `0000`, `0001`, .. `9999`, so that the length of a short body needs no allocation.
static DIGITS: &str = {
    const BYTES: [u8; TABLE_SIZE * 4] = {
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
    if length >= TABLE_SIZE {
        return length.into();
    }
    let (end, width) = (
        length * 4 + 4,
        length.checked_ilog10().unwrap_or(0) as usize + 1,
    );
    HeaderValue::from_static(&DIGITS[end - width..end])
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
