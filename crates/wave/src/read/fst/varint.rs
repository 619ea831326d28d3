//! The variable-length numbers of FST.

use super::error::damaged;
use crate::read::ReadError;

/// Reads a LEB128 number from the bytes that `next` returns: seven bits a byte, the lowest first.
#[inline(always)]
pub(super) fn varint_of(mut next: impl FnMut() -> Result<u8, ReadError>) -> Result<u64, ReadError> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = next()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(damaged("a number has more than 64 bits"))
}
