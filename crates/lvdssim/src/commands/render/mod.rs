//! `render`: pictures in, a waveform out.

mod format;
pub mod frames;
mod summary;

use std::io::{self, Seek, SeekFrom, Write};
use std::num::NonZeroU64;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use lvdssim_link::{Link, Picture};
use lvdssim_transmit::{
    Error, Fault, Options, Pattern, Render, Signals, Stream, check_picture_size,
};

pub use self::format::Format;
use self::frames::{Frames, Source};
use self::summary::Summary;
use super::{Machine, Verdict};
use crate::held::InMemoryInputs;
use crate::link_args::{Choice, LinkArgs};
use crate::output::{self, Output};
use crate::picture_args::PictureArgs;
use crate::ui::{self, CommandOutput};

const EXAMPLES: &str = "\
Examples:
  lvdssim render frame.png --panel B140RTN02          # frame.vcd and frame.gtkw
  lvdssim render --pattern bars --panel B140RTN02 --lines 0..2 -o two-lines.vcd
  lvdssim render frame.png --panel B140RTN02 -o frame.hex
  lvdssim render --pattern diagnose --panel B140RTN02 --inject lane-inverted=even:1
  ffmpeg -i clip.mp4 -t 1 -s 1600x900 -f rawvideo -pix_fmt rgb24 - |
    lvdssim render - --panel B140RTN02 --dither temporal -o clip.fst";

/// Turn pictures into the waveform that a correct transmitter sends
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// PNG, JPEG, BMP, PPM, GIF, WebP or TIFF files, a frame each; `-` or a .rgb file for raw RGB frames
    #[arg(value_name = "IMAGE", required_unless_present = "pattern")]
    images: Vec<PathBuf>,

    /// In place of a picture: bars, ramp, checkerboard, border, walking-one, noise[:SEED] or
    /// diagnose
    #[arg(long, value_name = "NAME", conflicts_with = "images")]
    pattern: Vec<Pattern>,

    /// A .vcd, .fst or .hex file, or `-` [default: the picture's name with .vcd, in this folder]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// The format, where the output's name does not say it
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    format: Option<Format>,

    /// How many frames; pictures repeat to fill them [default: one for each picture]
    #[arg(long, value_name = "N")]
    frames: Option<NonZeroU64>,

    /// Only the active lines from A up to, not including, B, at their true times
    #[arg(long, value_name = "A..B", value_parser = lines)]
    lines: Option<Range<u32>>,

    /// all (the pins, and the pixel being sent) or pins
    #[arg(long, value_name = "WHICH", default_value_t)]
    signals: Signals,

    /// Write each lane as a _p and an _n wire
    #[arg(long)]
    pairs: bool,

    #[arg(long, value_name = "FAULT", help = INJECT_HELP, long_help = inject_help())]
    inject: Vec<Fault>,

    /// The size of raw RGB frames [default: the mode's]
    #[arg(long, value_name = "WxH", value_parser = size)]
    raw_size: Option<(u32, u32)>,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    link: LinkArgs,

    #[command(flatten)]
    picture: PictureArgs,
}

const INJECT_HELP: &str = "Get something wrong on purpose: a finding code with an optional \
    argument, such as lane-inverted=even:1 or lane-skew=0:400ps; may be repeated";

fn inject_help() -> String {
    format!("{INJECT_HELP}\n\nCodes: {}", Fault::codes().collect::<Vec<_>>().join(", "))
}

/// What is to be rendered.
pub struct Job {
    choice: Choice,
    render: Render,
    lines: Option<Range<u32>>,
    frames: Frames,
    warnings: Vec<String>,
}

impl Job {
    /// Loads the first picture and sends nothing. Returns the link as it would be sent.
    pub fn rehearse(mut self) -> Result<Link> {
        self.warnings.iter().for_each(ui::warning);
        self.frames.next().transpose()?;
        Ok(*self.render.link())
    }

