//! How deeply JSON nests. serde_json's own limit is fixed, and misses the fields that it skips.

/// As many bytes as one vector instruction compares.
const CHUNK: usize = 16;

#[inline]
pub(super) fn is_deeper_than(json: &[u8], limit: usize) -> bool {
    json.len() > limit && count_openings(json) > limit && scan(json, limit)
}

/// Brackets in strings count too, so this is at least the depth.
fn count_openings(json: &[u8]) -> usize {
    // Counted in bytes, so that the loop is vectorised.
    let count = |run: &[u8]| {
        run.iter()
            .map(|byte| u8::from(byte | 0x20 == b'{'))
            .sum::<u8>()
    };
    json.chunks(14 * CHUNK)
        .map(|run| usize::from(count(run)))
        .sum()
}

fn scan(json: &[u8], limit: usize) -> bool {
    let mut state = Scan::default();
    let (chunks, rest) = json.as_chunks::<CHUNK>();
    for chunk in chunks {
        // One of `[`, `\`, `]`, `{`, `|` and `}`.
        let is_special = |byte: &u8| (byte | 0x20).wrapping_sub(b'{') < 3;
        if state.is_escaped | chunk.iter().fold(false, |any, byte| any | is_special(byte)) {
            state.read(chunk);
        } else {
            state.is_quoted ^= chunk.iter().fold(false, |odd, &byte| odd ^ (byte == b'"'));
        }
    }
    state.read(rest);
    state.deepest > limit
}

#[derive(Default)]
struct Scan {
    depth: usize,
    deepest: usize,
    is_quoted: bool,
    is_escaped: bool,
}

impl Scan {
    #[inline]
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
            json in r#"([\[\]{}"\\|]|["a ]{0,40}){0,60}"#,
        ) {
            let mut whole = Scan::default();
            whole.read(json.as_bytes());
            for limit in 0..=whole.deepest {
                prop_assert_eq!(is_deeper_than(json.as_bytes(), limit), limit < whole.deepest);
            }
        }
    }
}
