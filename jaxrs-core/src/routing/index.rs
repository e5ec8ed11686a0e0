//! Finds the path template that wins for a path.

use jaxrs_syntax::{Captures, IndexSegment, PathPattern};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Up to this many templates, trying each is quicker than walking the trie.
const SHORT_LIST: usize = 12;

/// A path template and what it leads to.
pub(super) struct Entry<T> {
    pub(super) pattern: PathPattern,
    /// Whether the template may match only a prefix of the path, as a locator's does. If not, at
    /// most a trailing slash may be left over.
    pub(super) takes_remainder: bool,
    pub(super) target: T,
}

/// Templates in order of precedence; the first that matches wins.
///
/// JAX-RS precedence cannot be expressed as a prefix tree, so the trie only narrows down which
/// templates are tried.
pub(super) struct Index<T> {
    entries: Vec<Entry<T>>,
    /// One for each entry.
    openings: Vec<Opening>,
    trie: Node,
}

/// The first literal bytes of a template, up to eight. One comparison with them rules out most
/// paths.
struct Opening {
    bytes: u64,
    mask: u64,
}

impl Opening {
    fn new(pattern: &PathPattern) -> Self {
        let literal = pattern.literal_prefix().as_bytes();
        Self {
            bytes: first_word(literal),
            mask: first_word(&vec![u8::MAX; literal.len()]),
        }
    }
}

/// The first eight bytes, padded with zeros.
#[inline]
fn first_word(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => bytes
            .iter()
            .rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

#[derive(Default)]
struct Node {
    /// The entries whose leading segments end here.
    entries: Vec<u32>,
    literals: FxHashMap<Box<[u8]>, Node>,
    any: Option<Box<Node>>,
}

impl<T> Index<T> {
    pub(super) fn new(mut entries: Vec<Entry<T>>, is_locator: impl Fn(&T) -> bool) -> Self {
        entries.sort_by(|a, b| {
            let [a, b] = [a, b].map(|entry| entry.pattern.precedence(is_locator(&entry.target)));
            a.cmp(&b)
        });
        let mut trie = Node::default();
        for (rank, entry) in (0..).zip(&entries) {
            let node =
                entry
                    .pattern
                    .index_segments()
                    .into_iter()
                    .fold(&mut trie, |node, segment| match segment {
                        IndexSegment::Literal(text) => {
                            node.literals.entry(text.into_bytes().into()).or_default()
                        }
                        IndexSegment::Any => node.any.get_or_insert_default(),
                    });
            node.entries.push(rank);
        }
        let openings = entries.iter().map(|entry| Opening::new(&entry.pattern));
        Self {
            openings: openings.collect(),
            entries,
            trie,
        }
    }

    pub(super) fn entries(&self) -> &[Entry<T>] {
        &self.entries
    }

    /// Finds the winning template for `path[start..]`, and where its match ends. That offset and
    /// the captures are relative to the whole of `path`.
    #[inline]
    pub(super) fn find(
        &self,
        path: &str,
        start: usize,
        captures: &mut Captures,
    ) -> Option<(&Entry<T>, usize)> {
        if self.entries.len() > SHORT_LIST {
            return self.find_by_trie(path, start, captures);
        }
        let word = first_word(&path.as_bytes()[start..]);
        let openings = self.openings.iter().zip(&self.entries);
        openings
            .filter(|(opening, _)| word & opening.mask == opening.bytes)
            .find_map(|(_, entry)| entry.attempt(path, start, captures))
    }

    #[inline(never)]
    fn find_by_trie(
        &self,
        path: &str,
        start: usize,
        captures: &mut Captures,
    ) -> Option<(&Entry<T>, usize)> {
        let mut ranks = SmallVec::new();
        self.trie.collect(&path.as_bytes()[start..], &mut ranks);
        ranks.sort_unstable();
        let mut entries = ranks.iter().map(|&rank| &self.entries[rank as usize]);
        entries.find_map(|entry| entry.attempt(path, start, captures))
    }
}

impl<T> Entry<T> {
    #[inline]
    fn attempt(&self, path: &str, start: usize, captures: &mut Captures) -> Option<(&Self, usize)> {
        let known = captures.len();
        let end = start + self.pattern.match_prefix(&path[start..], captures)?;
        if !self.takes_remainder && path.len() - end > 1 {
            captures.truncate(known);
            return None;
        }
        if start > 0 {
            for range in &mut captures[known..] {
                *range = range.start + start as u32..range.end + start as u32;
            }
        }
        Some((self, end))
    }
}

impl Node {
    fn collect(&self, path: &[u8], ranks: &mut SmallVec<[u32; 8]>) {
        for &rank in &self.entries {
            ranks.push(rank);
        }
        let Some(path) = path.strip_prefix(b"/") else {
            return;
        };
        let (segment, rest) = path.split_at(
            path.iter()
                .position(|&byte| byte == b'/')
                .unwrap_or(path.len()),
        );
        if let Some(node) = self.literals.get(segment) {
            node.collect(rest, ranks);
        }
        if let Some(node) = &self.any {
            node.collect(rest, ranks);
        }
    }
}
