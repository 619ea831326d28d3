//! The analog link: compares a capture from an oscilloscope or a circuit simulator with a panel's
//! electrical limits.
//!
//! ```
//! use lvdssim_receive::{Code, eye};
//! use lvdssim_wave::Wave;
//!
//! // One differential probe: bits of 2 ns and only 150 mV, with ten samples each.
//! let volts = |sample: u32| if (sample / 10).pow(2) % 23 % 2 == 0 { 0.15 } else { -0.15 };
//! let rows = (0..4000).map(|at| format!("{:.1},{}\n", f64::from(at) * 0.2, volts(at)));
//! let csv = "time (ns),lane\n".to_owned() + &rows.collect::<String>();
//!
//! let wave = Wave::from_reader(std::io::Cursor::new(csv))?;
//! let report = eye::check(&wave, &eye::Options::default())?;
//! assert_eq!(report.pairs[0].bits_per_second, Some(500e6));
//! assert_eq!(report.findings[0].code, Code::Swing);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Inside, `measure` turns voltages into facts, and `rules` turns facts into findings. `locate`
//! decides which traces are pairs and which pairs are clock lanes, and is the only part that
//! guesses. `front` uses all three to prepare an analog capture for the receiver.

mod check;
pub(crate) mod front;
mod limits;
mod locate;
mod measure;
mod options;
mod pair;
mod report;
mod rules;

pub use self::check::check;
pub use self::limits::Limit;
pub use self::measure::diagram::Diagram;
pub use self::options::Options;
pub use self::pair::{PairPaths, Probing};
pub use self::report::{MeasuredPair, Report};
