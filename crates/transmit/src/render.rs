//! The options of a rendering, and their validation.

use std::ops::Range;

use lvdssim_link::{Backend, Link, Packer, Picoseconds};
use lvdssim_panel::Panel;
use lvdssim_wave::write::Grid;

use crate::clock::{Clock, Spread};
use crate::fault::Plan;
use crate::pins::Pins;
use crate::{Error, Fault, Signals};

/// The options of a [`Render`]. The default is every signal of every line, with no fault.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Which signals the waveform has.
    pub signals: Signals,
    /// True if each lane is written as two wires, `_p` and `_n`.
    pub pairs: bool,
    /// If set, only these active lines of each frame are written, at their true times.
    pub lines: Option<Range<u32>>,
    /// The faults to inject.
    pub faults: &'a [Fault],
    /// The maximum time by which the start of a slot is early or late, at random.
    pub jitter: Picoseconds,
    /// The seed of the jitter.
    pub seed: u64,
    /// The spread-spectrum modulation of the clock.
    pub spread: Option<Spread>,
    /// The panel whose limits apply. A timing fault without an argument sets a value just outside
    /// them.
    pub panel: Option<&'a Panel>,
    /// The instruction set to pack and format with.
    pub backend: Backend,
    /// The number of threads, or 0 for one per core.
    pub threads: usize,
}

/// A link and its options, ready to be written.
#[derive(Debug)]
pub struct Render {
    /// The size of the input pictures. A fault may change the active size that is sent.
    pub(crate) size: (u32, u32),
    pub(crate) plan: Plan,
    pub(crate) clock: Clock,
    pub(crate) pins: Pins,
    pub(crate) lines: Option<Range<u32>>,
    pub(crate) packer: Packer,
    pub(crate) backend: Backend,
    pub(crate) grid: Grid,
    pub(crate) threads: usize,
}

impl Render {
    /// Checks the options against the link.
    ///
    /// # Errors
    ///
    /// If a fault or the range of lines is not possible on this link.
    pub fn new(link: &Link, options: &Options<'_>) -> Result<Render, Error> {
        let plan = Plan::new(link, options.panel, options.faults)?;
        let height = plan.link.mode().size().1;
        if let Some(lines) = options.lines.clone().filter(|l| l.is_empty() || l.end > height) {
            return Err(Error::Lines { lines, height });
        }
        let (numerator, denominator) = plan.link.slot_length();
        Ok(Render {
            size: link.mode().size(),
            clock: Clock { jitter: options.jitter, spread: options.spread, seed: options.seed }
                .validate(&plan.link)?,
            pins: Pins::new(&plan.link, options.signals, options.pairs || plan.needs_pairs()),
            lines: options.lines.clone(),
            packer: Packer::new(plan.link.mapping(), options.backend),
            backend: options.backend,
            grid: Grid::new(numerator, denominator).expect("a mode's clock is 1 kHz to 4 GHz"),
            threads: match options.threads {
                0 => std::thread::available_parallelism().map_or(1, usize::from),
                threads => threads,
            },
            plan,
        })
    }

    /// The link as it is sent, which a fault may have changed.
    pub fn link(&self) -> &Link {
        &self.plan.link
    }

    /// The number of frames that are needed to show every fault. It is 1 if there is no fault.
    pub fn frames_needed(&self) -> u64 {
        self.plan.frames
    }

    /// True if every edge is at the exact start of a slot, and every level matches the words.
    pub(crate) fn on_grid(&self) -> bool {
        self.plan.on_grid() && self.clock.is_ideal()
    }

    /// A GTKWave save file for the waveform with the file name `waveform` in the same folder.
    pub fn save_file(&self, waveform: &str) -> String {
        let first = self.lines.as_ref().map_or(0, |lines| lines.start);
        self.pins.view(self.link(), first).save_file(waveform)
    }
}
