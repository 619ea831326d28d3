//! One pass over the sections. Each time table is processed in windows of a fixed number of
//! entries.
//!
//! Steps need no order among the signals, so each list is read separately, in a tight loop. For
//! updates, the lists are merged by the entry of their next change.

use std::fs::File;
use std::iter::Peekable;
use std::slice;

use super::blocks::{Block, Contents, Section, Switch, Width};
use super::error::damaged;
use super::list::{Flipper, List, NO_ENTRY};
use super::section::Times;
use crate::read::ReadError;
use crate::read::collect::Collector;
use crate::read::taps::Planes;
use crate::read::time::{TOO_LATE, Timescale};

/// The number of time table entries in a window. The steps of a window fit a core's L2 cache.
const WINDOW: usize = 1 << 13;
/// The number of changes in a batch of merged lists.
const CHANGES: usize = 1 << 14;
const NO_LIST: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Batch<C> {
    pub values: C,
    /// The times, in ticks, of the steps that [`Batch::complete`] will add.
    ticks: Vec<u64>,
    /// For each of those times, the bits of the planes that flip.
    flips: Vec<Planes>,
}

impl<C: Collector> Batch<C> {
    /// Adds the pending steps to `values`. This does not depend on other batches, so it runs in
    /// parallel.
    pub fn complete(&mut self, timescale: Timescale) {
        let Some(steps) = self.values.steps() else { return };
        let mut planes = steps.planes;
        let last = self.flips.iter().fold(planes, |planes, flips| planes ^ flips);
        let times = self.ticks.iter().zip(&self.flips).map(|(&ticks, flips)| {
            let after = planes ^ flips;
            (timescale.picoseconds(ticks).unwrap_or(0), std::mem::replace(&mut planes, after))
        });
        steps.pass(times, last);
    }
}

pub(super) struct Pass<'a, C: Collector> {
    file: &'a File,
    contents: &'a Contents,
    timescale: Timescale,
    plan: &'a C::Plan,
    wanted: Vec<(u32, Width)>,
    sections: slice::Iter<'a, Section>,
    switches: Peekable<slice::Iter<'a, Switch>>,
    /// The block of the open section.
    block: Option<Block>,
    times: Option<Times<'a>>,
    lists: Vec<List<'a>>,
    flippers: Vec<Flipper<'a>>,
    /// The times in the current window.
    ticks: Vec<u64>,
    /// The index in the time table of the window's first entry.
    first: u64,
    /// The number of the window's entries that have been processed.
    done: usize,
    now: u64,
    /// For each entry of the window, the first list that changes there.
    heads: Vec<u32>,
    /// For each list, the next list that changes at the same entry.
    links: Vec<u32>,
    digits: Vec<u8>,
}

impl<'a, C: Collector> Pass<'a, C> {
    pub fn new(
        (file, contents): (&'a File, &'a Contents),
        timescale: Timescale,
        plan: &'a C::Plan,
        wanted: Vec<(u32, Width)>,
    ) -> Self {
        Pass {
            file,
            contents,
            timescale,
            plan,
            wanted,
            sections: contents.sections.iter(),
            switches: contents.switches.iter().peekable(),
            block: None,
            times: None,
            lists: Vec::new(),
            flippers: Vec::new(),
            ticks: Vec::new(),
            first: 0,
            done: 0,
            now: 0,
            heads: Vec::new(),
            links: Vec::new(),
            digits: Vec::new(),
        }
    }

    /// Fills the next batch. Returns false at the end.
    pub fn next(&mut self, batch: &mut Batch<C>) -> Result<bool, ReadError> {
        self.fill(batch).map_err(|error| match self.block {
            Some(block) => block.locate(error),
            None => error,
        })
    }

    fn fill(&mut self, batch: &mut Batch<C>) -> Result<bool, ReadError> {
        batch.values.clear();
        batch.ticks.clear();
        batch.flips.clear();
        if self.done == self.ticks.len() && !self.next_window()? {
            return self.next_section(&mut batch.values);
        }
        let ticks = self.ticks[self.done];
        if ticks > self.contents.header.end {
            return Ok(false);
        }
        self.move_to(ticks, &mut batch.values)?;
        // The batch ends before the next `$dumpoff` or `$dumpon`, and not after the file's end
        // time.
        let switch = self.switches.peek().map_or(u64::MAX, |switch| switch.ticks - 1);
        let end =
            self.ticks.partition_point(|&ticks| ticks <= switch.min(self.contents.header.end));
        self.picoseconds(self.ticks[end - 1])?;
        match batch.values.steps() {
            Some(steps) => {
                steps.planes =
                    self.flippers.iter().fold(steps.planes, |all, flipper| all | flipper.planes);
                batch.ticks.extend_from_slice(&self.ticks[self.done..end]);
                batch.flips.resize(batch.ticks.len(), 0);
                let first = self.first + std::mem::replace(&mut self.done, end) as u64;
                self.flippers
                    .iter_mut()
                    .try_for_each(|flipper| flipper.flip(first, &mut batch.flips))?;
            }
            None => self.merge(end, &mut batch.values)?,
        }
        self.now = self.ticks[self.done.max(1) - 1].max(self.now);
        Ok(true)
    }

