//! Waiting for a tape to show enough.

use crate::sample::tape::Tape;

/// How large the tape may grow before what it shows has to do: four frames of a usual panel.
const MAX_BYTES: usize = 24 << 20;
/// The words after which it is first looked at: a usual panel's vertical blanking and a few lines.
const FIRST_TRY: usize = 1 << 15;
/// The same where somebody waits for the result: a few lines of a tiny mode.
const EAGER_TRY: usize = 1 << 5;

/// Looks at a tape each time that it has doubled, so that all looks cost as much as two.
#[derive(Clone)]
pub(crate) struct Wait {
    /// The words at which the next look is due.
    due: usize,
}

impl Default for Wait {
    fn default() -> Wait {
        Wait { due: FIRST_TRY }
    }
}

impl Wait {
    pub fn eager() -> Wait {
        Wait { due: EAGER_TRY }
    }

    /// What `look` finds, if it is time to look, and that `is_sure` or the tape is full.
    pub fn try_on<T>(
        &mut self,
        tape: &Tape,
        look: impl FnOnce(&Tape) -> Option<T>,
        is_sure: impl FnOnce(&T) -> bool,
    ) -> Option<T> {
        if tape.len() < self.due && tape.bytes() < MAX_BYTES {
            return None;
        }
        // A look at a short tape costs little, and only an eager wait takes one.
        let length = tape.len();
        self.due = if length < FIRST_TRY { FIRST_TRY.min(length + length / 8) } else { 2 * length };
        look(tape).filter(|found| is_sure(found) || tape.bytes() >= MAX_BYTES)
    }

    /// Whether `tape` is so long that it would be looked at with no hurry too.
    pub fn is_over(tape: &Tape) -> bool {
        tape.len() >= FIRST_TRY
    }

    /// The first word to keep while nothing is found: all, or the last quarter of a full tape.
    pub fn needs(tape: &Tape) -> u64 {
        if tape.bytes() < MAX_BYTES { tape.start } else { tape.end() - tape.len() as u64 / 4 }
    }
}
