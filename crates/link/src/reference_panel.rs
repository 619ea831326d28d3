//! The reference panel: the specification of a pass. A link on which it loses lock, or shows
//! another picture than was meant, must fail. It is written to be read, and is never tuned.

use crate::link::Link;
use crate::mapping::{Bit, Color, MAX_LANES, SLOTS};
use crate::picture::Picture;

/// A word ends this many slots after the one in which its clock rises.
const AFTER_RISE: usize = 1;
/// A link on which nothing has moved for this many slots has stopped.
const STOP: usize = 2 * SLOTS;

/// The levels of a link's pins in the middle of one slot, where `None` is `x`. Channel 0 is the
/// odd one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Levels {
    /// The clock lane of each channel.
    pub clocks: [Option<bool>; 2],
    /// The data lanes of each channel.
    pub lanes: [[Option<bool>; MAX_LANES]; 2],
}

/// What a panel does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Screen {
    /// It waits for a complete frame, at first or after a stop. Anything may happen meanwhile.
    StartUp,
    /// It shows what it is sent.
    Locked,
    /// After a complete frame, something came that does not fit. This is for good.
    LostLock,
}

/// The slots of a word, the first one first.
type Word = [Levels; SLOTS];

/// A panel that frames on DE alone, and takes nothing but the timing of its link.
#[derive(Debug, Clone)]
pub struct ReferencePanel {
    link: Link,
    screen: Screen,
    /// The latest slots, and for how many nothing has moved.
    slots: Word,
    still: usize,
    /// The slots since the odd clock last rose, and whether every clock has kept its beat since
    /// the last word.
    phase: usize,
    on_beat: bool,
    /// The last word, if the clocks gave one. A reset may cut it at any instant, so it counts only
    /// once the clocks have given the next.
    held: Option<Word>,
    /// Where the next word belongs, in link clocks from the first active one, once a frame has begun.
    position: Option<u64>,
    pixels: Vec<[u16; 3]>,
}

impl ReferencePanel {
    /// A black panel in start-up.
    pub fn new(link: &Link) -> ReferencePanel {
        let (width, height) = link.mode().size();
        ReferencePanel {
            link: *link,
            screen: Screen::StartUp,
            slots: Word::default(),
            still: 0,
            phase: SLOTS,
            on_beat: false,
            held: None,
            position: None,
            pixels: vec![[0; 3]; width as usize * height as usize],
        }
    }

    /// What the screen holds: each pixel as it was last sent.
    pub fn picture(&self) -> Picture {
        let (width, height) = self.link.mode().size();
        Picture::from_fn_10(width, height, |x, y| self.pixels[(y * width + x) as usize])
    }

    /// Takes one slot.
    pub fn step(&mut self, now: Levels) -> Screen {
        let before = self.slots[SLOTS - 1];
        self.slots.rotate_left(1);
        self.slots[SLOTS - 1] = now;
        self.still = if now == before { self.still + 1 } else { 0 };

        // Every clock rises once in seven slots, and all do so together.
        let mut channels = 0..self.link.channels().count();
        let rises = |at: usize| (before.clocks[at], now.clocks[at]) == (Some(false), Some(true));
        let is_known = channels.clone().all(|at| now.clocks[at].is_some());
        self.on_beat &= is_known && channels.all(|at| rises(at) == (self.phase + 1 == SLOTS));
        self.phase = if rises(0) { 0 } else { self.phase + 1 };

        if self.screen == Screen::LostLock {
            // Nothing makes up for it.
        } else if self.still >= STOP && is_known {
            (self.screen, self.position, self.held) = (Screen::StartUp, None, None);
        } else if self.phase == AFTER_RISE || self.phase > 2 * STOP {
            let on_beat = std::mem::replace(&mut self.on_beat, true) && self.phase == AFTER_RISE;
            let held = std::mem::replace(&mut self.held, on_beat.then_some(self.slots));
            // One word off the beat may be where a reset begins.
            if on_beat || held.is_none() {
                self.position = held.and_then(|word| self.show(&word));
            }
            if self.position.is_none() && self.screen == Screen::Locked {
                self.screen = Screen::LostLock;
            }
        }
        self.screen
    }

    /// Shows a word, and returns the position of the next, unless this one does not fit.
    fn show(&mut self, word: &Word) -> Option<u64> {
        let (line, (width, height)) = (self.link.line(), self.link.mode().size());
        let (total, channels) = (u64::from(line.total().0), self.link.channels().count());
        let de = self.bit(word, 0, Bit::De)? == self.link.de().level(true);

        // DE starts a frame in start-up, or within half a line of where one is due.
        let is_due =
            |position: u64| position.abs_diff(self.link.frame_clocks()) <= total.div_ceil(2);
        let position = if de && self.position.is_none_or(is_due) { 0 } else { self.position? };
        let (clock, y) = (position % total, position / total);
        let is_active = clock < line.active.0.into() && y < height.into();
        if de != is_active || position > self.link.frame_clocks() && !is_due(position) {
            return None;
        }
        for channel in (0..channels).filter(|_| is_active) {
            let at = (y * u64::from(width) + clock * channels as u64) as usize + channel;
            self.pixels[at] = self.pixel(word, channel)?;
            if at + 1 == self.pixels.len() {
                self.screen = Screen::Locked;
            }
        }
        Some(position + 1)
    }

    /// A channel's pixel, with ten bits a color, unless a bit of it is unknown.
    fn pixel(&self, word: &Word, channel: usize) -> Option<[u16; 3]> {
        let (depth, mut pixel) = (self.link.mapping().depth(), [0; 3]);
        for (value, color) in pixel.iter_mut().zip(Color::ALL) {
            for bit in 0..depth {
                let is_set = self.bit(word, channel, Bit::Color(color, bit))?;
                *value |= u16::from(is_set) << (10 - depth + bit);
            }
        }
        Some(pixel)
    }

    /// The level of the slot that carries `bit`, unless it is unknown.
    fn bit(&self, word: &Word, channel: usize, bit: Bit) -> Option<bool> {
        let mapping = self.link.mapping();
        let slot_of =
            |lane| Some((lane, mapping.slots(lane).iter().position(|&slot_bit| slot_bit == bit)?));
        let (lane, slot) = (0..mapping.lanes()).find_map(slot_of)?;
        word[slot].lanes[channel][lane]
    }
}
