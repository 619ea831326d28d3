//! `decode`: recovers the pictures or the words from a waveform.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::ValueEnum;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Context, Verdict};
use crate::cli::format_args::FormatArgs;
use crate::cli::terminal;
use crate::cli::waveform_args::{ExpectArgs, Files};
use crate::settings::link::LinkSettings;
use crate::settings::signals::{SignalSelection, flags};
use crate::{Animation, Decode, Decoded, Image, output, ui};

const EXAMPLES: &str = "\
Examples:
  lvdssim decode sim.vcd                          # the first complete frame, as sim.decoded.png
  lvdssim decode sim.fst --all-frames -o f.png    # f-0000.png, f-0001.png, ...
  lvdssim decode sim.fst --all-frames -o f.gif    # an animation; also .apng and .y4m
  lvdssim decode sim.vcd --all-frames --format y4m -o - | ffplay -
  lvdssim decode sim.vcd -o sim.hex               # the words, for $readmemh
  lvdssim decode sim.vcd -p B140RTN02 --as-seen   # in that panel's colors";

/// Write the picture or the words that a waveform sends to a file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    pub files: Files,

    /// The .png, .gif, .apng, .y4m or .hex file to write, or `-` for standard output [default: the
    /// waveform's name with .decoded.png, in the current folder]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// The output format [default: from the extension of the output file]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    format: Option<Format>,

    /// Decode all frames, starting at the first complete frame. As PNG, each picture is written to
    /// a numbered file
    #[arg(long, visible_alias = "all")]
    all_frames: bool,

    /// Show the colors as the panel would, using its primaries, white point, gamma and contrast.
    /// Needs --panel
    #[arg(long)]
    as_seen: bool,

    /// Fail if anything had to be inferred, such as the lane order or the mapping
    #[arg(long)]
    no_guess: bool,

    #[command(flatten)]
    pub print: FormatArgs,

    #[command(flatten)]
    expect: ExpectArgs,

    #[command(flatten)]
    link: LinkSettings,

    #[command(flatten)]
    signals: SignalSelection,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Png,
    Hex,
    Gif,
    Apng,
    Y4m,
}

#[derive(Serialize)]
struct Json<'a> {
    verdict: Verdict,
    files: Vec<Value>,
    #[serde(flatten)]
    decoded: &'a lvdssim_receive::Decoded,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        let (path, format) = self.output_path_and_format()?;
        let decode = self.settings(context);
        let animation = |format| decode.write_animation(self.files.input(), &path, format);
        let decoded = match format {
            Format::Png => decode.write_png(self.files.input(), &path)?,
            Format::Hex => decode.write_hex(self.files.input(), &path)?,
            Format::Gif => animation(Animation::Gif)?,
            Format::Apng => animation(Animation::Apng)?,
            Format::Y4m => animation(Animation::Y4m)?,
        };
        let verdict = Verdict::pass_if(decoded.passes());
        let is_streamed = output::is_standard_output(&path);
        if self.print.json && !is_streamed {
            let file = |(path, _): &(PathBuf, _)| json!({"path": path.to_string_lossy()});
            let files = decoded.files.iter().map(file).collect();
            terminal::print_json(&Json { verdict, files, decoded: &decoded })?;
            return Ok(verdict);
        }
        terminal::aside(self.print.verbosity().findings(&decoded.findings));
        let text = if self.print.quiet {
            let wrote = format!("wrote {}", ui::count(decoded.files.len() as u64, "file"));
            verdict.line(&ui::faults(&decoded.findings).unwrap_or(wrote))
        } else {
            written_files(&decoded)
        };
        if is_streamed {
            terminal::aside(text);
        } else {
            terminal::print(text)?;
        }
        Ok(verdict)
    }

    pub fn settings(&self, context: &Context) -> Decode {
        Decode {
            link: self.link.clone(),
            picture: self.expect.picture,
            context: context.clone(),
            signals: self.signals.clone(),
            expect: self.expect.expect.iter().map(Image::file).collect(),
            only: self.expect.only,
            no_guess: self.no_guess,
            all_frames: self.all_frames,
            as_seen: self.as_seen,
        }
    }

    fn output_path_and_format(&self) -> Result<(PathBuf, Format)> {
        let path = self.output.clone().unwrap_or_else(|| {
            let name = self
                .files
                .paths
                .first()
                .and_then(|path| path.file_name())
                .filter(|&name| name != "-")
                .map_or("frame".into(), |name| name.to_string_lossy());
            // A plain `.png` would replace the picture from which `render` made the waveform.
            let format = self.format.and_then(|format| format.to_possible_value());
            let extension =
                format!("decoded.{}", format.as_ref().map_or("png", |value| value.get_name()));
            Path::new(name.trim_end_matches(".gz")).with_extension(extension)
        });
        let extension =
            path.extension().map(|extension| extension.to_string_lossy().to_ascii_lowercase());
        let format = match (self.format, extension.as_deref()) {
            (Some(format), _) => format,
            (_, None) => Format::Png,
            (_, Some(extension)) => Format::from_str(extension, true).map_err(|_| {
                anyhow!(
                    "cannot write {}: decode writes .png, .gif, .apng, .y4m or .hex",
                    path.display()
                )
            })?,
        };
        Ok((path, format))
    }
}

/// A line for each file that was written, and then the flags that would repeat this decoding.
fn written_files(decoded: &Decoded) -> String {
    let mut text = String::new();
    for (path, content) in &decoded.files {
        text += &format!("wrote {}: {content}\n", ui::styled(ui::BOLD, path.display()));
    }
    if let Some(pins) = &decoded.pins
        && !decoded.files.is_empty()
    {
        let mapping = decoded.mapping.map(|mapping| format!("--mapping {mapping} "));
        text += &format!("  {}\n", ui::styled(ui::DIM, mapping.unwrap_or_default() + &flags(pins)));
    }
    text
}
