//! Steps: the levels of all requested wires, at each time when one of them changes.

use fearless_simd::{Level as Backend, dispatch};

use super::taps::{HIGH_PLANE, MAX_WIRES, Planes, joined};

/// The settled levels of up to 32 wires, from a time at which one of them changed. Bit `n` of each
/// mask is wire `n`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Step {
    /// The time, in picoseconds.
    pub time: u64,
    /// The wires that are high.
    pub high: u32,
    /// The wires that are neither high nor low.
    pub unknown: u32,
}

impl Step {
    /// The maximum number of wires in a step.
    pub const MAX_WIRES: usize = MAX_WIRES;

    /// Stores the low half of `planes` in `high`, and the high half in `unknown`.
    #[inline(always)]
    fn of_planes(time: u64, planes: Planes) -> Step {
        Step { time, high: planes as u32, unknown: (planes >> 32) as u32 }
    }

    #[inline(always)]
    fn planes(self) -> Planes {
        u64::from(self.unknown) << 32 | u64::from(self.high)
    }
}

#[derive(Default)]
pub(super) struct Steps {
    /// Until [`Stitcher::resolve`] runs, `high` and `unknown` hold the two [`Planes`]. They include
    /// every wire that is set at the step's time, and may include wires that were set earlier.
    list: Vec<Step>,
    time: u64,
    pub planes: Planes,
}

impl Steps {
    pub fn clear(&mut self) {
        self.list.clear();
        (self.time, self.planes) = (0, 0);
    }

    #[inline(always)]
    pub fn move_to(&mut self, time: u64) {
        if time != self.time {
            self.list.push(Step::of_planes(self.time, self.planes));
            self.time = time;
        }
    }

    /// Drops the steps at or after `time`. Returns true if the block reaches that time.
    pub fn cut_at(&mut self, time: u64) -> bool {
        let reaches = self.time >= time;
        while let Some(step) = self.list.pop_if(|_| self.time >= time) {
            (self.time, self.planes) = (step.time, step.planes());
        }
        reaches
    }

    /// Advances through `times`. Each time comes with the planes that are set just before it.
    /// `last` has the planes that are set after the final time.
    #[inline(always)]
    pub fn pass(&mut self, times: impl ExactSizeIterator<Item = (u64, Planes)>, last: Planes) {
        let (start, mut now, mut repeats) = (self.list.len(), self.time, 0);
        self.list.extend(times.map(|(time, planes)| {
            repeats |= u64::from(time == now);
            Step::of_planes(std::mem::replace(&mut now, time), planes)
        }));
        (self.time, self.planes) = (now, last);
        if repeats != 0 {
            self.settle_from(start);
        }
    }

    /// From index `start` on, merges steps that have the same time.
    #[cold]
    fn settle_from(&mut self, start: usize) {
        let mut added = self.list.split_off(start);
        added.push(Step::of_planes(self.time, self.planes));
        for steps in added.chunk_by(|one, next| one.time == next.time) {
            let planes = steps.iter().map(|step| step.planes()).fold(0, joined);
            self.list.push(Step::of_planes(steps[0].time, planes));
        }
        self.planes = self.list.pop().map_or(0, Step::planes);
    }
}

/// The `levels` of 32 wires after the changes in `planes`. The low half of the levels marks the
/// wires that are high, and the high half marks those that are unknown.
#[inline(always)]
fn levels_after(levels: u64, planes: Planes) -> u64 {
    let other = planes.rotate_left(32);
    planes & (other ^ HIGH_PLANE) | levels & !(planes | other)
}

/// Joins the blocks of steps into one stream.
pub(super) struct Stitcher {
    /// The levels at the latest time. The next block may still change them.
    open: Step,
    /// The levels of the last step that was sent. The initial value is one that no step can have.
    last_sent: Planes,
}

impl Stitcher {
    pub fn new(wires: usize) -> Stitcher {
        let unknown = ((1u64 << wires.min(Step::MAX_WIRES)) - 1) as u32;
        Stitcher { open: Step { time: 0, high: 0, unknown }, last_sent: Planes::MAX }
    }

    pub fn resolve<'a>(&mut self, block: &'a mut Steps) -> &'a [Step] {
        let Step { time: start, .. } = self.open;
        let mut levels = self.open.planes();
        let mut list = &mut block.list[..];
        // If the block's first time repeats the previous block's last time, the block's first step
        // is not settled yet.
        if list.get(1).map_or(block.time, |step| step.time) == start
            && let Some(first) = list.split_off_first_mut()
        {
            levels = levels_after(levels, first.planes());
        }
        let early = list.iter_mut().take_while(|step| step.time < start);
        early.for_each(|step| step.time = start);

        let sent = self.last_sent;
        let (levels, last, kept) = dispatch!(Backend::new(), _ => {
            let (mut levels, mut last, mut kept) = (levels, sent, 0);
            for at in 0..list.len() {
                levels = levels_after(levels, list[at].planes());
                if levels != last {
                    list[kept] = Step::of_planes(list[at].time, levels);
                    (kept, last) = (kept + 1, levels);
                }
            }
            (levels, last, kept)
        });
        self.open = Step::of_planes(block.time.max(start), levels_after(levels, block.planes));
        self.last_sent = last;
        &list[..kept]
    }

    /// The step at the file's last time, if anything changed there.
    pub fn finish(&self) -> Option<Step> {
        (self.last_sent != self.open.planes()).then_some(self.open)
    }
}
