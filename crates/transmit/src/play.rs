//! The play file, which the Verilog module `lvdssim_player` reads.
//!
//! The first line is `lvdssim-play 1 CHANNELS LANES`. Each further line is a step: its duration in
//! picoseconds, and hexadecimal masks of the high P wires, the high N wires and the unknown lanes.
//! In a mask, bits 0 and 1 are the clock lanes, and the data lanes follow.

use std::io::{self, BufWriter, Write};

use lvdssim_wave::write::{Lane, Signal, Value};

use crate::Render;

const VERSION: u32 = 1;
/// The bit of the first data lane in a mask.
const FIRST_DATA_BIT: usize = 2;

pub(crate) struct PlayWriter<'a> {
    out: BufWriter<Box<dyn Write + Send + 'a>>,
    /// Each lane, and its bit in a mask.
    lanes: Vec<(Lane, u16)>,
    /// The start time of the current step.
    start: u64,
    /// The masks of the current step: P, N and unknown.
    levels: [u16; 3],
}

impl<'a> PlayWriter<'a> {
    pub fn new(render: &Render, out: Box<dyn Write + Send + 'a>) -> io::Result<PlayWriter<'a>> {
        let channels = render.link().channels().count();
        let lanes = render.link().mapping().lanes();
        let mask = |index: usize| match (index / (1 + lanes), index % (1 + lanes)) {
            (channel, 0) => 1 << channel,
            (channel, lane) => 1 << (FIRST_DATA_BIT + channel * lanes + lane - 1),
        };
        let mut out = BufWriter::with_capacity(1 << 16, out);
        writeln!(out, "lvdssim-play {VERSION} {channels} {lanes}")?;
        let lanes = Vec::from_iter(render.pins.lanes.iter().copied().zip((0..).map(mask)));
        let all = lanes.iter().map(|(_, mask)| mask).sum();
        Ok(PlayWriter { out, lanes, start: 0, levels: [0, 0, all] })
    }

    /// Sets `signal` from `time` on. A signal that is not a pin is ignored.
    pub fn change(&mut self, time: u64, signal: Signal, value: Value) -> io::Result<()> {
        let has_signal =
            |(lane, _): &&(Lane, u16)| lane.wire == signal || lane.complement == Some(signal);
        let Some(&(lane, mask)) = self.lanes.iter().find(has_signal) else { return Ok(()) };
        let with = |levels: u16, is_set: bool| if is_set { levels | mask } else { levels & !mask };
        let [mut p, mut n, unknown] = self.levels;
        let is_high = value == Value::Bits(1);
        if lane.wire == signal {
            p = with(p, is_high);
        }
        if lane.complement.is_none_or(|complement| complement == signal) {
            n = with(n, if lane.wire == signal { value == Value::Bits(0) } else { is_high });
        }
        let levels = [p, n, with(unknown, value == Value::Unknown)];
        if levels != self.levels {
            self.end_step(time)?;
            self.levels = levels;
        }
        Ok(())
    }

    /// Ends the last step at `time`.
    pub fn finish(mut self, time: u64) -> io::Result<()> {
        self.end_step(time)?;
        self.out.flush()
    }

    fn end_step(&mut self, time: u64) -> io::Result<()> {
        let [p, n, unknown] = self.levels;
        match time.saturating_sub(std::mem::replace(&mut self.start, time)) {
            0 => Ok(()),
            duration => writeln!(self.out, "{duration} {p:x} {n:x} {unknown:x}"),
        }
    }
}
