//! `--expect`: the picture that a capture should show.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use anyhow::{Context, Result, bail};
use lvdssim_link::Picture;
use lvdssim_receive::{Expected, MeasuredTiming, Options};
use lvdssim_transmit::{Fit, Pattern, read_picture};

use crate::capture_args::Failure;
use crate::held::InMemoryInputs;
use crate::one_channel::Channel;
use crate::picture_args::{self, PictureArgs};
use crate::ui;

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Picture")]
pub struct ExpectArgs {
    /// The picture that the design meant to send, or a pattern's name, such as diagnose
    #[arg(short, long, value_name = "IMAGE")]
    pub expect: Option<PathBuf>,

    #[command(flatten)]
    picture: PictureArgs,
}

enum Source {
    Pattern(Pattern),
    /// A file, which is decoded while the waveform is read.
    Loading(Option<JoinHandle<Result<Picture>>>),
    Loaded(Arc<Picture>),
    /// Why the file cannot be decoded. Each request for the picture gets this answer.
    Failed(String),
}

impl Source {
    fn named(path: &Path) -> Result<Source> {
        if let Some(pattern) = picture_args::pattern_named(path)? {
            return Ok(Source::Pattern(pattern));
        }
        let (file, failure) = (picture_args::open(path)?, picture_args::cannot_read(path));
        let read = move || read_picture(file).context(failure);
        Ok(Source::Loading(Some(std::thread::Builder::new().spawn(read)?)))
    }
}

/// The expected picture, if there is one.
pub struct Expect(Option<Pictures>);

struct Pictures {
    path: PathBuf,
    source: Source,
    args: PictureArgs,
    /// The size of the panel or the mode.
    wanted: Option<(u32, u32)>,
    only: Option<Channel>,
    /// The picture for the last frame that asked.
    fitted: Option<Arc<Picture>>,
    /// The bits of each color that it was made for.
    depth: u8,
    /// For each size that was asked for, what to say of how the picture was made to fit. The search
    /// and the stages of a design may ask for other sizes than the link has.
    notes: Vec<((u32, u32), Option<String>)>,
}

impl ExpectArgs {
    /// Starts to load the picture. If `options` have no size, they get the picture's.
    /// A capture that has `only` one channel is held to that one's pixels.
    pub fn load(
        &self,
        held: &InMemoryInputs,
        options: &mut Options,
        only: Option<Channel>,
    ) -> Result<Expect> {
        let Some(path) = self.expect.clone() else { return Ok(Expect(None)) };
        let source = held
            .picture(0)
            .map_or_else(|| Source::named(&path), |picture| Ok(Source::Loaded(picture)))?;
        let of_panel = options.panel.as_ref().map(|panel| panel.modes()[0].mode);
        let wanted = options.mode.or(of_panel).map(|mode| mode.size());
        let mut pictures = Pictures {
            path,
            source,
            args: self.picture,
            wanted,
            only,
            fitted: None,
            notes: Vec::new(),
            depth: 0,
        };
        if wanted.is_none() {
            pictures.finish_loading()?;
        }
        if let Source::Loaded(picture) = &pictures.source {
            options.expected_size = Some(picture.size());
        }
        // A simulation may take minutes to send a frame, and only then would this be refused.
        if let Some(size) = wanted.filter(|_| held.picture(0).is_some()) {
            pictures.fit(size, 8)?;
        }
        Ok(Expect(Some(pictures)))
    }
}

impl Expect {
    /// Runs `work` with the pictures.
    pub fn lend<T>(&mut self, work: impl FnOnce(Option<Expected>) -> T) -> T {
        let Some(pictures) = &mut self.0 else { return work(None) };
        work(Some(&mut |size, depth, frame| {
            let Some(channel) = pictures.only else {
                return Ok(pictures.get(size, depth, frame).map_err(Failure)?);
            };
            let whole =
                pictures.get((size.0.saturating_mul(2), size.1), depth, frame).map_err(Failure)?;
            Ok(Arc::new(channel.pixels_of(&whole)))
        }))
    }

    /// Says how the picture was made to fit a link with this `timing`, or else the last size that
    /// was asked for. A bad file is an error even if no frame has asked for it.
    pub fn finish(&mut self, timing: Option<&MeasuredTiming>) -> Result<()> {
        let Some(pictures) = &mut self.0 else { return Ok(()) };
        pictures.finish_loading()?;
        let link_size = timing.and_then(|timing| timing.h_active.zip(timing.v_active));
        let is_of_link = |((width, height), _): &&((u32, u32), _)| {
            link_size == Some((u64::from(*width), u64::from(*height)))
        };
        if let Some((_, Some(note))) =
            pictures.notes.iter().find(is_of_link).or(pictures.notes.last())
        {
            ui::note(note);
        }
        Ok(())
    }
}

impl Pictures {
    fn finish_loading(&mut self) -> Result<()> {
        if let Source::Loading(loading) = &mut self.source
            && let Some(loading) = loading.take()
        {
            let loaded = loading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            self.source = match loaded {
                Ok(picture) => Source::Loaded(picture.into()),
                Err(error) => Source::Failed(format!("{error:#}")),
            };
        }
        match &self.source {
            Source::Failed(why) => bail!("{why}"),
            _ => Ok(()),
        }
    }

    fn get(&mut self, size: (u32, u32), depth: u8, frame: u64) -> Result<Arc<Picture>> {
        self.finish_loading()?;
        let is_as_deep = std::mem::replace(&mut self.depth, depth) == depth
            || !matches!(self.source, Source::Pattern(_));
        let fitted = match self.fitted.take().filter(|fitted| fitted.size() == size && is_as_deep) {
            Some(fitted) => fitted,
            None => {
                let (fitted, note) = self.fit(size, depth)?;
                self.notes.retain(|note| note.0 != size);
                self.notes.push((size, note));
                fitted
            }
        };
        let picture = self.fitted.insert(fitted);
        Ok(self.args.dither.apply(picture, depth, frame).map_or(picture.clone(), Arc::new))
    }

    fn fit(&self, size: (u32, u32), depth: u8) -> Result<(Arc<Picture>, Option<String>)> {
        let picture = match &self.source {
            Source::Pattern(pattern) => pattern.draw(self.wanted.unwrap_or(size), depth).into(),
            Source::Loaded(picture) => picture.clone(),
            Source::Loading(_) | Source::Failed(_) => bail!(picture_args::cannot_read(&self.path)),
        };
        if picture.size() == size {
            return Ok((picture, None));
        }
        // If it has the wanted size, it is the frame that has the wrong one, and a finding says so.
        let is_right = self.wanted == Some(picture.size());
        let args = if is_right { PictureArgs { fit: Fit::Center, ..self.args } } else { self.args };
        let (picture, note) = args.fitted(Picture::clone(&picture), &self.path, size)?;
        Ok((picture.into(), note.filter(|_| !is_right)))
    }
}
