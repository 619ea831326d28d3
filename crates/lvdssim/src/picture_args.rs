//! The flags that say how a picture gets onto the panel, the same on every command.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use lvdssim_link::Picture;
use lvdssim_transmit::{Dither, Fit, Pattern, read_picture};

use crate::ui;

#[derive(Debug, Clone, Copy, Default, clap::Args)]
#[command(next_help_heading = "Picture")]
pub struct PictureArgs {
    /// For a picture of another size: exact (refuse it), center, contain (scale it, with black
    /// bars) or stretch
    #[arg(long, value_name = "HOW", default_value_t)]
    pub fit: Fit,

    /// For bits that the mapping has no room for: none (drop them), ordered or temporal
    #[arg(long, value_name = "HOW", default_value_t)]
    pub dither: Dither,
}

impl PictureArgs {
    /// The picture file at `source`, or else the pattern of that name, as it is sent in the first
    /// frame of a mode of `size` with `depth` bits a color. A note says if it was fitted.
    pub fn load(&self, source: &Path, size: (u32, u32), depth: u8) -> Result<Picture> {
        let (picture, note) = self.undithered(source, size, depth)?;
        note.inspect(|note| ui::note(note));
        Ok(self.dither.apply(&picture, depth, 0).unwrap_or(picture))
    }

    /// The picture of [`PictureArgs::load`] before dithering, and the note.
    pub fn undithered(
        &self,
        source: &Path,
        size: (u32, u32),
        depth: u8,
    ) -> Result<(Picture, Option<String>)> {
        match pattern_named(source)? {
            Some(pattern) => Ok((pattern.draw(size, depth), None)),
            None => self.read(open(source)?, source, size),
        }
    }

    /// Reads and fits a picture file, which messages call `source`.
    pub fn read(
        &self,
        file: impl Read,
        source: &Path,
        size: (u32, u32),
    ) -> Result<(Picture, Option<String>)> {
        let picture = read_picture(file).with_context(|| cannot_read(source))?;
        self.fitted(picture, source, size)
    }

    /// `picture` at `size`, and a note if that changed it.
    pub fn fitted(
        &self,
        picture: Picture,
        source: &Path,
        size: (u32, u32),
    ) -> Result<(Picture, Option<String>)> {
        let (name, (width, height)) = (ui::input_name(source), picture.size());
        let fitted = (self.fit.apply(picture, size))
            .map_err(|error| anyhow!("{name}: {error}; resize it, or use --fit contain"))?;
        let same_shape =
            u64::from(width) * u64::from(size.1) == u64::from(height) * u64::from(size.0);
        let done = match self.fit {
            Fit::Center => "centered in",
            _ if same_shape => "scaled to",
            Fit::Stretch => "stretched to",
            _ => "scaled, with black bars, to fit",
        };
        let note = format!(
            "{name} is {width}x{height}, so it is {done} {}x{} (see --fit)",
            size.0, size.1
        );
        Ok((fitted, ((width, height) != size).then_some(note)))
    }
}

/// The pattern that `source` names, or `None` if it is a file or standard input.
pub fn pattern_named(source: &Path) -> Result<Option<Pattern>> {
    if source == "-" || source.exists() && !source.is_dir() {
        return Ok(None);
    }
    match source.to_string_lossy().parse() {
        Ok(pattern) => Ok(Some(pattern)),
        Err(_) if source.is_dir() => bail!("{} is a folder; name pictures in it", source.display()),
        Err(error) if source.extension().is_none() && source.components().count() == 1 => {
            bail!("there is no file {}, and {error}", source.display())
        }
        Err(_) => {
            let message = format!("there is no picture file {}", source.display());
            Err(io::Error::new(io::ErrorKind::NotFound, message).into())
        }
    }
}

/// The file at `source`, or standard input.
pub fn open(source: &Path) -> Result<Box<dyn Read + Send>> {
    if source == "-" {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(source).with_context(|| cannot_read(source))?))
}

pub fn cannot_read(source: &Path) -> String {
    format!("cannot read {}", ui::input_name(source))
}
