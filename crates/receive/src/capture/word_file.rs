//! Reads a word file, as written by lvdssim, by `$writememh` or by a text editor.

use std::io::{BufRead, BufReader, Read, Seek};
use std::ops::ControlFlow;

use lvdssim_link::SLOTS;
use lvdssim_wave::ReadError;

use crate::pins::LANE_COUNTS;
use crate::sample::defects::Defects;
use crate::sample::slots::ALL_SLOTS;
use crate::sample::tape::Tape;

const MAX_LINE: u64 = 4096;
/// The number of words that are read between two calls of the sink.
const BATCH: u64 = 1 << 14;

fn digits(lanes: usize) -> usize {
    (lanes * SLOTS).div_ceil(4)
}

/// Text that can be read from its start again.
pub(crate) trait Text: Read + Seek + Send {}

impl<T: Read + Seek + Send> Text for T {}

pub(crate) struct WordFile {
    text: BufReader<Box<dyn Text>>,
    line: u64,
    /// The hex digits of the current line.
    word: Vec<u8>,
    pub lanes: usize,
}

impl WordFile {
    /// Reads the first word, whose width gives the number of lanes. `None` if the text does not
    /// start with a word.
    pub fn open(text: Box<dyn Text>) -> Result<Option<WordFile>, ReadError> {
        let mut file = WordFile { text: BufReader::new(text), line: 0, word: Vec::new(), lanes: 0 };
        match file.advance() {
            Ok(true) if file.word.iter().all(|&digit| value(digit).is_some()) => {}
            Err(error @ ReadError::Io(_)) => return Err(error),
            _ => return Ok(None),
        }
        let width = file.word.len();
        file.lanes = LANE_COUNTS.into_iter().find(|&n| digits(n) == width).ok_or_else(|| {
            file.error(format!(
                "a word file has 6, 7, 9, 11, 14 or 18 hex digits per line, including leading \
                 zeros, but this line has {width}"
            ))
        })?;
        Ok(Some(file))
    }

    /// Adds the words to `tape`, starting at the first. Calls `sink` after each full batch, and
    /// stops if `sink` returns `Break`.
    pub fn stream(
        &mut self,
        tape: &mut Tape,
        mut sink: impl FnMut(&mut Tape) -> ControlFlow<()>,
    ) -> Result<(), ReadError> {
        self.text.rewind()?;
        self.line = 0;
        while self.advance()? {
            self.append(tape)?;
            if tape.end().is_multiple_of(BATCH) && sink(tape).is_break() {
                break;
            }
        }
        Ok(())
    }

    fn append(&self, tape: &mut Tape) -> Result<(), ReadError> {
        let wanted = digits(self.lanes);
        let shown = || self.word[..self.word.len().min(40)].escape_ascii();
        let parsed = self.word.iter().try_fold((0u128, 0u128), |(high, unknown), &digit| {
            let (value, is_unknown) = value(digit)?;
            Some((high << 4 | u128::from(value), unknown << 4 | (15 * u128::from(is_unknown))))
        });
        let has_right_width = self.word.len() == wanted;
        let (Some((high, unknown)), true) = (parsed, has_right_width) else {
            let why = format!("\"{}\" is not {wanted} hex digits, like the first word", shown());
            return Err(self.error(why));
        };
        if high >> (SLOTS * self.lanes) != 0 {
            let bits = SLOTS * self.lanes;
            return Err(self.error(format!("\"{}\" has more than the link's {bits} bits", shown())));
        }
        let lane = |bits: u128, lane: usize| (bits >> (SLOTS * lane)) as u8 & ALL_SLOTS;
        if unknown != 0 {
            let unknown = std::array::from_fn(|at| lane(unknown, at));
            tape.add_flaw(tape.end(), Defects { unknown, ..Defects::default() });
        }
        tape.planes.iter_mut().enumerate().for_each(|(at, plane)| plane.push(lane(high, at)));
        Ok(())
    }

    /// Moves to the next line that has a word. Returns false at the end of the file.
    fn advance(&mut self) -> Result<bool, ReadError> {
        loop {
            self.word.clear();
            self.line += 1;
            let length = self.text.by_ref().take(MAX_LINE).read_until(b'\n', &mut self.word)?;
            if length as u64 == MAX_LINE {
                return Err(self.error(format!("the line exceeds the limit of {MAX_LINE} bytes")));
            }
            if self.word.last() == Some(&b'\n') {
                self.word.pop();
            }
            if !self.word.iter().all(u8::is_ascii_hexdigit) {
                self.strip_formatting();
            }
            if length == 0 || !self.word.is_empty() {
                return Ok(length > 0);
            }
        }
    }

    /// Removes a byte-order mark, the zero bytes of UTF-16, underscores, a comment and white space
    /// around the word.
    fn strip_formatting(&mut self) {
        self.word.retain(|&byte| byte != 0 && byte != b'_');
        let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
        let text =
            marks.iter().find_map(|&mark| self.word.strip_prefix(mark)).unwrap_or(&self.word);
        let comment = text.windows(2).position(|pair| pair == b"//").unwrap_or(text.len());
        self.word = text[..comment].trim_ascii().into();
    }

    fn error(&self, message: String) -> ReadError {
        ReadError::At { line: self.line, message }
    }
}

/// The value of a hex digit, and a flag that is true for `x` and `z`. `None` for other characters.
fn value(digit: u8) -> Option<(u32, bool)> {
    let known = char::from(digit).to_digit(16).map(|value| (value, false));
    known.or(b"xXzZ".contains(&digit).then_some((0, true)))
}
