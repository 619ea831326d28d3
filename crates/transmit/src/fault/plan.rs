//! What a list of faults does at each stage: to the link, the picture, the words and the edges.

use std::iter;
use std::ops::Range;

use lvdssim_link::{
    Bit, CLOCK_WORD, Color, Link, Mapping, Mode, Picture, Region, SLOTS, Slot, Words,
};

use super::code::Fault;

/// A channel, and a data lane of it.
pub(super) type LaneId = (usize, usize);

/// The lane that carries DE, HS and VS in every mapping.
const CONTROL_LANE: usize = 2;
/// The slot that starts with the clock's rising edge.
const RISING_SLOT: usize = 5;
const ALL_SLOTS: u8 = 0x7f;

#[derive(Debug, Clone, Copy)]
pub(super) enum PictureFault {
    /// Which of the source's colors is sent as red, green and blue.
    Order([usize; 3]),
    /// The top two bits are lost, and the others move up.
    LowBits,
    Shift((i32, i32)),
    /// These of a color's ten bits are 0.
    Clear(Color, u16),
}

#[derive(Debug, Clone, Copy)]
pub(super) enum WordFault {
    /// HS lasts until this many active words have gone.
    LongSync(usize),
    SwapSyncs,
    InvertBit(Bit),
    Reverse,
    Invert(LaneId),
    Stick(LaneId, u8),
    Swap(LaneId, LaneId),
}

/// What is wrong with the edges of one lane.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Flaw {
    pub delay_slots: i64,
    /// Of falling and of rising edges.
    pub delay_ps: [i64; 2],
    /// It is `x` during the marked line.
    pub unknown: bool,
    /// N equals P during the marked line.
    pub unpaired: bool,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub link: Link,
    /// How many frames show every fault.
    pub frames: u64,
    pub clock_words: [u8; 2],
    /// For each channel, its clock lane and then its data lanes.
    pub flaws: Vec<Flaw>,
    /// The first fault that a word file cannot hold.
    pub beyond_words: Option<Fault>,
    pub(super) pictures: Vec<PictureFault>,
    /// Faults in what is sent, which come before those in how it is wired.
    pub(super) logic: Vec<WordFault>,
    pub(super) wiring: Vec<WordFault>,
    /// Added to the marked line.
    pub(super) extra_words: usize,
    /// Added to every second frame.
    pub(super) extra_lines: usize,
    /// Whether the frames after the first have blank lines in place of active ones.
    pub(super) is_lost: bool,
    /// The line before which the first frame, and the waveform, stop.
    pub(super) last_line: Option<u32>,
}

