//! What a list of faults does at each stage: to the link, the picture, the words and the edges.

use std::iter;
use std::ops::Range;

use lvdssim_link::{
    Bit, CLOCK_WORD, Color, Link, Mapping, Mode, Picture, Region, SLOTS, Slot, Words,
};

use super::code::Fault;

/// A channel, and a data lane in that channel.
pub(super) type LaneId = (usize, usize);

/// The lane that carries DE, HS and VS in every mapping.
const CONTROL_LANE: usize = 2;
/// The slot that starts with the clock's rising edge.
const RISING_SLOT: usize = 5;
const ALL_SLOTS: u8 = 0x7f;

#[derive(Debug, Clone, Copy)]
pub(super) enum PictureFault {
    /// The index of the source color that is sent as each of red, green and blue.
    Order([usize; 3]),
    /// The top two bits are lost, and the other bits are shifted up.
    LowBits,
    /// The picture is shifted right and down by this many pixels and lines.
    Shift((i32, i32)),
    /// The bits in this mask of a ten-bit color are cleared.
    Clear(Color, u16),
}

#[derive(Debug, Clone, Copy)]
pub(super) enum WordFault {
    /// HS stays asserted for this many words of the active part of a line.
    LongSync(usize),
    SwapSyncs,
    InvertBit(Bit),
    Reverse,
    Invert(LaneId),
    Stick(LaneId, u8),
    Swap(LaneId, LaneId),
}

/// The faults in the edges of one lane.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct EdgeFault {
    pub delay_slots: i64,
    /// The delays of falling and of rising edges.
    pub delay_ps: [i64; 2],
    /// True if the lane is `x` during the [marked line](Plan::marked_line).
    pub unknown: bool,
    /// True if N equals P during the marked line.
    pub unpaired: bool,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub link: Link,
    /// The number of frames that are needed to show every fault.
    pub frames: u64,
    pub clock_words: [u8; 2],
    /// The edge faults of each channel's clock lane and then its data lanes.
    pub edge_faults: Vec<EdgeFault>,
    /// The first fault that a word file cannot represent.
    pub first_non_word_fault: Option<Fault>,
    pub(super) pictures: Vec<PictureFault>,
    /// Faults in the transmitter's logic. They are applied before the faults in `wiring`.
    pub(super) logic: Vec<WordFault>,
    pub(super) wiring: Vec<WordFault>,
    /// The number of words that are added to the marked line.
    pub(super) extra_words: usize,
    /// The number of lines that are added to every second frame.
    pub(super) extra_lines: usize,
    /// True if all frames after the first have blank lines in place of active lines.
    pub(super) is_lost: bool,
    /// If set, the waveform ends just before this line of the first frame.
    pub(super) last_line: Option<u32>,
}

impl Plan {
    /// A plan with no fault yet, and no lanes in `edge_faults`.
    pub(super) fn empty(link: &Link) -> Plan {
        Plan {
            link: *link,
            frames: 1,
            clock_words: [CLOCK_WORD; 2],
            edge_faults: Vec::new(),
            first_non_word_fault: None,
            pictures: Vec::new(),
            logic: Vec::new(),
            wiring: Vec::new(),
            extra_words: 0,
            extra_lines: 0,
            is_lost: false,
            last_line: None,
        }
    }

    pub(super) fn set_link(&mut self, mode: Mode, mapping: Mapping) -> Result<(), String> {
        let link = Link::new(mode, self.link.channels(), mapping).map_err(|e| e.to_string())?;
        self.link = link.with_de(self.link.de());
        Ok(())
    }

    pub(super) fn data_lanes(&self) -> impl Iterator<Item = LaneId> + use<> {
        let lanes = self.link.mapping().lanes();
        (0..self.link.channels().count() * lanes).map(move |index| (index / lanes, index % lanes))
    }

    pub(super) fn edge_fault(&mut self, (channel, lane): LaneId) -> &mut EdgeFault {
        &mut self.edge_faults[channel * (1 + self.link.mapping().lanes()) + 1 + lane]
    }

    fn clock_edge_fault(&mut self, channel: usize) -> &mut EdgeFault {
        &mut self.edge_faults[channel * (1 + self.link.mapping().lanes())]
    }

    pub(super) fn delay_data_lanes(&mut self, channels: Range<usize>, slots: i64) {
        for lane in self.data_lanes().filter(|(channel, _)| channels.contains(channel)) {
            self.edge_fault(lane).delay_slots += slots;
        }
    }

    /// Makes the clocks stay high for `slots` slots plus `more_ps` picoseconds after their rising
    /// edge.
    pub(super) fn reshape_clock(&mut self, slots: usize, more_ps: i64) {
        let bit = |slot: usize| 1 << (SLOTS - 1 - (RISING_SLOT + slot) % SLOTS);
        let word = (0..slots).map(bit).sum::<u8>();
        for channel in 0..self.link.channels().count() {
            let inverted = self.clock_words[channel] & bit(0) == 0;
            self.clock_words[channel] = word ^ (ALL_SLOTS * u8::from(inverted));
            self.clock_edge_fault(channel).delay_ps[usize::from(inverted)] = more_ps;
        }
    }

    pub(super) fn invert_clock(&mut self, channel: usize) {
        self.clock_words[channel] ^= ALL_SLOTS;
        self.clock_edge_fault(channel).delay_ps.reverse();
    }

    /// True if no edge is delayed, and every level matches the words.
    pub fn on_grid(&self) -> bool {
        self.edge_faults.iter().all(|fault| *fault == EdgeFault::default())
    }

    pub(super) fn fits_in_words(&self) -> bool {
        self.on_grid() && self.clock_words == [CLOCK_WORD; 2]
    }

