//! A waveform in, its pictures or its words out.

use std::ops::{Deref, RangeInclusive};
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use lvdssim_link::{Picture, Words};
use lvdssim_panel::{Optical, Panel};
use lvdssim_receive::{Options, Sink};

use crate::animation::{self, Animation};
use crate::context::{Context, Remark};
use crate::error::{Result, refuse};
use crate::expect::Expect;
use crate::image::Image;
use crate::input::Input;
use crate::output::{self, Output};
use crate::settings::link::LinkSettings;
use crate::settings::one_channel::Channel;
use crate::settings::picture::PictureSettings;
use crate::settings::signals::SignalSelection;
use crate::settings::{picture_methods, reader_methods, shared_methods};
use crate::{png, sequence, ui};

/// The frame rate of an animation, unless a mode gives one of [`PLAYABLE_HZ`].
const USUAL_HZ: f64 = 60.0;
const PLAYABLE_HZ: RangeInclusive<f64> = 1.0..=240.0;

/// Recovers the pictures or the words that a waveform sends, as `lvdssim decode` does.
///
/// It does not judge the link. It compensates for faults that hide DE, and reports those as
/// warnings. An expected picture only helps it to infer the lane order and the mapping.
///
/// ```
/// use lvdssim::{Decode, Format, Input, Mapping, Picture, Render};
///
/// let sent = Picture::from_fn(48, 20, |x, y| [5 * x as u8, 12 * y as u8, 200]);
/// let render = Render::new().modeline("50 48 52 56 64 20 22 24 27".parse()?);
/// let vcd = render.mapping(Mapping::VESA_24).image(sent.clone()).to_bytes(Format::Vcd)?;
///
/// let decoded = Decode::new().mapping(Mapping::VESA_24).run(Input::bytes(vcd))?;
///
/// assert!(decoded.passes());
/// assert_eq!(decoded.pictures, [sent]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct Decode {
    pub(crate) link: LinkSettings,
    pub(crate) picture: PictureSettings,
    pub(crate) context: Context,
    pub(crate) signals: SignalSelection,
    pub(crate) expect: Vec<Image>,
    pub(crate) only: Option<Channel>,
    pub(crate) no_guess: bool,
    pub(crate) all_frames: bool,
    pub(crate) as_seen: bool,
}

/// The result of a [`Decode`]. It dereferences to the receiver's
/// [result](lvdssim_receive::Decoded), which has the `findings` and the signals that were used.
#[derive(Debug, Clone)]
#[must_use = "there may be no frame; see `frames` and `findings`"]
#[non_exhaustive]
pub struct Decoded {
    /// The pictures from [`Decode::run`]. The methods that write files leave this empty.
    pub pictures: Vec<Picture>,
    /// The notes and warnings about the inputs and the settings.
    pub remarks: Vec<Remark>,
    /// Each file that was written, with a description of its content.
    pub(crate) files: Vec<(PathBuf, String)>,
    details: lvdssim_receive::Decoded,
}

impl Decoded {
    /// True if no finding is an error. An error says why nothing could be decoded, or that a guess
    /// was needed and [forbidden](Decode::no_guess).
    pub fn passes(&self) -> bool {
        lvdssim_receive::passes(&self.findings, false)
    }
}

impl Deref for Decoded {
    type Target = lvdssim_receive::Decoded;

    fn deref(&self) -> &Self::Target {
        &self.details
    }
}

impl Decode {
    shared_methods!();
    picture_methods!();
    reader_methods!();

    /// Decodes every frame from the first complete frame on, and not only that frame.
    pub fn all_frames(self, all_frames: bool) -> Self {
        Decode { all_frames, ..self }
    }

    /// Converts each picture to the colors that the panel would show.
    pub fn as_seen(self, as_seen: bool) -> Self {
        Decode { as_seen, ..self }
    }

    /// Returns the pictures in memory. With no complete frame, it gives the largest partial frame.
    ///
    /// # Errors
    ///
    /// If a setting or an input cannot be used.
    pub fn run(&self, waveform: impl Into<Input>) -> Result<Decoded> {
        let mut pictures = Vec::new();
        let keep = &mut |picture, _| {
            pictures.push(picture);
            Ok(())
        };
        let decoded = self.decode(waveform.into(), Sink::Pictures(keep))?;
        Ok(Decoded { pictures, ..decoded })
    }

