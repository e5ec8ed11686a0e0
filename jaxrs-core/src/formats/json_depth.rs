//! Checks how deeply JSON is nested. serde_json's own limit cannot be configured, and does not
//! cover the fields that it skips.

/// How many bytes are examined at a time. Counts within a block must fit in a byte, so that the
/// loops are vectorised.
const BLOCK: usize = 128;

#[inline]
pub(super) fn is_deeper_than(json: &[u8], limit: usize) -> bool {
    json.len() > limit && has_more_openings(json, limit) && scan(json, limit)
}

/// A quick first check: whether there are more than `limit` opening brackets. It counts those in
/// strings too, so it never underestimates the depth.
fn has_more_openings(json: &[u8], limit: usize) -> bool {
    let mut total = 0;
    json.chunks(BLOCK).any(|block| {
        total += usize::from(block.iter().map(|&byte| u8::from(opens(byte))).sum::<u8>());
        total > limit
    })
}

fn scan(json: &[u8], limit: usize) -> bool {
    let limit = isize::try_from(limit).unwrap_or(isize::MAX);
    let mut state = Scan::default();
    let (blocks, rest) = json.as_chunks::<BLOCK>();
    for block in blocks {
        if !state.skim(block, limit) {
            state.read(block);
        }
    }
    state.read(rest);
    state.deepest > limit
}

#[inline]
fn opens(byte: u8) -> bool {
    byte | 0x20 == b'{'
}

#[inline]
fn closes(byte: u8) -> bool {
    byte | 0x20 == b'}'
}

/// The running count of quotation marks at each byte, starting from `before`.
#[inline]
fn quotes_so_far(block: &[u8; BLOCK], before: u8) -> [u8; BLOCK] {
    // Multiplying a word by this leaves in each byte the sum of the bytes up to it.
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let mut counts = [0; BLOCK];
    for (count, &byte) in counts.iter_mut().zip(block) {
        *count = u8::from(byte == b'"');
    }
    let mut carried = u64::from(before);
    for word in counts.as_chunks_mut::<8>().0 {
        let sums = (u64::from_le_bytes(*word) + carried).wrapping_mul(ONES);
        (*word, carried) = (sums.to_le_bytes(), sums >> 56);
    }
    counts
}

#[derive(Default)]
struct Scan {
    /// Negative only after a syntax error, where the parser will stop anyway.
    depth: isize,
    deepest: isize,
    is_quoted: bool,
    is_escaped: bool,
}

impl Scan {
    /// Processes a whole block at once. Returns false if the block must be read byte by byte,
    /// because it has an escape, or enough brackets to exceed `limit`.
    #[inline]
    fn skim(&mut self, block: &[u8; BLOCK], limit: isize) -> bool {
        if (block.iter()).fold(self.is_escaped, |any, &byte| any | (byte == b'\\')) {
            return false;
        }
        let quotes = quotes_so_far(block, self.is_quoted.into());
        let (mut opened, mut closed) = (0, 0);
        for (&byte, quotes) in block.iter().zip(&quotes) {
            opened += u8::from(opens(byte)) & !quotes;
            closed += u8::from(closes(byte)) & !quotes;
        }
        if self.depth + isize::from(opened) > limit {
            return false;
        }
        self.depth += isize::from(opened) - isize::from(closed);
        self.is_quoted = quotes[BLOCK - 1] % 2 == 1;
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
            } else if opens(byte) {
                self.depth += 1;
                self.deepest = self.deepest.max(self.depth);
            } else if closes(byte) {
                self.depth -= 1;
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
        fn skimming_blocks_answers_as_reading_every_byte(
            json in r#"([\[\]{}"\\|]|[\[\]{}"a]{0,150}|["a ]{0,300}){0,20}"#,
        ) {
            let mut whole = Scan::default();
            whole.read(json.as_bytes());
            let deepest = whole.deepest.unsigned_abs();
            for limit in (0..=deepest).chain([deepest + BLOCK]) {
                prop_assert_eq!(is_deeper_than(json.as_bytes(), limit), limit < deepest);
            }
        }
    }
}
