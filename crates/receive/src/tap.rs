//! The places in a design at which its link can be observed.

use std::fmt;
use std::str::FromStr;

use lvdssim_link::SLOTS;
use serde::Serialize;

/// A stage of a transmitter. The stages sort in the order of the data flow, so the pins are last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Tap {
    /// Colors, DE and syncs, before they are packed.
    Pixels,
    /// The seven bits that go into each lane's serializer.
    Words,
    /// The serial lanes.
    Pins,
}

/// Whether the pins of a link are a design's output or its input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Direction {
    /// The design sends the link, so its pins are the last stage.
    #[default]
    Transmit,
    /// The design receives the link, so the pixel bus that follows the pins is the last stage.
    Receive,
}

impl FromStr for Direction {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Direction, ParseError> {
        match &*text.trim().to_ascii_lowercase() {
            "transmit" => Ok(Direction::Transmit),
            "receive" => Ok(Direction::Receive),
            _ => Err(ParseError("a direction is transmit or receive")),
        }
    }
}

/// The error for a text that is not a valid tap, direction, bit order or pair.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(pub(crate) &'static str);

impl Tap {
    fn name(self) -> &'static str {
        ["pixels", "words", "pins"][self as usize]
    }
}

impl fmt::Display for Tap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Tap {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Tap, ParseError> {
        let mut taps = [Tap::Pixels, Tap::Words, Tap::Pins].into_iter();
        let tap = taps.find(|tap| tap.name().eq_ignore_ascii_case(text.trim()));
        tap.ok_or(ParseError("a tap is pins, words or pixels"))
    }
}

/// Which bit of a word's bus is sent in each slot. Bits are counted from the right of the value.
///
/// It prints and parses as `msb-first`, `lsb-first`, or the bits in the order of their slots, such
/// as `3210654`. The bits after a `+`, as in `3210+654`, are taken from the next word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BitOrder {
    pub(crate) bits: [u8; SLOTS],
    /// The number of leading slots that are taken from the current word, and not from the next.
    pub(crate) current_word_slots: usize,
}

impl BitOrder {
    pub(crate) const MSB_FIRST: BitOrder =
        BitOrder { bits: [6, 5, 4, 3, 2, 1, 0], current_word_slots: SLOTS };
    pub(crate) const LSB_FIRST: BitOrder =
        BitOrder { bits: [0, 1, 2, 3, 4, 5, 6], current_word_slots: SLOTS };

    /// This order, rotated so that the bit `first` is in slot 0.
    pub(crate) fn starting_at(mut self, first: u8) -> BitOrder {
        let rotation = self.bits.iter().position(|&bit| bit == first).unwrap_or(0);
        self.bits.rotate_left(rotation);
        self
    }

    /// This order for a serializer that continues into the next word instead of wrapping around.
    pub(crate) fn running_on(self) -> BitOrder {
        let wrap = self.bits.windows(2).position(|pair| pair[0].abs_diff(pair[1]) > 1);
        BitOrder { current_word_slots: wrap.map_or(SLOTS, |last| last + 1), ..self }
    }

    pub(crate) fn is_rotated(self) -> bool {
        self.running_on().current_word_slots < SLOTS
    }

    /// Converts a bus's `value` to a word, which has slot 0 in bit 6.
    pub(crate) fn word(self, value: u128) -> u8 {
        self.bits.iter().fold(0, |word, bit| word << 1 | (value >> bit & 1) as u8)
    }
}

impl fmt::Display for BitOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            BitOrder::MSB_FIRST => f.write_str("msb-first"),
            BitOrder::LSB_FIRST => f.write_str("lsb-first"),
            _ => self.bits.iter().enumerate().try_for_each(|(slot, bit)| {
                write!(f, "{}{bit}", if slot == self.current_word_slots { "+" } else { "" })
            }),
        }
    }
}

impl FromStr for BitOrder {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<BitOrder, ParseError> {
        let from_digits = |text: &str| {
            let (this_word, next) = text.split_once('+').unwrap_or((text, ""));
            let bits = this_word.bytes().chain(next.bytes()).map(|digit| digit.wrapping_sub(b'0'));
            let bits: [u8; SLOTS] = bits.collect::<Vec<u8>>().try_into().ok()?;
            let has_each = (0..SLOTS as u8).all(|bit| bits.contains(&bit));
            (has_each && !this_word.is_empty())
                .then_some(BitOrder { bits, current_word_slots: this_word.len() })
        };
        match &*text.trim().to_ascii_lowercase() {
            "msb" | "msb-first" => Ok(BitOrder::MSB_FIRST),
            "lsb" | "lsb-first" => Ok(BitOrder::LSB_FIRST),
            other => from_digits(other).ok_or(ParseError(
                "give msb-first, lsb-first, or the bits 0 to 6 in the order of their slots, as in \
                 3210654",
            )),
        }
    }
}
