//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use anyhow::Result;
use clap::builder::Styles;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use lvdssim_link::Backend;

use crate::machine::Machine;
use crate::terminal_text::one_line;
use crate::verdict::Verdict;
use crate::{commands, ui};

const AFTER_HELP: &str = "\
Examples:
  lvdssim render frame.png --panel B140RTN02
  lvdssim check sim.vcd --panel B140RTN02 --expect frame.png

Run `lvdssim COMMAND --help` for a command's options.
Exit status: 0 for a pass, 1 if the waveform is wrong, 2 if the command could not do its job.";

/// The commands by what they are for, as `--help` lists them.
const GROUPS: [(&str, &[&str]); 4] = [
    ("Check a design", &["check", "decode", "signals", "compare", "verify", "probe"]),
    ("Make a waveform or a transmitter", &["render", "explain", "hdl"]),
    ("Panels and their electrical limits", &["panel", "eye", "power"]),
    ("Set up a shell", &["completions", "man"]),
];

/// The other end of an LVDS panel cable: renders exact 7:1 waveforms, and checks yours.
#[derive(Parser)]
#[command(name = "lvdssim", version, after_help = AFTER_HELP, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Threads to work on [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "Machine")]
    threads: Option<NonZeroUsize>,

    /// Instruction set: scalar, sse4.2, avx2, avx512 or neon [default: the fastest here]
    #[arg(long, global = true, value_name = "NAME", value_parser = backend, help_heading = "Machine")]
    simd: Option<Backend>,
}

#[derive(Subcommand)]
pub enum Command {
    Render(Box<commands::render::Args>),
    Check(Box<commands::check::Args>),
    Eye(Box<commands::eye::Args>),
    Decode(Box<commands::decode::Args>),
    Compare(Box<commands::compare::Args>),
    Signals(Box<commands::signals::Args>),
    Explain(Box<commands::explain::Args>),
    Verify(commands::verify::Args),
    Panel(Box<commands::panel::Args>),
    Hdl(Box<commands::hdl::Args>),
    Power(Box<commands::power::Args>),
    Probe(commands::probe::Args),
    Completions(commands::completions::Args),
    Man(commands::man::Args),
}

impl Cli {
    /// Like [`Parser::parse_from`], but an error does not quote control characters to the terminal.
    pub fn parse_from(arguments: impl IntoIterator<Item = OsString>) -> Cli {
        let arguments: Vec<OsString> = arguments.into_iter().collect();
        let mut with_controls: Vec<_> =
            arguments.iter().map(|argument| argument.to_string_lossy()).collect();
        with_controls.retain(|argument| argument.contains(char::is_control));
        // Without styles, every escape sequence in the message is the user's.
        if !with_controls.is_empty()
            && let Err(error) =
                Cli::command().styles(Styles::plain()).try_get_matches_from(&arguments)
            && error.use_stderr()
        {
            let mut message = error.render().ansi().to_string();
            for argument in with_controls {
                message = message.replace(&*argument, &one_line(&argument));
            }
            ui::aside(message);
            std::process::exit(error.exit_code());
        }
        let matches = with_grouped_help(Cli::command()).get_matches_from(arguments);
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }

    /// The command, and the machine to run it on.
    pub fn split(self) -> (Command, Machine) {
        let threads = self.threads.or_else(|| std::thread::available_parallelism().ok());
        let machine = Machine {
            threads: threads.map_or(1, NonZeroUsize::get),
            backend: self.simd.unwrap_or_default(),
        };
        (self.command, machine)
    }

    pub fn run(self) -> Result<Verdict> {
        let (command, machine) = self.split();
        match command {
            Command::Render(args) => args.run(machine),
            Command::Check(args) => args.print.run(|| args.run(machine)),
            Command::Eye(args) => args.print.run(|| args.run(machine)),
            Command::Decode(args) => args.print.run(|| args.run(machine)),
            Command::Compare(args) => args.print.run(|| args.run(machine)),
            Command::Signals(args) => args.run(machine),
            Command::Hdl(args) => args.run(),
            Command::Explain(args) => args.run(machine),
            Command::Verify(args) => args.print.run(|| args.run(machine)),
            Command::Panel(args) => args.run(),
            Command::Power(args) => args.run(machine),
            Command::Probe(args) => args.run(),
            Command::Completions(args) => args.run(Cli::command()),
            Command::Man(args) => args.run(Cli::command()),
        }
    }
}

/// `command`, with a help that lists its commands in [`GROUPS`]. clap itself can group only arguments.
fn with_grouped_help(command: clap::Command) -> clap::Command {
    let heading = command.get_styles().get_header();
    let literal = command.get_styles().get_literal();
    let mut template = String::from("{about}\n\n{usage-heading} {usage}\n");
    for (title, names) in GROUPS {
        template += &format!("\n{heading}{title}:{heading:#}\n");
        for name in names {
            let about = command.find_subcommand(name).and_then(clap::Command::get_about);
            let about = about.cloned().unwrap_or_default();
            template += &format!("  {literal}{name:13}{literal:#}{about}\n");
        }
    }
    template += &format!("\n{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    command.help_template(template)
}

fn backend(name: &str) -> Result<Backend, String> {
    let available = Backend::available();
    let names: Vec<String> = available.iter().map(Backend::to_string).collect();
    let found = names.iter().position(|known| known.eq_ignore_ascii_case(name));
    found.map(|at| available[at]).ok_or_else(|| format!("this CPU has {}", names.join(", ")))
}
