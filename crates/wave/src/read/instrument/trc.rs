//! LeCroy's binary `.trc` file: a descriptor, followed by the ADC codes of one channel. The offsets
//! are from the template `LECROY_2_3`.

use std::io::{self, BufReader, Read};

use super::grid::Grid;
use super::part::{CUT_OFF, Heading, Part};
use super::store::Store;
use super::trace::Unit;
use crate::read::ReadError;

const MARK: &[u8] = b"WAVEDESC";
/// The maximum number of bytes up to the end of the mark. A length and the response to a query may
/// come before the mark.
const LONGEST_PREFIX: usize = 64;
const DESCRIPTOR_BYTES: usize = 346;

const COMM_TYPE: usize = 32;
const COMM_ORDER: usize = 34;
/// The lengths of the descriptor and of the five blocks between it and the codes.
const BLOCK_LENGTHS: [usize; 6] = [36, 40, 44, 48, 52, 56];
const WAVE_ARRAY_COUNT: usize = 116;
const SUBARRAY_COUNT: usize = 144;
const VERTICAL_GAIN: usize = 156;
const VERTICAL_OFFSET: usize = 160;
const HORIZ_INTERVAL: usize = 176;
const HORIZ_OFFSET: usize = 180;
const VERTUNIT: usize = 196;
const HORUNIT: usize = 244;
const WAVE_SOURCE: usize = 344;
/// Values of `WAVE_SOURCE` below this are the inputs C1 to C8.
const INPUTS: u16 = 8;

pub(super) const SEGMENTS: &str = "the file has several segments, with gaps between them; switch \
    sequence mode off, and save one acquisition";

pub(super) fn starts(start: &[u8]) -> bool {
    memchr::memmem::find(&start[..start.len().min(LONGEST_PREFIX)], MARK).is_some()
}

struct Descriptor([u8; DESCRIPTOR_BYTES]);

impl Descriptor {
    fn is_big_endian(&self) -> bool {
        self.0[COMM_ORDER] == 0
    }

    /// The field at offset `at`, converted to little-endian.
    fn field<const N: usize>(&self, at: usize) -> [u8; N] {
        let place = |byte| if self.is_big_endian() { N - 1 - byte } else { byte };
        std::array::from_fn(|byte| self.0[at + place(byte)])
    }

    fn count(&self, at: usize) -> u64 {
        u32::from_le_bytes(self.field(at)).into()
    }

    /// Reads an `f32` field as the shortest decimal number that rounds to it, because an `f32`
    /// cannot represent a value such as 1 ns exactly.
    fn float(&self, at: usize) -> f64 {
        f32::from_le_bytes(self.field(at)).to_string().parse().unwrap_or(f64::NAN)
    }
}

pub(super) fn read(bytes: impl Read) -> Result<Part, ReadError> {
    let fail = |why: &str| Err(ReadError::Unusable(why.into()));
    let mut bytes = BufReader::new(bytes);
    let mut start = Vec::new();
    while !start.ends_with(MARK) && bytes.by_ref().take(1).read_to_end(&mut start)? > 0 {}
    let mut descriptor = Descriptor([0; DESCRIPTOR_BYTES]);
    if bytes.read_exact(&mut descriptor.0[MARK.len()..]).is_err() {
        return fail("the file ends in its descriptor; copy or save it again");
    }
    let (gain, offset) = (descriptor.float(VERTICAL_GAIN), descriptor.float(VERTICAL_OFFSET));
    let grid = Grid {
        start: f64::from_le_bytes(descriptor.field(HORIZ_OFFSET)),
        step: descriptor.float(HORIZ_INTERVAL),
    };
    let before_codes = BLOCK_LENGTHS.map(|at| descriptor.count(at)).iter().sum::<u64>();
    let is_valid = (gain + offset + grid.start).is_finite() && grid.step > 0.0;
    let (Some(skipped), true) = (before_codes.checked_sub(DESCRIPTOR_BYTES as u64), is_valid)
    else {
        return fail("the file's header is damaged; copy or save the file again");
    };
    if descriptor.count(SUBARRAY_COUNT) > 1 {
        return fail(SEGMENTS);
    } else if !matches!(descriptor.0[HORUNIT], b'S' | b's') {
        return fail(
            "the horizontal axis of this trace is not time; save a channel, not a spectrum or a \
             histogram",
        );
    }
    io::copy(&mut bytes.by_ref().take(skipped), &mut io::sink())?;

    let is_word = descriptor.field(COMM_TYPE) != [0, 0];
    let mut store = Store::new(1, false);
    let mut left = descriptor.count(WAVE_ARRAY_COUNT);
    while left > 0 {
        let mut code = [0; 2];
        match bytes.read_exact(&mut code[..1 + usize::from(is_word)]) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
            other => other?,
        }
        let (code, top_byte) = match (is_word, descriptor.is_big_endian()) {
            (false, _) => (i16::from(code[0] as i8), code[0] as i8),
            (true, true) => (i16::from_be_bytes(code), code[0] as i8),
            (true, false) => (i16::from_le_bytes(code), code[1] as i8),
        };
        store.stats[0].is_over_range |= matches!(top_byte, i8::MIN | i8::MAX);
        store.push(0.0, [(gain * f64::from(code) - offset) as f32])?;
        left -= 1;
    }
    let source = u16::from_le_bytes(descriptor.field(WAVE_SOURCE));
    let heading = Heading {
        name: if source < INPUTS { format!("C{}", source + 1) } else { String::new() },
        unit: if descriptor.0[VERTUNIT..].starts_with(b"V\0") { Unit::Volts } else { Unit::Other },
    };
    let mut part = Part::new("LeCroy trace", vec![heading], store, Some(grid))?;
    part.note(left > 0, CUT_OFF);
    Ok(part)
}
