//! A sequence of words on every data lane, and its text as a word file.

use crate::{Channels, MAX_LANES, SLOTS};

/// The words of consecutive link clocks. Each data lane has one byte per clock, with slot 0 in bit
/// 6. The lanes are stored separately, so that packing and comparing can use SIMD.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Words {
    channels: Channels,
    lanes: usize,
    /// Lane `k` of channel `c` is at `c * lanes + k`. All planes have the same length.
    planes: Vec<Vec<u8>>,
}

impl Words {
    /// An empty sequence, with `lanes` lanes (1 to 5) in each channel.
    pub fn new(channels: Channels, lanes: usize) -> Words {
        let lanes = lanes.clamp(1, MAX_LANES);
        Words { channels, lanes, planes: vec![Vec::new(); channels.count() * lanes] }
    }

    /// One channel or two.
    pub fn channels(&self) -> Channels {
        self.channels
    }

    /// The number of data lanes in a channel.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// The number of link clocks.
    pub fn len(&self) -> usize {
        self.planes[0].len()
    }

    /// True if there are no link clocks.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Truncates every lane to `clocks` words, or pads it with zeros.
    pub fn resize(&mut self, clocks: usize) {
        for plane in self.planes.iter_mut() {
            plane.resize(clocks, 0);
        }
    }

    /// The words of one lane. The slice is empty if there is no such lane.
    pub fn lane(&self, channel: usize, lane: usize) -> &[u8] {
        self.index(channel, lane).map_or(&[], |index| &self.planes[index])
    }

    /// Like [`Words::lane`], but mutable.
    pub fn lane_mut(&mut self, channel: usize, lane: usize) -> &mut [u8] {
        self.index(channel, lane).map_or(&mut [], |index| &mut self.planes[index])
    }

    fn index(&self, channel: usize, lane: usize) -> Option<usize> {
        (channel < self.channels.count() && lane < self.lanes).then(|| channel * self.lanes + lane)
    }

    /// The words of every lane, starting with the odd channel.
    pub fn planes(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator + Clone {
        self.planes.iter().map(Vec::as_slice)
    }

    /// Like [`Words::planes`], but mutable.
    pub fn planes_mut(&mut self) -> impl Iterator<Item = &mut [u8]> {
        self.planes.iter_mut().map(Vec::as_mut_slice)
    }

    /// The number of hex digits in a line of the word file.
    pub fn hex_digits(&self) -> usize {
        (self.planes.len() * SLOTS).div_ceil(4)
    }

    /// Appends the words as lines of a word file, for `$readmemh`.
    pub fn write_hex(&self, out: &mut Vec<u8>) {
        let start = out.len();
        let digits = self.hex_digits();
        out.resize(start + self.len() * (digits + 1), b'\n');
        for (clock, line) in out[start..].chunks_exact_mut(digits + 1).enumerate() {
            let mut value = self
                .planes()
                .rev()
                .fold(0u128, |value, plane| value << SLOTS | u128::from(plane[clock] & 0x7f));
            for digit in line[..digits].iter_mut().rev() {
                *digit = b"0123456789abcdef"[value as usize & 15];
                value >>= 4;
            }
        }
    }
}
