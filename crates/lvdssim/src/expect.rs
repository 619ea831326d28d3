//! The picture, or the sequence of pictures, that a capture should show.

use std::collections::VecDeque;
use std::sync::Arc;
use std::thread::JoinHandle;

use lvdssim_link::Picture;
use lvdssim_receive::{CallerError, Expected, MeasuredTiming, Options};
use lvdssim_transmit::Fit;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::image::{Image, Source};
use crate::settings::one_channel::{self, Channel};
use crate::settings::picture::{self, PictureSettings};
use crate::{input, sequence};

/// The number of pictures of a sequence that stay in memory. A frame is usually compared with the
/// next picture only, and otherwise first with the two neighbors of that picture.
const CACHED_PICTURES: usize = 3;

/// The expected pictures, if there are any.
pub struct Expect(Option<Pictures>);

/// A picture as it was requested: its index, its size, and for a pattern its bits per color.
type Key = (usize, (u32, u32), Option<u8>);

struct Pictures {
    images: Vec<Image>,
    /// The thread that decodes a single picture while the waveform is read.
    loading: Option<JoinHandle<Result<Picture>>>,
    /// Why a file could not be decoded. The search for the link may ignore a failed request for
    /// a picture, so the error is kept here.
    load_error: Option<Error>,
    settings: PictureSettings,
    context: Context,
    /// The size of the panel or the mode.
    wanted_size: Option<(u32, u32)>,
    only: Option<Channel>,
    /// The pictures for the latest requests, the newest first.
    fitted: VecDeque<(Key, Arc<Picture>)>,
    /// For each size that was requested, the note on how a picture was fitted to it. The search
    /// and the earlier stages of a design may request other sizes than the link has.
    notes: Vec<((u32, u32), Option<String>)>,
}

impl Expect {
    /// Starts to load `images`, which are [resolved](sequence::resolved). Adapts `options` to them
    /// and to a capture of `only` one channel.
    pub fn load(
        images: Vec<Image>,
        settings: PictureSettings,
        only: Option<Channel>,
        options: &mut Options,
        context: &Context,
    ) -> Result<Expect> {
        let mut pictures = None;
        if !images.is_empty() {
            pictures = Some(Pictures::load(images, settings, only, options, context)?);
        }
        if only.is_some() {
            one_channel::halve_link(options)?;
        }
        Ok(Expect(pictures))
    }

    /// Runs `work` with a function that supplies the picture for each frame.
    pub fn lend<T>(&mut self, work: impl FnOnce(Option<Expected>) -> Result<T>) -> Result<T> {
        let Some(pictures) = &mut self.0 else { return work(None) };
        let result = work(Some(&mut |(width, height), depth, frame| {
            let Some(channel) = pictures.only else {
                return pictures.get((width, height), depth, frame);
            };
            let whole = pictures.get((width.saturating_mul(2), height), depth, frame)?;
            Ok(Arc::new(channel.pixels_of(&whole)))
        }));
        pictures.load_error.take().map_or(result, Err)
    }

    /// Waits until the picture is decoded. A bad file is an error even if no frame needed it.
    pub fn wait(&mut self) -> Result<()> {
        self.0.as_mut().map_or(Ok(()), Pictures::wait)
    }

    /// Notes how the picture was fitted to a link with this `timing`, or else to the last size that
    /// was requested.
    pub fn finish(&mut self, timing: Option<&MeasuredTiming>) -> Result<()> {
        self.wait()?;
        let Some(Pictures { notes, context, .. }) = &self.0 else { return Ok(()) };
        let link_size = timing.and_then(|timing| timing.h_active.zip(timing.v_active));
        let is_of_link = |((width, height), _): &&((u32, u32), _)| {
            link_size == Some((u64::from(*width), u64::from(*height)))
        };
        if let Some((_, Some(note))) = notes.iter().find(is_of_link).or(notes.last()) {
            context.note(note);
        }
        Ok(())
    }
}

