//! Logic levels, of one wire and of many.

use super::digits::binary;

/// A logic level. VHDL's weak `L` and `H` count as low and high.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// 0.
    Low,
    /// 1.
    High,
    /// `x`, `U`, `W` or `-`.
    Unknown,
    /// `z`.
    Floating,
}

impl Level {
    const ALL: [Level; 4] = [Level::Low, Level::High, Level::Unknown, Level::Floating];

    pub(super) const fn of(digit: u8) -> Option<Level> {
        match digit {
            b'0' | b'l' | b'L' => Some(Level::Low),
            b'1' | b'h' | b'H' => Some(Level::High),
            b'x' | b'X' | b'u' | b'U' | b'w' | b'W' | b'-' | b'?' => Some(Level::Unknown),
            b'z' | b'Z' => Some(Level::Floating),
            _ => None,
        }
    }

    /// The level of `bit` in `digits`, counted from the right. Omitted digits at the left are 0 if
    /// the first digit is 0 or 1, and otherwise repeat the first digit.
    pub(super) fn in_vector(digits: &[u8], bit: usize) -> Level {
        let level =
            |digit: Option<&u8>| digit.and_then(|&d| Level::of(d)).unwrap_or(Level::Unknown);
        match (digits.iter().nth_back(bit), level(digits.first())) {
            (None, Level::High) => Level::Low,
            (None, first) => first,
            (digit, _) => level(digit),
        }
    }

    /// `0`, `1`, `x` or `z`.
    pub fn digit(self) -> char {
        ['0', '1', 'x', 'z'][self as usize]
    }
}

/// The rightmost 64 bits of a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bits {
    /// The mask of the bits that are high or floating.
    set: u64,
    /// The mask of the bits that are unknown or floating.
    unknown: u64,
}

impl Bits {
    /// The value of a signal before its first change.
    pub const UNKNOWN: Bits = Bits { set: 0, unknown: u64::MAX };

    pub(super) fn of(digits: &[u8]) -> Bits {
        let (high, count) = binary(digits);
        if digits[count..].iter().all(|digit| digit & !1 == b'0') && !digits.is_empty() {
            let set =
                digits[count..].iter().fold(high, |high, digit| high << 1 | u64::from(digit & 1));
            return Bits { set, unknown: 0 };
        }
        let fill = Level::in_vector(digits, digits.len()) as u64;
        let start = Bits { set: (fill & 1).wrapping_neg(), unknown: (fill >> 1).wrapping_neg() };
        digits[digits.len().saturating_sub(64)..].iter().fold(start, |bits, &digit| {
            let level = Level::of(digit).unwrap_or(Level::Unknown) as u64;
            Bits { set: bits.set << 1 | level & 1, unknown: bits.unknown << 1 | level >> 1 }
        })
    }

    /// The value of `digits` from bit `low` up.
    pub(super) fn from_bit(digits: &[u8], low: usize) -> Bits {
        match digits.len().checked_sub(low) {
            Some(length @ 1..) => Bits::of(&digits[..length]),
            _ => Bits::of(&[Level::in_vector(digits, low).digit() as u8]),
        }
    }

    /// Bits that are all known.
    #[inline]
    pub(super) fn known(high: u64) -> Bits {
        Bits { set: high, unknown: 0 }
    }

    /// A value that is 1 where `self` is `z`, and 0 elsewhere.
    pub(super) fn floating(self) -> Bits {
        Bits::known(self.set & self.unknown)
    }

    /// The bits that are high.
    #[inline]
    pub fn high(self) -> u64 {
        self.set & !self.unknown
    }

    /// The bits that are neither high nor low.
    #[inline]
    pub fn unknown(self) -> u64 {
        self.unknown
    }

    /// The level of one bit, counted from the right. Bits above 63 are unknown.
    #[inline]
    pub fn level(self, bit: u32) -> Level {
        match bit {
            0..64 => Level::ALL[(self.set >> bit & 1 | (self.unknown >> bit & 1) << 1) as usize],
            _ => Level::Unknown,
        }
    }
}
