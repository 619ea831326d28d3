//! The picture that a capture should show.

use std::sync::Arc;
use std::thread::JoinHandle;

use lvdssim_link::Picture;
use lvdssim_receive::{CallerError, Expected, MeasuredTiming, Options};
use lvdssim_transmit::{Fit, Pattern};

use crate::context::Context;
use crate::error::{Error, Result};
use crate::image::{self, Image};
use crate::input;
use crate::settings::one_channel::{self, Channel};
use crate::settings::picture::{self, PictureSettings};

enum Source {
    Pattern(Pattern),
    /// A file, which another thread decodes while the waveform is read.
    Loading(Option<JoinHandle<Result<Picture>>>),
    Loaded(Arc<Picture>),
}

/// The expected picture, if there is one.
pub struct Expect(Option<Pictures>);

struct Pictures {
    name: String,
    source: Source,
    /// Why the file could not be decoded. The search for the link may ignore a failed request for
    /// the picture, so the error is kept here.
    load_error: Option<Error>,
    settings: PictureSettings,
    context: Context,
    /// The size of the panel or the mode.
    wanted_size: Option<(u32, u32)>,
    only: Option<Channel>,
    /// The picture for the last request, and the bits per color that were requested.
    fitted: Option<Arc<Picture>>,
    depth: u8,
    /// For each size that was requested, the note on how the picture was fitted to it. The search
    /// and the earlier stages of a design may request other sizes than the link has.
    notes: Vec<((u32, u32), Option<String>)>,
}

impl Expect {
    /// Starts to load `image`, and adapts `options` to it and to a capture of `only` one channel.
    pub fn load(
        image: Option<&Image>,
        settings: PictureSettings,
        only: Option<Channel>,
        options: &mut Options,
        context: &Context,
    ) -> Result<Expect> {
        let load = |image| Pictures::load(image, settings, only, options, context);
        let pictures = image.map(load).transpose()?;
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
        image: &Image,
        settings: PictureSettings,
        only: Option<Channel>,
        options: &mut Options,
        context: &Context,
    ) -> Result<Pictures> {
        let Image { name, source } = image.resolved()?;
        let source = match source {
            image::Source::Pattern(pattern) => Source::Pattern(pattern),
            image::Source::InMemory(picture) => Source::Loaded(picture),
            image::Source::File(path) => {
                let (file, name) = (input::open(&path)?, name.clone());
                let thread =
                    std::thread::Builder::new().spawn(move || picture::decode(file, &name));
                Source::Loading(Some(thread.map_err(|cause| input::read_error(&path, cause))?))
            }
        };
        let panel_mode = options.panel.as_ref().map(|panel| panel.modes()[0].mode);
        let wanted_size = options.mode.or(panel_mode).map(|mode| mode.size());
        let mut pictures = Pictures {
            name,
            source,
            load_error: None,
            settings,
            context: context.clone(),
            wanted_size,
            only,
            fitted: None,
            depth: 0,
            notes: Vec::new(),
        };
        if wanted_size.is_none() {
            pictures.wait()?;
        }
        if let Source::Loaded(picture) = &pictures.source {
            options.expected_size = Some(picture.size());
            // Refuse a wrong size now, since a simulation may take minutes to send a frame.
            if let Some(size) = wanted_size {
                pictures.fit(picture.clone(), size)?;
            }
        }
        Ok(pictures)
    }

    fn wait(&mut self) -> Result<()> {
        if let Source::Loading(thread) = &mut self.source
            && let Some(thread) = thread.take()
        {
            let loaded = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            self.source = Source::Loaded(loaded?.into());
        }
        Ok(())
    }

    fn get(
        &mut self,
        size: (u32, u32),
        depth: u8,
        frame: u64,
    ) -> Result<Arc<Picture>, CallerError> {
        if let Err(error) = self.wait() {
            self.load_error = Some(error);
        }
        // Only a pattern depends on the depth.
        let is_same_depth = std::mem::replace(&mut self.depth, depth) == depth
            || !matches!(self.source, Source::Pattern(_));
        let last = self.fitted.take().filter(|fitted| fitted.size() == size && is_same_depth);
        let fitted = match last {
            Some(fitted) => fitted,
            None => {
                let picture = match &self.source {
                    Source::Pattern(pattern) => {
                        pattern.draw(self.wanted_size.unwrap_or(size), depth).into()
                    }
                    Source::Loaded(picture) => picture.clone(),
                    Source::Loading(_) => return Err(format!("cannot read {}", self.name).into()),
                };
                let (fitted, note) = self.fit(picture, size)?;
                self.notes.retain(|(noted_size, _)| *noted_size != size);
                self.notes.push((size, note));
                fitted
            }
        };
        let picture = self.fitted.insert(fitted);
        Ok(self.settings.dither.apply(picture, depth, frame).map_or(picture.clone(), Arc::new))
    }

    fn fit(
        &self,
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
        let (picture, note) =
            settings.fitted(Picture::clone(&picture), &self.name, size, &self.context)?;
        Ok((picture.into(), if is_frame_wrong { None } else { note }))
    }
}
