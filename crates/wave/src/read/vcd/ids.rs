//! Maps a VCD's identifier codes to nets.

use rustc_hash::FxHashMap;

/// The table entry for a code that no `$var` declares.
pub(super) const UNDECLARED: u32 = u32::MAX;

pub(super) struct Ids {
    /// Codes of one or two bytes, which are enough for the first 8,930 nets.
    short: Box<[u32; 1 << 16]>,
    /// Codes that fit a `u64`. In a large design, this saves a heap access for each change.
    medium: FxHashMap<u64, u32>,
    long: FxHashMap<Box<[u8]>, u32>,
    count: u32,
}

impl Ids {
    pub fn new() -> Ids {
        let (medium, long) = Default::default();
        Ids { short: Box::new([UNDECLARED; 1 << 16]), medium, long, count: 0 }
    }

    /// The net of `code`. A new code gets a new net.
    pub fn declare(&mut self, code: &[u8]) -> u32 {
        let net = match *code {
            [first] => &mut self.short[index(first, b'\n')],
            [first, second] => &mut self.short[index(first, second)],
            _ => match number(code) {
                Some(number) => self.medium.entry(number).or_insert(UNDECLARED),
                None => self.long.entry(code.into()).or_insert(UNDECLARED),
            },
        };
        if *net == UNDECLARED {
            *net = self.count;
            self.count += 1;
        }
        *net
    }

    /// The number of nets.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// The net of a two-byte code, or of a one-byte code if `second` is a line feed.
    #[inline(always)]
    pub fn short(&self, first: u8, second: u8) -> u32 {
        self.short[index(first, second)]
    }

    /// Every declared short code, as the arguments of [`Ids::short`], with its net.
    pub fn short_codes(&self) -> impl Iterator<Item = ([u8; 2], u32)> {
        let all = (0..=u16::MAX).map(u16::to_le_bytes).zip(self.short.iter().copied());
        all.filter(|&(_, net)| net != UNDECLARED)
    }

    #[inline(always)]
    pub fn get(&self, code: &[u8]) -> Option<u32> {
        let net = match *code {
            [first] => self.short(first, b'\n'),
            [first, second] => self.short(first, second),
            _ => *number(code)
                .map_or_else(|| self.long.get(code), |number| self.medium.get(&number))?,
        };
        (net != UNDECLARED).then_some(net)
    }
}

#[inline(always)]
fn index(first: u8, second: u8) -> usize {
    u16::from_le_bytes([first, second]).into()
}

/// Packs a code of up to seven bytes into a number. A leading 1 preserves the code's length.
#[inline(always)]
fn number(code: &[u8]) -> Option<u64> {
    (code.len() < size_of::<u64>())
        .then(|| code.iter().fold(1, |all, &byte| all << 8 | u64::from(byte)))
}
