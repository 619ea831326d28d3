//! The 7:1 LVDS display link (FPD-Link, OpenLDI), with no I/O.
//!
//! A [`Link`] is a [`Mode`] sent on one or two [`Channels`] with a [`Mapping`]. The [`Transmitter`]
//! specifies the sending end and the [`ReferencePanel`] the receiving end. Both step slot by slot.
//! The [`Packer`] makes the same [`Words`] as the transmitter, but one line at a time, with SIMD.
//!
//! ```
//! use lvdssim_link::{Channels, Link, Mapping, Mode, Picture, Transmitter};
//!
//! let mode: Mode = "70 2 3 4 5 1 2 3 4 -hsync -vsync".parse()?;
//! let link = Link::new(mode, Channels::One, Mapping::JEIDA_18)?;
//! let picture = Picture::from_fn(2, 1, |_, _| [0xB0, 0x4C, 0xE0]);
//!
//! let mut transmitter = Transmitter::new(&link, &picture)?;
//! let clock: Vec<u8> = (0..7).map(|_| transmitter.step().clock().into()).collect();
//! assert_eq!(clock, [1, 1, 0, 0, 0, 1, 1]);
//! # Ok::<(), lvdssim_link::Error>(())
//! ```

mod error;
mod frequency;
mod limits;
mod link;
mod mapping;
mod mode;
mod modeline;
mod option_syntax;
mod pack;
mod picture;
mod reference;
mod reference_panel;
mod time;
mod units;
mod words;

pub use error::Error;
pub use link::{Channels, Link, Place};
pub use mapping::{Bit, CLOCK_WORD, Color, MAX_LANES, Mapping, SLOTS};
pub use mode::{Axis, Mode, Polarity, Region};
pub use option_syntax::OptionSyntax;
pub use pack::{Backend, Packer};
pub use picture::{Picture, Row};
pub use reference::{Pins, Transmitter};
pub use reference_panel::{Levels, ReferencePanel, Screen};
pub use units::{Clocks, Count, Hertz, Lines, Picoseconds, Pixels, Slot};
pub use words::Words;
