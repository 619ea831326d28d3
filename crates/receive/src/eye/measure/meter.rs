//! Runs the measuring passes over a capture in parallel.

use lvdssim_wave::{ReadError, Traces, side_by_side};

use super::edges::Survey;
use super::facts::{Clock, Facts, Role};
use super::wires::Wires;
use crate::eye::pair::Pair;

#[derive(Clone, Copy)]
pub(in crate::eye) struct Meter<'a> {
    pub traces: &'a Traces,
    pub threads: usize,
    pub thresholds: [f32; 2],
    /// The slot length in picoseconds for lanes without a clock lane, if the options state it.
    pub slot: Option<f64>,
    pub makes_diagram: bool,
}

impl Meter<'_> {
    pub fn survey(self, pairs: &[Pair]) -> Result<Vec<Survey>, ReadError> {
        side_by_side(self.threads, pairs, |pair| Survey::of(self.traces, pair.clone()))
    }

    /// The facts of each pair. `clocks` has the indices of the clock lanes in `surveys`. `clock_of`
    /// maps the index of a data lane to an index in `clocks`.
    pub fn measure(
        self,
        surveys: &[Survey],
        clocks: &[usize],
        clock_of: impl Fn(usize) -> Option<usize>,
    ) -> Result<Vec<Facts>, ReadError> {
        let clock_lanes =
            side_by_side(self.threads, clocks, |&at| Clock::of(self.traces, &surveys[at]))?;
        let role = |at: usize| match clocks.iter().position(|&clock| clock == at) {
            Some(clock) => Role::Clock(&clock_lanes[clock]),
            None => {
                clock_of(at).map_or(Role::Alone(self.slot), |clock| Role::Lane(&clock_lanes[clock]))
            }
        };
        // The wires are measured in a separate job, so that even one pair keeps two threads busy.
        let eyes = surveys.iter().zip((0..).map(role).map(Some));
        let jobs: Vec<_> = eyes.chain(surveys.iter().map(|survey| (survey, None))).collect();
        let done = side_by_side(self.threads, &jobs, |&(survey, role)| {
            let eye = role.map(|role| {
                Facts::of(self.traces, survey, role, self.thresholds, self.makes_diagram)
            });
            let wires = role.is_none().then(|| Wires::of(self.traces, survey));
            Ok::<_, ReadError>((eye.transpose()?, wires.transpose()?))
        })?;
        let (eyes, wires): (Vec<_>, Vec<_>) = done.into_iter().unzip();
        let both = eyes.into_iter().flatten().zip(wires.into_iter().flatten());
        Ok(both.map(|(facts, wires)| Facts { wires, ..facts }).collect())
    }
}
