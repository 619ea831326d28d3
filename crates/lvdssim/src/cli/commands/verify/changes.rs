//! Compares two waveforms signal by signal, matching the signals by name and the changes by exact
//! time.

use std::fs::File;
use std::iter::Peekable;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::thread::{self, Scope, ScopedJoinHandle};

use anyhow::Result;
use lvdssim_link::{Link, Picoseconds};
use lvdssim_receive::Difference;
use lvdssim_wave::{Bits, Change, ReadError, Sample, Signal, Wave};

use super::failure::Failure;
use super::rendering::Rendering;

/// The earliest difference between `rendering` and the waveform in `golden`, if there is one.
pub fn first_difference(golden: File, rendering: &Rendering) -> Result<Option<Failure>> {
    let damaged = |error: ReadError| match error {
        ReadError::Io(error) => Err(error.into()),
        error => Ok(Some(format!("it is damaged: {error}").into())),
    };
    let mut golden = match Wave::from_file(golden) {
        Ok(wave) => wave,
        Err(error) => return damaged(error),
    };
    let mut rendered = Wave::from_file(rendering.file()?)?;
    let pairs = match pair_signals(golden.signals(), rendered.signals()) {
        Ok(pairs) => pairs,
        Err(message) => return Ok(Some(message.into())),
    };

    let (found, read) = thread::scope(|scope| {
        let mut cursors = [&mut golden, &mut rendered].map(|wave| Cursor::start(scope, wave));
        let found = first_unequal(&mut cursors, &pairs);
        (found, cursors.map(Cursor::stop))
    });
    let [golden_read, rendered_read] = read;
    rendered_read?;
    if let Err(error) = golden_read {
        return damaged(error);
    }
    // A signal keeps its last value, so a file that ends early would seem to have a wrong level.
    let before_end = |&(time, ..): &(u64, _, _)| golden.end().is_none_or(|end| time < end);
    Ok(match (found.filter(before_end), golden.end(), rendered.end()) {
        (Some((time, signal, values)), ..) => Some(describe(&rendering.link, time, signal, values)),
        (None, Some(end), rendered_end) if rendered_end != Some(end) => {
            let order = if rendered_end.is_none_or(|rendered_end| rendered_end > end) {
                "before"
            } else {
                "after"
            };
            Some(format!("it ends at {end} ps, {order} the rendering").into())
        }
        _ => None,
    })
}

/// Pairs each rendered signal with its golden signal, as `[golden, rendered]`. The error names a
/// signal that only one of the waveforms has.
fn pair_signals(golden: &[Signal], rendered: &[Signal]) -> Result<Vec<[Signal; 2]>, String> {
    let find_match = |signal: &Signal, among: &[Signal]| {
        let same =
            |other: &&Signal| (other.path(), other.width()) == (signal.path(), signal.width());
        among.iter().find(same).cloned()
    };
    let name = |signal: &Signal| match signal.width() {
        1 => signal.path(),
        width => format!("{} of {width} bits", signal.path()),
    };
    let pair = |signal: &Signal| match find_match(signal, golden) {
        Some(golden_signal) => Ok([golden_signal, signal.clone()]),
        None => Err(format!("it lacks the signal {}", name(signal))),
    };
    let pairs = rendered.iter().map(pair).collect::<Result<_, _>>()?;
    match golden.iter().find(|signal| find_match(signal, rendered).is_none()) {
        Some(extra) => {
            Err(format!("it has the signal {}, and the rendering does not", name(extra)))
        }
        None => Ok(pairs),
    }
}

/// The first difference: its time, the signal, and the golden and rendered values as binary digits.
fn first_unequal<'a>(
    cursors: &mut [Cursor<'_>; 2],
    pairs: &'a [[Signal; 2]],
) -> Option<(u64, &'a Signal, [String; 2])> {
    while let Some(time) = cursors.iter_mut().filter_map(Cursor::next_time).min() {
        for cursor in cursors.iter_mut() {
            cursor.advance_to(time);
        }
        for pair in pairs {
            let values = [0, 1].map(|side| cursors[side].values[pair[side].net().index()]);
            let levels = |bits: Bits| (0..pair[1].width()).rev().map(move |bit| bits.level(bit));
            if values[0] != values[1] && !levels(values[0]).eq(levels(values[1])) {
                let digits = values.map(|bits| levels(bits).map(|level| level.digit()).collect());
                return Some((time, &pair[1], digits));
            }
        }
    }
    None
}

fn describe(link: &Link, time: u64, signal: &Signal, [wanted, got]: [String; 2]) -> Failure {
    let name = signal.name().trim_end_matches("_p").trim_end_matches("_n");
    let (channel, pin) = name.split_once('_').unwrap_or(("", name));
    let lane = pin.strip_prefix('d').and_then(|lane| lane.parse().ok());
    let levels = [&wanted, &got].map(|digits| digits.chars().next().unwrap_or('x'));
    let channel = usize::from(channel == "even");
    let difference = Difference::in_rendering(link, Picoseconds(time), channel, lane, levels);
    if signal.scope() == "lvds" {
        return Failure {
            message: format!("{difference} on {}", signal.path()),
            difference: Some(difference),
        };
    }
    let (Difference { frame, line, pixel, .. }, path) = (difference, signal.path());
    format!("frame {frame}, line {line}, pixel {pixel}, {path}: wanted {wanted}, got {got}, at {time} ps")
        .into()
}

/// Steps through a waveform that another thread reads.
struct Cursor<'scope> {
    changes: Peekable<std::iter::Flatten<mpsc::IntoIter<Vec<Change>>>>,
    /// The current value of each net.
    values: Vec<Bits>,
    reader: ScopedJoinHandle<'scope, Result<(), ReadError>>,
}

impl<'scope> Cursor<'scope> {
    fn start(scope: &'scope Scope<'scope, '_>, wave: &'scope mut Wave) -> Self {
        let nets: Vec<_> = wave.signals().iter().map(Signal::net).collect();
        let values = vec![Bits::UNKNOWN; nets.len()];
        let (sender, receiver) = mpsc::sync_channel(1);
        wave.set_threads(1);
        let reader = scope.spawn(move || {
            wave.changes(&nets, |changes| match sender.send(changes.to_vec()) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            })
        });
        Cursor { changes: receiver.into_iter().flatten().peekable(), values, reader }
    }

    fn next_time(&mut self) -> Option<u64> {
        self.changes.peek().map(|change| change.time)
    }

    fn advance_to(&mut self, time: u64) {
        while let Some(change) = self.changes.next_if(|change| change.time <= time) {
            self.values[change.net.index()] = match change.value {
                Sample::Bits(bits) => bits,
                Sample::Real(_) => Bits::UNKNOWN,
            };
        }
    }

    /// Reads the rest of the file, because damage or an early end can explain an earlier
    /// difference.
    fn stop(self) -> Result<(), ReadError> {
        self.changes.for_each(drop);
        self.reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
