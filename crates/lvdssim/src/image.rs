//! Pictures to render, or to expect.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lvdssim_link::Picture;
use lvdssim_transmit::{Pattern, read_picture};

use crate::error::{Error, Result, refuse};
use crate::input::{names_a_file, read_error};
use crate::ui::input_name;

/// A picture to render or to expect. A [`Pattern`] and a [`Picture`] each convert into an `Image`.
///
/// ```
/// use lvdssim::{Format, Image, Render};
///
/// let two_pixels = Image::from_bytes(b"P3 2 1 255  255 0 0  0 0 255")?;
/// let mode = "70 2 3 4 5 1 2 3 4 +hsync +vsync".parse()?;
/// let words = Render::new().modeline(mode).image(two_pixels).to_bytes(Format::Hex)?;
///
/// // Lane 0 has the six bits of red, and DE is the top bit of lane 2.
/// assert!(String::from_utf8(words)?.contains("10003f"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Image {
    /// What messages call the picture.
    pub(crate) name: String,
    pub(crate) source: Source,
}

#[derive(Debug, Clone)]
pub enum Source {
    File(PathBuf),
    Pattern(Pattern),
    InMemory(Arc<Picture>),
}

const NAME_IN_MEMORY: &str = "the picture";

impl Image {
    /// A PNG, JPEG, BMP, PPM, GIF, WebP or TIFF file, or `-` for standard input. If there is no
    /// such file, `path` may be the name of a test pattern, such as `diagnose`.
    pub fn file(path: impl Into<PathBuf>) -> Image {
        let path = path.into();
        Image { name: input_name(&path), source: Source::File(path) }
    }

    /// Decodes the content of a picture file.
    ///
    /// # Errors
    ///
    /// If the picture is damaged or too large, or has an unknown format.
    pub fn from_bytes(bytes: &[u8]) -> Result<Image> {
        Ok(read_picture(bytes).map_err(|error| Error::of_picture(NAME_IN_MEMORY, error))?.into())
    }

    /// Sets what messages call the picture.
    pub fn named(self, name: impl Into<String>) -> Image {
        Image { name: name.into(), ..self }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.source {
            Source::File(path) => Some(path),
            Source::Pattern(_) | Source::InMemory(_) => None,
        }
    }

    /// This image, or the pattern that its path names. A missing file is an error.
    pub(crate) fn resolved(&self) -> Result<Image> {
        let Some(path) = self.path().filter(|path| !names_a_file(path)) else {
            return Ok(self.clone());
        };
        match path.to_string_lossy().parse::<Pattern>() {
            Ok(pattern) => Ok(pattern.into()),
            Err(_) if path.is_dir() => {
                refuse!("{} is a folder; name the pictures in it", path.display())
            }
            Err(error) if path.extension().is_none() && path.components().count() == 1 => {
                refuse!("there is no file {}, and {error}", path.display())
            }
            Err(_) => {
                let missing =
                    io::Error::new(io::ErrorKind::NotFound, "there is no such picture file");
                Err(read_error(path, missing))
            }
        }
    }
}

impl From<Pattern> for Image {
    fn from(pattern: Pattern) -> Image {
        Image { name: pattern.to_string(), source: Source::Pattern(pattern) }
    }
}

impl From<Arc<Picture>> for Image {
    fn from(picture: Arc<Picture>) -> Image {
        Image { name: NAME_IN_MEMORY.into(), source: Source::InMemory(picture) }
    }
}

impl From<Picture> for Image {
    fn from(picture: Picture) -> Image {
        Arc::new(picture).into()
    }
}
