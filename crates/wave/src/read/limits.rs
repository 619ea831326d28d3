//! What a file may ask of the reader. All are far above real use, and keep a damaged or hostile
//! file from taking the machine's memory.

/// Signals and scopes in a file.
pub(super) const SIGNALS: usize = 400_000;
/// Bits in a signal whose values are read.
pub(super) const WIDTH: u64 = 1 << 20;
/// Scopes within each other.
pub(super) const DEPTH: usize = 256;
/// Bytes in a signal's full path.
pub(super) const PATH: usize = 4096;
/// Bytes without white space between them.
pub(super) const TOKEN: usize = 2 << 20;
/// Bytes of declarations.
pub(super) const HEADER: u64 = 48 << 20;
/// How many times its size a compressed file may grow, once it is past [`FREE_GROWTH`].
pub(super) const GROWTH: u64 = 500;
/// Bytes to which any compressed file may grow.
const FREE_GROWTH: u64 = 32 << 20;
/// Bytes in one part of an FST file once unpacked, and in the windows on all that are read at once.
pub(super) const FST_BLOCK: u64 = 1 << 30;

/// Bytes in a row of a CSV file.
pub(super) const ROW: u64 = 8 << 20;
/// Columns of a table of samples, or variables of a SPICE file.
pub(super) const TRACES: usize = 10_000;

/// The bytes that a zip of this size can hold, since deflate saves no more than that. Samples that
/// seldom change come near it.
pub(super) fn unpacked_samples(packed: u64) -> u64 {
    packed.saturating_mul(1040)
}

/// The bytes to which a compressed file of this size may grow.
pub(super) fn unpacked(packed: u64) -> u64 {
    FREE_GROWTH.max(packed.saturating_mul(GROWTH))
}

pub(super) fn token_too_long() -> String {
    format!("a word is longer than the limit of {} MiB", TOKEN >> 20)
}
