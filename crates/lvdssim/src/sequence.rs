//! A sequence of pictures: the files of a folder, and the size that all pictures share.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use image::metadata::Orientation;
use image::{ImageDecoder, ImageFormat, ImageReader};
use lvdssim_transmit::Pattern;

use crate::error::{Error, Result, refuse};
use crate::image::{Image, Source};
use crate::input::{self, read_error};
use crate::settings::picture;

/// The maximum number of pictures in a folder: half an hour of video.
const MAX_PICTURES: usize = 100_000;

/// Resolves `images`, and replaces each folder by the pictures in it.
pub fn resolved(images: &[Image]) -> Result<Vec<Image>> {
    let mut all = Vec::new();
    for image in images {
        let is_pattern = |path: &Path| path.to_string_lossy().parse::<Pattern>().is_ok();
        match image.path() {
            Some(path) if path.is_dir() && !is_pattern(path) => {
                all.extend(pictures_in(path)?.into_iter().map(Image::file));
            }
            _ => all.push(image.resolved()?),
        }
    }
    Ok(all)
}

/// The picture files in `folder`, in the order of their names.
fn pictures_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir().map_err(|cause| read_error(folder, cause))? {
        let entry = entry.map_err(|cause| read_error(folder, cause))?;
        let path = entry.path();
        let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
        let is_picture = ImageFormat::from_path(&path).is_ok_and(|format| format.reading_enabled());
        if is_picture && !is_hidden && !path.is_dir() {
            paths.push(path);
        }
        if paths.len() > MAX_PICTURES {
            let name = folder.display();
            refuse!("the folder {name} has more than {MAX_PICTURES} pictures; use fewer of them");
        }
    }
    if paths.is_empty() {
        refuse!(
            "the folder {} has no PNG, JPEG, BMP, PPM, GIF, WebP or TIFF file; put one picture for \
             each frame in it",
            folder.display()
        );
    }
    paths.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()).then(a.cmp(b)));
    Ok(paths)
}

/// Compares two names without regard to case, and numbers by their values: `f9` comes before `f10`.
fn natural_order(one: &str, other: &str) -> Ordering {
    fn parts(name: &str) -> impl Iterator<Item = (usize, Vec<u8>)> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        runs.map(|run| {
            let zeros = run.iter().take_while(|&&byte| byte == b'0').count().min(run.len() - 1);
            // Of two numbers, the longer is the larger. A number comes before any letter.
            let length = if run[0].is_ascii_digit() { run.len() - zeros } else { usize::MAX };
            (if run[0] == b'.' { 0 } else { length }, run[zeros..].to_ascii_lowercase())
        })
    }
    parts(one).cmp(parts(other))
}

/// The size of the resolved `images`, or `None` if all are patterns. Only the header of each file
/// is read. A picture that cannot be read twice, as from a pipe, is loaded into memory.
pub fn shared_size(images: &mut [Image]) -> Result<Option<(u32, u32)>> {
    let mut first: Option<(String, (u32, u32))> = None;
    for Image { name, source } in images {
        let size = match &*source {
            Source::Pattern(_) => continue,
            Source::InMemory(picture) => picture.size(),
            Source::File(path) => match size_in_header(path) {
                Some(size) => size,
                None => {
                    let picture = picture::decode(input::open(path)?, name)?;
                    let size = picture.size();
                    if !path.is_file() {
                        *source = Source::InMemory(picture.into());
                    }
                    size
                }
            },
        };
        let (first_name, (width, height)) = first.get_or_insert_with(|| (name.clone(), size));
        if size != (*width, *height) {
            let reason = format!(
                "it is {}x{}, but {first_name} is {width}x{height}; give all pictures of a sequence \
                 the same size",
                size.0, size.1
            );
            return Err(Error::PictureSize { name: name.clone(), reason });
        }
    }
    Ok(first.map(|(_, size)| size))
}

/// The size of the picture in a regular file, after any rotation, if it is within the limits.
fn size_in_header(path: &Path) -> Option<(u32, u32)> {
    if !path.is_file() {
        return None;
    }
    let mut decoder =
        ImageReader::open(path).ok()?.with_guessed_format().ok()?.into_decoder().ok()?;
    let (width, height) = decoder.dimensions();
    lvdssim_transmit::check_picture_size(width, height).ok()?;
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    Some(match decoder.orientation().ok()? {
        Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH => (height, width),
        _ => (width, height),
    })
}