    /// Sends every frame into the stream that `start` makes.
    pub fn send<'a>(
        &'a mut self,
        start: impl FnOnce(&'a Render) -> Result<Stream<'a>, Error>,
    ) -> Result<()> {
        self.warnings.iter().for_each(ui::warning);
        let mut stream = start(&self.render)?;
        self.frames.try_for_each(|picture| anyhow::Ok(stream.frame(&*picture?)?))?;
        Ok(stream.finish()?)
    }
}

impl Args {
    pub fn run(self, machine: Machine) -> Result<Verdict> {
        match self.write_files(machine, &InMemoryInputs::default())? {
            (said, path) if output::is_standard_output(&path) => said.aside(),
            (said, _) => said.print(self.json)?,
        }
        Ok(Verdict::Pass)
    }

    pub fn job(&self, machine: Machine, held: &InMemoryInputs) -> Result<Job> {
        let choice = self.link.choose()?;
        let (link, mut warnings) = choice.link()?;
        let mut options = Options::default();
        (options.signals, options.pairs) = (self.signals, self.pairs);
        (options.faults, options.panel) = (&self.inject, choice.panel.as_ref());
        (options.backend, options.threads) = (machine.backend, machine.threads);
        options.lines = self.lines.clone().map(|lines| closed(lines, &link));
        let render = Render::new(&link, &options)?;

        let files = self.images.iter().enumerate().map(|(place, name)| match held.picture(place) {
            Some(picture) => Ok(Source::InMemory(name.clone(), picture)),
            None => Source::named(name),
        });
        let patterns = self.pattern.iter().map(|&pattern| Ok(Source::Pattern(pattern)));
        let sources: Vec<Source> = files.chain(patterns).collect::<Result<_>>()?;
        let (count, needed) = (self.frames.map(u64::from), render.frames_needed());
        if count.is_some_and(|count| count < needed) {
            warnings.push(format!("it takes {needed} frames to show every injected fault"));
        }
        let frames = Frames::new(sources, self.picture, &link, self.raw_size, count, needed);
        Ok(Job { lines: options.lines, choice, render, frames, warnings })
    }

    /// Writes the waveform and its save file, and returns the summary and the waveform's path.
    pub fn write_files(
        &self,
        machine: Machine,
        held: &InMemoryInputs,
    ) -> Result<(CommandOutput, PathBuf)> {
        let Job { choice, render, lines, frames, warnings } = self.job(machine, held)?;
        let path = self.output.clone().unwrap_or_else(|| self.default_output(frames.first()));
        let format = self.format.map_or_else(|| Format::of(&path), Ok)?;
        let inputs = self.images.iter().map(PathBuf::as_path).chain(self.link.input());
        let inputs: Vec<&Path> = inputs.collect();
        let mut out = Output::create(&path, &inputs)?;
        let failure = out.failure();
        if format == Format::Fst && !out.is_regular() {
            bail!("{failure}: FST needs a regular file, since it is not written in order; use VCD");
        }
        let save_path = path.with_extension("gtkw");
        let save_file = (out.is_regular() && format != Format::Hex && save_path != path)
            .then(|| Output::create(&save_path, &inputs))
            .transpose()?;

        warnings.iter().for_each(ui::warning);
        let progress = ui::Progress::new("rendering", frames.total());
        let (frames, bytes) = if machine.threads > 1 && frames.total() != Some(1) {
            write(&render, format, frames.ahead(), &mut out, &failure, |done| progress.set(done))?
        } else {
            write(&render, format, frames, &mut out, &failure, |done| progress.set(done))?
        };
        drop(progress);

        let has_save_file = save_file.is_some();
        if let Some(mut file) = save_file {
            let text = render.save_file(&path.file_name().unwrap_or_default().to_string_lossy());
            file.write_all(text.as_bytes()).with_context(|| file.failure())?;
            file.finish()?;
        }
        out.finish()?;

        let summary = Summary {
            choice: &choice,
            link: render.link(),
            faults: &self.inject,
            lines,
            frames,
            path: &path,
            format,
            bytes,
            save_file: has_save_file.then_some(&save_path),
        };
        Ok((CommandOutput::new(summary.text(), &summary.json())?, path))
    }

