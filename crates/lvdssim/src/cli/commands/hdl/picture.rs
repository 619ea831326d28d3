//! `hdl picture`: writes a picture as a memory file for the benches.

use std::path::{Path, PathBuf};

use anyhow::Result;
use lvdssim_fpga::picture_hex;

use crate::cli::commands::{Context, Verdict};
use crate::image::Image;
use crate::output;
use crate::settings::link::LinkSettings;
use crate::settings::picture::PictureSettings;

const EXAMPLES: &str = "\
Examples:
  lvdssim hdl picture frame.png --panel B140RTN02 -o picture.hex
  lvdssim hdl picture diagnose --panel B140RTN02 -o picture.hex";

/// Write a picture's pixels for $readmemh, as the input of a simulated transmitter
///
/// Each line holds the active pixels of one link clock. A pixel is {red, green, blue} at the
/// mapping's color depth. With two channels, the first pixel is in the low bits.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A PNG, JPEG, BMP, PPM, GIF, WebP or TIFF file, `-` for standard input, or the name of a test
    /// pattern
    image: PathBuf,

    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT", default_value = "picture.hex")]
    output: PathBuf,

    #[command(flatten)]
    link: LinkSettings,

    #[command(flatten)]
    picture: PictureSettings,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        let (link, warnings) = self.link.choose(context)?.link(context)?;
        context.warnings(warnings);
        let picture = self.picture.first_frame(&Image::file(&self.image), &link, context)?;
        let inputs: Vec<&Path> = self.link.input().into_iter().chain([&*self.image]).collect();
        output::write(&self.output, picture_hex(&link, &picture).as_bytes(), &inputs)?;
        Ok(Verdict::Pass)
    }
}
