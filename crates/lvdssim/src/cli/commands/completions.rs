use anyhow::Result;
use clap::Command;
use clap_complete::Shell;

use super::Verdict;
use crate::cli::terminal;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lvdssim completions bash > ~/.local/share/bash-completion/completions/lvdssim
  lvdssim completions fish > ~/.config/fish/completions/lvdssim.fish")]
pub struct Args {
    /// The shell for which to print the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Args {
    pub fn run(self, mut command: Command) -> Result<Verdict> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "lvdssim", &mut script);
        terminal::print(String::from_utf8_lossy(&script))?;
        Ok(Verdict::Pass)
    }
}
