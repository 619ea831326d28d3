//! The commands as functions that take command-line arguments. Earlier releases offered these, so
//! they stay. New programs use [`Render`], [`Check`](crate::Check), [`Decode`](crate::Decode) and
//! [`Compare`](crate::Compare).

use std::cell::RefCell;
use std::ffi::OsString;
use std::io::Write;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use anyhow::{Result, anyhow, bail};
use clap::Parser;
use lvdssim_link::{Link, Mode, Picture, Words};
use lvdssim_receive::{Capture, Finding, PictureSink};
use serde::Serialize;

pub use crate::cli::main;
use crate::cli::{Cli, Command};
use crate::context::Context;
pub use crate::context::Remark;
use crate::{Image, Input, Render};

/// Inputs in memory. Each replaces the file at the same position among the arguments.
#[derive(Default)]
pub struct Held {
    /// The pictures to render, or the one for `--expect`.
    pub pictures: Vec<Option<Arc<Picture>>>,
    /// The waveforms to read.
    pub captures: Vec<Option<Capture>>,
}

impl Held {
    fn replace_images<'a>(&self, images: impl IntoIterator<Item = &'a mut Image>) {
        for (image, picture) in images.into_iter().zip(&self.pictures) {
            if let Some(picture) = picture {
                *image = Image::from(picture.clone()).named(&image.name);
            }
        }
    }

    fn input(&mut self, position: usize, file: Input) -> Input {
        match self.captures.get_mut(position).and_then(Option::take) {
            Some(capture) => Input::from(capture).named(file.name),
            None => file,
        }
    }
}

/// The output of a command.
pub struct Said {
    text: String,
    /// The output with `--json`.
    pub json: String,
}

impl Said {
    fn new(result: &(impl ToString + Serialize)) -> Result<Said> {
        Ok(Said { text: result.to_string(), json: serde_json::to_string_pretty(result)? + "\n" })
    }

    /// The output as plain text.
    pub fn text(&self) -> String {
        self.text.clone()
    }
}

thread_local! {
    /// Takes the remarks of this thread's commands, in place of standard error.
    static LISTENER: RefCell<Option<Sender<Remark>>> = const { RefCell::new(None) };
}

/// Runs `work`, and returns the remarks of its commands instead of printing them.
pub fn listen<T>(work: impl FnOnce() -> T) -> (T, Vec<Remark>) {
    let (listener, remarks) = mpsc::channel();
    let before = LISTENER.replace(Some(listener));
    let result = work();
    LISTENER.set(before);
    (result, remarks.try_iter().collect())
}

fn parse(name: &str, arguments: &[OsString]) -> Result<(Command, Context)> {
    let line = ["lvdssim".into(), name.into()].into_iter().chain(arguments.iter().cloned());
    let (command, mut context) =
        Cli::try_parse_from(line).map_err(|error| anyhow!("{error}"))?.split();
    if let Some(listener) = LISTENER.with_borrow(Clone::clone) {
        context.listener = Arc::new(move |remark| drop(listener.send(remark.clone())));
        context.start_progress = Context::default().start_progress;
    }
    Ok((command, context))
}

/// The arguments of one command, and the settings that they give.
macro_rules! parse {
    ($command:ident, $arguments:expr) => {
        match parse(&stringify!($command).to_lowercase(), $arguments)? {
            (Command::$command(args), context) => (args.settings(&context), args),
            _ => bail!("the arguments are those of another command"),
        }
    };
}

fn render_settings(arguments: &[OsString], held: &Held) -> Result<Render> {
    let (mut render, _) = parse!(Render, arguments);
    held.replace_images(&mut render.images);
    Ok(render)
}

/// `render`.
#[deprecated = "use `lvdssim::Render::write`"]
pub fn render(arguments: &[OsString], held: Held) -> Result<Said> {
    let (mut render, args) = parse!(Render, arguments);
    held.replace_images(&mut render.images);
    Said::new(&render.write(args.output_path(&render))?)
}

/// The link that `render` would send.
#[deprecated = "use `lvdssim::Render::validate`"]
pub fn rehearse_render(arguments: &[OsString], held: Held) -> Result<Link> {
    Ok(render_settings(arguments, &held)?.validate()?)
}

/// `render`, as a VCD into `out`.
#[deprecated = "use `lvdssim::Render::write_vcd`"]
pub fn render_into(arguments: &[OsString], held: Held, out: impl Write + Send) -> Result<()> {
    Ok(render_settings(arguments, &held)?.write_vcd(out)?)
}

/// `render`, as words into `sink`.
#[deprecated = "use `lvdssim::Render::words`"]
pub fn words(arguments: &[OsString], held: Held, sink: impl FnMut(&Words) + Send) -> Result<()> {
    Ok(render_settings(arguments, &held)?.words(sink)?)
}

/// The pictures and the findings of `decode`.
#[deprecated = "use `lvdssim::Decode::run`"]
pub fn decode(arguments: &[OsString], mut held: Held) -> Result<(Vec<Picture>, Vec<Finding>)> {
    let (mut decode, args) = parse!(Decode, arguments);
    held.replace_images(&mut decode.expect);
    let decoded = decode.run(held.input(0, args.files.input()))?;
    let findings = decoded.findings.clone();
    Ok((decoded.pictures, findings))
}

/// `check`. If there is a sink for `frames`, it gets each complete frame.
#[deprecated = "use `lvdssim::Check::run` or `lvdssim::Check::live`"]
pub fn check(arguments: &[OsString], mut held: Held, frames: Option<PictureSink>) -> Result<Said> {
    let (mut check, args) = parse!(Check, arguments);
    held.replace_images(&mut check.expect);
    if args.files.paths.is_empty() {
        return Said::new(&args.check_files_or_simulation(&check)?);
    }
    let mut input = held.input(0, args.files.input());
    let mut session = check.start(&input)?;
    let report = session.judge(input.open(&session.read_options, &session.context)?, frames)?;
    Said::new(&session.finish(report)?)
}

/// The mode that `check` would require, if any.
#[deprecated = "use `lvdssim::LiveCheck::mode`"]
pub fn rehearse_check(arguments: &[OsString], held: Held) -> Result<Option<Mode>> {
    let (mut check, args) = parse!(Check, arguments);
    held.replace_images(&mut check.expect);
    let mut session = check.start(&args.files.input())?;
    session.expect.wait()?;
    Ok(session.mode)
}

/// `compare`.
#[deprecated = "use `lvdssim::Compare::run`"]
pub fn compare(arguments: &[OsString], mut held: Held) -> Result<Said> {
    let (compare, args) = parse!(Compare, arguments);
    let golden = held.input(0, Input::from(&args.golden));
    Said::new(&compare.run(golden, held.input(1, Input::from(&args.actual)))?)
}