impl Plan {
    /// A plan with no fault yet, and no lanes in `flaws`.
    pub(super) fn empty(link: &Link) -> Plan {
        Plan {
            link: *link,
            frames: 1,
            clock_words: [CLOCK_WORD; 2],
            flaws: Vec::new(),
            beyond_words: None,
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

    pub(super) fn flaw(&mut self, (channel, lane): LaneId) -> &mut Flaw {
        &mut self.flaws[channel * (1 + self.link.mapping().lanes()) + 1 + lane]
    }

    fn clock_flaw(&mut self, channel: usize) -> &mut Flaw {
        &mut self.flaws[channel * (1 + self.link.mapping().lanes())]
    }

    /// Makes the clocks high for `slots` slots and `more_ps` from their rising edge.
    pub(super) fn reshape_clock(&mut self, slots: usize, more_ps: i64) {
        let bit = |slot: usize| 1 << (SLOTS - 1 - (RISING_SLOT + slot) % SLOTS);
        let word = (0..slots).map(bit).sum::<u8>();
        for channel in 0..self.link.channels().count() {
            let inverted = self.clock_words[channel] & bit(0) == 0;
            self.clock_words[channel] = word ^ (ALL_SLOTS * u8::from(inverted));
            self.clock_flaw(channel).delay_ps[usize::from(inverted)] = more_ps;
        }
    }

    pub(super) fn invert_clock(&mut self, channel: usize) {
        self.clock_words[channel] ^= ALL_SLOTS;
        self.clock_flaw(channel).delay_ps.reverse();
    }

    /// Whether every edge is at the start of its own slot, and every level is as the words say.
    pub fn on_grid(&self) -> bool {
        self.flaws.iter().all(|flaw| *flaw == Flaw::default())
    }

    pub(super) fn fits_in_words(&self) -> bool {
        self.on_grid() && self.clock_words == [CLOCK_WORD; 2]
    }

    pub fn needs_pairs(&self) -> bool {
        self.flaws.iter().any(|flaw| flaw.unpaired)
    }

    /// The earliest time at which an edge of `slot` or a later one can be.
    pub fn earliest(&self, slot: Slot) -> u64 {
        let time = |flaw: &Flaw| {
            let on_grid = self.link.time(Slot(slot.0.saturating_add_signed(flaw.delay_slots)));
            on_grid.0.saturating_add_signed(flaw.delay_ps[0].min(flaw.delay_ps[1]))
        };
        self.flaws.iter().map(time).fold(time(&Flaw::default()), u64::min)
    }

    /// The middle active line, where a fault that happens once a frame happens.
    pub fn marked_line(&self) -> u32 {
        let active = self.link.mode().vertical().active_range();
        active.start + (active.end - active.start - 1) / 2
    }

    /// The lines of frame number `frame`: each one's number from the start of vertical sync, and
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

    /// Puts the faults into a line that was just packed at the start of `span`, and fills the rest
    /// of `span` with blanking.
    pub fn corrupt_line(&self, line: u32, words: &mut Words, span: Range<usize>) {
        let (mapping, across) = (self.link.mapping(), self.link.line());
        let mask = |wanted: Bit| mapping.mask(CONTROL_LANE, |bit| bit == wanted);
        let channels = 0..words.channels().count();
        let controls = || channels.clone().map(|channel| (channel, CONTROL_LANE));
        let change = |words: &mut Words, (channel, lane): LaneId, span, to: &dyn Fn(u8) -> u8| {
            let span: Range<usize> = span;
            words.lane_mut(channel, lane)[span].iter_mut().for_each(|word| *word = to(*word));
        };

        let packed_end = span.start + across.total().0 as usize;
        if packed_end < span.end {
            let blank = if across.front.0 > 0 { packed_end - 1 } else { span.start };
            for plane in words.planes_mut() {
                let word = plane[blank];
                plane[packed_end..span.end].fill(word);
            }
        }
        for fault in self.logic.iter().chain(&self.wiring) {
            let (hs, vs, all) = (mask(Bit::Hs), mask(Bit::Vs), || span.clone());
            match *fault {
                WordFault::LongSync(active) => {
                    let visible =
                        matches!(self.link.mode().vertical().region(line), Region::Active(_));
                    let long = across.active_range().start as usize + active;
                    let long = span.start..span.start + if visible { long } else { 0 };
                    let asserted = hs * u8::from(across.polarity.level(true));
                    controls()
                        .for_each(|id| change(words, id, long.clone(), &|w| w & !hs | asserted));
                }
                WordFault::SwapSyncs => {
                    let swap = |w: u8| if (w & hs == 0) == (w & vs == 0) { w } else { w ^ hs ^ vs };
                    controls().for_each(|id| change(words, id, all(), &swap));
                }
                WordFault::InvertBit(bit) => {
                    let bit = mask(bit);
                    controls().for_each(|id| change(words, id, all(), &|word| word ^ bit));
                }
                WordFault::Reverse => {
                    let reverse = |word: u8| word.reverse_bits() >> 1;
                    self.data_lanes().for_each(|id| change(words, id, all(), &reverse));
                }
                WordFault::Invert(id) => change(words, id, all(), &|word| word ^ ALL_SLOTS),
                WordFault::Stick(id, word) => change(words, id, all(), &|_| word),
                WordFault::Swap(a, b) => {
                    let mut held = words.lane(a.0, a.1)[all()].to_vec();
                    words.lane_mut(b.0, b.1)[all()].swap_with_slice(&mut held);
                    words.lane_mut(a.0, a.1)[all()].copy_from_slice(&held);
                }
            }
        }
    }
}