    /// Writes the picture as a PNG file. With [`all_frames`](Decode::all_frames), `f.png` becomes
    /// `f-0000.png`, `f-0001.png` and so on.
    ///
    /// # Errors
    ///
    /// If a setting or an input cannot be used, or a file cannot be written.
    pub fn write_png(&self, waveform: impl Into<Input>, path: impl AsRef<Path>) -> Result<Decoded> {
        let input = waveform.into();
        let inputs = self.inputs(&input)?;
        let path = path.as_ref();
        output::refuse_input(path, &inputs)?;
        let is_stream = output::is_standard_output(path) || path.exists() && !path.is_file();
        let mut files = Vec::new();
        let write = &mut |picture: Picture, number: Option<u64>| {
            let mut path = path.to_owned();
            if self.all_frames && !is_stream {
                let mut name = path.file_stem().unwrap_or_default().to_owned();
                let partial = if number.is_some() { "" } else { "-partial" };
                name.push(format!("-{:04}{partial}.png", files.len()));
                path.set_file_name(name);
            }
            output::write_encoded(&path, png::encode(&picture), &inputs)?;
            let frame = number.map_or("a partial frame".into(), |number| format!("frame {number}"));
            let (width, height) = picture.size();
            let colors = if self.as_seen { ", in the panel's colors" } else { "" };
            files.push((path, format!("{frame}, {width}x{height}{colors}")));
            Ok(())
        };
        let decoded = self.decode(input, Sink::Pictures(write))?;
        Ok(Decoded { files, ..decoded })
    }

