//! The picture of each frame in turn, from files, patterns and raw RGB.

use std::io::{self, Cursor, IsTerminal, Read};
use std::sync::{Arc, mpsc};
use std::thread;

use lvdssim_link::Picture;
use lvdssim_transmit::is_picture_file;

use crate::context::Context;
use crate::error::{Error, Result, refuse};
use crate::image::Image;
use crate::settings::picture::{self, Fitted, PictureSettings};
use crate::{input, sequence};

/// Which frames to send.
#[derive(Clone)]
pub struct Plan {
    /// There is at least one image.
    pub images: Vec<Image>,
    pub picture: PictureSettings,
    pub size: (u32, u32),
    pub depth: u8,
    pub raw_size: (u32, u32),
    /// The images are repeated until this many frames have been sent.
    pub min_frames: u64,
    pub max_frames: u64,
}

impl Plan {
    /// The number of frames, if it is known before they are read.
    pub fn total(&self) -> Option<u64> {
        let is_known = self.min_frames == self.max_frames || !self.images.iter().any(may_be_raw);
        is_known.then(|| self.min_frames.max(self.images.len() as u64).min(self.max_frames))
    }
}

/// Resolves all `images` at once, so that a missing file fails before any frame is rendered.
pub fn resolved(images: &[Image]) -> Result<Vec<Image>> {
    if images.is_empty() {
        refuse!("there is no picture to render; give a picture or a pattern");
    }
    if images.iter().filter_map(Image::path).any(|path| path == "-") && io::stdin().is_terminal() {
        refuse!("standard input is a terminal; pipe a picture or raw RGB frames into it");
    }
    sequence::resolved(images)
}

fn is_pipe(image: &Image) -> bool {
    image.path().is_some_and(|path| !path.is_file())
}

/// True if `image` may be raw RGB, and so may hold any number of frames.
fn may_be_raw(image: &Image) -> bool {
    let extension = image.path().and_then(|path| path.extension()).unwrap_or_default();
    is_pipe(image) || ["rgb", "raw"].iter().any(|raw| extension.eq_ignore_ascii_case(raw))
}

/// The frames of a plan. Each picture is loaded only when it is needed, so memory does not grow.
pub struct Frames {
    plan: Plan,
    context: Context,
    sent: u64,
    /// How many images have been opened, counting each repetition.
    opened: usize,
    raw: Option<RawFile>,
    last: Option<Arc<Picture>>,
    has_noted_fit: bool,
}

/// A file of raw RGB frames that is being read.
struct RawFile {
    reader: Box<dyn Read + Send>,
    name: String,
    frames_read: u64,
}

impl Frames {
    pub fn new(plan: Plan, context: Context) -> Frames {
        Frames { plan, context, sent: 0, opened: 0, raw: None, last: None, has_noted_fit: false }
    }

    /// The same frames, each loaded on another thread while the frame before it is rendered.
    pub fn on_another_thread(mut self) -> impl Iterator<Item = Result<Arc<Picture>>> {
        let (sender, receiver) = mpsc::sync_channel(0);
        // The thread is not joined, since it may be waiting for a pipe when the output fails.
        thread::spawn(move || self.try_for_each(|frame| sender.send(frame).map_err(drop)));
        receiver.into_iter()
    }

    /// The next picture, before dithering.
    fn advance(&mut self) -> Result<Option<Arc<Picture>>> {
        loop {
            if let Some(picture) = self.next_raw()? {
                return Ok(Some(picture));
            }
            let Plan { images, picture: settings, size, depth, .. } = &self.plan;
            let image = &images[self.opened % images.len()];
            if self.opened >= images.len() {
                if self.sent >= self.plan.min_frames {
                    return Ok(None);
                }
                // A pipe cannot be read again, and a single picture does not need to be.
                let is_single_picture = images.len() == 1 && !may_be_raw(image);
                if is_single_picture || images.iter().any(is_pipe) {
                    return Ok(self.last.clone());
                }
            }
            self.opened += 1;
            self.last = None;
            let Some(path) = image.path().filter(|_path| may_be_raw(image)) else {
                let fitted = settings.load(image, *size, *depth, &self.context)?;
                return Ok(Some(self.keep(fitted)));
            };
            let mut file = input::open(path)?;
            let mut head = Vec::new();
            let read = file.by_ref().take(16).read_to_end(&mut head);
            read.map_err(|cause| input::read_error(path, cause))?;
            let is_picture = is_picture_file(&head);
            let reader = Box::new(Cursor::new(head).chain(file));
            if is_picture {
                let picture = picture::decode(reader, &image.name)?;
                let fitted = settings.fitted(picture, &image.name, *size, &self.context)?;
                return Ok(Some(self.keep(fitted)));
            }
            self.raw = Some(RawFile { reader, name: image.name.clone(), frames_read: 0 });
        }
    }

    fn next_raw(&mut self) -> Result<Option<Arc<Picture>>> {
        let Some(RawFile { mut reader, name, frames_read }) = self.raw.take() else {
            return Ok(None);
        };
        let (width, height) = self.plan.raw_size;
        let wanted = 3 * width as usize * height as usize;
        let mut rgb = Vec::with_capacity(wanted);
        let got = reader.by_ref().take(wanted as u64).read_to_end(&mut rgb);
        let got = got.map_err(|cause| Error::Read { name: name.clone(), cause })?;
        let Some(picture) = Picture::from_rgb8(width, height, rgb) else {
            if got == 0 && frames_read > 0 {
                return Ok(None);
            }
            let reason = format!(
                "it ends after {got} of the {wanted} bytes of raw frame {frames_read}; send whole \
                 frames (ffmpeg: -f rawvideo -pix_fmt rgb24 -s {width}x{height}), or give their \
                 size with {}",
                self.context.option("raw_size")
            );
            return Err(Error::PictureSize { name, reason });
        };
        let fitted = self.plan.picture.fitted(picture, &name, self.plan.size, &self.context)?;
        self.raw = Some(RawFile { reader, name, frames_read: frames_read + 1 });
        Ok(Some(self.keep(fitted)))
    }

    /// Only the first note is reported, since a sequence would repeat it for every frame.
    fn keep(&mut self, (picture, note): Fitted) -> Arc<Picture> {
        if let Some(note) = note
            && !self.has_noted_fit
        {
            self.context.note(note);
            self.has_noted_fit = true;
        }
        self.last.insert(Arc::new(picture)).clone()
    }
}

impl Iterator for Frames {
    type Item = Result<Arc<Picture>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.sent >= self.plan.max_frames {
            return None;
        }
        let frame = self.sent;
        let next = self.advance().inspect_err(|_| self.plan.max_frames = 0).transpose()?;
        self.sent += 1;
        let Plan { picture, depth, .. } = self.plan;
        let dither = |plain: Arc<Picture>| {
            picture.dither.apply(&plain, depth, frame).map_or(plain, Arc::new)
        };
        Some(next.map(dither))
    }
}
