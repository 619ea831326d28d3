//! The words of one capture, as another thread reads them.

use std::sync::mpsc::Receiver;

use super::sender::{Landmark, Message, Opening};
use crate::difference::{Difference, Spot};
use crate::sample::tape::Tape;

/// A run goes from the first complete frame after a start-up to the next stop, or to the end.
pub(super) struct Stream {
    messages: Receiver<Message>,
    /// Of the run at hand, and of the next once that has come.
    pub opening: Opening,
    next: Option<Opening>,
    pub tape: Tape,
    pub cursor: u64,
    /// The frame that the cursor is in, and how many were before it.
    pub frame: Option<Landmark>,
    number: u64,
    /// The complete frames of this run whose every line the cursor has passed.
    passed: u64,
    /// The complete frames that have come in all runs.
    pub complete: u64,
}

impl Stream {
    pub fn open(messages: Receiver<Message>) -> Option<Stream> {
        let Ok(Message::Opening(opening)) = messages.recv() else { return None };
        let (next, tape, frame, number, passed, complete) = Default::default();
        let (cursor, opening) = (opening.start, *opening);
        Some(Stream { messages, opening, next, tape, cursor, frame, number, passed, complete })
    }

    /// How many words are at hand from the cursor on: none only at the end of the run.
    pub fn ready(&mut self) -> u64 {
        while self.tape.end() <= self.cursor && self.next.is_none() {
            match self.messages.recv() {
                Ok(Message::Words(tape)) => self.tape = tape,
                Ok(Message::Frame(frame)) => {
                    (self.passed, self.complete) =
                        (self.frames(), self.complete + u64::from(frame.complete));
                    self.number += u64::from(self.frame.replace(frame).is_some());
                }
                Ok(Message::Opening(opening)) => self.next = Some(*opening),
                Err(_) => return 0,
            }
        }
        self.tape.end().saturating_sub(self.cursor)
    }

    /// Skips the rest of this run, and returns whether there is another.
    pub fn next_run(&mut self) -> bool {
        while self.ready() > 0 {
            self.cursor = self.tape.end();
        }
        let Some(opening) = self.next.take() else { return false };
        self.number += u64::from(self.frame.take().is_some());
        (self.opening, self.passed, self.tape) = (opening, 0, Tape::default());
        true
    }

    pub fn frames(&self) -> u64 {
        let is_passed = |frame: &Landmark| frame.complete && frame.end <= self.cursor;
        self.passed + u64::from(self.frame.as_ref().is_some_and(is_passed))
    }

    pub fn place(&self, word: u64, spot: Spot, levels: [char; 2]) -> Difference {
        let Opening { wiring, mapping, active, total, start, .. } = &self.opening;
        let (start, left, lines) = self
            .frame
            .as_ref()
            .map_or((*start, 0, 0), |frame| (frame.start, frame.left, frame.lines));
        let from_sync = word as i64 - start as i64 + left as i64;
        let (line, clock) = (
            from_sync.div_euclid(*total as i64),
            from_sync.rem_euclid(*total as i64) - left as i64,
        );
        let mapping = mapping.with_mirror(wiring.control(0).mirrored);
        Difference {
            frame: self.number,
            line,
            blanking: !(0..lines as i64).contains(&line) || !(0..*active as i64).contains(&clock),
            ..Difference::new(wiring.channels, mapping, clock, spot, levels)
        }
    }
}
