//! The kinds of output pad for a lane.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The pads of a lane. It prints and parses as its name, such as `lvds`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Io {
    /// True LVDS, which needs a pair that has such a driver, and on most parts a 2.5 V bank.
    Lvds,
    /// Two 3.3 V pads with complementary levels, which need [`Resistors`](crate::Resistors) before
    /// the panel.
    Lvcmos33,
}

impl Io {
    /// The name of this kind of pad in messages.
    pub fn pads(self) -> &'static str {
        match self {
            Io::Lvds => "true LVDS pads",
            Io::Lvcmos33 => "3.3 V pads",
        }
    }
}

impl fmt::Display for Io {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Io::Lvds => "lvds",
            Io::Lvcmos33 => "lvcmos33",
        })
    }
}

impl FromStr for Io {
    type Err = Error;

    /// Also accepts the vendors' names for these two I/O standards.
    fn from_str(text: &str) -> Result<Io, Error> {
        match text.trim().to_ascii_lowercase().as_str() {
            "lvds" | "lvds25" | "lvds_25" => Ok(Io::Lvds),
            "lvcmos33" | "lvcmos33d" => Ok(Io::Lvcmos33),
            _ => Err(Error::UnknownIo(text.to_owned())),
        }
    }
}
