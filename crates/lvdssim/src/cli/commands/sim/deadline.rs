//! The limit on the real time of all the compilers and simulators of one run.

use std::time::{Duration, Instant};

#[derive(Debug, Clone, Copy)]
pub struct Deadline {
    start: Instant,
    pub seconds: u32,
}

impl Deadline {
    pub fn after(seconds: u32) -> Deadline {
        Deadline { start: Instant::now(), seconds }
    }

    pub fn has_passed(self) -> bool {
        self.start.elapsed() > Duration::from_secs(self.seconds.into())
    }
}

/// A deadline that never passes.
impl Default for Deadline {
    fn default() -> Deadline {
        Deadline::after(u32::MAX)
    }
}
