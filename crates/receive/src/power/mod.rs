//! Compares a simulation or an instrument's capture with a panel's power sequence.
//!
//! ```
//! use lvdssim_panel::Panel;
//! use lvdssim_receive::power::{Paths, check};
//! use lvdssim_wave::Wave;
//!
//! let vcd = "$timescale 1 ms $end $var wire 1 a vdd $end $var wire 1 b link_active $end
//!            $enddefinitions $end #0 0a 0b #10 1a #70 1b #100\n";
//! let mut wave = Wave::from_reader(vcd.as_bytes())?;
//! let report = check(&mut wave, &Panel::built_in("B140RTN02")?, &Paths::default())?;
//! assert!(report.findings[0].message.starts_with("VDD up to valid data (T2) is 60 ms"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Inside, `measure` turns signals into facts, and `rules` turns facts into findings. `locate`
//! decides which signal has which role, and is the only part that guesses.

mod check;
mod error;
mod locate;
mod measure;
mod paths;
mod probe;
mod report;
mod rules;
mod span;

pub use self::check::check;
pub use self::error::Error;
pub use self::paths::Paths;
pub use self::report::{Guess, Report, Row, Status};
