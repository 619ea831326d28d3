//! A virtual LVDS panel. It finds the link in anyone's waveform, recovers its clock, frames it on
//! DE, and then shows the picture ([`decode`]), names what is wrong ([`check`]), or holds it
//! against another waveform ([`compare`]). [`power`] checks the rest of the connector.
//!
//! ```
//! use lvdssim_receive::{Capture, Code, Options, check};
//!
//! // A word file of one frame of 4x3 black pixels. DE is the top bit of lane 2.
//! let line = |de: &str| "000000\n".repeat(2) + &de.repeat(4) + "000000\n";
//! let frame = line("000000\n") + &line("100000\n").repeat(3) + &line("000000\n");
//!
//! let mut options = Options::default();
//! options.mode = Some("25 6 7 8 9 3 4 5 6".parse()?);
//! let report = check(Capture::from_word_file(std::io::Cursor::new(frame))?, &options, None)?;
//!
//! assert_eq!((report.frames, report.timing.h_active), (1, Some(4)));
//! assert_eq!(report.findings[0].code, Code::HActive);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod capture;
mod check;
mod compare;
mod decode;
mod diagnose;
mod difference;
mod error;
mod excerpt;
mod finding;
mod frame;
mod framer;
mod guess;
mod habits;
mod judged;
mod lock;
mod options;
mod pins;
pub mod power;
mod receiver;
mod sample;
mod search;
mod tape;
mod text;
mod view;
mod wiring;
mod wordfile;

pub use capture::Capture;
pub use check::{MeasuredLane, MeasuredLink, MeasuredTiming, Report, check};
pub use compare::{CompareError, Compared, Comparison, compare};
pub use decode::{Decoded, PictureSink, Sink, WordSink, decode};
pub use difference::Difference;
pub use error::{CallerError, Error};
pub use excerpt::Excerpt;
pub use finding::{Code, Finding, Severity};
pub use judged::{Judged, Skipped, Span};
pub use options::{Expected, Options};
pub use pins::{Pin, Pins};
pub use search::locate;
