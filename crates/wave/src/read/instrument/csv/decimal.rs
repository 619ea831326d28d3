//! Parses the numbers of one column. An instrument writes them all in the same form, as in
//! `-3.50000000e-01`. So each number is compared with the form of an earlier one, and if it
//! matches, sixteen bytes are parsed at once. Other numbers go to the general parser.

use crate::read::digits::decimal;

/// The powers of ten that an `f64` represents exactly. It also represents any integer of fifteen
/// digits exactly, so the quotient of the two is correctly rounded.
const POWERS: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = 10.0 * powers[at - 1];
        at += 1;
    }
    powers
};
/// The maximum size of a number without its sign, including the byte after the number.
const BYTES: usize = 16;
/// A new form is learned only once in this many mismatches. This limits the cost for a column whose
/// numbers vary in length.
const RELEARN_INTERVAL: u8 = 16;

const fn each(byte: u8) -> u128 {
    u128::from_le_bytes([byte; BYTES])
}

/// A mask with `0xff` in each byte of `range`.
fn places(range: std::ops::Range<usize>) -> u128 {
    range.fold(0, |mask, at| mask | 0xff << (8 * at))
}

#[derive(Clone, Copy, Default)]
pub(super) struct Numbers {
    form: Option<Form>,
    misses: u8,
}

#[derive(Clone, Copy)]
struct Form {
    /// The mask of the digits before the decimal point.
    whole: u128,
    /// The mask of the digits after the decimal point.
    fraction: u128,
    /// The mask of all digits, including those of the exponent.
    digits: u128,
    /// The mask of the decimal point, the `e` and the byte after the number.
    marks: u128,
    /// The expected bytes under `marks`.
    marked: u128,
    length: usize,
    /// The offset of the exponent's sign, if there is an exponent.
    exponent: Option<usize>,
    /// The digits, read as an integer, must be divided by ten to this power.
    excess: i32,
}

impl Numbers {
    /// Returns the number that `text` starts with, and its length in bytes.
    #[inline(always)]
    pub fn parse(&mut self, text: &[u8]) -> Option<(f64, usize)> {
        self.form.as_ref().and_then(|form| form.read(text)).or_else(|| self.parse_any(text))
    }

    #[inline(never)]
    fn parse_any(&mut self, text: &[u8]) -> Option<(f64, usize)> {
        let (value, length): (f64, usize) = fast_float2::parse_partial(text).ok()?;
        if self.misses.is_multiple_of(RELEARN_INTERVAL) {
            self.form = text.get(sign(text[0])..=length).and_then(Form::of);
        }
        self.misses = self.misses.wrapping_add(1);
        (!value.is_nan()).then_some((value, length))
    }
}

/// 1 if `byte` is a sign, and otherwise 0.
#[inline(always)]
fn sign(byte: u8) -> usize {
    usize::from((byte == b'-') | (byte == b'+'))
}

impl Form {
    /// The form of `text`, which is a number without its sign, followed by one more byte.
    fn of(text: &[u8]) -> Option<Form> {
        let digits_from =
            |at: usize| at + text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let length = text.len().checked_sub(1).filter(|&length| length < BYTES)?;
        let point = digits_from(0);
        let end = if *text.get(point)? == b'.' { digits_from(point + 1) } else { point };
        let (exponent, padding) = match text[end..] {
            _ if point == 0 || text[length].is_ascii_alphanumeric() => return None,
            [_] => (None, 0),
            [b'e' | b'E', b'+' | b'-', _, _, _] => (Some(end + 1), 0),
            // LeCroy writes exponents with three digits.
            [b'e' | b'E', b'+' | b'-', b'0', _, _, _] => (Some(end + 1), places(end + 2..end + 3)),
            _ => return None,
        };
        let (whole, fraction) = (places(0..point), places(point + 1..end));
        let marks =
            places(point..point + 1) | places(end..end + 1) | places(length..length + 1) | padding;
        let bytes = text.iter().rev().fold(0, |bytes, &byte| bytes << 8 | u128::from(byte));
        let digits = whole | fraction | places(end + 2..length);
        Some(Form {
            whole,
            fraction,
            digits,
            marks,
            marked: bytes & marks,
            length,
            exponent,
            excess: (BYTES - 1 - point) as i32,
        })
    }

    #[inline(always)]
    fn read(&self, text: &[u8]) -> Option<(f64, usize)> {
        let text: &[u8; BYTES + 1] = text.first_chunk()?;
        let start = sign(text[0]);
        let field: &[u8; BYTES] = text[start..].first_chunk()?;
        let bytes = u128::from_le_bytes(*field);
        let digits = (bytes ^ each(b'0')) & self.digits;
        let others = (digits.wrapping_add(each(0x80 - 10)) | digits) & each(0x80);
        if others | (bytes & self.marks ^ self.marked) != 0 {
            return None;
        }
        let mut excess = self.excess;
        if let Some(at) = self.exponent {
            let [plus, tens, ones] =
                [at, self.length - 2, self.length - 1].map(|at| field[at % BYTES]);
            // In ASCII, `+` is one below the comma, and `-` is one above it.
            let factor = Some(i32::from(b',') - i32::from(plus)).filter(|_| sign(plus) == 1)?;
            excess -= factor * i32::from(10 * (tens & 15) + (ones & 15));
        }
        // Shift the digits before the point by one byte, to close the gap. Zeros follow the last
        // digit.
        let joined = (digits & self.whole) << 8 | digits & self.fraction;
        let whole = decimal(joined as u64) * 100_000_000 + decimal((joined >> 64) as u64);
        let size = whole as i64 as f64 / POWERS.get(excess as usize)?;
        Some((
            f64::from_bits(size.to_bits() | u64::from(text[0] == b'-') << 63),
            start + self.length,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_is_read_as_the_standard_library_does_after_any_other() {
        let wholes = ["", "0", "7", "93", "999999999999999", "9007199254740993"];
        let fractions = ["", ".", ".5", ".1", ".00000001", ".123456789", ".3000000000001"];
        let exponents =
            ["", "e0", "E+01", "e+12", "e-07", "e-09", "e-009", "e+001", "e-101", "e+99"];
        let mantissas =
            wholes.iter().flat_map(|whole| fractions.map(|fraction| [whole, fraction].concat()));
        let numbers: Vec<String> = mantissas
            .flat_map(|mantissa| exponents.map(|exponent| mantissa.clone() + exponent))
            .collect();
        let text = |number: &str| format!("{number},1234567890123456789").into_bytes();
        let mut quick = 0;
        for (earlier, sign) in numbers.iter().zip(["", "-", "+"].iter().cycle()) {
            let mut column = Numbers::default();
            column.parse(&text(earlier));
            for number in numbers.iter().map(|digits| [sign, &**digits].concat()) {
                let got = { column }
                    .parse(&text(&number))
                    .map(|(value, length)| (value.to_bits(), length));
                let wanted =
                    number.parse::<f64>().ok().map(|value| (value.to_bits(), number.len()));
                assert_eq!(got, wanted, "{number} after {earlier}");
                quick += column.form.and_then(|form| form.read(&text(&number))).iter().count();
            }
        }
        assert!(quick > 200, "{quick}");
    }
}
