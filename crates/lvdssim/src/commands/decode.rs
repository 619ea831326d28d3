//! `decode`: a waveform in, its pictures or its words out.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use lvdssim_link::{Picture, Words};
use lvdssim_panel::{Optical, Panel};
use lvdssim_receive::{Decoded, Finding, Sink};
use serde::Serialize;

use super::{Machine, Verdict};
use crate::capture_args::{self, Failure, Files, SignalArgs};
use crate::expect_args::ExpectArgs;
use crate::format_args::FormatArgs;
use crate::held::InMemoryInputs;
use crate::link_args::LinkArgs;
use crate::one_channel::OneChannel;
use crate::output::{self, Output};
use crate::{png, ui};

const EXAMPLES: &str = "\
Examples:
  lvdssim decode sim.vcd                          # the first complete frame, as sim.decoded.png
  lvdssim decode sim.fst --all-frames -o f.png    # f-0000.png, f-0001.png, ...
  lvdssim decode sim.vcd -o sim.hex               # its words, for $readmemh
  lvdssim decode sim.vcd -p B140RTN02 --as-seen   # in that panel's colors";

/// Show what a waveform sends: its picture, or its words
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    files: Files,

    /// A .png or .hex file, or `-` [default: the waveform's name with .decoded.png, in this folder]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// The format, where the output's name does not say it
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    format: Option<Format>,

    /// Every frame from the first complete one on, each picture in a numbered file
    #[arg(long, visible_alias = "all")]
    all_frames: bool,

    /// The picture as the --panel would show it, by its primaries, white, gamma and contrast
    #[arg(long)]
    as_seen: bool,

    /// Fail if anything had to be inferred, such as the lane order or the mapping
    #[arg(long)]
    no_guess: bool,

    #[command(flatten)]
    pub print: FormatArgs,

    #[command(flatten)]
    only: OneChannel,

    #[command(flatten)]
    expect: ExpectArgs,

    #[command(flatten)]
    link: LinkArgs,

    #[command(flatten)]
    signals: SignalArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Png,
    Hex,
}

#[derive(Serialize)]
struct Json<'a> {
    verdict: Verdict,
    files: &'a [Written],
    #[serde(flatten)]
    decoded: &'a Decoded,
}

#[derive(Serialize)]
struct Written {
    path: String,
    /// What it holds, in words.
    #[serde(skip)]
    holds: String,
}

impl Args {
    pub fn run(self, machine: Machine) -> Result<Verdict> {
        let inputs = self.files.inputs([self.expect.expect.as_deref(), self.link.input()]);
        let (path, format) = self.target()?;
        if self.as_seen && format == Format::Hex {
            bail!("--as-seen is for pictures, not words; write a .png, or leave it out");
        }
        output::refuse_input(&path, &inputs)?;
        let (optical, decode) = self.open(machine, InMemoryInputs::default())?;
        let (decoded, files) = match format {
            Format::Png => write_pictures(&path, self.all_frames, optical, &inputs, decode)?,
            Format::Hex => write_words(&path, &inputs, decode)?,
        };

        let verdict = Verdict::of(&decoded.findings, false);
        decoded.notes.iter().for_each(ui::note);
        if self.print.json && !output::is_standard_output(&path) {
            ui::print_json(&Json { verdict, files: &files, decoded: &decoded })?;
            return Ok(verdict);
        }
        ui::aside(self.print.findings(&decoded.findings));
        let mut text: String = files
            .iter()
            .map(|file| format!("wrote {}: {}\n", ui::styled(ui::BOLD, &file.path), file.holds))
            .collect();
        if let Some(pins) = decoded.pins.as_ref().filter(|_| !files.is_empty()) {
            let mapping =
                decoded.mapping.map(|mapping| format!("--mapping {mapping} ")).unwrap_or_default();
            text += &format!("  {}\n", ui::styled(ui::DIM, mapping + &capture_args::flags(pins)));
        }
        if self.print.quiet {
            let wrote = format!("wrote {}", ui::count(files.len() as u64, "file"));
            text = verdict.line(&ui::faults(&decoded.findings).unwrap_or(wrote));
        }
        if output::is_standard_output(&path) {
            ui::aside(text)
        } else {
            ui::print(text)?
        }
        Ok(verdict)
    }

    /// The pictures that [`Args::run`] would write, and its findings.
    pub fn pictures(
        &self,
        machine: Machine,
        held: InMemoryInputs,
    ) -> Result<(Vec<Picture>, Vec<Finding>)> {
        let ((optical, decode), mut pictures) = (self.open(machine, held)?, Vec::new());
        let decoded = decode(Sink::Pictures(&mut |picture, _| {
            pictures.push(optical.map(|optical| optical.as_seen(&picture)).unwrap_or(picture));
            Ok(())
        }))?;
        decoded.notes.iter().for_each(ui::note);
        Ok((pictures, decoded.findings))
    }

