//! The settings that adapt a picture to the size and the color depth of a panel.

use std::io::Read;

use lvdssim_link::{Link, Picture};
use lvdssim_transmit::{Dither, Fit, read_picture};

use crate::context::Context;
use crate::error::{Error, Result};
use crate::image::{Image, Source};
use crate::input;

#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Picture"))]
pub struct PictureSettings {
    /// What to do with a picture of another size: exact (refuse it), center, contain (scale it, and
    /// add black bars) or stretch
    #[cfg_attr(feature = "cli", arg(long, value_name = "HOW", default_value_t))]
    pub fit: Fit,

    /// What to do with color bits for which the mapping has no room: none (drop them), ordered or
    /// temporal
    #[cfg_attr(feature = "cli", arg(long, value_name = "HOW", default_value_t))]
    pub dither: Dither,
}

/// A picture at the size of the mode, and a note if it had to be resized.
pub type Fitted = (Picture, Option<String>);

impl PictureSettings {
    /// `image` as it is sent in the first frame of `link`.
    pub fn first_frame(self, image: &Image, link: &Link, context: &Context) -> Result<Picture> {
        let depth = link.mapping().depth();
        let (picture, note) = self.load(&image.resolved()?, link.mode().size(), depth, context)?;
        context.notes(note);
        Ok(self.dither.apply(&picture, depth, 0).unwrap_or(picture))
    }

    /// Reads or draws `image`, and fits it to `size`. It is not dithered.
    pub fn load(
        self,
        image: &Image,
        size: (u32, u32),
        depth: u8,
        context: &Context,
    ) -> Result<Fitted> {
        let picture = match &image.source {
            Source::Pattern(pattern) => pattern.draw(size, depth),
            Source::InMemory(picture) => Picture::clone(picture),
            Source::File(path) => decode(input::open(path)?, &image.name)?,
        };
        self.fitted(picture, &image.name, size, context)
    }

    /// Fits `picture`, which messages call `name`, to `size`.
    pub fn fitted(
        self,
        picture: Picture,
        name: &str,
        size: (u32, u32),
        context: &Context,
    ) -> Result<Fitted> {
        let (width, height) = picture.size();
        let (new_width, new_height) = size;
        let fitted = self.fit.apply(picture, size).map_err(|error| {
            let contain = context.syntax.with_value("fit", Fit::Contain);
            let reason = format!("{error}; resize it, or use {contain}");
            Error::PictureSize { name: name.into(), reason }
        })?;
        let same_shape =
            u64::from(width) * u64::from(new_height) == u64::from(height) * u64::from(new_width);
        let done = match self.fit {
            Fit::Center => "centered in",
            _ if same_shape => "scaled to",
            Fit::Stretch => "stretched to",
            _ => "scaled, with black bars, to fit",
        };
        let note = format!(
            "{name} is {width}x{height}, so it is {done} {new_width}x{new_height} (see {})",
            context.option("fit")
        );
        Ok((fitted, ((width, height) != size).then_some(note)))
    }
}

/// Decodes a picture file, which messages call `name`.
pub fn decode(file: impl Read, name: &str) -> Result<Picture> {
    read_picture(file).map_err(|error| Error::of_picture(name, error))
}
