//! A dump of the user's own design, held against a rendering as `compare` does it.

use std::path::PathBuf;

use anyhow::Result;
use lvdssim_receive::{CompareError, Options};
use lvdssim_wave::Wave;

use super::failure::Failure;
use super::rendering::Rendering;
use crate::capture_args::{self, SignalArgs};
use crate::link_args::LinkArgs;
use crate::machine::Machine;
use crate::{summary, ui};

pub struct Capture {
    pub path: PathBuf,
    pub signals: SignalArgs,
    pub strict: bool,
}

impl Capture {
    /// How this differs from `rendering`, which is a waveform of `link`, if it does.
    pub fn judge(
        &self,
        rendering: &Rendering,
        link: &LinkArgs,
        machine: Machine,
    ) -> Result<Option<Failure>> {
        if !self.path.exists() {
            return Ok(Some("it is missing; run the simulation that writes it first".into()));
        }
        let mut options = self.signals.options(link, machine)?;
        (options.channels, options.mapping) =
            (Some(rendering.link.channels()), Some(rendering.link.mapping()));
        let mut golden_options: Options = options.clone();
        (golden_options.clock, golden_options.lanes) = Default::default();

        let threads = machine.threads.div_ceil(2);
        let mut golden = Wave::from_file(rendering.file()?)?;
        golden.set_threads(threads);
        let actual = capture_args::open(&self.path, threads)?;
        let compared = lvdssim_receive::compare(
            (golden.into(), &golden_options),
            (actual, &options),
            self.strict,
        );
        let comparison = compared.map_err(|error| match error {
            CompareError::Golden(error) => {
                anyhow::Error::new(error).context("cannot read the rendering")
            }
            CompareError::Actual(error) => capture_args::blame(error, &self.path),
        })?;
        Ok(if !comparison.is_equal() {
            Some(Failure {
                message: summary::comparison(&comparison),
                difference: comparison.difference,
            })
        } else if comparison.frames < rendering.frames {
            let has = ui::count(comparison.frames, "complete frame");
            Some(
                format!("it has {has}, and the case {}; simulate for longer", rendering.frames)
                    .into(),
            )
        } else {
            None
        })
    }
}
