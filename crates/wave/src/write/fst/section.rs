//! A section of an FST file: a time table, and a list of changes for each signal.
//!
//! Each change stores its time as the number of table entries since that signal's previous change.

use crate::write::header::Kind;
use crate::write::{Signal, Value};

/// Shorter lists and tables are not compressed.
const WORTH_COMPRESSING: usize = 32;
const LZ4: u8 = b'4';
const FASTEST_ZLIB: u8 = 1;

/// One signal's changes.
#[derive(Debug, Default, Clone)]
pub(super) struct List {
    pub bytes: Vec<u8>,
    /// The index in the time table of the signal's last change.
    pub last: u64,
}

#[derive(Debug, Default)]
pub(super) struct Section {
    /// The time table. Each entry is the difference from the previous time.
    table: Vec<u8>,
    times: u64,
    /// The first and the last time.
    span: [u64; 2],
    pub lists: Vec<List>,
}

/// A compressed section.
#[derive(Debug, Default)]
pub(in crate::write) struct Packed {
    /// The first and the last time, or `None` if the section is empty.
    pub(super) span: Option<[u64; 2]>,
    pub(super) unpacked_bytes: u64,
    pub(super) bytes: Vec<u8>,
}

impl Section {
    pub fn clear(&mut self, signals: usize) {
        self.table.clear();
        self.times = 0;
        self.span = [0; 2];
        self.lists.resize(signals, List::default());
        for list in &mut self.lists {
            list.bytes.clear();
            list.last = 0;
        }
    }

    /// The number of entries in the time table.
    pub fn times(&self) -> u64 {
        self.times
    }

    #[inline(always)]
    pub fn advance(&mut self, time: u64) {
        varint(&mut self.table, time.wrapping_sub(self.span[1]));
        if self.times == 0 {
            self.span[0] = time;
        }
        (self.times, self.span[1]) = (self.times + 1, time);
    }

    /// Records that `signal` changes to `value` at index `entry` of the time table.
    #[inline(always)]
    pub fn change(&mut self, signal: Signal, entry: u64, kind: Kind, value: Value) {
        let List { bytes, last } = &mut self.lists[signal.index()];
        let gap = entry - std::mem::replace(last, entry);
        // Bit 0 is set if the value has anything other than ones and zeros.
        match (kind, value) {
            (Kind::Bits(1), Value::Bits(bit)) => varint(bytes, gap << 2 | bit << 1),
            // For a single wire, bits 1 to 3 are then 0 for `x`, and 1 for `z`.
            (Kind::Bits(1), Value::Levels { set, .. }) => varint(bytes, gap << 4 | set << 1 | 1),
            (Kind::Bits(1), _) => varint(bytes, gap << 4 | 1),
            (Kind::Bits(width), Value::Bits(bits)) => {
                varint(bytes, gap << 1);
                let length = bytes.len() + width.div_ceil(8) as usize;
                bytes.extend((bits << (64 - width)).to_be_bytes());
                bytes.truncate(length);
            }
            (Kind::Bits(width), _) => {
                varint(bytes, gap << 1 | 1);
                bytes.extend(value.digits(width));
            }
            (Kind::Real, value) => {
                varint(bytes, gap << 1 | 1);
                bytes.extend(
                    if let Value::Real(real) = value { real } else { f64::NAN }.to_le_bytes(),
                );
            }
        }
    }

    pub fn pack(&self) -> Packed {
        let (mut bytes, mut index) = (Vec::new(), Vec::new());
        varint(&mut bytes, self.lists.len() as u64);
        let mut last_start = bytes.len();
        bytes.push(LZ4);
        // An index entry is either a list's offset from the previous list, or a count of empty
        // lists.
        for lists in self.lists.chunk_by(|a, b| a.bytes.is_empty() && b.bytes.is_empty()) {
            let list = &lists[0].bytes;
            if list.is_empty() {
                varint(&mut index, (lists.len() as u64) << 1);
                continue;
            }
            signed_varint(&mut index, ((bytes.len() - last_start) as u64) << 1 | 1);
            last_start = bytes.len();
            let compressed = compress_if_smaller(list, lz4_flex::compress);
            varint(&mut bytes, compressed.as_ref().map_or(0, |_| list.len() as u64));
            bytes.extend(compressed.as_ref().unwrap_or(list));
        }
        bytes.extend(&index);
        bytes.extend(numbers([index.len() as u64]));

        // Unlike zlib-rs, miniz_oxide has no CPU-specific code that could change its output.
        let zlib = |table: &[u8]| miniz_oxide::deflate::compress_to_vec_zlib(table, FASTEST_ZLIB);
        let compressed = compress_if_smaller(&self.table, zlib);
        let table = compressed.as_ref().unwrap_or(&self.table);
        bytes.extend(table);
        bytes.extend(numbers([self.table.len() as u64, table.len() as u64, self.times]));
        let unpacked_bytes = self.lists.iter().map(|list| list.bytes.len() as u64).sum();
        Packed { span: (self.times > 0).then_some(self.span), unpacked_bytes, bytes }
    }
}

/// The compressed form of `bytes`, or `None` if compression is not worthwhile.
fn compress_if_smaller(bytes: &[u8], compress: impl Fn(&[u8]) -> Vec<u8>) -> Option<Vec<u8>> {
    let compressed = (bytes.len() >= WORTH_COMPRESSING).then(|| compress(bytes));
    compressed.filter(|compressed| compressed.len() < bytes.len())
}

/// LEB128: seven bits a byte, the lowest first, with the top bit set if more follow.
#[inline(always)]
pub(super) fn varint(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

/// A positive number in signed LEB128, where bit 6 of the last byte is the sign.
fn signed_varint(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x40 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

pub(super) fn numbers<const N: usize>(numbers: [u64; N]) -> Vec<u8> {
    numbers.map(u64::to_be_bytes).concat()
}
