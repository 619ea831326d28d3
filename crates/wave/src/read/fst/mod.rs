//! Reads FST. Values are unpacked incrementally, and only for the requested signals.

mod blocks;
mod error;
mod hierarchy;
mod list;
mod lz;
mod packed;
mod pass;
mod section;
mod stream;
mod varint;

use std::collections::BTreeSet;
use std::fs::File;
use std::ops::ControlFlow;

pub(super) use self::blocks::starts;
use self::blocks::{Contents, Width};
use self::error::damaged;
use self::pass::Pass;
use super::collect::Collector;
use super::time::{End, TOO_LATE, Timescale};
use super::{Kind, Net, ReadError, Signal, limits};
use crate::ordered;

pub(super) struct Reader {
    file: File,
    pub timescale: Timescale,
    /// For each net, true if its values can be read.
    has_values: Vec<bool>,
    contents: Contents,
}

impl Reader {
    pub fn open(file: File) -> Result<(Reader, Vec<Signal>), ReadError> {
        let (file, contents) = blocks::read(file)?;
        let locate = |error| contents.hierarchy.locate(error);
        let signals = hierarchy::read(&file, contents.hierarchy).map_err(locate)?;
        let has_values = nets_with_values(&signals, &contents.widths).map_err(locate)?;
        Ok((Reader { file, timescale: contents.header.timescale, has_values, contents }, signals))
    }

    pub fn pass<C: Collector>(
        &mut self,
        plan: &C::Plan,
        nets: &[Net],
        threads: usize,
        mut sink: impl FnMut(&mut C) -> ControlFlow<()> + Send,
    ) -> Result<Option<End>, ReadError> {
        let contents = &self.contents;
        let timescale = self.timescale;
        let with_width = |net: &Net| match (
            self.has_values.get(net.index())?,
            *contents.widths.get(net.index())?,
        ) {
            (false, _) | (_, Width::Any) => None,
            (_, Width::Real) if C::taps(plan).is_some() => None,
            (_, width) => Some((net.0, width)),
        };
        let wanted = BTreeSet::from_iter(nets.iter().filter_map(with_width)).into_iter().collect();
        let mut pass = Pass::<C>::new((&self.file, contents), timescale, plan, wanted);
        let mut flow = ControlFlow::Continue(());
        ordered(
            threads,
            |batch| pass.next(batch),
            |batch| batch.complete(timescale),
            |batch| {
                flow = sink(&mut batch.values);
                Ok(flow)
            },
        )?;
        let time = timescale
            .picoseconds(contents.header.end)
            .ok_or_else(|| ReadError::Unusable(TOO_LATE.into()));
        flow.is_continue().then(|| Ok(End { time: time?, cut_off: false })).transpose()
    }
}

/// For each net, whether its values can be read. The first signal of a net decides that.
fn nets_with_values(signals: &[Signal], widths: &[Width]) -> Result<Vec<bool>, ReadError> {
    let mut has_values = Vec::new();
    for signal in signals {
        if signal.net().index() < has_values.len() {
            continue;
        }
        let is_read = matches!(signal.kind(), Kind::Bits | Kind::Real);
        match widths.get(has_values.len()) {
            Some(width) if !is_read || width.digits() as u64 <= limits::WIDTH => {
                has_values.push(is_read);
            }
            _ => {
                let path = signal.path();
                return Err(damaged(&format!(
                    "the geometry block has no matching width for {path}"
                )));
            }
        }
    }
    Ok(has_values)
}
