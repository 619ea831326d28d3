//! The commands, for a program that has them inside it. Each takes what would follow its name on
//! the command line, and returns what it would print.

use std::ffi::OsString;
use std::io::{self, Write};

use anyhow::{Result, anyhow, bail};
use clap::Parser;
use lvdssim_link::{Link, Mode, Picture, Words};
use lvdssim_receive::Finding;

use crate::cli::{Cli, Command};
pub use crate::commands::check::live::Live;
pub use crate::held::InMemoryInputs;
use crate::machine::Machine;
pub use crate::ui::{CommandOutput, Remark, listen};
use crate::verdict::Verdict;
use crate::{output, ui};

/// The released name of [`CommandOutput`].
pub type Said = CommandOutput;
/// The released name of [`InMemoryInputs`].
pub type Held = InMemoryInputs;

/// Runs a whole command line as the process's only job, and returns the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    output::may_catch_signals();
    match Cli::parse_from(arguments).run() {
        Ok(Verdict::Pass) => 0,
        Ok(Verdict::Fail) => 1,
        Err(error) if is_closed_pipe(&error) => 0,
        Err(error) => {
            ui::error(format_args!("{error:#}"));
            2
        }
    }
}

/// Whether whoever read our output has had enough, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

fn parse(name: &str, arguments: &[OsString]) -> Result<(Command, Machine)> {
    let line = ["lvdssim".into(), name.into()].into_iter().chain(arguments.iter().cloned());
    let cli = Cli::try_parse_from(line).map_err(|error| {
        // What follows the first paragraph is about `--help`.
        let text = error.to_string();
        let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        anyhow!(message.split_whitespace().collect::<Vec<_>>().join(" "))
    })?;
    Ok(cli.split())
}

/// The arguments of one command, and the machine to run it on.
macro_rules! parse {
    ($command:ident, $arguments:expr) => {
        match parse(&stringify!($command).to_lowercase(), $arguments)? {
            (Command::$command(args), machine) => (args, machine),
            _ => bail!("the arguments are those of another command"),
        }
    };
}

/// `render`.
pub fn render(arguments: &[OsString], held: InMemoryInputs) -> Result<CommandOutput> {
    let (args, machine) = parse!(Render, arguments);
    Ok(args.write_files(machine, &held)?.0)
}

/// The link that `render` would send, once its first picture has been found fit.
pub fn rehearse_render(arguments: &[OsString], held: InMemoryInputs) -> Result<Link> {
    let (args, machine) = parse!(Render, arguments);
    args.job(machine, &held)?.rehearse()
}

/// `render`, as a VCD into `out`.
pub fn render_into(
    arguments: &[OsString],
    held: InMemoryInputs,
    out: impl Write + Send,
) -> Result<()> {
    let (args, machine) = parse!(Render, arguments);
    args.job(machine, &held)?.send(|render| render.vcd(out))
}

/// `render`, as words into `sink`.
pub fn words(
    arguments: &[OsString],
    held: InMemoryInputs,
    sink: impl FnMut(&Words) + Send,
) -> Result<()> {
    let (args, machine) = parse!(Render, arguments);
    args.job(machine, &held)?.send(|render| render.words(sink))
}

/// `decode`: the pictures, and why there are none or what was allowed for.
pub fn decode(
    arguments: &[OsString],
    held: InMemoryInputs,
) -> Result<(Vec<Picture>, Vec<Finding>)> {
    let (args, machine) = parse!(Decode, arguments);
    args.pictures(machine, held)
}

/// `check`.
pub fn check(arguments: &[OsString], held: InMemoryInputs) -> Result<CommandOutput> {
    let (args, machine) = parse!(Check, arguments);
    Ok(args.judge(machine, held)?.1)
}

/// `check`, of a probe's stream that is yet to be pushed.
pub fn live_check(arguments: &[OsString], held: &InMemoryInputs) -> Result<Live> {
    let (args, machine) = parse!(Check, arguments);
    Live::new(*args, machine, held)
}

/// The mode that `check` would want, if any, once all but its capture has been found fit.
pub fn rehearse_check(arguments: &[OsString], held: InMemoryInputs) -> Result<Option<Mode>> {
    let (args, machine) = parse!(Check, arguments);
    args.rehearse(machine, &held)
}

/// `compare`.
pub fn compare(arguments: &[OsString], held: InMemoryInputs) -> Result<CommandOutput> {
    let (args, machine) = parse!(Compare, arguments);
    Ok(args.judge(machine, held)?.1)
}
