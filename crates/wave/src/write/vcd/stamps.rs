//! The timestamps of a grid as VCD text: a prefix that rarely changes, and eight more digits.

use crate::write::Grid;

/// The number of consecutive times that share a prefix.
const RANGE: u64 = 100_000_000;
/// The longest cycle that is cached, in slots.
const MAX_CYCLE: u64 = 1 << 18;

/// The text of the numbers 0000 to 9999.
static DIGITS: [[u8; 4]; 10_000] = {
    let mut table = [[0; 4]; 10_000];
    let mut n = 0;
    while n < table.len() {
        let [a, b, c, d] = [n / 1000, n / 100 % 10, n / 10 % 10, n % 10];
        table[n] = [b'0' + a as u8, b'0' + b as u8, b'0' + c as u8, b'0' + d as u8];
        n += 1;
    }
    table
};

/// `#`, and all digits of a time except the last eight.
#[derive(Clone, Copy)]
pub(super) struct Prefix {
    pub text: [u8; 8],
    pub length: u8,
}

pub(super) struct Stamps {
    grid: Grid,
    /// The last eight digits repeat after this many slots. If the clock is a multiple of 10 kHz, as
    /// in every EDID, the cycle is short enough to compute the digits only once.
    cycle: Option<u64>,
    /// The cached digits of one cycle, followed by enough for the longest run.
    cached: Vec<[u8; 8]>,
}

impl Stamps {
    /// `longest` is the maximum number of slots that [`Stamps::digits`] is asked for at once.
    pub fn new(grid: Grid, longest: usize) -> Stamps {
        let cycle = grid.cycle(RANGE).filter(|&slots| slots <= MAX_CYCLE);
        let mut cached = Vec::new();
        if let Some(slots) = cycle {
            compute_digits(grid, 0, slots as usize + longest, &mut cached);
        }
        Stamps { grid, cycle, cached }
    }

    /// The prefix of `slot`, and the number of slots from `slot` on that share this prefix. `None`
    /// unless the slot's time has 8 to 15 digits.
    pub fn prefix(&self, slot: u64) -> Option<(Prefix, u64)> {
        let time = Some(self.grid.time(slot))
            .filter(|time| (RANGE / 10..RANGE * RANGE / 10).contains(time))?;
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(time).as_bytes();
        let mut text = [b'#'; 8];
        let high = digits.len() - 8;
        text[1..=high].copy_from_slice(&digits[..high]);
        let next = self.grid.first_slot_from((time / RANGE + 1) * RANGE);
        Some((Prefix { text, length: 1 + high as u8 }, next.saturating_sub(slot)))
    }

    /// The last eight digits of `count` slots from `first` on.
    pub fn digits<'a>(
        &'a self,
        first: u64,
        count: usize,
        scratch: &'a mut Vec<[u8; 8]>,
    ) -> &'a [[u8; 8]] {
        match self.cycle {
            Some(cycle) => &self.cached[(first % cycle) as usize..][..count],
            None => {
                compute_digits(self.grid, first, count, scratch);
                scratch
            }
        }
    }
}

fn compute_digits(grid: Grid, first: u64, count: usize, out: &mut Vec<[u8; 8]>) {
    let mut cursor = grid.cursor(first);
    out.resize(count, [0; 8]);
    for digits in out {
        let low = (cursor.next() % RANGE) as u32;
        digits[..4].copy_from_slice(&DIGITS[(low / 10_000) as usize]);
        digits[4..].copy_from_slice(&DIGITS[(low % 10_000) as usize]);
    }
}
