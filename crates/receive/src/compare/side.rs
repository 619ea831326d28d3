//! One of the two captures, and reading both at once.

use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, ScopedJoinHandle};

use super::comparison::CompareError;
use super::sender::{Message, Sender};
use super::stream::Stream;
use super::walk::Walk;
use crate::error::Error;
use crate::examine::outcome::as_a_panel;
use crate::examine::trial::{Demands, Trial};
use crate::locate::link::Link;
use crate::locate::reading::Chooser;
use crate::measure::meter::{Plan, measure};
use crate::measure::wiring::Wiring;

pub(super) struct Side<'a> {
    pub link: Link<'a>,
    pub demands: Demands<'a>,
    /// What a user should know about the file.
    pub notes: Vec<String>,
    /// What was taken from it that the options do not state.
    pub guess: Option<&'static str>,
    pub plan: Plan,
    /// What the last reading showed.
    pub trial: Option<Trial<'a>>,
}

impl<'a> Side<'a> {
    pub fn new(mut link: Link<'a>, demands: Demands<'a>) -> Side<'a> {
        let plan = as_a_panel(&mut link);
        Side { link, demands, notes: Vec::new(), guess: None, plan, trial: None }
    }

    /// Sends the capture to `out` for as long as that is wanted, and measures it. It `reads_on` to
    /// the end if all of it is to be judged.
    fn read(&mut self, out: SyncSender<Message>, reads_on: bool) -> Result<(), Error> {
        let (options, order) = (self.demands.options, self.link.source.order());
        let mut sender = Sender::new(
            Chooser { wiring: &self.plan.wiring, options, order },
            self.link.source.present(),
            out,
            reads_on,
        );
        let is_whole = self.link.source.is_whole();
        let facts = measure(&mut self.link.source, &self.plan, options, &mut sender)?;
        self.trial = Some(Trial::of_facts(&self.link, self.plan.clone(), self.demands, facts));
        if is_whole {
            self.notes = self.link.source.notes();
        }
        Ok(())
    }

    pub fn has_errors(&self) -> bool {
        self.trial.as_ref().is_none_or(|trial| trial.verdict().has_errors())
    }

    /// Has a panel look for the lanes where `straight` has them.
    pub fn expect(&mut self, straight: Wiring) {
        self.link.straight = straight;
        self.plan = as_a_panel(&mut self.link);
    }
}

/// Reads both captures, each on a thread of its own, and compares them.
pub(super) fn walk(
    golden: &mut Side,
    actual: &mut Side,
    strict: bool,
) -> Result<Walk, CompareError> {
    let lanes = golden.demands.options.wanted_mapping().map(|mapping| mapping.lanes());
    let mut walk = Walk { lanes, strict, ..Walk::default() };
    thread::scope(|scope| {
        let (out, messages) = sync_channel(1);
        let reader = scope.spawn(|| actual.read(out, true));
        // The golden side starts before the actual one is waited for, so that both are busy.
        let (mut messages, mut stream, mut has_more) = (Some(messages), None, true);
        while has_more {
            has_more = thread::scope(|scope| {
                let (out, golden_messages) = sync_channel(1);
                let reader = scope.spawn(|| golden.read(out, false));
                stream = stream.take().or_else(|| Stream::open(messages.take()?));
                let golden = Stream::open(golden_messages);
                walk.has_golden_frame |= golden.is_some();
                let both = golden.zip(stream.as_mut());
                let has_more =
                    both.is_some_and(|(mut golden, actual)| walk.runs(&mut golden, actual));
                join(reader).map(|()| has_more).map_err(CompareError::Golden)
            })?;
        }
        drop(stream);
        join(reader).map_err(CompareError::Actual)
    })?;
    Ok(walk)
}

pub(super) fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
