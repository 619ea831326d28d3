//! The picture of each frame in turn, from files, patterns and raw RGB.

use std::io::{self, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread;

use anyhow::{Context, Result, bail};
use lvdssim_link::{Link, Picture};
use lvdssim_transmit::{Pattern, is_picture_file};

use crate::picture_args::{self, PictureArgs, cannot_read};
use crate::ui;

/// Where pictures come from.
#[derive(Clone)]
pub enum Source {
    /// A picture file, raw RGB, or `-` for either on standard input.
    File(PathBuf),
    Pattern(Pattern),
    /// A picture in memory, and what messages call it.
    InMemory(PathBuf, Arc<Picture>),
}

impl Source {
    /// Fails at once on a file that is not there, not after the frames before it.
    pub fn named(name: &Path) -> Result<Source> {
        if name == "-" && io::stdin().is_terminal() {
            bail!("standard input is a terminal; pipe a picture or raw RGB frames into it");
        }
        Ok(picture_args::pattern_named(name)?.map_or(Source::File(name.into()), Source::Pattern))
    }

    /// Whether it may be raw RGB, and so hold any number of frames.
    fn may_be_raw(&self) -> bool {
        let is_raw =
            |extension: &str| ["rgb", "raw"].iter().any(|e| extension.eq_ignore_ascii_case(e));
        matches!(self, Source::File(path) if !path.is_file()
            || path.extension().is_some_and(|extension| is_raw(&extension.to_string_lossy())))
    }
}

/// The frames to send. Each picture is loaded when its turn comes, so memory does not grow.
pub struct Frames {
    sources: Vec<Source>,
    picture: PictureArgs,
    size: (u32, u32),
    depth: u8,
    raw_size: (u32, u32),
    /// Past the last source, stop if this many frames are out, or else start again.
    at_least: u64,
    at_most: u64,
    sent: u64,
    /// How many sources have been opened, counting each round.
    opened: usize,
    /// The raw RGB being read, and the frames that it has given.
    raw: Option<(Box<dyn Read + Send>, PathBuf, u64)>,
    last: Option<Arc<Picture>>,
    noted: bool,
}

impl Frames {
    /// One frame for each picture, but no fewer than `needed`; or exactly `count`.
    pub fn new(
        sources: Vec<Source>,
        picture: PictureArgs,
        link: &Link,
        raw_size: Option<(u32, u32)>,
        count: Option<u64>,
        needed: u64,
    ) -> Frames {
        Frames {
            sources,
            picture,
            size: link.mode().size(),
            depth: link.mapping().depth(),
            raw_size: raw_size.unwrap_or(link.mode().size()),
            at_least: count.unwrap_or(needed),
            at_most: count.unwrap_or(u64::MAX),
            sent: 0,
            opened: 0,
            raw: None,
            last: None,
            noted: false,
        }
    }

    pub fn first(&self) -> &Source {
        &self.sources[0]
    }

    /// How many there will be, if that can be known.
    pub fn total(&self) -> Option<u64> {
        let known = self.at_least == self.at_most || !self.sources.iter().any(Source::may_be_raw);
        known.then(|| self.at_least.max(self.sources.len() as u64).min(self.at_most))
    }

    /// The same frames, each loaded on another thread while the one before is rendered.
    pub fn ahead(self) -> impl Iterator<Item = Result<Arc<Picture>>> {
        let (sender, receiver) = mpsc::sync_channel(0);
        // It is not joined, since it may be waiting on a pipe when the output fails.
        thread::spawn(ui::with_same_listener(move || {
            self.into_iter().try_for_each(|frame| sender.send(frame))
        }));
        receiver.into_iter()
    }

    /// The next picture, before dithering.
    fn advance(&mut self) -> Result<Option<Arc<Picture>>> {
        loop {
            if let Some(picture) = self.next_raw()? {
                return Ok(Some(picture));
            }
            let source = self.sources[self.opened % self.sources.len()].clone();
            if self.opened >= self.sources.len() {
                if self.sent >= self.at_least {
                    return Ok(None);
                }
                // A pipe cannot be read again, and a single picture need not be.
                let is_pipe = |source: &Source| matches!(source, Source::File(p) if !p.is_file());
                let is_still = self.sources.len() == 1 && !source.may_be_raw();
                if is_still || self.sources.iter().any(is_pipe) {
                    return Ok(self.last.clone());
                }
            }
            self.opened += 1;
            self.last = None;
            let path = match &source {
                Source::Pattern(pattern) => {
                    return Ok(Some(self.keep((pattern.draw(self.size, self.depth), None))));
                }
                Source::InMemory(name, picture) => {
                    let fitted = self.picture.fitted(Picture::clone(picture), name, self.size)?;
                    return Ok(Some(self.keep(fitted)));
                }
                Source::File(path) => path,
            };
            let (mut file, mut head) = (picture_args::open(path)?, Vec::new());
            file.by_ref().take(16).read_to_end(&mut head).with_context(|| cannot_read(path))?;
            let is_raw = source.may_be_raw() && !is_picture_file(&head);
            let file = Cursor::new(head).chain(file);
            if !is_raw {
                return Ok(Some(self.keep(self.picture.read(file, path, self.size)?)));
            }
            self.raw = Some((Box::new(file), path.clone(), 0));
        }
    }

    fn next_raw(&mut self) -> Result<Option<Arc<Picture>>> {
        let Some((mut file, path, frames)) = self.raw.take() else { return Ok(None) };
        let (width, height) = self.raw_size;
        let wanted = 3 * width as usize * height as usize;
        let mut rgb = Vec::with_capacity(wanted);
        let got = file.by_ref().take(wanted as u64).read_to_end(&mut rgb);
        let got = got.with_context(|| cannot_read(&path))?;
        let Some(picture) = Picture::from_rgb8(width, height, rgb) else {
            if got == 0 && frames > 0 {
                return Ok(None);
            }
            bail!(
                "{} ends after {got} of the {wanted} bytes of raw frame {frames}; send whole frames \
                 (ffmpeg: -f rawvideo -pix_fmt rgb24 -s {width}x{height}), or give their --raw-size",
                ui::input_name(&path)
            );
        };
        let fitted = self.picture.fitted(picture, &path, self.size)?;
        self.raw = Some((file, path, frames + 1));
        Ok(Some(self.keep(fitted)))
    }

    /// Only the first note is shown, since a sequence would repeat it for every frame.
    fn keep(&mut self, (picture, note): (Picture, Option<String>)) -> Arc<Picture> {
        if let Some(note) = note.filter(|_| !self.noted) {
            ui::note(note);
            self.noted = true;
        }
        self.last.insert(Arc::new(picture)).clone()
    }
}

impl Iterator for Frames {
    type Item = Result<Arc<Picture>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.sent >= self.at_most {
            return None;
        }
        let frame = self.sent;
        let next = self.advance().inspect_err(|_| self.at_most = 0).transpose()?;
        self.sent += 1;
        let dither = |plain: Arc<Picture>| {
            self.picture.dither.apply(&plain, self.depth, frame).map_or(plain, Arc::new)
        };
        Some(next.map(dither))
    }
}
