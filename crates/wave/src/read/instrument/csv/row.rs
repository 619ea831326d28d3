//! The numbers of one row.

use std::ops::Range;

use super::decimal::Numbers;
use crate::read::text::INFINITY;

/// How a table separates its cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Separator(pub u8);

impl Separator {
    /// The separators, in the order in which they are tried. With any separator other than the
    /// comma, a comma is a decimal mark. A space represents any run of white space.
    pub const ALL: [Separator; 4] =
        [Separator(b';'), Separator(b'\t'), Separator(b','), Separator(b' ')];

    /// Replaces quotation marks with spaces, and decimal commas with points.
    pub fn normalize(self, text: &mut [u8]) {
        if memchr::memchr(b'"', text).is_some() {
            let mut is_quoted = false;
            for byte in text.iter_mut() {
                match *byte {
                    b'"' => (is_quoted, *byte) = (!is_quoted, b' '),
                    b'\n' | b'\r' => is_quoted = false,
                    b',' if is_quoted => *byte = b'.',
                    _ => {}
                }
            }
        }
        if self.0 != b',' {
            for byte in text {
                *byte = if *byte == b',' { b'.' } else { *byte };
            }
        }
    }

    /// The byte range of each cell, without the surrounding white space. `line` must have passed
    /// through [`Separator::normalize`].
    pub fn cells(self, line: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        let is_blank = self.0 == b' ';
        let ends =
            move |byte: &u8| if is_blank { byte.is_ascii_whitespace() } else { *byte == self.0 };
        let cells = line.split(ends).map(move |cell| {
            let from = start + cell.len() - cell.trim_ascii_start().len();
            start += cell.len() + 1;
            from..from + cell.trim_ascii().len()
        });
        cells.filter(move |cell| !is_blank || !cell.is_empty())
    }

    /// The fast path for usual rows. Adds the numbers in the first line of `text` to `columns`, and
    /// returns the line's length including its end. `None` unless the line has one number for each
    /// column, nothing else, and a line end.
    #[inline]
    pub fn read_plain(
        self,
        text: &[u8],
        line_end: u8,
        columns: &mut [Numbers],
        numbers: &mut [f64],
    ) -> Option<usize> {
        let mut at = 0;
        for (number, column) in numbers.iter_mut().zip(columns) {
            while *text.get(at)? == b' ' {
                at += 1;
            }
            let (value, length) = column.parse(&text[at..])?;
            (*number, at) = (value, at + length);
            match *text.get(at)? {
                next if next == self.0 => at += 1,
                b'\r' | b'\n' => {}
                _ => return None,
            }
        }
        if text.get(at) == Some(&line_end) {
            return Some(at + 1);
        }
        let end = text[at..].iter().position(|&byte| {
            byte == line_end || !(byte == self.0 || byte.is_ascii_whitespace())
        })?;
        (text[at + end] == line_end).then_some(at + end + 1)
    }
}

/// The number in a cell. PicoScope writes the infinity sign for a sample that is out of range.
pub(super) fn number(cell: &[u8]) -> Option<f64> {
    let is_infinity = |text: &[u8]| text == "∞".as_bytes() || text == [INFINITY];
    match cell {
        [b'-', rest @ ..] if is_infinity(rest) => Some(f64::NEG_INFINITY),
        _ if is_infinity(cell) => Some(f64::INFINITY),
        _ => fast_float2::parse(cell).ok().filter(|value: &f64| !value.is_nan()),
    }
}

/// Parses an ISO 8601 time, as Saleae writes it. Returns the whole seconds since an arbitrary fixed
/// day, and the fraction of a second.
pub(super) fn instant(cell: &[u8]) -> Option<(i64, f64)> {
    let text = str::from_utf8(cell).ok()?;
    let (date, time) = text.split_once(['T', ' '])?;
    let (time, zone) = time.split_at(time.find(['+', '-', 'Z']).unwrap_or(time.len()));
    let (time, fraction) = time.split_at(time.find('.').unwrap_or(time.len()));
    let fields = |text: &str, separator| -> Option<Vec<i64>> {
        text.split(separator).map(|field| field.parse::<u16>().ok().map(i64::from)).collect()
    };
    let (&[year, month, day], &[hour, minute, second]) =
        (&fields(date, '-')?[..], &fields(time, ':')?[..])
    else {
        return None;
    };
    let ahead = match zone.split_at_checked(1) {
        None | Some(("Z", "")) => 0,
        Some((sign, offset)) => {
            let [digits] = fields(&offset.replace(':', ""), ':')?[..] else { return None };
            (if offset.len() > 2 { digits / 100 * 60 + digits % 100 } else { digits * 60 })
                * if sign == "-" { -1 } else { 1 }
        }
    };
    // Count years from March, so that the leap day is the last day of a year.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    let seconds = ((days * 24 + hour) * 60 + minute - ahead) * 60 + second;
    Some((seconds, if fraction.is_empty() { 0.0 } else { fraction.parse().ok()? }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instants_count_across_days_and_zones() {
        let seconds = |text: &str| instant(text.as_bytes()).unwrap().0;
        // The Unix time of the later date is 1709251200.
        assert_eq!(seconds("2024-03-01T00:00:00Z") - seconds("1970-01-01T00:00:00"), 1_709_251_200);
        assert_eq!(seconds("2026-01-01T01:30:00+01:30"), seconds("2025-12-31 19:00:00-0500"));
        assert_eq!(instant(b"2026-01-30T14:06:09.25+00:00").unwrap().1, 0.25);
    }
}
