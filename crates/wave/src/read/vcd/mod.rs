//! Reads VCD, plain or gzipped. The values are split into blocks at line ends, and parsed in
//! parallel.

mod body;
mod dense;
mod header;
mod ids;
mod instants;
mod lines;
mod rest;
mod runs;
mod span;
mod times;

use std::io::{self, Read};
use std::ops::ControlFlow;

use self::body::{BACKWARDS, Outcome, Parser};
use self::header::Header;
pub(super) use self::header::Metadata;
use super::collect::Collector;
use super::input::{Gunzip, Input};
use super::pass::{Plan, Values};
use super::time::{End, Timescale};
use super::{ReadError, Signal, limits};
use crate::pipeline::ordered_holding;

/// With this size in bytes, a block's text and its collected values fit a core's L2 cache.
const BLOCK: usize = 256 << 10;
/// The number of blocks that a thread may hold. More blocks give no speedup.
const HELD_BLOCKS: usize = 2;
/// Only this many characters are kept from the end of a longer vector or string. No signal whose
/// values are read is wider, so a value of any length can be skipped in a fixed amount of memory.
const KEPT_DIGITS: usize = limits::WIDTH as usize;

pub(super) struct Reader {
    pub input: Input,
    gzipped: bool,
    header: Header,
}

#[derive(Default)]
struct Block<C> {
    /// Never shortened, so that it is zeroed only once. The text is its first `length` bytes.
    buffer: Vec<u8>,
    length: usize,
    /// True if this block is the text after the file's last line end.
    is_tail: bool,
    lines: u64,
    outcome: Outcome,
    values: C,
}

impl Reader {
    pub fn open(mut input: Input, gzipped: bool) -> Result<(Reader, Vec<Signal>), ReadError> {
        input.rewind()?;
        let (header, signals) = if gzipped {
            header::read(Gunzip::new(&mut input))?
        } else {
            header::read(&mut input)?
        };
        Ok((Reader { input, gzipped, header }, signals))
    }

    pub fn timescale(&self) -> Option<Timescale> {
        self.header.timescale
    }

    pub fn metadata(&self) -> &Metadata {
        &self.header.metadata
    }

    pub fn pass<C: Collector>(
        &mut self,
        plan: &C::Plan,
        threads: usize,
        sink: impl FnMut(&mut C) -> ControlFlow<()> + Send,
    ) -> Result<Option<End>, ReadError> {
        let parser = self.header.parser::<C>(plan);
        let parse = |text: &[u8], values: &mut C| parser.parse(text, values);
        read(&self.header, &mut self.input, self.gzipped, threads, parse, sink)
    }

    /// Reads the file once, and parses each block for each of `plans` while it is in the cache.
    pub fn pass_for_all(
        &mut self,
        plans: &[Plan],
        threads: usize,
        sink: impl FnMut(&mut Vec<Values>) -> ControlFlow<()> + Send,
    ) -> Result<Option<End>, ReadError> {
        type Parse<'a> = Box<dyn Fn(&[u8], &mut Values) -> Outcome + Sync + 'a>;
        let mut parsers: Vec<Parse> = Vec::new();
        for plan in plans {
            parsers.push(match plan {
                Plan::Steps(taps) => {
                    let parser = self.header.parser(taps);
                    Box::new(move |text, values| parser.parse(text, &mut values.steps))
                }
                Plan::Updates(wanted) => {
                    let parser = self.header.parser(wanted);
                    Box::new(move |text, values| parser.parse(text, &mut values.updates))
                }
            });
        }
        let parse = |text: &[u8], all: &mut Vec<Values>| {
            all.resize_with(parsers.len(), Values::default);
            let outcomes = parsers.iter().zip(all).map(|(parse, values)| parse(text, values));
            // The outcomes are equal, unless a parser has skipped damage in a net that it ignores.
            let damage_offset = |outcome: &Outcome| match outcome.damage {
                Some((offset, _)) => offset,
                None => usize::MAX,
            };
            outcomes.min_by_key(damage_offset).unwrap_or_default()
        };
        read(&self.header, &mut self.input, self.gzipped, threads, parse, sink)
    }
}

impl Header {
    fn parser<'a, C: Collector>(&'a self, plan: &'a C::Plan) -> Parser<'a, C> {
        Parser::new(&self.ids, self.timescale.unwrap_or(Timescale::NANOSECOND), plan)
    }
}

fn read<V: Default>(
    header: &Header,
    input: &mut Input,
    gzipped: bool,
    threads: usize,
    parse: impl Fn(&[u8], &mut V) -> Outcome + Sync,
    sink: impl FnMut(&mut V) -> ControlFlow<()> + Send,
) -> Result<Option<End>, ReadError> {
    input.rewind()?;
    // With a pipe, a finished block must not wait while the next block is read, because the
    // simulator may be slow.
    let workers = (threads, if input.is_pipe() { 1 } else { HELD_BLOCKS });
    if !gzipped {
        return stream(header, input, parse, workers, sink);
    }
    let mut text = Gunzip::new(input);
    let end = stream(header, &mut text, parse, workers, sink)?;
    Ok(end.map(|end| End { cut_off: end.cut_off || text.cut_off, ..end }))
}

