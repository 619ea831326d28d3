//! The stream of a probe in a running simulation: a few lines of text, and then a record of all
//! wires at each change. Each batch is passed on as soon as it has arrived.

mod batches;
mod header;

use std::io::BufReader;
use std::ops::{ControlFlow, Range};

use self::batches::{Levels, Packer, Record, Records};
pub use self::header::Probed;
use self::header::{Header, MAGIC};
use super::collect::Collector;
use super::input::Input;
use super::plane_table::PlaneTable;
use super::taps::Taps;
use super::time::{End, TOO_LATE, Timescale};
use super::{Net, ReadError, Signal};

/// If there are more changes than this at time 0, and time never advances, the bench has a bug.
const MAX_CHANGES_AT_TIME_ZERO: u64 = 256;

pub(super) struct Reader {
    /// The stream of packed batches.
    pub input: Input,
    pub probed: Probed,
    pub timescale: Timescale,
    /// The wires of each net.
    nets: Vec<Range<u32>>,
}

/// How far a pass has read the stream, so that it can continue from there.
#[derive(Default)]
pub(super) struct Position {
    /// The offset of the next batch, in bytes.
    offset: u64,
    progress: Progress,
    /// Built once for each pass that collects steps.
    table: Option<PlaneTable>,
}

/// The state after the records that have been read so far.
#[derive(Clone, Copy)]
struct Progress {
    ticks: u64,
    changes: u64,
    last: Option<Levels>,
    end: End,
}

impl Default for Progress {
    fn default() -> Progress {
        Progress { ticks: 0, changes: 0, last: None, end: End { time: 0, cut_off: true } }
    }
}

/// True if a file that begins with these nine bytes is a probe's stream.
pub(super) fn starts(start: &[u8]) -> bool {
    start == &MAGIC.as_bytes()[..9]
}

impl Reader {
    pub fn open(mut input: Input) -> Result<(Reader, Vec<Signal>), ReadError> {
        input.rewind()?;
        input.stop_keeping();
        let mut stream = BufReader::with_capacity(1 << 16, input);
        let Header { probed, timescale, signals } = Header::read(&mut stream)?;
        let mut wires = 0;
        let place = |signal: &Signal| {
            wires += signal.width();
            wires - signal.width()..wires
        };
        let nets = signals.iter().map(place).collect();
        let input = Input::pipe(Box::new(Packer::new(stream, wires, probed.has_unknown)));
        Ok((Reader { input, probed, timescale, nets }, signals))
    }

    pub fn pass<C: Collector>(
        &mut self,
        plan: &C::Plan,
        wanted: &[Net],
        position: &mut Position,
        mut sink: impl FnMut(&mut C) -> ControlFlow<()>,
    ) -> Result<Option<End>, ReadError> {
        self.input.seek(position.offset)?;
        let wires = self.nets.last().map_or(0, |net| net.end);
        if position.table.is_none() {
            position.table = C::taps(plan).map(|taps| table(taps, &self.nets));
        }
        let is_wanted = |(net, _): &(u32, Range<u32>)| wanted.contains(&Net(*net));
        let nets: Vec<_> = (0..).zip(self.nets.iter().cloned()).filter(is_wanted).collect();
        let mut values = C::default();
        let mut batch = Records::default();
        let mut digits = Vec::new();
        let table = &position.table;
        let Progress { mut ticks, mut changes, mut last, mut end } = position.progress;
        while batch.read(&mut self.input)? {
            values.clear();
            for Record { gap, levels } in batch.iter(wires) {
                ticks = ticks.saturating_add(gap);
                let time = self.timescale.picoseconds(ticks);
                let time = time.ok_or_else(|| ReadError::Unusable(TOO_LATE.into()))?;
                end = End { time, cut_off: levels.is_some() };
                values.time(time);
                let Some(now) = levels else { continue };
                let before = last.replace(now);
                changes += 1;
                if let (Some(table), Some(steps), 0) = (table, values.steps(), now.unknown) {
                    steps.planes = table.planes(now.set.to_le_bytes());
                    continue;
                }
                let changed = before.map_or(u128::MAX, |earlier| {
                    earlier.set ^ now.set | earlier.unknown ^ now.unknown
                });
                for (net, wires) in nets.iter().filter(|(_, wires)| part(changed, wires) != 0) {
                    digits.clear();
                    digits.extend(wires.clone().rev().map(|wire| now.digit(wire)));
                    values.vector(plan, *net, &digits);
                }
            }
            position.offset = self.input.position();
            position.progress = Progress { ticks, changes, last, end };
            if sink(&mut values).is_break() {
                return Ok(None);
            }
        }
        if ticks == 0 && changes > MAX_CHANGES_AT_TIME_ZERO {
            return Err(ReadError::Unusable(
                "the inputs of lvdssim_probe change, but time does not advance; in a C++ bench, \
                 call the VerilatedContext's timeInc() between evaluations"
                    .into(),
            ));
        }
        Ok(Some(end))
    }
}

/// Extracts the bits of `wires`, which must not be empty, from `all`.
fn part(all: u128, wires: &Range<u32>) -> u128 {
    all >> wires.start & u128::MAX >> (128 - wires.len())
}

impl Levels {
    fn digit(self, wire: u32) -> u8 {
        b"01zx"[(self.set >> wire & 1 | (self.unknown >> wire & 1) << 1) as usize]
    }
}

fn table(taps: &Taps, nets: &[Range<u32>]) -> PlaneTable {
    PlaneTable::new(nets.last().map_or(0, |net| net.end as usize), |set| {
        (0..).zip(nets).fold(0, |planes, (net, wires)| {
            let digit = |wire| Levels { set, unknown: 0 }.digit(wire);
            taps.set(planes, net, &wires.clone().rev().map(digit).collect::<Vec<_>>())
        })
    })
}
