//! `hdl boards`: lists the built-in boards. This module also loads the board that `--board` names.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, anyhow, bail};
use lvdssim_fpga::Board;

use crate::cli::commands::Verdict;
use crate::cli::terminal;
use crate::input::{names_a_file, read_at_most};
use crate::ui;

const EXAMPLES: &str = "\
Examples:
  lvdssim hdl boards
  lvdssim hdl boards ulx3s > my-board.toml     # edit it, then: lvdssim hdl --board my-board.toml ...";

/// List the built-in boards, or print a board file as a template for your own board
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the file of this board, instead of the list
    #[arg(value_name = "NAME_OR_FILE")]
    board: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<Verdict> {
        if let Some(name) = &self.board {
            terminal::print_file(load(name)?.text())?;
            return Ok(Verdict::Pass);
        }
        let mut rows = vec![ui::heading(["Name", "Board", "Part", "Clock", "Pairs"])];
        rows.extend(Board::all().map(|board| {
            let [name, title] = [board.name(), board.title()].map(str::to_owned);
            let pairs = board.pair_count().to_string();
            [name, title, board.part().to_string(), board.clock().to_string(), pairs]
        }));
        terminal::print(ui::table("", &rows))?;
        Ok(Verdict::Pass)
    }
}

/// Loads the board file `name` (`-` is standard input), or else the built-in board of that name.
pub fn load(name: &Path) -> Result<Board> {
    if names_a_file(name) {
        let bytes = read_at_most(name, Board::MAX_FILE_BYTES as u64 + 1)?;
        return Board::read(&bytes).context(ui::input_name(name));
    }
    if name.components().count() > 1 || name.extension().is_some_and(|end| end == "toml") {
        bail!("there is no board file {}", name.display());
    }
    Board::built_in(&name.to_string_lossy()).map_err(|error| {
        anyhow!(
            "{error}. For another board, give a board file; `lvdssim hdl boards ulx3s` prints an \
             example"
        )
    })
}
