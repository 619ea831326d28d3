//! From facts and a panel to findings, one rule a file. The verdict is decided here.
//! Like a rule of the link, each opens with its row of `docs/findings.md`.

pub(super) mod all;
mod clock_runs;
pub(super) mod doubt;
mod interval;
mod limit;
pub(super) mod no_enable;
mod no_step;
mod pwm;
mod quiet;
mod rail;
mod supply_level;
mod supply_sag;
mod unknown_level;
mod vled_on;