    /// Writes the complete frames as a moving picture, at the frame rate of the mode or else at
    /// 60 Hz. Without [`all_frames`](Decode::all_frames), it has only one frame.
    ///
    /// # Errors
    ///
    /// If a setting or an input cannot be used, or the file cannot be written.
    pub fn write_animation(
        &self,
        waveform: impl Into<Input>,
        path: impl AsRef<Path>,
        format: Animation,
    ) -> Result<Decoded> {
        let input = waveform.into();
        let mut output = Output::create(path.as_ref(), &self.inputs(&input)?)?;
        if format == Animation::Apng && !output.is_regular() {
            refuse!("cannot write {}: APNG needs a regular file; use Y4M or GIF", output.name());
        }
        let context = self.context.for_new_run();
        let options = self.signals.options(&self.link, &context)?;
        let panel_mode = options.panel.as_ref().map(|panel| panel.modes()[0].mode);
        let hertz = options.mode.or(panel_mode).map(|mode| mode.refresh_hz());
        let hertz = hertz.filter(|hertz| PLAYABLE_HZ.contains(hertz)).unwrap_or(USUAL_HZ);

        // The encoder has its own thread, and holds one frame at a time.
        let (sender, frames) = mpsc::sync_channel(0);
        let (decoded, written) = std::thread::scope(|scope| {
            let encoder =
                scope.spawn(|| animation::write(format, hertz, frames.into_iter(), &mut output));
            let mut is_first = true;
            let mut send = move |picture, number: Option<u64>| {
                // A partial frame is written only if there is no complete one.
                if std::mem::take(&mut is_first) || number.is_some() {
                    sender.send(picture)?;
                }
                Ok(())
            };
            let decoded = self.decode_with(options, &context, input, Sink::Pictures(&mut send));
            // This closes the channel, and so ends the animation.
            drop(send);
            (decoded, encoder.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let written = written.map_err(|cause| output.error(cause))?;
        let mut decoded = decoded?;
        let Some(animation::Written { size: (width, height), frames, resized }) = written else {
            return Ok(decoded);
        };
        output.finish()?;
        if resized > 0 {
            let count = ui::count(resized, "frame");
            context.warning(format_args!(
                "{count} had to be cropped or padded to the size of the first"
            ));
        }
        if !self.all_frames {
            let all_frames = context.option("all_frames");
            context
                .note(format_args!("the animation has only one frame; give {all_frames} for all"));
        }
        decoded.remarks = context.remarks();
        let content = format!("{}, {width}x{height} at {hertz:.0} Hz", ui::count(frames, "frame"));
        decoded.files.push((path.as_ref().into(), content));
        Ok(decoded)
    }

    /// Writes the words as a word file, with one line for each link clock.
    ///
    /// # Errors
    ///
    /// If a setting or an input cannot be used, or the file cannot be written.
    pub fn write_hex(&self, waveform: impl Into<Input>, path: impl AsRef<Path>) -> Result<Decoded> {
        if self.as_seen {
            let as_seen = self.context.option("as_seen");
            refuse!("{as_seen} is for pictures, not words; write a .png, or leave it out");
        }
        let input = waveform.into();
        let mut output = Output::create(path.as_ref(), &self.inputs(&input)?)?;
        let mut text = Vec::new();
        let mut count = 0;
        let write = &mut |words: &Words| {
            text.clear();
            words.write_hex(&mut text);
            count += words.len() as u64;
            Ok(output.write_bytes(&text)?)
        };
        let mut decoded = self.decode(input, Sink::Words(write))?;
        if count > 0 {
            output.finish()?;
            let frames = ui::count(decoded.frames, "complete frame");
            let content = format!("{frames}, {}", ui::count(count, "word"));
            decoded.files.push((path.as_ref().into(), content));
        }
        Ok(decoded)
    }

    /// The files that no output may replace.
    fn inputs(&self, input: &Input) -> Result<Vec<PathBuf>> {
        Ok(self.link.inputs_with(input, &sequence::resolved(&self.expect)?))
    }

    fn decode(&self, input: Input, sink: Sink) -> Result<Decoded> {
        let context = self.context.for_new_run();
        self.decode_with(self.signals.options(&self.link, &context)?, &context, input, sink)
    }

    fn decode_with(
        &self,
        mut options: Options,
        context: &Context,
        mut input: Input,
        sink: Sink,
    ) -> Result<Decoded> {
        options.all_frames = self.all_frames;
        options.no_guess = self.no_guess;
        let optical =
            self.as_seen.then(|| colors_of(options.panel.as_ref(), context)).transpose()?;
        let images = sequence::resolved(&self.expect)?;
        let mut expect = Expect::load(images, self.picture, self.only, &mut options, context)?;
        let capture = input.open(&self.signals.read_options(context), context)?;
        let details = expect.lend(|expect| {
            let decoded = match (sink, optical) {
                (Sink::Pictures(sink), Some(optical)) => {
                    let convert = &mut |picture, number| sink(optical.as_seen(&picture), number);
                    lvdssim_receive::decode(capture, &options, expect, Sink::Pictures(convert))
                }
                (sink, _) => lvdssim_receive::decode(capture, &options, expect, sink),
            };
            decoded.map_err(|error| input.error(error))
        })?;
        expect.finish(None)?;
        context.notes(&details.notes);
        Ok(Decoded { pictures: Vec::new(), remarks: context.remarks(), files: Vec::new(), details })
    }
}

/// The optical data of `panel`. Each value that has to be assumed gets a note.
fn colors_of(panel: Option<&Panel>, context: &Context) -> Result<Optical> {
    let as_seen = context.option("as_seen");
    let Some(panel) = panel else {
        refuse!(
            "{as_seen} needs a panel's colors; give {} a built-in panel, an EDID, or a panel file \
             with an [optical] table",
            context.option("panel")
        );
    };
    let name = panel.name();
    let Some(optical) = panel.optical else {
        refuse!(
            "{as_seen} needs the colors of {name}, which are not known; write it as TOML with \
             `lvdssim panel export`, and add the datasheet's red, green, blue and white under \
             [optical], each as [x, y]"
        );
    };
    if optical.gamma.is_none() {
        let gamma = Optical::USUAL_GAMMA;
        context.note(format_args!("the gamma of {name} is not stated, so {gamma} is assumed"));
    }
    if optical.contrast.is_none() {
        context.note(format_args!(
            "the contrast of {name} is not stated, so its black is assumed to give no light"
        ));
    }
    Ok(optical)
}
