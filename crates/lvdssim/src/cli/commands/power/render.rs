use std::num::NonZeroU8;
use std::path::PathBuf;

use anyhow::{Context as _, Result, bail};
use lvdssim_transmit::power::{Options, Sequence};
use serde_json::json;

use crate::cli::commands::{Context, Verdict};
use crate::cli::terminal;
use crate::output::{self, Output};
use crate::render::format::Format;
use crate::settings::link::load_panel;
use crate::ui;

/// Write a waveform of a valid power-up and power-down, with an I2C read of the EDID
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lvdssim power render --panel B140RTN02              # power.vcd and power.gtkw
  lvdssim power render --panel B141EW04 --analog --cycles 2 -o twice.vcd")]
pub struct Args {
    /// A built-in panel (see `panel list`), or a panel file with a power sequence
    #[arg(short, long, value_name = "NAME_OR_FILE")]
    panel: PathBuf,

    /// The .vcd or .fst file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT", default_value = "power.vcd")]
    output: PathBuf,

    /// Write vdd and vled as voltage ramps instead of logic signals
    #[arg(long)]
    analog: bool,

    /// The number of times that the panel is switched on and off
    #[arg(long, value_name = "N", default_value = "1")]
    cycles: NonZeroU8,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        let panel = load_panel(&self.panel, context)?;
        let mut options = Options::default();
        options.analog = self.analog;
        options.cycles = self.cycles;
        let sequence = Sequence::new(&panel, &options)?;

        let path = &self.output;
        let inputs = [&self.panel];
        let Ok(format @ (Format::Vcd | Format::Fst)) = Format::of(path) else {
            bail!("cannot write a power sequence as {}; use .vcd or .fst", path.display());
        };
        let mut out = Output::create(path, &inputs)?;
        match format {
            Format::Fst => sequence.fst(&mut out),
            _ => sequence.vcd(&mut out),
        }
        .with_context(|| format!("cannot write {}", out.name()))?;
        let save_path = out.is_regular().then(|| path.with_extension("gtkw"));
        if let Some(save_path) = &save_path {
            let text = sequence.save_file(&path.file_name().unwrap_or_default().to_string_lossy());
            output::write(save_path, text.as_bytes(), &inputs)?;
        }
        out.finish()?;

        let view = save_path.map(|save_path| ui::gtkwave_command(path, &save_path));
        if self.json && !output::is_standard_output(path) {
            let steps =
                sequence.steps().map(|(time, step)| json!({"time_ps": time.0, "step": step}));
            terminal::print_json(&json!({
                "panel": panel.name(),
                "steps": steps.collect::<Vec<_>>(),
                "output": path.to_string_lossy(),
                "view": view,
            }))?;
            return Ok(Verdict::Pass);
        }
        let mut text = format!("{}\n", ui::styled(ui::BOLD, panel.name()));
        for (time, step) in sequence.steps() {
            text += &format!("{:>9.1} ms  {step}\n", time.0 as f64 / 1e9);
        }
        if output::is_standard_output(path) {
            terminal::aside(text);
        } else {
            let rows = [("wrote", Some(path.display().to_string())), ("view", view)];
            let row = |(label, value): (_, Option<_>)| Some([ui::styled(ui::BOLD, label), value?]);
            terminal::print(
                text + &ui::table("", &rows.into_iter().filter_map(row).collect::<Vec<_>>()),
            )?;
        }
        Ok(Verdict::Pass)
    }
}
