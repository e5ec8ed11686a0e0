//! A buffer for each thread, so that a short body costs one allocation of just its size.

use std::cell::Cell;

use bytes::Bytes;

const CAPACITY: usize = 4096;

thread_local!(static SCRATCH: Cell<Vec<u8>> = const { Cell::new(Vec::new()) });

/// Returns what `write` puts into an empty buffer.
#[inline]
pub(crate) fn write_bytes<E>(
    write: impl FnOnce(&mut Vec<u8>) -> Result<(), E>,
) -> Result<Bytes, E> {
    // Taken and not borrowed, because `write` may come back here.
    let mut buffer = SCRATCH.try_with(Cell::take).unwrap_or_default();
    buffer.reserve_exact(CAPACITY);
    write(&mut buffer)?;
    if buffer.len() > CAPACITY {
        return Ok(buffer.into());
    }
    let bytes = Bytes::copy_from_slice(&buffer);
    buffer.clear();
    let _ = SCRATCH.try_with(|scratch| scratch.set(buffer));
    Ok(bytes)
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
