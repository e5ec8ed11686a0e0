//! A scratch buffer for each thread, so that a short body costs one allocation of exactly its size.

use std::cell::RefCell;

use bytes::Bytes;

const CAPACITY: usize = 4096;

thread_local!(static SCRATCH: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

/// Calls `write` with an empty buffer, and returns what it wrote.
#[inline]
pub(crate) fn write_bytes<E>(write: impl Fn(&mut Vec<u8>) -> Result<(), E>) -> Result<Bytes, E> {
    let reused = SCRATCH.try_with(|scratch| {
        let buffer = &mut *scratch.try_borrow_mut().ok()?;
        buffer.clear();
        buffer.reserve_exact(CAPACITY);
        let written = write(buffer);
        let bytes = match buffer.capacity() > CAPACITY {
            true => std::mem::take(buffer).into(),
            false => Box::<[u8]>::from(&buffer[..]).into(),
        };
        Some(written.map(|()| bytes))
    });
    // Fall back to a new buffer if this is a nested call, or the thread is exiting.
    reused.ok().flatten().unwrap_or_else(|| {
        let mut buffer = Vec::new();
        write(&mut buffer).map(|()| buffer.into())
    })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn no_body_holds_a_part_of_another() {
        let failed = write_bytes(|buffer| {
            buffer.extend(b"secret");
            Err(())
        });
        assert_eq!(failed, Err(()));
        for length in [3, 0, CAPACITY, CAPACITY + 1, 2] {
            let text = "x".repeat(length);
            let outer = write_bytes(|buffer| {
                buffer.write_all(text.as_bytes())?;
                write_bytes(|inner| inner.write_all(b"inner")).map(|got| assert_eq!(got, "inner"))
            });
            assert_eq!(outer.unwrap(), text);
        }
    }
}
