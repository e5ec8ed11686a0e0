//! How deeply JSON nests. serde_json's own limit is fixed, and misses the fields that it skips.

/// As many bytes as one vector instruction compares.
const CHUNK: usize = 16;

#[inline]
pub(super) fn is_deeper_than(json: &[u8], limit: usize) -> bool {
    json.len() > limit && has_more_openings(json, limit) && scan(json, limit)
}

/// Brackets in strings count too, so there are at least as many as the depth.
fn has_more_openings(json: &[u8], limit: usize) -> bool {
    let mut total = 0;
    json.chunks(14 * CHUNK).any(|run| {
        // Counted in bytes, so that the loop is vectorised.
        let openings = run.iter().map(|byte| u8::from(byte | 0x20 == b'{'));
        total += usize::from(openings.sum::<u8>());
        total > limit
    })
}

fn scan(json: &[u8], limit: usize) -> bool {
    let mut state = Scan::default();
    let (chunks, rest) = json.as_chunks::<CHUNK>();
    for chunk in chunks {
        if !state.skim(chunk, limit) {
            state.read(chunk);
        }
    }
    state.read(rest);
    state.deepest > limit
}

/// A 1 in each byte. Multiplying by it leaves in each byte the sum of the bytes up to there.
const ONES: u128 = u128::from_le_bytes([1; CHUNK]);

/// A 1 in each byte of `chunk` that `is_wanted`.
#[inline]
fn marks(chunk: &[u8; CHUNK], is_wanted: impl Fn(u8) -> bool) -> u128 {
    u128::from_le_bytes(chunk.map(|byte| u8::from(is_wanted(byte))))
}

#[inline]
fn count(marks: u128) -> usize {
    let halves = (marks as u64) + (marks >> 64) as u64;
    (halves.wrapping_mul(ONES as u64) >> 56) as usize
}

#[derive(Default)]
struct Scan {
    depth: usize,
    deepest: usize,
    is_quoted: bool,
    is_escaped: bool,
}

impl Scan {
    /// Passes over a chunk at once, unless the order of its bytes matters: it has an escape, or
    /// brackets enough to reach `limit` or to close more than is open.
    #[inline]
    fn skim(&mut self, chunk: &[u8; CHUNK], limit: usize) -> bool {
        let quotes = marks(chunk, |byte| byte == b'"') ^ u128::from(self.is_quoted);
        // One of `[`, `\`, `]`, `{`, `|` and `}`.
        let is_special = |byte: &u8| (byte | 0x20).wrapping_sub(b'{') < 3;
        if self.is_escaped | chunk.iter().fold(false, |any, byte| any | is_special(byte)) {
            let unquoted = !quotes.wrapping_mul(ONES);
            let opened = count(unquoted & marks(chunk, |byte| byte | 0x20 == b'{'));
            let closed = count(unquoted & marks(chunk, |byte| byte | 0x20 == b'}'));
            let has_escape = chunk.iter().fold(false, |any, &byte| any | (byte == b'\\'));
            if has_escape || self.is_escaped || self.depth + opened > limit || closed > self.depth {
                return false;
            }
            self.depth = self.depth + opened - closed;
        }
        self.is_quoted = count(quotes) % 2 == 1;
        true
    }

    #[inline(never)]
    fn read(&mut self, bytes: &[u8]) {
        let mut bytes = bytes.iter();
        if self.is_escaped {
            self.is_escaped = bytes.next().is_none();
        }
        while let Some(&byte) = bytes.next() {
            if byte == b'"' {
                self.is_quoted = !self.is_quoted;
            } else if self.is_quoted {
                if byte == b'\\' {
                    self.is_escaped = bytes.next().is_none();
                }
            } else if byte | 0x20 == b'{' {
                self.depth += 1;
                self.deepest = self.deepest.max(self.depth);
            } else if byte | 0x20 == b'}' {
                self.depth = self.depth.saturating_sub(1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn brackets_inside_strings_are_not_nesting() {
        assert!(!is_deeper_than(br#"[{"a":"[[\"[[\\"},{}]"#, 2));
        assert!(is_deeper_than(br#"["\\",[[]]]"#, 2));
    }

    proptest! {
        #[test]
        fn skipping_chunks_answers_as_reading_every_byte(
            json in r#"([\[\]{}"\\|]|[\[\]{}"a]{0,20}|["a ]{0,40}){0,60}"#,
        ) {
            let mut whole = Scan::default();
            whole.read(json.as_bytes());
            for limit in 0..=whole.deepest {
                prop_assert_eq!(is_deeper_than(json.as_bytes(), limit), limit < whole.deepest);
            }
        }
    }
}
