//! One pass over a file that serves several readers, each with its own probes.

use std::ops::ControlFlow;

use super::collect::Collector;
use super::probed::Position;
use super::steps::{Step, Steps, Stitcher};
use super::taps::{Probe, Taps};
use super::updates::{Update, Updates, Wanted};
use super::{Net, Signal};

/// What one reader wants from a [`Pass`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Request {
    /// The levels of up to [`Step::MAX_WIRES`] wires, as [`Wave::probe`](super::Wave::probe) gives
    /// them.
    Steps(Vec<Probe>),
    /// Whole values, as [`Wave::updates`](super::Wave::updates) gives them.
    Updates(Vec<Probe>),
}

/// The next values for one [`Request`], in the form that it asked for.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Batch<'a> {
    /// For [`Request::Steps`].
    Steps(&'a [Step]),
    /// For [`Request::Updates`].
    Updates(&'a [Update]),
}

/// A set of requests, and how far [`Wave::read`](super::Wave::read) has served them.
pub struct Pass {
    pub(super) plans: Vec<Plan>,
    pub(super) readers: Vec<Reader>,
}

/// How values are collected for one request.
pub(super) enum Plan {
    Steps(Taps),
    Updates(Wanted),
}

/// The values of one block of a file, for one request. The request's plan selects the field that is
/// used.
#[derive(Default)]
pub(super) struct Values {
    pub steps: Steps,
    pub updates: Updates,
}

/// The state of one request.
pub(super) struct Reader {
    pub nets: Vec<Net>,
    pub position: Position,
    pub joiner: Joiner,
}

/// Joins the blocks of one request into a continuous stream.
pub(super) struct Joiner {
    stitcher: Stitcher,
    /// The last time in the blocks so far.
    time: u64,
}

impl Pass {
    /// A pass over the file that has these `signals`.
    pub fn new(signals: &[Signal], requests: &[Request]) -> Pass {
        let prepare = |request: &Request| {
            let (plan, probes) = match request {
                Request::Steps(probes) => (Plan::Steps(Taps::new(probes, signals.len())), probes),
                Request::Updates(probes) => {
                    (Plan::Updates(Wanted::new(probes, signals.len())), probes)
                }
            };
            let mut nets: Vec<Net> =
                probes.iter().filter_map(|probe| Some(probe.wire()?.net)).collect();
            nets.sort_unstable();
            nets.dedup();
            let joiner = Joiner { stitcher: Stitcher::new(probes.len()), time: 0 };
            (plan, Reader { nets, position: Position::default(), joiner })
        };
        let (plans, readers) = requests.iter().map(prepare).unzip();
        Pass { plans, readers }
    }
}

impl Joiner {
    pub fn steps<'a>(&mut self, block: &'a mut Steps) -> Batch<'a> {
        Batch::Steps(self.stitcher.resolve(block))
    }

    pub fn updates<'a>(&mut self, block: &'a mut Updates) -> Batch<'a> {
        Batch::Updates(block.resolve(&mut self.time))
    }

    /// Sends the step at the file's last time, which was held back in case a later block changed
    /// it.
    pub fn finish(&self, plan: &Plan, sink: impl FnOnce(Batch) -> ControlFlow<()>) {
        if let Plan::Steps(_) = plan {
            let _ = sink(Batch::Steps(self.stitcher.finish().as_slice()));
        }
    }
}

impl Values {
    /// Returns the values before `end_time` as a batch, and true if the block reaches that time.
    pub fn batch(
        &mut self,
        plan: &Plan,
        joiner: &mut Joiner,
        end_time: Option<u64>,
    ) -> (Batch<'_>, bool) {
        match plan {
            Plan::Steps(_) => {
                let is_last = end_time.is_some_and(|time| self.steps.end_before(time));
                (joiner.steps(&mut self.steps), is_last)
            }
            Plan::Updates(_) => {
                let is_last = end_time.is_some_and(|time| self.updates.end_before(time));
                (joiner.updates(&mut self.updates), is_last)
            }
        }
    }
}
