//! A board, after its file has been validated.

use lvdssim_link::Hertz;
use serde::{Deserialize, Serialize};

use crate::{Io, Part};

/// A board: its FPGA, its oscillator, and the pins that a panel can use. `docs/boards.md` describes
/// the file that it is read from.
#[derive(Debug, Clone, PartialEq)]
pub struct Board {
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) part: Part,
    pub(crate) clock: Hertz,
    /// The kind of pads that the lanes use by default.
    pub(crate) io: Option<Io>,
    /// The board's name in openFPGALoader.
    pub(crate) loader: Option<String>,
    /// Where the ground pins are on the board.
    pub(crate) ground: String,
    pub(crate) notes: Vec<String>,
    /// The supply of bank 0, which on Xilinx is the bank that configures the FPGA.
    pub(crate) bank_0_volts: Option<f64>,
    /// The pairs, in the order in which they are assigned to lanes.
    pub(crate) pairs: Vec<Pair>,
    /// The pad of each single-ended port, by the port's name.
    pub(crate) ports: Vec<(&'static str, Pad)>,
    /// The pads that the board needs driven high, each with the name of its port.
    pub(crate) held_high: Vec<(String, Pad)>,
    pub(crate) text: String,
}

/// One pin of the FPGA.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Pad {
    /// The pin's name in the package, in capital letters and digits.
    pub pin: String,
    /// Where the pin is on the board.
    pub label: String,
    pub bank: u8,
    pub volts: f64,
}

/// Two pads that can carry a lane.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Pair {
    /// The + pad and the - pad.
    pub pads: [Pad; 2],
    /// The edge of the chip. The pads of one edge share a fast clock. On Xilinx, the pads of one
    /// bank do instead.
    pub edge: Option<Edge>,
    pub true_lvds: bool,
    /// True if the pair has the family's 7:1 serializer cell.
    pub serializer: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Edge {
    Left,
    Right,
    Top,
    Bottom,
}

impl Board {
    /// The board's short name, as [`Board::built_in`] takes it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The manufacturer's name for the board.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The FPGA on the board.
    pub fn part(&self) -> &Part {
        &self.part
    }

    /// The frequency of the board's oscillator.
    pub fn clock(&self) -> Hertz {
        self.clock
    }

    /// The number of pairs in the board's file.
    pub fn pair_count(&self) -> usize {
        self.pairs.len()
    }

    /// Notes for users of the board.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The text of the file that the board was read from.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn port(&self, name: &str) -> Option<&Pad> {
        self.ports.iter().find(|(port, _)| *port == name).map(|(_, pad)| pad)
    }
}
