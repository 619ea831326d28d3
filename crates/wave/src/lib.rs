//! Reads and writes waveform files: VCD and FST. It also reads gzipped VCD, the stream of a probe
//! in a simulation, and the files of on-chip analyzers, oscilloscopes, SPICE and logic analyzers.
//! This crate knows nothing of LVDS mappings or video timing.
//!
//! [`Wave`] streams a file's values, and [`write`](mod@write) creates files.
//!
//! ```
//! use std::ops::ControlFlow;
//! use lvdssim_wave::{Wave, Wire};
//!
//! let vcd = "$timescale 1 ns $end $var wire 2 ! tx [1:0] $end $enddefinitions $end
//!            #0 b01 ! #5 b10 ! #9\n";
//! let mut wave = Wave::from_reader(vcd.as_bytes())?;
//! let (signal, bits) = wave.find("tx[1]").remove(0);
//! let wire = Wire { net: signal.net(), bit: bits.start };
//!
//! let mut levels = Vec::new();
//! wave.steps(&[wire], |steps| {
//!     levels.extend(steps.iter().map(|step| (step.time, step.high)));
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(levels, [(0, 0), (5000, 1)]);
//! # Ok::<(), lvdssim_wave::ReadError>(())
//! ```

mod pipeline;
mod read;
pub mod write;

pub use pipeline::{ordered, side_by_side};
pub use read::{
    Analyzer, Batch, Bits, Change, Comparator, Kind, Level, Net, Pass, Probe, Probed, ReadError,
    ReadOptions, Request, Sample, Samples, Signal, Step, Trace, Traces, Unit, Update, Voltage,
    Wave, Wire,
};
