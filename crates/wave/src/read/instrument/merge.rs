//! Merges parts that have different sample times into one stream of samples.

use std::io;
use std::ops::ControlFlow;

use super::part::Part;
use super::trace::{Samples, Unit};

/// The picoseconds by which rounding may put the last sample after the end of the capture.
const SLACK: f64 = 0.01;

/// The part and the column that hold a trace.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub part: usize,
    pub column: usize,
}

/// Reads one part.
struct Cursor<'a> {
    part: &'a Part,
    columns: Vec<usize>,
    /// For each of `columns`, its index among the requested traces.
    outputs: Vec<usize>,
    next_block: usize,
    rows: Samples,
    /// The first of `rows` that has not been sent. The previous row is kept for interpolation.
    unsent: usize,
}

/// Streams the traces at `places` over `span`, which is in seconds. Every trace gets a value at the
/// sample times of all the traces: voltages are interpolated linearly, and logic levels are held.
/// Returns true if the stream reached the end.
pub(super) fn stream(
    parts: &[Part],
    places: &[Place],
    span: [f64; 2],
    mut sink: impl FnMut(&Samples) -> ControlFlow<()>,
) -> io::Result<bool> {
    let cursor = |(number, part)| {
        let of_part = places.iter().enumerate().filter(|(_, place)| place.part == number);
        let (outputs, columns): (Vec<_>, Vec<_>) =
            of_part.map(|(at, place)| (at, place.column)).unzip();
        let mut rows = Samples::default();
        rows.reset(columns.len());
        (!columns.is_empty()).then_some(Cursor {
            part,
            columns,
            outputs,
            next_block: 0,
            rows,
            unsent: 0,
        })
    };
    let mut cursors: Vec<Cursor> = parts.iter().enumerate().filter_map(cursor).collect();
    let end = (span[1] - span[0]) * 1e12 + SLACK;
    let mut sent = None;
    let mut out = Samples::default();
    if let [cursor] = &cursors[..]
        && cursor.part.span == span
        && cursor.part.grid.is_some()
    {
        // The usual capture needs no merging.
        for block in 0..cursor.part.store.blocks() {
            out.reset(places.len());
            cursor.part.read(block, &cursor.columns, span[0], &mut out)?;
            if sink(&out).is_break() {
                return Ok(false);
            }
        }
        return Ok(true);
    }
    while sent.is_none_or(|sent| sent < end) {
        let mut known_until = end;
        for cursor in &mut cursors {
            known_until = known_until.min(cursor.read_past(sent.unwrap_or(0.0), span[0])?);
        }
        out.reset(places.len());
        out.times.extend(sent.is_none().then_some(0.0));
        for cursor in &cursors {
            merge_times(&mut out.times, cursor.unsent_until(known_until));
        }
        if !out.times.is_empty() {
            for cursor in &cursors {
                cursor.write(&mut out);
            }
            if sink(&out).is_break() {
                return Ok(false);
            }
        }
        sent = Some(known_until);
    }
    Ok(true)
}

/// Merges `others` into `times`. Both are sorted.
fn merge_times(times: &mut Vec<f64>, others: &[f64]) {
    if times.ends_with(others) {
        return;
    }
    let is_in_order = times.last() < others.first();
    times.extend_from_slice(others);
    if !is_in_order {
        // The stable sort is fast here, since it merges runs that are already sorted.
        times.sort_by(f64::total_cmp);
        times.dedup();
    }
}

impl Cursor<'_> {
    /// Reads until there is a row after `time`. Returns the time up to which the traces are then
    /// known, which is infinite after the last block.
    fn read_past(&mut self, time: f64, origin: f64) -> io::Result<f64> {
        let has_more = |cursor: &Cursor| cursor.next_block < cursor.part.store.blocks();
        while has_more(self) && self.rows.times.last().is_none_or(|&last| last <= time) {
            let spent = self.rows.times.len().saturating_sub(1);
            self.rows.times.drain(..spent);
            for values in &mut self.rows.values {
                values.drain(..spent);
            }
            self.part.read(self.next_block, &self.columns, origin, &mut self.rows)?;
            self.next_block += 1;
        }
        self.unsent = self.rows.times.partition_point(|&row_time| row_time <= time);
        Ok(match self.rows.times.last() {
            Some(&last) if has_more(self) => last,
            _ => f64::INFINITY,
        })
    }

    fn unsent_until(&self, known_until: f64) -> &[f64] {
        let times = &self.rows.times[self.unsent..];
        &times[..times.partition_point(|&time| time <= known_until)]
    }

    /// Adds the values of this part's traces to `out`, at each of `out.times`.
    fn write(&self, out: &mut Samples) {
        let times = &self.rows.times;
        let has_same_times = times[self.unsent..].starts_with(&out.times);
        for ((&column, &output), values) in
            self.columns.iter().zip(&self.outputs).zip(&self.rows.values)
        {
            if has_same_times {
                out.values[output].extend_from_slice(&values[self.unsent..][..out.times.len()]);
                continue;
            }
            let holds = self.part.headings[column].unit == Unit::Logic;
            let mut at = self.unsent.saturating_sub(1);
            out.values[output].extend(out.times.iter().map(|&time| {
                while times.get(at + 1).is_some_and(|&next| next <= time) {
                    at += 1;
                }
                match times.get(at + 1) {
                    Some(next) if !holds && time > times[at] => {
                        let share = ((time - times[at]) / (next - times[at])) as f32;
                        values[at] + (values[at + 1] - values[at]) * share
                    }
                    _ => values[at],
                }
            }));
        }
    }
}
