//! Pulses that are shorter than half a slot.

use lvdssim_wave::Step;

/// Finds glitches from the time at which each wire last changed. A step that is more than half a
/// slot from both its neighbors can be skipped, so a clean link costs nothing here.
#[derive(Clone, Default)]
pub(super) struct Glitches {
    since: [Option<u64>; Step::MAX_WIRES],
    /// The last known level of each wire.
    known: u32,
}

impl Glitches {
    /// Returns the `wires` that have a short low pulse in `steps` (index 0), and those that have a
    /// short high pulse (index 1). `before` is the step before `steps`, and `changed` has the wires
    /// that changed in it.
    #[inline(never)]
    pub fn find(
        &mut self,
        (before, changed): (Step, u32),
        steps: &[Step],
        wires: u32,
        half_slot: u64,
    ) -> [u32; 2] {
        each(changed & wires, |wire| self.since[wire] = Some(before.time));
        let mut last = before;
        let mut short = [0; 2];
        for step in steps {
            self.known = self.known & last.unknown | last.high;
            each((last.high ^ step.high | last.unknown ^ step.unknown) & wires, |wire| {
                let is = |levels: u32| levels >> wire & 1 != 0;
                let since = self.since[wire].replace(step.time);
                // An edge may pass through an unknown level.
                let passes = is(last.unknown) && is(self.known) != is(step.high);
                if !passes && since.is_some_and(|since| step.time - since < half_slot) {
                    let level = if is(last.unknown) { !is(step.high) } else { is(last.high) };
                    short[usize::from(level)] |= 1 << wire;
                }
            });
            last = *step;
        }
        self.known = self.known & last.unknown | last.high;
        short
    }
}

fn each(mut wires: u32, mut visit: impl FnMut(usize)) {
    while wires != 0 {
        visit(wires.trailing_zeros() as usize);
        wires &= wires - 1;
    }
}
