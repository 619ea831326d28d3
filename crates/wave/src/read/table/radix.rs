//! Converts the text of a cell to binary digits.

/// The maximum width in bits of a value that is written in decimal.
const DECIMAL_BITS: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Radix {
    Binary,
    Octal,
    Hex,
    /// With or without a sign.
    Decimal,
    /// Characters, real numbers or the names of states, which are skipped.
    Text,
}

impl Radix {
    pub fn named(name: &str) -> Radix {
        let name = name.to_ascii_lowercase();
        match name.trim_start_matches("radix").trim_start_matches([' ', '-']) {
            "bin" | "binary" => Radix::Binary,
            "oct" | "octal" => Radix::Octal,
            "hex" | "hexadecimal" => Radix::Hex,
            "dec" | "decimal" | "signed" | "unsigned" => Radix::Decimal,
            _ => Radix::Text,
        }
    }

    pub fn name(self) -> &'static str {
        ["binary", "octal", "hex", "decimal", "text"][self as usize]
    }

    /// The number of bits in one digit, if the radix is a power of two.
    fn digit_bits(self) -> Option<usize> {
        [Some(1), Some(3), Some(4), None, None][self as usize]
    }

    /// Sets `out` to the binary digits of `cell`. `None` if the cell is not a valid value of
    /// `width` bits.
    pub fn parse(self, cell: &[u8], width: usize, out: &mut Vec<u8>) -> Option<()> {
        out.clear();
        match self.digit_bits() {
            _ if is_unknown(cell) => out.push(b'x'),
            Some(bits) => by_digit(cell, bits, out)?,
            None => decimal(cell, width, out)?,
        }
        let excess = out.len().saturating_sub(width);
        (!out.is_empty() && !out[..excess].contains(&b'1')).then(|| drop(out.drain(..excess)))
    }
}

pub(super) fn is_unknown(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(|digit| digit.eq_ignore_ascii_case(&b'x'))
}

fn by_digit(cell: &[u8], bits: usize, out: &mut Vec<u8>) -> Option<()> {
    for digit in cell {
        if digit.eq_ignore_ascii_case(&b'x') {
            out.resize(out.len() + bits, b'x');
        } else {
            let value = char::from(*digit).to_digit(1 << bits)?;
            out.extend((0..bits).rev().map(|bit| b'0' + (value >> bit & 1) as u8));
        }
    }
    Some(())
}

fn decimal(cell: &[u8], width: usize, out: &mut Vec<u8>) -> Option<()> {
    let text = str::from_utf8(cell).ok()?;
    let (value, bits) = match text.strip_prefix('-') {
        Some(_) if !(1..=DECIMAL_BITS).contains(&width) => return None,
        Some(_) => {
            let value: i128 = text.parse().ok()?;
            (value >> (width - 1) >= -1).then_some((value as u128, width))?
        }
        None => text.parse().ok().map(|value: u128| (value, value.max(1).ilog2() as usize + 1))?,
    };
    out.extend((0..bits).rev().map(|bit| b'0' + (value >> bit & 1) as u8));
    Some(())
}

/// Statistics of the cells in a column, from which the radix is guessed if the file does not state
/// it.
#[derive(Clone, Default)]
pub(super) struct Digits {
    /// The lengths of the shortest and the longest cell.
    lengths: Option<[usize; 2]>,
    /// The largest byte in any cell.
    largest: u8,
    has_sign: bool,
    /// True if some number has a leading zero.
    is_padded: bool,
}

impl Digits {
    pub fn add(&mut self, cell: &[u8]) {
        if !is_unknown(cell) {
            let [shortest, longest] = self.lengths.unwrap_or([cell.len(); 2]);
            self.lengths = Some([shortest.min(cell.len()), longest.max(cell.len())]);
            self.largest = cell.iter().copied().fold(self.largest, u8::max);
            self.has_sign |= cell.starts_with(b"-");
            self.is_padded |= cell.len() > 1 && cell[0] == b'0';
        }
    }

    /// The estimated width in bits of a column whose name has no range.
    pub fn width(&self, radix: Radix) -> usize {
        match radix.digit_bits() {
            _ if self.longest() == 1 + usize::from(self.has_sign) && self.largest <= b'1' => 1,
            Some(bits) => bits * self.longest(),
            None => (self.longest() as f64 * std::f64::consts::LOG2_10).ceil() as usize,
        }
    }

    fn longest(&self) -> usize {
        self.lengths.map_or(1, |[_, longest]| longest)
    }

    /// Guesses the radix. Every analyzer writes hex by default, padded with zeros.
    pub fn radix(&self, width: Option<usize>) -> Radix {
        let longest = self.longest();
        let hex = width.map(|width| width.div_ceil(4));
        let is_even = self.lengths.is_none_or(|[shortest, _]| shortest == longest);
        if self.largest <= b'1' && !self.has_sign && width.map_or(is_even, |width| width == longest)
        {
            Radix::Binary
        } else if self.largest > b'9'
            || self.is_padded
            || is_even && !self.has_sign && hex == Some(longest)
        {
            Radix::Hex
        } else {
            Radix::Decimal
        }
    }
}
