//! The trace that was chosen for each role.

use super::trace::Trace;

#[derive(Clone, Default)]
pub(in crate::power) struct Signals<'a> {
    pub vdd: Option<&'a Trace>,
    pub link_active: Option<&'a Trace>,
    pub vled: Option<&'a Trace>,
    pub pwm: Option<&'a Trace>,
    pub enable: Option<&'a Trace>,
    pub clocks: Vec<&'a Trace>,
    pub lanes: Vec<&'a Trace>,
    pub ddc: Vec<&'a Trace>,
}

impl<'a> Signals<'a> {
    /// The signal that shows when data is valid: `link_active`, or else the first clock lane.
    pub fn link(&self) -> Option<&'a Trace> {
        self.link_active.or(self.clocks.first().copied())
    }

    /// The clock lanes, except for one that is used in place of `link_active`.
    pub fn other_clocks(&self) -> &[&'a Trace] {
        self.clocks.get(usize::from(self.link_active.is_none())..).unwrap_or_default()
    }

    pub fn all(&self) -> impl Iterator<Item = &'a Trace> {
        let steps = [self.vdd, self.link(), self.vled, self.pwm, self.enable];
        let others = self.ddc.iter().chain(self.other_clocks()).chain(&self.lanes);
        steps.into_iter().flatten().chain(others.copied())
    }
}
