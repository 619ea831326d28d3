//! Writing waveforms.
//!
//! A [`Header`] declares the signals, and a [`Writer`] writes their changes one at a time, as VCD
//! or FST. For serial data on a fixed [`Grid`], a [`Formatter`] produces the same changes many
//! times faster, in [`Block`]s that can be formatted on any thread. A [`View`] is a GTKWave save
//! file.
//!
//! ```
//! use lvdssim_wave::write::{Header, Timescale, Value, Writer};
//!
//! let mut header = Header::new(Timescale::Nanosecond);
//! let enable = header.bits("power", "enable", 1);
//! let supply = header.real("power", "supply");
//!
//! let mut text = Vec::new();
//! let mut writer = Writer::vcd(&mut text, &header)?;
//! writer.change(0, enable, false.into())?;
//! writer.change(0, supply, Value::Real(0.0))?;
//! writer.change(40, supply, Value::Real(3.3))?;
//! writer.change(50, enable, true.into())?;
//! writer.finish(60)?;
//! assert!(text.ends_with(b"#40\nr3.3 \"\n#50\n1!\n#60\n"));
//! # Ok::<(), std::io::Error>(())
//! ```

mod fst;
mod grid;
mod gtkw;
mod header;
mod lanes;
mod serial;
mod vcd;
mod writer;

pub use grid::Grid;
pub use gtkw::{Color, Radix, View};
pub use header::{Header, Signal, Timescale, Value};
pub use lanes::Lane;
pub use serial::{Block, Formatter};
pub use writer::Writer;