    /// The colors that pictures are to be seen in, and what decodes the capture.
    fn open(
        &self,
        machine: Machine,
        mut held: InMemoryInputs,
    ) -> Result<(Option<Optical>, impl FnOnce(Sink) -> Result<Decoded>)> {
        let mut options = self.signals.options(&self.link, machine)?;
        options.all_frames = self.all_frames;
        options.no_guess = self.no_guess;
        let optical = self.as_seen.then(|| colors_of(options.panel.as_ref())).transpose()?;
        let mut expect = self.expect.load(&held, &mut options, self.only.only)?;
        self.only.apply(&mut options)?;
        let capture = held
            .capture(0)
            .map_or_else(|| self.files.open(&self.signals.table, machine.threads), Ok)?;
        let decode = move |sink: Sink| {
            let decoded =
                expect.lend(|expect| lvdssim_receive::decode(capture, &options, expect, sink));
            let decoded = decoded.map_err(|error| self.files.blame(error))?;
            expect.finish(None)?;
            Ok(decoded)
        };
        Ok((optical, decode))
    }

    fn target(&self) -> Result<(PathBuf, Format)> {
        let path = self.output.clone().unwrap_or_else(|| {
            let name = self
                .files
                .first()
                .file_name()
                .filter(|&name| name != "-")
                .map_or("frame".into(), |name| name.to_string_lossy());
            // Not plain `.png`, which would be the picture that `render` made the waveform of.
            let extension =
                if self.format == Some(Format::Hex) { "decoded.hex" } else { "decoded.png" };
            Path::new(name.trim_end_matches(".gz")).with_extension(extension)
        });
        let extension =
            path.extension().map(|extension| extension.to_string_lossy().to_ascii_lowercase());
        let format = match (self.format, extension.as_deref()) {
            (Some(format), _) => format,
            (_, Some("png") | None) => Format::Png,
            (_, Some("hex")) => Format::Hex,
            _ => bail!("cannot write {}: decode writes .png or .hex", path.display()),
        };
        Ok((path, format))
    }
}

/// The figures for `--as-seen`, with a note for each that is assumed.
fn colors_of(panel: Option<&Panel>) -> Result<Optical> {
    let Some(panel) = panel else {
        bail!(
            "--as-seen needs a panel's colors; give --panel a built-in panel, an EDID, or a panel \
             file with an [optical] table"
        );
    };
    let name = panel.name();
    let Some(optical) = panel.optical else {
        bail!(
            "--as-seen needs the colors of {name}, which are not known; write it as TOML with \
             `lvdssim panel export`, and add the datasheet's red, green, blue and white under \
             [optical], each as [x, y]"
        );
    };
    if optical.gamma.is_none() {
        ui::note(format_args!(
            "the gamma of {name} is not stated, so {} is taken",
            Optical::USUAL_GAMMA
        ));
    }
    if optical.contrast.is_none() {
        ui::note(format_args!("the contrast of {name} is not stated, so its black gives no light"));
    }
    Ok(optical)
}

fn write_pictures(
    path: &Path,
    numbered: bool,
    seen_in: Option<Optical>,
    inputs: &[&Path],
    decode: impl FnOnce(Sink) -> Result<Decoded>,
) -> Result<(Decoded, Vec<Written>)> {
    let mut files = Vec::new();
    let mut write = |picture: Picture, number: Option<u64>| -> Result<()> {
        let mut path = path.to_owned();
        let is_stream = output::is_standard_output(&path) || path.exists() && !path.is_file();
        if numbered && !is_stream {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!(
                "-{:04}{}.png",
                files.len(),
                if number.is_some() { "" } else { "-partial" }
            ));
            path.set_file_name(name);
        }
        let picture = seen_in.map(|optical| optical.as_seen(&picture)).unwrap_or(picture);
        output::write(&path, &png::encode(&picture)?, inputs)?;
        let (frame, (width, height)) = (
            number.map_or("a partial frame".into(), |number| format!("frame {number}")),
            picture.size(),
        );
        let how = if seen_in.is_some() { ", in the panel's colors" } else { "" };
        files.push(Written {
            path: path.display().to_string(),
            holds: format!("{frame}, {width}x{height}{how}"),
        });
        Ok(())
    };
    let decoded =
        decode(Sink::Pictures(
            &mut |picture, number| Ok(write(picture, number).map_err(Failure)?),
        ))?;
    Ok((decoded, files))
}

fn write_words(
    path: &Path,
    inputs: &[&Path],
    decode: impl FnOnce(Sink) -> Result<Decoded>,
) -> Result<(Decoded, Vec<Written>)> {
    let (mut output, mut text, mut count) = (Output::create(path, inputs)?, Vec::new(), 0);
    let mut write = |words: &Words| {
        text.clear();
        words.write_hex(&mut text);
        count += words.len() as u64;
        output.write_all(&text).with_context(|| output.failure())
    };
    let decoded = decode(Sink::Words(&mut |words| Ok(write(words).map_err(Failure)?)))?;
    if count == 0 {
        return Ok((decoded, Vec::new()));
    }
    output.finish()?;
    let holds =
        format!("{}, {}", ui::count(decoded.frames, "complete frame"), ui::count(count, "word"));
    Ok((decoded, vec![Written { path: path.display().to_string(), holds }]))
}
