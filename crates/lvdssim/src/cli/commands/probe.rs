//! `probe`: writes the Verilog module that sends a link to `check` without a dump file.

use std::path::PathBuf;

use anyhow::Result;

use super::Verdict;
use crate::output;

/// Write the Verilog probe that sends a link to `check --run` or cocotb, without a dump
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lvdssim probe -o lvdssim_probe.v

  // In the bench:
  lvdssim_probe #(.CLOCK_BITS(2), .DATA_BITS(6)) probe (.clock(tx_clk), .data(tx_data));

  iverilog -g2012 -o sim tb.v tx.v lvdssim_probe.v
  lvdssim check --panel B140RTN02 --expect frame.png --run vvp sim

  // To drive a receiver, write `lvdssim probe --player` and `lvdssim render -o frame.play`:
  lvdssim_player #(.CLOCK_BITS(2), .DATA_BITS(6)) player (.clock(rx_clk), .data(rx_data));
  initial begin player.play(\"frame.play\"); $finish; end")]
pub struct Args {
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,

    /// Write the player module instead of the probe. It plays a .play file from `render`, or what
    /// cocotb's LvdsDriver sends
    #[arg(long)]
    player: bool,
}

impl Args {
    pub fn run(self) -> Result<Verdict> {
        let text = if self.player { lvdssim_rtl::PLAYER } else { lvdssim_rtl::PROBE };
        output::write(&self.output, text.as_bytes(), output::NO_INPUTS)?;
        Ok(Verdict::Pass)
    }
}
