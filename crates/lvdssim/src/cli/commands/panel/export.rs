use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use lvdssim_panel::{Format, Panel, text};

use super::panel_args::PanelArgs;
use crate::cli::terminal;
use crate::context::Context;
use crate::output;

/// Write a panel's data in a format for another tool
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lvdssim panel export B140RTN02 --format modeline
  lvdssim panel export edid.bin --channels 2 --mapping vesa-24 -o my-panel.toml
  lvdssim panel export BT156GW01 --mode datasheet --format vhdl -o lvds_panel.vhd")]
pub struct Args {
    /// The output format [default: from the extension of the output file, or else toml]
    #[arg(short, long, ignore_case = true)]
    format: Option<Kind>,

    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,

    #[command(flatten)]
    panel: PanelArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// An lvdssim panel file, which keeps all of the data
    Toml,
    /// An X11 modeline
    Modeline,
    /// A device-tree source with a panel-lvds node
    Dts,
    /// An EDID: hex text on a terminal or in a .hex or .txt file, and otherwise binary
    Edid,
    /// Verilog localparams, to include in a module
    Verilog,
    /// A VHDL package of constants
    Vhdl,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let extension =
            self.output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let kind = self.format.or_else(|| kind_of(&extension)).with_context(|| {
            format!("the extension of {} names no format; give --format", self.output.display())
        })?;
        let panel = self.panel.load(context)?;
        let format = match kind {
            Kind::Toml => Format::Toml,
            Kind::Modeline => Format::Modeline,
            Kind::Dts => Format::Dts,
            Kind::Edid => Format::Edid,
            Kind::Verilog => Format::Verilog,
            Kind::Vhdl => Format::Vhdl,
        };
        let mut bytes = panel.export(format)?;
        let mode = panel.modes()[0].mode;
        context.warnings(panel.judge_mode(&mode).iter().map(|breach| &breach.message));
        if let Err(error) = panel.link() {
            context.warning(error);
        }
        if format == Format::Dts && panel.active_area_mm.is_none() {
            context.warning(
                "the panel's size is not known, so width-mm and height-mm are 0; fill them in",
            );
        }
        let on_terminal = output::is_standard_output(&self.output) && io::stdout().is_terminal();
        if format == Format::Edid {
            let exported = Panel::import(&bytes, "")?.panel.modes()[0].mode;
            if exported != mode {
                context.warning(format_args!("the EDID's mode is \"{exported}\", not \"{mode}\""));
            }
            if on_terminal || ["hex", "txt"].contains(&extension.as_str()) {
                bytes = text::hex(&bytes).into_bytes();
            }
        }
        if on_terminal {
            return terminal::print_file(&String::from_utf8_lossy(&bytes));
        }
        Ok(output::write(&self.output, &bytes, self.panel.input().as_slice())?)
    }
}

fn kind_of(extension: &str) -> Option<Kind> {
    Some(match extension {
        "" | "toml" => Kind::Toml,
        "dts" | "dtsi" => Kind::Dts,
        "bin" | "edid" | "hex" => Kind::Edid,
        "v" | "vh" | "sv" | "svh" => Kind::Verilog,
        "vhd" | "vhdl" => Kind::Vhdl,
        _ => return None,
    })
}
