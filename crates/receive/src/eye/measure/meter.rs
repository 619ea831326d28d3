//! The passes over a capture, side by side.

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
    /// The length of a slot where there is no clock lane, if that is stated.
    pub slot: Option<f64>,
    pub draws: bool,
}

impl Meter<'_> {
    pub fn survey(self, pairs: &[Pair]) -> Result<Vec<Survey>, ReadError> {
        side_by_side(self.threads, pairs, |pair| Survey::of(self.traces, pair.clone()))
    }

    /// The facts of each pair. `clocks` are the places of the clock lanes among them, and `clock_of`
    /// says which of those a lane has.
    pub fn measure(
        self,
        surveys: &[Survey],
        clocks: &[usize],
        clock_of: impl Fn(usize) -> Option<usize>,
    ) -> Result<Vec<Facts>, ReadError> {
        let beats = side_by_side(self.threads, clocks, |&at| Clock::of(self.traces, &surveys[at]))?;
        let role = |at: usize| match clocks.iter().position(|&clock| clock == at) {
            Some(clock) => Role::Clock(&beats[clock]),
            None => clock_of(at).map_or(Role::Alone(self.slot), |clock| Role::Lane(&beats[clock])),
        };
        // The wires are a job of their own, so that even one pair keeps two threads busy.
        let eyes = surveys.iter().zip((0..).map(role).map(Some));
        let jobs: Vec<_> = eyes.chain(surveys.iter().map(|survey| (survey, None))).collect();
        let done = side_by_side(self.threads, &jobs, |&(survey, role)| {
            let eye =
                role.map(|role| Facts::of(self.traces, survey, role, self.thresholds, self.draws));
            let wires = role.is_none().then(|| Wires::of(self.traces, survey));
            Ok::<_, ReadError>((eye.transpose()?, wires.transpose()?))
        })?;
        let (eyes, wires): (Vec<_>, Vec<_>) = done.into_iter().unzip();
        let both = eyes.into_iter().flatten().zip(wires.into_iter().flatten());
        Ok(both.map(|(facts, wires)| Facts { wires, ..facts }).collect())
    }
}
