use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use clap::Command;
use clap_mangen::Man;

use super::Verdict;
use crate::output;

/// Print the man page, or write a man page for each command
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lvdssim man | man -l -
  lvdssim man -o ~/.local/share/man/man1")]
pub struct Args {
    /// Write lvdssim.1, lvdssim-render.1 and the other pages into this folder
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self, command: Command) -> Result<Verdict> {
        let mut command = command.disable_help_subcommand(true);
        command.build();
        match self.output {
            Some(folder) => {
                std::fs::create_dir_all(&folder)
                    .with_context(|| format!("cannot create {}", folder.display()))?;
                write_all(&command, &folder)?;
            }
            None => write_page(&Man::new(command), Path::new("-"))?,
        }
        Ok(Verdict::Pass)
    }
}

fn write_all(command: &Command, folder: &Path) -> Result<()> {
    let page = Man::new(command.clone());
    write_page(&page, &folder.join(page.get_filename()))?;
    command.get_subcommands().try_for_each(|command| write_all(command, folder))
}

fn write_page(page: &Man, path: &Path) -> Result<()> {
    let mut roff = Vec::new();
    page.render(&mut roff)?;
    Ok(output::write(path, &roff, output::NO_INPUTS)?)
}
