/// A set of bytes, stored as a table so that a lookup is a single load.
#[derive(Clone)]
pub(crate) struct ByteSet([bool; 256]);

impl ByteSet {
    pub(crate) const DIGITS: Self = Self([false; 256]).with("0123456789");
    pub(crate) const ALPHANUMERIC: Self = Self::DIGITS
        .with("abcdefghijklmnopqrstuvwxyz")
        .with("ABCDEFGHIJKLMNOPQRSTUVWXYZ");

    pub(crate) fn from_fn(mut contains: impl FnMut(u8) -> bool) -> Self {
        Self(std::array::from_fn(|byte| contains(byte as u8)))
    }

    pub(crate) const fn with(mut self, members: &str) -> Self {
        let mut i = 0;
        while i < members.len() {
            self.0[members.as_bytes()[i] as usize] = true;
            i += 1;
        }
        self
    }

    pub(crate) const fn without(mut self, byte: u8) -> Self {
        self.0[byte as usize] = false;
        self
    }

    #[inline]
    pub(crate) const fn contains(&self, byte: u8) -> bool {
        self.0[byte as usize]
    }

    /// The number of leading bytes of `bytes` that are in the set.
    #[inline]
    pub(crate) fn span(&self, bytes: &[u8]) -> usize {
        bytes
            .iter()
            .position(|&byte| !self.contains(byte))
            .unwrap_or(bytes.len())
    }

    #[inline]
    pub(crate) fn contains_all(&self, text: &str) -> bool {
        // No early exit: the answer is nearly always yes, and without the branch the loop unrolls.
        text.bytes()
            .fold(true, |all, byte| all & self.contains(byte))
    }
}

impl std::fmt::Debug for ByteSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let members = (0..128).filter(|&byte| self.contains(byte)).map(char::from);
        members.collect::<String>().fmt(f)
    }
}
