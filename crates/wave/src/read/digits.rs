//! Numbers, parsed eight digits at a time.

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The number of bytes that the parser of a timestamp line may read.
pub(super) const TIME_LINE_BYTES: usize = 24;

/// Parses a line of `#`, up to 16 digits and a line end. Returns the number, and the length of the
/// line in bytes.
#[inline(always)]
fn timestamp(line: &[u8; TIME_LINE_BYTES]) -> Option<(u64, usize)> {
    const HIGH_BITS: u128 = u128::from_le_bytes([0x80; 16]);
    const ABOVE_NINE: u128 = u128::from_le_bytes([0x80 - 10; 16]);
    let digits = u128::from_le_bytes(*line[1..].first_chunk()?) ^ u128::from_le_bytes([b'0'; 16]);
    let others = (digits.wrapping_add(ABOVE_NINE) | digits) & HIGH_BITS;
    let count = others.trailing_zeros() as usize / 8;
    let end = match line[1 + count..] {
        [b'\n', ..] if count > 0 => count + 2,
        [b'\r', b'\n', ..] if count > 0 => count + 3,
        _ => return None,
    };
    let padded = digits << (8 * (16 - count));
    Some((decimal(padded as u64) * 100_000_000 + decimal((padded >> 64) as u64), end))
}

/// Converts eight decimal digits, one in each byte, to a number. The first digit is in the lowest
/// byte. Three steps combine neighboring groups of digits.
#[inline(always)]
pub(super) fn decimal(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let quads = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (quads.wrapping_mul(10_000) + (quads >> 32)) & 0xffff_ffff
}

/// Sets the top bit of each of eight bytes whose value is above 9.
#[inline(always)]
fn others(digits: u64) -> u64 {
    (digits.wrapping_add(u64::from_le_bytes([0x80 - 10; 8])) | digits)
        & u64::from_le_bytes([0x80; 8])
}

/// Parses timestamps. It is fastest in the usual case, where a time differs from the previous time
/// only in its last eight digits.
#[derive(Clone, Copy, Default)]
pub(super) struct TimeParser {
    /// The number of digits before the last eight in the previous time. `None` if that time had
    /// fewer than eight digits, or its line ended with CR LF.
    leading: Option<usize>,
    /// The text of the leading digits.
    text: u64,
    /// The mask of the bytes of the leading digits.
    mask: u64,
    /// The value of the leading digits, in ticks.
    ticks: u64,
}

impl TimeParser {
    /// Gives the same result as [`timestamp`].
    #[inline(always)]
    pub fn read(&mut self, line: &[u8; TIME_LINE_BYTES]) -> Option<(u64, usize)> {
        let eight =
            |at: usize| line[at..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes));
        if let Some(leading @ ..=8) = self.leading {
            let low = eight(1 + leading) ^ ZEROS;
            if (eight(1) & self.mask ^ self.text)
                | others(low)
                | u64::from(line[9 + leading] ^ b'\n')
                == 0
            {
                return Some((self.ticks + decimal(low), leading + 10));
            }
        }
        let (ticks, length) = timestamp(line)?;
        let leading = if line[length - 2] == b'\r' { None } else { length.checked_sub(10) };
        let mask = !u64::MAX.unbounded_shl(8 * leading.unwrap_or(0) as u32);
        *self =
            TimeParser { leading, text: eight(1) & mask, mask, ticks: ticks - ticks % 100_000_000 };
        Some((ticks, length))
    }
}

/// Parses the zeros and ones at the start of `text`. Returns the last 64 of them as a number, and
/// their count. Only whole groups of eight bytes are read, so digits in the last seven bytes of
/// `text` may be missed.
#[inline(always)]
pub(super) fn binary(text: &[u8]) -> (u64, usize) {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (mut value, mut count) = (0, 0);
    for &eight in text.as_chunks().0 {
        let digits = u64::from_le_bytes(eight) ^ ZEROS;
        let length = (digits & !ONES).trailing_zeros() / 8;
        // The multiplication gathers the low bit of each byte in the top byte, with the first digit
        // in the highest bit.
        let bits = (digits & ONES).wrapping_mul(0x8040_2010_0804_0201) >> 56;
        (value, count) = (value << length | bits >> (8 - length), count + length as usize);
        if length < 8 {
            break;
        }
    }
    (value, count)
}
