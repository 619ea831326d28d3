//! `power`: the order in which a panel's supplies, link and backlight are switched on and off.

mod check;
mod render;

use anyhow::Result;

use super::{Context, Verdict};

/// Render a panel's power sequence, or check your sequence against the datasheet
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lvdssim power render --panel B140RTN02
  lvdssim power check sim.vcd --panel B140RTN02")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Render(render::Args),
    Check(Box<check::Args>),
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        match self.command {
            Command::Render(args) => args.run(context),
            Command::Check(args) => {
                let context = args.print.adapt(context);
                args.run(&context)
            }
        }
    }
}