    pub fn needs_pairs(&self) -> bool {
        self.edge_faults.iter().any(|fault| fault.unpaired)
    }

    /// The earliest possible time of an edge that belongs to `slot` or to a later slot.
    pub fn earliest(&self, slot: Slot) -> u64 {
        let time = |fault: &EdgeFault| {
            let on_grid = self.link.time(Slot(slot.0.saturating_add_signed(fault.delay_slots)));
            on_grid.0.saturating_add_signed(fault.delay_ps[0].min(fault.delay_ps[1]))
        };
        self.edge_faults.iter().map(time).fold(time(&EdgeFault::default()), u64::min)
    }

    /// The middle active line. Faults that occur once per frame occur in this line.
    pub fn marked_line(&self) -> u32 {
        let active = self.link.mode().vertical().active_range();
        active.start + (active.end - active.start - 1) / 2
    }

    /// The lines of frame number `frame`, each as its number from the start of vertical sync and
    /// its length in words.
    pub fn lines(&self, frame: u64) -> impl Iterator<Item = (u32, usize)> {
        let vertical = self.link.mode().vertical();
        let total = vertical.total().0;
        let end = self.last_line.map_or(total, |last| if frame == 0 { last } else { 0 });
        let blank = if vertical.front.0 > 0 { total - 1 } else { 0 };
        let porch = if vertical.front.0 > 0 { blank } else { vertical.active_range().start - 1 };
        (0..end).flat_map(move |line| {
            let is_lost = self.is_lost && frame > 0 && vertical.active_range().contains(&line);
            let extra = if line == self.marked_line() { self.extra_words } else { 0 };
            let repeats = if line == blank && frame % 2 == 1 { self.extra_lines } else { 0 };
            let words = self.link.line().total().0 as usize + extra;
            iter::repeat_n((if is_lost { porch } else { line }, words), 1 + repeats)
        })
    }

    /// The picture with its faults, or `None` if it has none.
    pub fn corrupt_picture(&self, picture: &Picture) -> Option<Picture> {
        self.pictures.iter().fold(None, |done: Option<Picture>, fault| {
            let source = done.as_ref().unwrap_or(picture);
            let (width, height) = source.size();
            Some(Picture::from_fn_10(width, height, |x, y| {
                let mut pixel = source.pixel(x, y, 10);
                match *fault {
                    PictureFault::Order(order) => pixel = order.map(|color| pixel[color]),
                    PictureFault::LowBits => pixel = pixel.map(|value| value << 2 & 0x3ff),
                    PictureFault::Shift((right, down)) => {
                        let (x, y) = (x.wrapping_add_signed(-right), y.wrapping_add_signed(-down));
                        pixel = source.pixel(x, y, 10);
                    }
                    PictureFault::Clear(color, bits) => pixel[color as usize] &= !bits,
                }
                pixel
            }))
        })
    }

    /// Applies the faults to a line that was just packed at the start of `span`, and fills the rest
    /// of `span` with blanking.
    pub fn corrupt_line(&self, line: u32, words: &mut Words, span: Range<usize>) {
        let mapping = self.link.mapping();
        let horizontal = self.link.line();
        let mask = |wanted: Bit| mapping.mask(CONTROL_LANE, |bit| bit == wanted);
        let channels = 0..words.channels().count();
        let controls = || channels.clone().map(|channel| (channel, CONTROL_LANE));
        let change = |words: &mut Words, (channel, lane): LaneId, span, to: &dyn Fn(u8) -> u8| {
            let span: Range<usize> = span;
            for word in words.lane_mut(channel, lane)[span].iter_mut() {
                *word = to(*word);
            }
        };

        let packed_end = span.start + horizontal.total().0 as usize;
        if packed_end < span.end {
            let blank = if horizontal.front.0 > 0 { packed_end - 1 } else { span.start };
            for plane in words.planes_mut() {
                let word = plane[blank];
                plane[packed_end..span.end].fill(word);
            }
        }
        for fault in self.logic.iter().chain(&self.wiring) {
            let hs = mask(Bit::Hs);
            let vs = mask(Bit::Vs);
            let all = || span.clone();
            match *fault {
                WordFault::LongSync(active) => {
                    let visible =
                        matches!(self.link.mode().vertical().region(line), Region::Active(_));
                    let long = horizontal.active_range().start as usize + active;
                    let long = span.start..span.start + if visible { long } else { 0 };
                    let asserted = hs * u8::from(horizontal.polarity.level(true));
                    for id in controls() {
                        change(words, id, long.clone(), &|w| w & !hs | asserted);
                    }
                }
                WordFault::SwapSyncs => {
                    let swap = |w: u8| if (w & hs == 0) == (w & vs == 0) { w } else { w ^ hs ^ vs };
                    for id in controls() {
                        change(words, id, all(), &swap);
                    }
                }
                WordFault::InvertBit(bit) => {
                    let bit = mask(bit);
                    for id in controls() {
                        change(words, id, all(), &|word| word ^ bit);
                    }
                }
                WordFault::Reverse => {
                    let reverse = |word: u8| word.reverse_bits() >> 1;
                    for id in self.data_lanes() {
                        change(words, id, all(), &reverse);
                    }
                }
                WordFault::Invert(id) => change(words, id, all(), &|word| word ^ ALL_SLOTS),
                WordFault::Stick(id, word) => change(words, id, all(), &|_| word),
                WordFault::Swap((a_channel, a_lane), (b_channel, b_lane)) => {
                    let mut copy = words.lane(a_channel, a_lane)[all()].to_vec();
                    words.lane_mut(b_channel, b_lane)[all()].swap_with_slice(&mut copy);
                    words.lane_mut(a_channel, a_lane)[all()].copy_from_slice(&copy);
                }
            }
        }
    }
}
