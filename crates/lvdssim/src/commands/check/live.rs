//! `check` of a probe's stream that the calling program pushes piece by piece.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use lvdssim_receive::{LiveCheck, Options, PictureSink};
use lvdssim_wave::Wave;

use super::Args;
use crate::expect_args::Expect;
use crate::held::InMemoryInputs;
use crate::machine::Machine;
use crate::ui::CommandOutput;

/// The bytes that have been pushed and not yet read.
#[derive(Default)]
struct Queue {
    bytes: VecDeque<u8>,
    is_closed: bool,
}

/// The reading end of a [`Queue`].
#[derive(Clone, Default)]
struct Feed(Arc<Mutex<Queue>>);

impl Feed {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut queue = self.queue();
        if queue.bytes.is_empty() && !queue.is_closed {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        queue.bytes.read(buffer)
    }
}

/// A check that runs on the caller's thread, and does all its work when a piece is pushed.
pub struct Live {
    args: Args,
    machine: Machine,
    options: Options,
    expect: Expect,
    feed: Feed,
    /// There is none until the stream's header has come.
    check: Option<LiveCheck>,
}

impl Live {
    pub(crate) fn new(args: Args, machine: Machine, held: &InMemoryInputs) -> Result<Live> {
        let (options, expect) = args.prepare(&args.files, machine, held)?;
        Ok(Live { args, machine, options, expect, feed: Feed::default(), check: None })
    }

    /// Judges the next `piece`, or with `None` ends the stream. The first piece must have the whole
    /// header. `frames` takes each frame that ends in the piece. Returns the result once there is one.
    pub fn push(
        &mut self,
        piece: Option<&[u8]>,
        frames: PictureSink,
    ) -> Result<Option<CommandOutput>> {
        match piece {
            Some(piece) => self.feed.queue().bytes.extend(piece),
            None => self.feed.queue().is_closed = true,
        }
        let Live { args, options, expect, .. } = self;
        let check = match &mut self.check {
            Some(check) => check,
            None => {
                let read_options = args.signals.table.read_options(self.machine.threads);
                let wave = Wave::from_reader_with(self.feed.clone(), &read_options)
                    .context("cannot read the probe's stream")?;
                self.check.insert(LiveCheck::new(wave.into(), options))
            }
        };
        let advanced = expect.lend(|expect| check.advance(expect, frames));
        let Some(mut report) = advanced.map_err(|error| args.files.blame(error))? else {
            return Ok(None);
        };
        expect.finish(Some(&report.timing))?;
        report.notes.extend(args.only.note(&report, options, false));
        Ok(Some(args.conclude(&args.files, &report, options, None)?.1))
    }
}
