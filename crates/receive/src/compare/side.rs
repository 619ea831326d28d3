//! One of the two captures, after the pass that has judged and recorded it.

use std::sync::OnceLock;

use super::recorder::Recorder;
use super::recording::Recording;
use crate::capture::Capture;
use crate::error::Error;
use crate::receiver::judged_link::JudgedLink;
use crate::receiver::pass::{Job, Pass};
use crate::source::Source;

pub(super) struct Side {
    pub link: JudgedLink,
    /// The other candidates for the link in the same file.
    pub others: Vec<JudgedLink>,
    pub recording: Recording,
    /// The number of words in the longest run of the recording.
    pub longest_run: u64,
}

impl Side {
    /// Runs `jobs`, and records the link of the first job.
    pub fn read(
        capture: &mut Capture,
        jobs: Vec<Job>,
        golden_length: &OnceLock<u64>,
    ) -> Result<Side, Error> {
        let mut recorder = Recorder::new(jobs[0].requirements.options.pictures, golden_length);
        let mut source = Source::new(capture);
        let (link, others) = Pass::new(&mut source, jobs).run(&mut source, None, &mut recorder)?;
        let (recording, longest_run) = recorder.finish()?;
        Ok(Side { link, others, recording, longest_run })
    }
}
