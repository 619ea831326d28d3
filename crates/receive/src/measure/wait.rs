//! Waits until a growing tape has enough words for a decision.

use crate::sample::tape::Tape;

/// The size in bytes at which a tape is full, so that the decision must use the words that it has.
/// It is about four frames of a typical panel.
pub(crate) const FULL_BYTES: usize = 24 << 20;
/// The number of words at the first attempt: a typical panel's vertical blanking and a few lines.
const FIRST_TRY: usize = 1 << 15;
/// The number of words at the first attempt if a simulation is waiting: a few lines of a tiny mode.
const EAGER_TRY: usize = 1 << 5;

/// Makes an attempt each time the tape has doubled, so all attempts together cost twice the last
/// one.
#[derive(Clone)]
pub(crate) struct Wait {
    /// The length of the tape, in words, at which the next attempt is due.
    due: usize,
    full_bytes: usize,
}

impl Default for Wait {
    fn default() -> Wait {
        Wait::new(false, FULL_BYTES)
    }
}

impl Wait {
    pub fn new(is_eager: bool, full_bytes: usize) -> Wait {
        Wait { due: if is_eager { EAGER_TRY } else { FIRST_TRY }, full_bytes }
    }

    /// Calls `look` if an attempt is due. Returns its result if `is_sure` accepts it or the tape is
    /// full.
    pub fn try_on<T>(
        &mut self,
        tape: &Tape,
        look: impl FnOnce(&Tape) -> Option<T>,
        is_sure: impl FnOnce(&T) -> bool,
    ) -> Option<T> {
        if tape.len() < self.due && !self.is_full(tape) {
            return None;
        }
        // Only an eager wait makes attempts on a short tape. They are cheap, so they come more
        // often.
        let length = tape.len();
        self.due = if length < FIRST_TRY { FIRST_TRY.min(length + length / 8) } else { 2 * length };
        look(tape).filter(|found| is_sure(found) || self.is_full(tape))
    }

    /// True if `tape` is long enough for the first attempt of a wait that is not eager.
    pub fn is_over(tape: &Tape) -> bool {
        tape.len() >= FIRST_TRY
    }

    fn is_full(&self, tape: &Tape) -> bool {
        tape.bytes() >= self.full_bytes
    }

    /// The first word to keep while there is no result. Of a full tape, only the last quarter is
    /// kept.
    pub fn needs(&self, tape: &Tape) -> u64 {
        if self.is_full(tape) { tape.end() - tape.len() as u64 / 4 } else { tape.start }
    }
}
