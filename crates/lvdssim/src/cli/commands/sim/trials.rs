//! Short runs with other stimulus, which answer questions about a design.

use std::time::Duration;

use anyhow::{Result, bail};
use lvdssim_link::Hertz;

use super::bench::Job;
use super::constraints::rounded_mhz;
use super::deadline::Deadline;
use super::log::{Log, State};
use super::run::{ACTIVE_BYTES, Limits, Pause, Runner};
use super::stimulus::{Stimulus, ones};
use crate::ui;

/// The oscillator's frequency in the trial that looks for its true frequency. It is an unusual one. So
/// if a PLL still measures the frequency that it states, its input is not this oscillator.
const TRIAL_MHZ: f64 = 47.0;
/// A trial ends after this much simulated time, or else after this much real time.
const TRIAL_PS: u64 = 2_000_000_000;
const TRIAL_SECONDS: u32 = 5;
const MAX_TRIALS: usize = 8;

pub struct Trials<'a> {
    pub runner: &'a Runner<'a>,
    pub job: &'a Job<'a>,
}

impl Trials<'_> {
    /// Runs with `stimulus` until the dump has `size` bytes or `condition` is true.
    fn run(
        &self,
        stimulus: &Stimulus,
        size: u64,
        condition: fn(&Log) -> bool,
    ) -> Result<(Pause, Log)> {
        let mut run = self.runner.start(&Job { stimulus, ..*self.job }, false)?;
        let limits = Limits { patience: Duration::MAX, deadline: Deadline::after(TRIAL_SECONDS) };
        let pause = run.advance(size, limits, &|log| condition(log) || log.time_ps > TRIAL_PS)?;
        Ok((pause, run.log))
    }

    /// The stimulus, with a frequency for an oscillator that has none yet. A PLL whose parameters
    /// state its input frequency reports what it measures, even behind a buffer or a divider.
    pub fn tuned_stimulus(&self) -> Result<Stimulus> {
        let Job { stimulus, project, .. } = self.job;
        let Some(port) = stimulus.untuned() else { return Ok((*stimulus).clone()) };
        if !project.vendor.is_empty() {
            let trial = stimulus.tuned(Hertz::from_mhz(TRIAL_MHZ), "")?;
            let (_, log) = self.run(&trial, u64::MAX, |log| log.stated_over_measured.is_some())?;
            if let Some(ratio) = log.stated_over_measured.filter(|ratio| (ratio - 1.0).abs() > 1e-3)
            {
                let frequency = Hertz::from_mhz(rounded_mhz(TRIAL_MHZ * ratio));
                return stimulus.tuned(frequency, "the PLL's parameters");
            }
        }
        match port.named_frequency(false) {
            Some(frequency) => stimulus.tuned(frequency, "its name"),
            None => bail!(
                "cannot tell the frequency of {0}; give it, as in --drive {0}=27MHz, or add the \
                 constraints file to the sources",
                port.name
            ),
        }
    }

    /// Tries the opposite level on each reset. Unless the outputs `were_active` for a while, also
    /// tries each input that is held at 0. Returns a summary and a fix if that starts the design.
    pub fn input_that_starts_the_design(
        &self,
        were_active: bool,
    ) -> Result<Option<(String, String)>> {
        let stimulus = self.job.stimulus;
        let resets = stimulus.drives.iter().enumerate().filter(|(_, drive)| drive.resets != 0);
        let held = stimulus
            .drives
            .iter()
            .enumerate()
            .filter(|(_, drive)| drive.assigned == 0 && !were_active);
        for (index, drive) in resets.chain(held).take(MAX_TRIALS) {
            let mut changed = stimulus.clone();
            let flipped = if drive.resets == 0 { ones(drive.port.width) } else { drive.resets };
            changed.drives[index].value ^= flipped;
            // The trial has no reset pulse on this input, which could itself cause activity.
            changed.drives[index].resets = 0;
            if self.run(&changed, 4 * ACTIVE_BYTES, |_| false)?.0 != Pause::Size {
                continue;
            }
            let name = &drive.port.name;
            return Ok(Some(if drive.resets == 0 {
                (
                    format!(
                        "nothing is sent while the input {name} is 0, but the outputs are active while it is {flipped}"
                    ),
                    format!("give --set {name}={flipped}, or --reset {name}=0 if it is a reset"),
                )
            } else {
                let stuck = u8::from(drive.value & drive.resets != 0);
                (
                    format!(
                        "the reset never ends, because the design stays in reset while {name} is {stuck}"
                    ),
                    format!(
                        "invert {name} in the design, or give --reset {name}={stuck} if that is its active level"
                    ),
                )
            }));
        }
        Ok(None)
    }
}

/// Why the outputs are idle in the run that made `log`, as a summary and a fix.
pub fn cause_of_silence(log: &Log) -> (String, String) {
    let during = match log.time_ps {
        0 => String::new(),
        time => format!(" in the first {}", ui::seconds(time as f64 / 1e12)),
    };
    let wait =
        "If the design waits longer than that, give a longer --wait, or shorten the delay with -G";
    match log.first_stopped() {
        Some((cell, State::PllInReset)) => (
            format!("the PLL {cell} does not lock{during}, because its reset never ends"),
            format!("check the level of its reset and power-down inputs. {wait}"),
        ),
        Some((cell, State::PllWithoutInput)) => (
            format!("the PLL {cell} does not lock{during}, because its input clock does not run"),
            "connect it to the oscillator, and name the oscillator with --drive".into(),
        ),
        Some((cell, State::PllWithoutFeedback)) => (
            format!(
                "the PLL {cell} does not lock{during}, because its feedback input does not toggle"
            ),
            "connect that input to the PLL's feedback output".into(),
        ),
        Some((cell, State::InReset)) => (
            format!("the reset of {cell} never ends{during}, so nothing is sent"),
            format!("check the level of that reset, and the logic that ends it. {wait}"),
        ),
        None => (
            format!("there is no activity on the outputs{during}"),
            format!(
                "check that the serializers are clocked and drive the outputs, that no reset \
                     inside the design stays active, and that each input has the right level. {wait}"
            ),
        ),
    }
}