fn stream<V: Default>(
    header: &Header,
    text: &mut (dyn Read + Send),
    parse: impl Fn(&[u8], &mut V) -> Outcome + Sync,
    (threads, held): (usize, usize),
    mut sink: impl FnMut(&mut V) -> ControlFlow<()> + Send,
) -> Result<Option<End>, ReadError> {
    io::copy(&mut text.take(header.bytes), &mut io::sink())?;
    let mut cutter = Cutter { text, rest: Vec::new() };
    let mut line = header.line;
    let mut unfinished = Vec::new();
    let mut end = Some(End { time: 0, cut_off: false });

    let work = |block: &mut Block<V>| {
        let text = &block.buffer[..block.length];
        block.outcome = parse(text, &mut block.values);
        block.lines = count_lines(text);
    };
    let consume = |block: &mut Block<V>| {
        let Some(End { time, cut_off }) = &mut end else { return Ok(ControlFlow::Break(())) };
        if !unfinished.is_empty() {
            block.length += unfinished.len();
            block.buffer.splice(..0, unfinished.drain(..));
            work(block);
        }
        let text = &block.buffer[..block.length];
        let Outcome { first_time, last_time, damage, .. } = &mut block.outcome;
        if let Some((_, offset)) = first_time.filter(|(first, _)| first < time) {
            parse(&text[..offset], &mut block.values);
            *damage = Some((offset, BACKWARDS.into()));
            *last_time = *time;
        }
        if text.len() > limits::TOKEN
            && !text.iter().rev().take(limits::TOKEN).any(u8::is_ascii_whitespace)
        {
            return Err(ReadError::At { line, message: limits::token_too_long() });
        }
        *time = (*last_time).max(*time);
        let flow = sink(&mut block.values);
        match damage.take() {
            _ if flow.is_break() => end = None,
            Some((offset, message)) if !block.is_tail => {
                return Err(ReadError::At { line: line + count_lines(&text[..offset]), message });
            }
            _ => *cut_off |= block.is_tail && !is_complete(text),
        }
        line += block.lines;
        unfinished = std::mem::take(&mut block.outcome.unfinished);
        Ok(flow)
    };
    ordered_holding(held, threads, |block| Ok(cutter.next(block)?), work, consume)?;
    Ok(end.map(|end| End { cut_off: end.cut_off || !unfinished.is_empty(), ..end }))
}

/// True if a last line that has no line end is known to be complete.
fn is_complete(tail: &[u8]) -> bool {
    tail.trim_ascii().is_empty() || tail.trim_ascii_end().ends_with(b"$end")
}

fn count_lines(text: &[u8]) -> u64 {
    bytecount::count(text, b'\n') as u64
}

/// Splits text into blocks of whole lines, or of whole tokens where a line is very long.
struct Cutter<'a> {
    text: &'a mut (dyn Read + Send),
    /// The text that was read beyond the end of the last block.
    rest: Vec<u8>,
}

impl Cutter<'_> {
    fn next<C>(&mut self, block: &mut Block<C>) -> io::Result<bool> {
        let buffer = &mut block.buffer;
        let mut filled = self.rest.len();
        buffer.resize(buffer.len().max(filled), 0);
        buffer[..filled].copy_from_slice(&self.rest);
        (block.length, block.is_tail) = loop {
            let wanted = filled + BLOCK;
            buffer.resize(buffer.len().max(wanted), 0);
            filled += read_fully(self.text, &mut buffer[filled..wanted])?;
            let text = &buffer[..filled];
            if let Some(line_end) = memchr::memrchr(b'\n', text) {
                break (line_end + 1, false);
            } else if filled < wanted {
                let last = text.iter().rposition(u8::is_ascii_whitespace);
                // Only the very last token of the file can be cut off.
                break last
                    .filter(|&last| last + 1 < filled)
                    .map_or((filled, true), |last| (last + 1, false));
            } else if let Some(space) = text.iter().rposition(u8::is_ascii_whitespace) {
                break (space + 1, false);
            } else if filled > KEPT_DIGITS && b"bBsS".contains(&text[0]) {
                buffer.copy_within(filled - KEPT_DIGITS..filled, 1);
                filled = 1 + KEPT_DIGITS;
            } else if filled > limits::TOKEN {
                break (filled, false);
            }
        };
        buffer[block.length..filled].clone_into(&mut self.rest);
        Ok(block.length > 0)
    }
}

/// Fills `buffer`, unless the text ends first.
fn read_fully(text: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match text.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// True if `text` clearly is a VCD. Only one byte is read, to avoid waiting for a running
/// simulation.
pub(super) fn starts(text: impl Read) -> io::Result<bool> {
    let mut start = Vec::new();
    text.take(1).read_to_end(&mut start)?;
    Ok(start == b"$")
}
