//! The sending end of the link, which converts pictures and patterns to waveforms.
//!
//! A picture comes from a file ([`read_picture`], then a [`Fit`]) or from a [`Pattern`]. A
//! [`Render`] describes what to write, including any [`Fault`]s. Its [`Stream`] takes one frame at
//! a time.
//!
//! ```
//! use lvdssim_link::{Channels, Link, Mapping};
//! use lvdssim_transmit::{Options, Pattern, Render};
//!
//! let mode = "70 8 10 12 14 4 5 6 7 -hsync -vsync".parse()?;
//! let link = Link::new(mode, Channels::One, Mapping::JEIDA_18)?;
//! let picture = Pattern::Bars.draw(link.mode().size(), link.mapping().depth());
//!
//! let render = Render::new(&link, &Options::default())?;
//! let mut vcd = Vec::new();
//! let mut stream = render.vcd(&mut vcd)?;
//! stream.frame(&picture)?;
//! stream.finish()?;
//! // 14 x 7 link clocks at 70 MHz.
//! assert!(vcd.ends_with(b"#1400000\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
mod edges;
mod error;
mod fault;
mod limits;
mod lines;
mod picture;
mod pins;
mod play;
pub mod power;
mod render;
mod stream;

pub use clock::Spread;
pub use error::Error;
pub use fault::Fault;
pub use picture::{Dither, Fit, Pattern, check_picture_size, is_picture_file, read_picture};
pub use pins::Signals;
pub use render::{Options, Render};
pub use stream::Stream;
