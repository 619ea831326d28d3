//! The passes over a capture, side by side.

use lvdssim_wave::{ReadError, Traces, side_by_side};

use super::edges::Survey;
use super::facts::{Clock, Facts, Role};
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
            Some(own) => Role::Clock(&beats[own]),
            None => clock_of(at).map_or(Role::Alone(self.slot), |own| Role::Lane(&beats[own])),
        };
        let pairs: Vec<(&Survey, Role)> = surveys.iter().zip((0..).map(role)).collect();
        side_by_side(self.threads, &pairs, |&(survey, role)| {
            Facts::of(self.traces, survey, role, self.thresholds, self.draws)
        })
    }
}
