//! Text that is not UTF-8, as Windows programs and VHDL simulators write it.

use std::io::{self, BufRead, BufReader, Read};

/// True if a file that starts with these bytes is little-endian UTF-16.
pub(super) fn is_utf16(start: &[u8]) -> bool {
    matches!(start, [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..])
}

/// Converts `bytes` to one byte for each character if `is_utf16` is true, and otherwise passes them
/// through.
pub(super) fn narrow<'a>(
    bytes: impl Read + Send + 'a,
    is_utf16: bool,
) -> Box<dyn Read + Send + 'a> {
    if is_utf16 { Box::new(Narrow(BufReader::new(bytes))) } else { Box::new(bytes) }
}

/// Converts UTF-16 to Latin-1, which is enough for a table of numbers. It never reads ahead.
pub(super) struct Narrow<R>(pub R);

impl<R: BufRead> Read for Narrow<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        while count < buffer.len() {
            let mut unit = [0; 2];
            match self.0.read_exact(&mut unit) {
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
                other => other?,
            }
            buffer[count] = match u16::from_le_bytes(unit) {
                0xfeff => continue,
                // The Greek letter mu becomes the micro sign, and the infinity sign gets a special
                // byte.
                0x3bc => 0xb5,
                0x221e => INFINITY,
                other => u8::try_from(other).unwrap_or(b'?'),
            };
            count += 1;
        }
        Ok(count)
    }
}

/// The byte that represents the infinity sign, as in code page 437.
pub(super) const INFINITY: u8 = 0xec;

/// Decodes `bytes` as UTF-8, or as Latin-1 if they are not valid UTF-8.
pub(super) fn decoded(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), String::from)
}
