mod export;
mod list;
mod panel_args;
mod show;

use anyhow::Result;

use super::{Context, Verdict};

/// List the known panels, show a panel's data, or export that data for other tools
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lvdssim panel list
  lvdssim panel show /sys/class/drm/card0-LVDS-1/edid
  lvdssim panel export B140RTN02 --format verilog -o panel.vh")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    List(list::Args),
    Show(show::Args),
    Export(export::Args),
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        match self.command {
            Command::List(args) => args.run(context),
            Command::Show(args) => args.run(context),
            Command::Export(args) => args.run(context),
        }
        .map(|()| Verdict::Pass)
    }
}