    fn default_output(&self, first: &Source) -> PathBuf {
        let mut name = match first {
            Source::Pattern(pattern) => pattern.to_string().replace(':', "-").into(),
            Source::File(path) if path == "-" => "frames".into(),
            Source::File(path) | Source::InMemory(path, _) => {
                path.file_stem().unwrap_or_default().to_owned()
            }
        };
        name.push(match self.format {
            None | Some(Format::Vcd) => ".vcd",
            Some(Format::Fst) => ".fst",
            Some(Format::Hex) => ".hex",
        });
        name.into()
    }
}

/// Renders `frames` to `out`, and returns how many there were and how many bytes they made.
/// The message about a failed write starts with `failure`.
pub fn write(
    render: &Render,
    format: Format,
    frames: impl Iterator<Item = Result<Arc<Picture>>>,
    out: &mut dyn Sink,
    failure: &str,
    progress: impl Fn(u64),
) -> Result<(u64, u64)> {
    let explain = |error: Error| match error {
        Error::Io(error) => anyhow::Error::new(error).context(failure.to_owned()),
        other => other.into(),
    };
    let mut out = Measured { out, position: 0, length: 0 };
    let stream = match format {
        Format::Vcd => render.vcd(&mut out),
        Format::Fst => render.fst(&mut out),
        Format::Hex => render.hex(&mut out),
    };
    let (mut stream, mut count) = (stream.map_err(explain)?, 0);
    for picture in frames {
        stream.frame(picture?.as_ref()).map_err(explain)?;
        count += 1;
        progress(count);
    }
    stream.finish().map_err(explain)?;
    Ok((count, out.length))
}

/// Where a waveform can be written. Only FST seeks.
pub trait Sink: Write + Seek + Send {}
impl<T: Write + Seek + Send> Sink for T {}

/// An output that knows its length, even if it is a pipe.
struct Measured<'a> {
    out: &'a mut dyn Sink,
    position: u64,
    length: u64,
}

impl Write for Measured<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.position += written as u64;
        self.length = self.length.max(self.position);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Seek for Measured<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.out.seek(to).inspect(|&position| self.position = position)
    }
}

/// `A..B`, `A..=B`, `A..`, `..B`, or one line `A`.
pub fn lines(text: &str) -> Result<Range<u32>, &'static str> {
    let number = |text: &str, absent| match text.trim() {
        "" => absent,
        digits => digits.parse::<u32>().ok(),
    };
    let (start, end) = match (text.split_once("..="), text.split_once("..")) {
        (Some((a, b)), _) => (number(a, Some(0)), number(b, None).and_then(|b| b.checked_add(1))),
        (None, Some((a, b))) => (number(a, Some(0)), number(b, Some(u32::MAX))),
        (None, None) => (number(text, None), number(text, None).and_then(|a| a.checked_add(1))),
    };
    let range = start.zip(end).map(|(start, end)| start..end);
    range.ok_or("give the first line and the one after the last, from 0, as in 0..4")
}

/// `lines` with an open end, as in `890..`, set to the end of the picture.
pub fn closed(lines: Range<u32>, link: &Link) -> Range<u32> {
    if lines.end == u32::MAX { lines.start..link.mode().size().1 } else { lines }
}

fn size(text: &str) -> Result<(u32, u32), String> {
    let parse = |(w, h): (&str, &str)| w.trim().parse().ok().zip(h.trim().parse().ok());
    let (width, height) =
        text.split_once(['x', 'X']).and_then(parse).ok_or("give it as in 1280x720")?;
    check_picture_size(width, height).map_err(|error| error.to_string())?;
    Ok((width, height))
}