    fn picoseconds(&self, ticks: u64) -> Result<u64, ReadError> {
        self.timescale.picoseconds(ticks).ok_or_else(|| ReadError::Unusable(TOO_LATE.into()))
    }

    fn move_to(&mut self, ticks: u64, values: &mut C) -> Result<(), ReadError> {
        if ticks < std::mem::replace(&mut self.now, ticks) {
            return Err(damaged("time goes backwards"));
        }
        values.time(self.picoseconds(ticks)?);
        while let Some(switch) = self.switches.next_if(|switch| switch.ticks <= ticks) {
            values.switch(self.plan, switch.is_off);
        }
        Ok(())
    }

    /// Opens the next section, and returns false if there is none. The initial values of the first
    /// section are added to `values`, unless the section has changes at its start time.
    fn next_section(&mut self, values: &mut C) -> Result<bool, ReadError> {
        let flippers = self.flippers.drain(..).map(|flipper| flipper.list);
        if self.lists.drain(..).chain(flippers).any(|list| list.entry != NO_ENTRY) {
            return Err(damaged("a signal changes after the last time in the time table"));
        }
        let Some(section) = self.sections.find(|section| section.start <= self.contents.header.end)
        else {
            return Ok(false);
        };
        self.block = Some(section.block);
        let is_first = self.times.replace(section.times(self.file)).is_none();
        self.lists = section.lists(self.file, &self.wanted)?;
        self.links.resize(self.lists.len(), NO_LIST);
        if let Some(taps) = C::taps(self.plan) {
            self.flippers.extend(self.lists.drain(..).map(|list| Flipper::new(list, taps)));
        }
        if is_first && (!self.next_window()? || self.ticks[0] > section.start) {
            self.move_to(section.start, values)?;
            let mut stream = section.first_values(self.file);
            let mut wanted = self.wanted.iter().peekable();
            for (net, width) in (0..).zip(&self.contents.widths) {
                if wanted.next_if(|(wanted_net, _)| *wanted_net == net).is_some() {
                    self.contents.emit(net, stream.take(width.digits())?, self.plan, values);
                } else {
                    stream.discard(width.digits())?;
                }
            }
        }
        Ok(true)
    }

    /// Reads the next window. Returns false if the section has no more times.
    fn next_window(&mut self) -> Result<bool, ReadError> {
        let Some(times) = self.times.as_mut().filter(|times| times.left > 0) else {
            return Ok(false);
        };
        self.first = times.read;
        self.done = 0;
        times.next(WINDOW, &mut self.ticks)?;
        self.heads.resize(if self.lists.is_empty() { 0 } else { self.ticks.len() }, NO_LIST);
        for list in 0..self.lists.len() {
            self.queue(list);
        }
        Ok(true)
    }

    /// Queues a list at the entry of its next change, if that entry is in the window.
    #[inline(always)]
    fn queue(&mut self, list: usize) {
        let at = usize::try_from(self.lists[list].entry - self.first).ok();
        if let Some(head) = at.and_then(|at| self.heads.get_mut(at)) {
            self.links[list] = std::mem::replace(head, list as u32);
        }
    }

    /// Adds the changes before the window's entry `end` to `values`, or stops earlier when the
    /// batch is full.
    fn merge(&mut self, end: usize, values: &mut C) -> Result<(), ReadError> {
        let mut count = 0;
        while self.done < end && count < CHANGES {
            let head = self.heads.get(self.done).map_or(NO_LIST, |&head| head) as usize;
            let Some(list) = self.lists.get_mut(head) else {
                self.done += 1;
                continue;
            };
            values.time(self.timescale.picoseconds(self.ticks[self.done]).unwrap_or(0));
            self.heads[self.done] = self.links[head];
            list.take(&mut self.digits)?;
            for &net in &list.nets {
                self.contents.emit(net, &self.digits, self.plan, values);
            }
            count += list.nets.len();
            list.advance()?;
            self.queue(head);
        }
        Ok(())
    }
}

impl Contents {
    #[inline(always)]
    fn emit<C: Collector>(&self, net: u32, digits: &[u8], plan: &C::Plan, values: &mut C) {
        match (self.widths[net as usize], digits.first_chunk()) {
            (Width::Real, Some(&bytes)) => {
                let read =
                    if self.header.is_big_endian { f64::from_be_bytes } else { f64::from_le_bytes };
                values.real(plan, net, read(bytes));
            }
            _ => values.vector(plan, net, digits),
        }
    }
}
