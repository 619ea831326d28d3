//! The reference panel, which specifies what a pass means. A link must fail if this panel loses
//! lock on it, or shows a picture other than the intended one. It is written for readability, and
//! is never optimized.

use crate::link::Link;
use crate::mapping::{Bit, Color, MAX_LANES, SLOTS};
use crate::picture::Picture;

/// A word ends this many slots after the one in which its clock rises.
const AFTER_RISE: usize = 1;
/// A link counts as stopped if no pin has changed for this many slots.
const STOP_SLOTS: usize = 2 * SLOTS;

/// The levels of a link's pins in the middle of one slot. `None` is the unknown level `x`. Channel
/// 0 is the odd channel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Levels {
    /// The clock lane of each channel.
    pub clocks: [Option<bool>; 2],
    /// The data lanes of each channel.
    pub lanes: [[Option<bool>; MAX_LANES]; 2],
}

/// The state of a panel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Screen {
    /// The panel waits for a complete frame, at the start or after a stop. Any input is allowed in
    /// this state.
    StartUp,
    /// The panel shows the pixels that it receives.
    Locked,
    /// After a complete frame, the panel received invalid data or timing. This state is permanent.
    LostLock,
}

/// The slots of a word, in the order in which they are sent.
type Word = [Levels; SLOTS];

/// A panel that finds lines and frames from DE alone, and accepts only the timing of its link.
#[derive(Debug, Clone)]
pub struct ReferencePanel {
    link: Link,
    screen: Screen,
    /// The last seven slots.
    slots: Word,
    /// The number of slots for which no pin has changed.
    unchanged_slots: usize,
    /// The number of slots since the clock of the odd channel last rose.
    phase: usize,
    /// True if every clock has had the correct period and phase since the last word.
    is_regular: bool,
    /// The last word, if the clocks were regular during it. A reset may cut a word off at any time,
    /// so a word is used only after the clocks were also regular during the next word.
    pending: Option<Word>,
    /// The position of the next word, in link clocks from the first active word. `None` until a
    /// frame has started.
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
            unchanged_slots: 0,
            phase: SLOTS,
            is_regular: false,
            pending: None,
            position: None,
            pixels: vec![[0; 3]; width as usize * height as usize],
        }
    }

    /// The picture on the screen. Each pixel has the value that was last sent for it.
    pub fn picture(&self) -> Picture {
        let (width, height) = self.link.mode().size();
        Picture::from_fn_10(width, height, |x, y| self.pixels[(y * width + x) as usize])
    }

    /// Processes one slot, and returns the new state.
    pub fn step(&mut self, now: Levels) -> Screen {
        let before = self.slots[SLOTS - 1];
        self.slots.rotate_left(1);
        self.slots[SLOTS - 1] = now;
        self.unchanged_slots = if now == before { self.unchanged_slots + 1 } else { 0 };

        // Every clock must rise once in seven slots, and all clocks must rise together.
        let mut channels = 0..self.link.channels().count();
        let rises = |at: usize| (before.clocks[at], now.clocks[at]) == (Some(false), Some(true));
        let is_known = channels.clone().all(|at| now.clocks[at].is_some());
        self.is_regular &= is_known && channels.all(|at| rises(at) == (self.phase + 1 == SLOTS));
        self.phase = if rises(0) { 0 } else { self.phase + 1 };

        if self.screen == Screen::LostLock {
            // The panel never recovers from this state.
        } else if self.unchanged_slots >= STOP_SLOTS && is_known {
            self.screen = Screen::StartUp;
            self.position = None;
            self.pending = None;
        } else if self.phase == AFTER_RISE || self.phase > 2 * STOP_SLOTS {
            let is_regular =
                std::mem::replace(&mut self.is_regular, true) && self.phase == AFTER_RISE;
            let pending = std::mem::replace(&mut self.pending, is_regular.then_some(self.slots));
            // One word with an irregular clock is tolerated, since it may be the start of a reset.
            if is_regular || pending.is_none() {
                self.position = pending.and_then(|word| self.show(&word));
            }
            if self.position.is_none() && self.screen == Screen::Locked {
                self.screen = Screen::LostLock;
            }
        }
        self.screen
    }

    /// Shows a word, and returns the position of the next word. Returns `None` if this word
    /// violates the timing or has unknown bits.
    fn show(&mut self, word: &Word) -> Option<u64> {
        let line = self.link.line();
        let (width, height) = self.link.mode().size();
        let total = u64::from(line.total().0);
        let channels = self.link.channels().count();
        let de = self.bit(word, 0, Bit::De)? == self.link.de().level(true);

        // An active DE starts a frame during start-up, or within half a line of the expected start
        // of a frame.
        let is_due =
            |position: u64| position.abs_diff(self.link.frame_clocks()) <= total.div_ceil(2);
        let position = if de && self.position.is_none_or(is_due) { 0 } else { self.position? };
        let (clock, y) = (position % total, position / total);
        let is_active = clock < line.active.0.into() && y < height.into();
        if de != is_active || position > self.link.frame_clocks() && !is_due(position) {
            return None;
        }
        if is_active {
            for channel in 0..channels {
                let at = (y * u64::from(width) + clock * channels as u64) as usize + channel;
                self.pixels[at] = self.pixel(word, channel)?;
                if at + 1 == self.pixels.len() {
                    self.screen = Screen::Locked;
                }
            }
        }
        Some(position + 1)
    }

    /// The pixel of a channel, with ten bits per color, or `None` if any of its bits is unknown.
    fn pixel(&self, word: &Word, channel: usize) -> Option<[u16; 3]> {
        let depth = self.link.mapping().depth();
        let mut pixel = [0; 3];
        for (value, color) in pixel.iter_mut().zip(Color::ALL) {
            for bit in 0..depth {
                let is_set = self.bit(word, channel, Bit::Color(color, bit))?;
                *value |= u16::from(is_set) << (10 - depth + bit);
            }
        }
        Some(pixel)
    }

    /// The level of the slot that carries `bit`, or `None` if the level is unknown.
    fn bit(&self, word: &Word, channel: usize, bit: Bit) -> Option<bool> {
        let mapping = self.link.mapping();
        let slot_of =
            |lane| Some((lane, mapping.slots(lane).iter().position(|&slot_bit| slot_bit == bit)?));
        let (lane, slot) = (0..mapping.lanes()).find_map(slot_of)?;
        word[slot].lanes[channel][lane]
    }
}
