//! Lanes that send seven slots a word on a fixed grid, formatted in blocks on any thread.

use super::header::Kind;
use super::lanes::{Bus, Input, Lane, MAX_BUSES, MAX_LANES, SLOTS};
use super::vcd::code;
use super::vcd::words::Text;
use super::{Grid, Signal, fst, vcd};

const MAX_BUS_WIDTH: u32 = 12;

/// A formatted part of a waveform, for [`Writer::block`](super::Writer::block). Reuse a block to
/// avoid allocations.
#[derive(Debug, Default)]
pub struct Block {
    /// The time of the first slot. The changes of that slot are not in the body.
    pub(super) start: u64,
    /// The values in the first slot.
    pub(super) first: Vec<(Signal, u16)>,
    /// The time of the last slot, or `None` if the block is empty.
    pub(super) end: Option<u64>,
    /// The values in the last slot.
    pub(super) last: Vec<(Signal, u16)>,
    /// True if the body is in `vcd`, and false if it is in `fst`.
    pub(super) is_vcd: bool,
    pub(super) vcd: vcd::words::Buffer,
    pub(super) fst: fst::words::Buffer,
}

/// Formats words for the [`Writer`](super::Writer) that created this formatter.
pub struct Formatter {
    grid: Grid,
    lanes: Vec<Lane>,
    buses: Vec<Bus>,
    signals: usize,
    /// `None` for FST.
    text: Option<Text>,
}

impl Formatter {
    pub(super) fn new(
        kinds: &[Kind],
        is_vcd: bool,
        grid: Grid,
        lanes: &[Lane],
        buses: &[Signal],
    ) -> Option<Formatter> {
        let width = |signal: Signal| match *kinds.get(signal.index())? {
            Kind::Bits(width @ ..=MAX_BUS_WIDTH) if code(signal).len() == 1 => Some(width as usize),
            _ => None,
        };
        let mut wires = lanes.iter().flat_map(|lane| lane.wires(0));
        let is_supported = (1..=MAX_LANES).contains(&lanes.len())
            && buses.len() <= MAX_BUSES
            && wires.all(|(wire, _)| width(wire) == Some(1))
            && lanes.iter().all(|lane| lane.complement.is_some() == lanes[0].complement.is_some());
        if !is_supported {
            return None;
        }
        let bus = |&signal: &Signal| Some(Bus { signal, width: width(signal)? });
        let buses: Vec<Bus> = buses.iter().map(bus).collect::<Option<_>>()?;
        let text = is_vcd.then(|| Text::new(grid, lanes, &buses));
        Some(Formatter { grid, lanes: lanes.to_vec(), buses, signals: kinds.len(), text })
    }

    /// Uses only portable code, which produces the same bytes. By default, VCD is formatted with
    /// AVX-512 if the CPU has it.
    pub fn avoid_avx512(&mut self) {
        if let Some(text) = &mut self.text {
            text.avoid_avx512();
        }
    }

    /// Fills `block` with the words from number `first_word` on. For each word, each lane has one
    /// byte, with the first slot in bit 6, and each bus has one value.
    ///
    /// # Panics
    ///
    /// Unless there is one slice for each lane and each bus, all slices have the same length, and
    /// every value fits the width of its bus.
    pub fn format(&self, first_word: u64, lanes: &[&[u8]], buses: &[&[u16]], block: &mut Block) {
        assert_eq!((lanes.len(), buses.len()), (self.lanes.len(), self.buses.len()));
        let input = Input { grid: self.grid, first_word, lanes, buses };
        block.first.clear();
        block.last.clear();
        block.end = None;
        let Some(last) = input.words().checked_sub(1) else { return };
        block.is_vcd = self.text.is_some();
        match &self.text {
            Some(text) => text.format(&input, &mut block.vcd),
            None => block.fst.format(&input, &self.lanes, &self.buses, self.signals),
        }
        block.start = self.grid.time(input.slot(0));
        block.end = Some(self.grid.time(input.slot(last + 1).wrapping_sub(1)));
        block.first.extend(self.values(&input, 0, 0));
        block.last.extend(self.values(&input, last, SLOTS - 1));
    }

    /// Every signal's value in one slot.
    fn values(
        &self,
        input: &Input<'_>,
        word: usize,
        slot: usize,
    ) -> impl Iterator<Item = (Signal, u16)> {
        let level = move |words: &[u8]| u16::from(words[word] >> (SLOTS - 1 - slot) & 1);
        let wires =
            self.lanes.iter().zip(input.lanes).flat_map(move |(lane, w)| lane.wires(level(w)));
        wires.chain(self.buses.iter().zip(input.buses).map(move |(bus, v)| (bus.signal, v[word])))
    }
}