impl Pictures {
    fn load(
        mut images: Vec<Image>,
        settings: PictureSettings,
        only: Option<Channel>,
        options: &mut Options,
        context: &Context,
    ) -> Result<Pictures> {
        let mut loading = None;
        if let [Image { name, source: Source::File(path) }] = &images[..] {
            let file = input::open(path)?;
            let name = name.clone();
            let thread = std::thread::Builder::new().spawn(move || picture::decode(file, &name));
            loading = Some(thread.map_err(|cause| input::read_error(path, cause))?);
        } else {
            options.expected_size = sequence::shared_size(&mut images)?;
        }
        if images.len() > 1 {
            options.sequence = images.iter().map(|image| image.name.clone()).collect();
        }
        let panel_mode = options.panel.as_ref().map(|panel| panel.modes()[0].mode);
        let wanted_size = options.mode.or(panel_mode).map(|mode| mode.size());
        let mut pictures = Pictures {
            images,
            loading,
            load_error: None,
            settings,
            context: context.clone(),
            wanted_size,
            only,
            fitted: VecDeque::new(),
            notes: Vec::new(),
        };
        match wanted_size {
            None if pictures.loading.is_some() => {
                pictures.wait()?;
                options.expected_size = sequence::shared_size(&mut pictures.images)?;
            }
            // Refuse a wrong size now, since a simulation may take minutes to send a frame.
            Some(size) if settings.fit == Fit::Exact && options.expected_size.is_some() => {
                let picture = pictures.source(0, size, 8)?;
                pictures.fit(0, picture, size)?;
            }
            _ => {}
        }
        Ok(pictures)
    }

    fn wait(&mut self) -> Result<()> {
        if let Some(thread) = self.loading.take() {
            let loaded = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            self.images[0].source = Source::InMemory(loaded?.into());
        }
        Ok(())
    }

    /// `number` is the frame times the number of pictures, plus the index of the picture.
    fn get(
        &mut self,
        size: (u32, u32),
        depth: u8,
        number: u64,
    ) -> Result<Arc<Picture>, CallerError> {
        let count = self.images.len() as u64;
        let index = (number % count) as usize;
        let is_pattern = matches!(self.images[index].source, Source::Pattern(_));
        let key = (index, size, is_pattern.then_some(depth));
        let cached = self.fitted.iter().position(|(other, _)| *other == key);
        let picture = match cached.and_then(|at| self.fitted.remove(at)) {
            Some((_, picture)) => picture,
            None => {
                self.fitted.truncate(CACHED_PICTURES.min(self.images.len()) - 1);
                let Some(picture) = self.source_or_keep_error(index, size, depth) else {
                    return Err(format!("cannot read {}", self.images[index].name).into());
                };
                let (fitted, note) = self.fit(index, picture, size)?;
                if self.notes.iter().all(|(noted_size, _)| *noted_size != size) {
                    self.notes.push((size, note));
                }
                fitted
            }
        };
        self.fitted.push_front((key, picture.clone()));
        Ok(self.settings.dither.apply(&picture, depth, number / count).map_or(picture, Arc::new))
    }

    fn source_or_keep_error(
        &mut self,
        index: usize,
        size: (u32, u32),
        depth: u8,
    ) -> Option<Arc<Picture>> {
        if self.load_error.is_some() {
            return None;
        }
        let picture = self.wait().and_then(|()| self.source(index, size, depth));
        picture.map_err(|error| self.load_error = Some(error)).ok()
    }

    /// The picture with this `index`, before it is fitted to `size`.
    fn source(&self, index: usize, size: (u32, u32), depth: u8) -> Result<Arc<Picture>> {
        let Image { name, source } = &self.images[index];
        Ok(match source {
            Source::Pattern(pattern) => {
                pattern.draw(self.wanted_size.unwrap_or(size), depth).into()
            }
            Source::InMemory(picture) => picture.clone(),
            Source::File(path) => picture::decode(input::open(path)?, name)?.into(),
        })
    }

    fn fit(
        &self,
        index: usize,
        picture: Arc<Picture>,
        size: (u32, u32),
    ) -> Result<(Arc<Picture>, Option<String>)> {
        if picture.size() == size {
            return Ok((picture, None));
        }
        // If the picture has the wanted size, the frame's size is wrong, and a finding says so.
        let is_frame_wrong = self.wanted_size == Some(picture.size());
        let fit = if is_frame_wrong { Fit::Center } else { self.settings.fit };
        let settings = PictureSettings { fit, ..self.settings };
        let name = &self.images[index].name;
        let (picture, note) =
            settings.fitted(Arc::unwrap_or_clone(picture), name, size, &self.context)?;
        Ok((picture.into(), if is_frame_wrong { None } else { note }))
    }
}
