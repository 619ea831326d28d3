//! Waits until a growing tape shows enough to decide something.

use crate::sample::tape::Tape;

/// The size at which a tape is full, and what it shows must do: four frames of a usual panel.
pub(crate) const FULL_BYTES: usize = 24 << 20;
/// The words at the first attempt: a usual panel's vertical blanking and a few lines.
const FIRST_TRY: usize = 1 << 15;
/// The same if a simulation waits for the result: a few lines of a tiny mode.
const EAGER_TRY: usize = 1 << 5;

/// Makes an attempt each time the tape has doubled, so that all attempts cost as much as two.
#[derive(Clone)]
pub(crate) struct Wait {
    /// The words at which the next attempt is due.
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

    /// What `look` finds, if an attempt is due, and the result `is_sure` or the tape is full.
    pub fn try_on<T>(
        &mut self,
        tape: &Tape,
        look: impl FnOnce(&Tape) -> Option<T>,
        is_sure: impl FnOnce(&T) -> bool,
    ) -> Option<T> {
        if tape.len() < self.due && !self.is_full(tape) {
            return None;
        }
        // An attempt on a short tape costs little, and only an eager wait makes one.
        let length = tape.len();
        self.due = if length < FIRST_TRY { FIRST_TRY.min(length + length / 8) } else { 2 * length };
        look(tape).filter(|found| is_sure(found) || self.is_full(tape))
    }

    /// Whether `tape` is so long that a wait that is not eager would also make an attempt.
    pub fn is_over(tape: &Tape) -> bool {
        tape.len() >= FIRST_TRY
    }

    fn is_full(&self, tape: &Tape) -> bool {
        tape.bytes() >= self.full_bytes
    }

    /// The first word to keep while nothing is found: all, or the last quarter of a full tape.
    pub fn needs(&self, tape: &Tape) -> u64 {
        if self.is_full(tape) { tape.end() - tape.len() as u64 / 4 } else { tape.start }
    }
}
