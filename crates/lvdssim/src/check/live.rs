//! A check of a probe's stream that the calling program pushes piece by piece.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lvdssim_link::{Mode, Picture};
use lvdssim_wave::Wave;

use super::report::Report;
use super::session::Session;
use crate::error::{Error, Result, refuse};

/// The bytes that have been pushed and not yet read.
#[derive(Default)]
struct Queue {
    bytes: VecDeque<u8>,
    is_closed: bool,
}

impl Queue {
    /// True if more bytes may complete the header of a probe's stream, which ends in an empty line.
    fn awaits_header(&mut self) -> bool {
        const MAX_HEADER_BYTES: usize = 1 << 16;
        let bytes = self.bytes.make_contiguous();
        let has_header = bytes.windows(2).any(|pair| pair == b"\n\n");
        !self.is_closed && !has_header && bytes.len() < MAX_HEADER_BYTES
    }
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

/// A check of a running simulation, started by [`Check::live`](crate::Check::live). It does all of
/// its work on the caller's thread, when a piece of the probe's stream is pushed.
#[non_exhaustive]
pub struct LiveCheck {
    session: Session,
    feed: Feed,
    /// `None` until the header of the stream has been pushed.
    receiver: Option<lvdssim_receive::LiveCheck>,
    /// True once a report or an error has been returned.
    has_ended: bool,
}

impl LiveCheck {
    pub(super) fn new(mut session: Session) -> Result<LiveCheck> {
        session.expect.wait()?;
        Ok(LiveCheck { session, feed: Feed::default(), receiver: None, has_ended: false })
    }

    /// The mode that was stated, or else the first mode of the panel.
    pub fn mode(&self) -> Option<Mode> {
        self.session.mode
    }

    /// Judges the next `piece` of the stream. `None` ends the stream. `on_frame` gets each frame that is completed.
    ///
    /// Returns the report when the stream ends, or earlier with
    /// [`fail_fast`](crate::Check::fail_fast).
    ///
    /// # Errors
    ///
    /// If the stream is damaged, a file cannot be written, or the check has already ended.
    pub fn push(
        &mut self,
        piece: Option<&[u8]>,
        mut on_frame: impl FnMut(Picture) + Send,
    ) -> Result<Option<Report>> {
        if std::mem::replace(&mut self.has_ended, true) {
            refuse!("the check of {} has already ended", self.session.name);
        }
        match piece {
            Some(piece) => self.feed.queue().bytes.extend(piece),
            None => self.feed.queue().is_closed = true,
        }
        if self.receiver.is_none() && self.feed.queue().awaits_header() {
            self.has_ended = false;
            return Ok(None);
        }
        let Session { name, options, read_options, expect, .. } = &mut self.session;
        let receiver = match &mut self.receiver {
            Some(receiver) => receiver,
            None => {
                let wave = Wave::from_reader_with(self.feed.clone(), read_options)
                    .map_err(|error| Error::of_waveform(name, error))?;
                self.receiver.insert(lvdssim_receive::LiveCheck::new(wave.into(), options))
            }
        };
        let frames = &mut |picture, _| {
            on_frame(picture);
            Ok(())
        };
        let checked = expect.lend(|expect| {
            receiver.advance(expect, frames).map_err(|error| Error::of_receiver(name, error))
        })?;
        let Some(mut checked) = checked else {
            self.has_ended = false;
            return Ok(None);
        };
        self.session.add_notes(&mut checked, false)?;
        self.session.finish(checked).map(Some)
    }
}
