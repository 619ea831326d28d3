//! Limits on the files that are read. All are far above real use, and prevent a damaged or
//! malicious file from exhausting memory.

/// Signals and scopes in a file.
pub(super) const SIGNALS: usize = 400_000;
/// Bits in a signal whose values are read.
pub(super) const WIDTH: u64 = 1 << 20;
/// Levels of nested scopes.
pub(super) const DEPTH: usize = 256;
/// Bytes in a signal's full path.
pub(super) const PATH: usize = 4096;
/// Bytes in a token, which is text without white space.
pub(super) const TOKEN: usize = 2 << 20;
/// Bytes of declarations.
pub(super) const HEADER: u64 = 48 << 20;
/// The ratio of a file's unpacked size to its compressed size. It applies only above
/// [`FREE_GROWTH`].
pub(super) const GROWTH: u64 = 500;
/// The unpacked size in bytes that is allowed for any compressed file.
const FREE_GROWTH: u64 = 32 << 20;
/// Bytes in one unpacked part of an FST file, and in the buffers of all parts that are read at the
/// same time.
pub(super) const FST_BLOCK: u64 = 1 << 30;

/// Bytes in a row of a CSV file.
pub(super) const ROW: u64 = 8 << 20;
/// Columns of a table of samples, or variables of a SPICE file.
pub(super) const TRACES: usize = 10_000;

/// The maximum unpacked size of a zip archive of `packed` bytes. Deflate cannot compress more than
/// this, and samples that rarely change come close to it.
pub(super) fn unpacked_samples(packed: u64) -> u64 {
    packed.saturating_mul(1040)
}

/// The maximum unpacked size of a compressed file of `packed` bytes.
pub(super) fn unpacked(packed: u64) -> u64 {
    FREE_GROWTH.max(packed.saturating_mul(GROWTH))
}

pub(super) fn token_too_long() -> String {
    format!("text without white space is longer than the limit of {} MiB", TOKEN >> 20)
}
