//! What is known of a link before its waveform is read.

use std::sync::Arc;

use lvdssim_link::{
    Backend, Channels, Hertz, Mapping, Mode, OptionSyntax, Picoseconds, Picture, Polarity,
};
use lvdssim_panel::Panel;

use crate::error::CallerError;
use crate::eye::PairPaths;
use crate::tap::{BitOrder, Direction, Tap};

/// What the link should be, and where it is. What is not given is measured.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The panel, whose limits the timing is held against.
    pub panel: Option<Panel>,
    /// The mode that the timing must equal.
    pub mode: Option<Mode>,
    /// The channels, if not the panel's.
    pub channels: Option<Channels>,
    /// The mapping, if not the panel's.
    pub mapping: Option<Mapping>,
    /// The stage of the design to judge, if not the outermost in the file.
    pub tap: Option<Tap>,
    /// Whether the pins are the design's output or its input.
    pub direction: Option<Direction>,
    /// The scope to look in, with those below it: a full path or an ending of one.
    pub scope: Option<String>,
    /// The clock lanes, the odd channel's first; or the clock of words or pixels, and any clock
    /// words. Each is a full path or a unique ending of one, and any path may have a slice.
    pub clock: Vec<String>,
    /// The data lanes, the odd channel's first. A bus stands for its bits, the lowest first; or, if
    /// it has seven or a multiple of that, for words.
    pub lanes: Vec<String>,
    /// Which bit of those words is in which slot.
    pub bit_order: Option<BitOrder>,
    /// The DE of a pixel bus.
    pub de: Option<String>,
    /// Its horizontal sync.
    pub hs: Option<String>,
    /// Its vertical sync.
    pub vs: Option<String>,
    /// Its colors: one bus or three for each pixel of a clock.
    pub rgb: Vec<String>,
    /// The signals that are inverted on purpose, such as pairs that the board swaps.
    pub invert: Vec<String>,
    /// The pairs of an analog capture, beside those that are found.
    pub pairs: Vec<PairPaths>,
    /// The rate of a file that has one sample or tick for each clock, and no true time.
    pub sample_rate: Option<Hertz>,
    /// Whether a capture may pass on some whole lines, with no complete frame.
    pub partial: bool,
    /// Whether a warning fails a [`Report`](crate::Report) or a [`Stage`](crate::Stage).
    pub strict: bool,
    /// Whether each [`Assumption`](crate::Assumption) is an error.
    pub no_guess: bool,
    /// Whether a check stops reading once it has failed, which with `strict` a warning does too.
    pub fail_fast: bool,
    /// The size of the expected picture, where no mode gives it. It helps to find the link, and to
    /// place a few lines in the picture.
    pub expected_size: Option<(u32, u32)>,
    /// How early or late a lane may be without a warning.
    pub max_skew: Picoseconds,
    /// Whether every frame must show the expected picture, and not only the first complete one.
    pub all_frames: bool,
    /// Whether a comparison holds the actual capture's timing to `mode` and `panel`, as a check
    /// always does.
    pub compare_timing: bool,
    /// Whether a report or a comparison keeps pictures of the frames that it is about.
    pub pictures: bool,
    /// The instruction set to unpack with.
    pub backend: Backend,
    /// How messages name the options that would solve a problem.
    pub syntax: OptionSyntax,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            panel: None,
            mode: None,
            channels: None,
            mapping: None,
            tap: None,
            direction: None,
            scope: None,
            clock: Vec::new(),
            lanes: Vec::new(),
            bit_order: None,
            de: None,
            hs: None,
            vs: None,
            rgb: Vec::new(),
            invert: Vec::new(),
            pairs: Vec::new(),
            sample_rate: None,
            partial: false,
            strict: false,
            no_guess: false,
            fail_fast: false,
            expected_size: None,
            max_skew: Picoseconds(300),
            all_frames: false,
            compare_timing: false,
            pictures: false,
            backend: Backend::default(),
            syntax: OptionSyntax::default(),
        }
    }
}

impl Options {
    pub(crate) fn wanted_channels(&self) -> Option<Channels> {
        self.channels.or(self.panel.as_ref().map(Panel::channels))
    }

    pub(crate) fn wanted_mapping(&self) -> Option<Mapping> {
        self.mapping.or(self.panel.as_ref().map(Panel::mapping))
    }

    /// Whether the wanted mapping is stated, and not just assumed for a panel whose file has none.
    pub(crate) fn states_mapping(&self) -> bool {
        self.mapping.is_some() || self.panel.as_ref().is_some_and(|panel| !panel.assumed.mapping)
    }

    /// What a message calls the panel, or the link if no panel is given.
    pub(crate) fn panel_name(&self) -> &str {
        self.panel.as_ref().map_or("the link", |panel| panel.label())
    }

    pub(crate) fn wanted_mode(&self) -> Option<Mode> {
        self.mode.or_else(|| Some(self.panel.as_ref()?.modes().first()?.mode))
    }

    pub(crate) fn wanted_size(&self) -> Option<(u32, u32)> {
        self.wanted_mode().map(|mode| mode.size()).or(self.expected_size)
    }

    pub(crate) fn wants_mirror(&self) -> bool {
        self.wanted_mapping().is_some_and(Mapping::is_mirrored)
    }

    pub(crate) fn wants_de_low(&self) -> bool {
        self.panel.as_ref().is_some_and(|panel| panel.de == Polarity::Negative)
    }
}

/// Gives the picture that a frame should show, from the frame's size, the bits a color, and its
/// number among the complete frames.
pub type Expected<'a> =
    &'a mut (dyn FnMut((u32, u32), u8, u64) -> Result<Arc<Picture>, CallerError> + Send);

/// Takes a frame, with its number among the complete ones unless it is partial.
pub type PictureSink<'a> =
    &'a mut (dyn FnMut(Picture, Option<u64>) -> Result<(), CallerError> + Send);

/// Borrows `expect` for one call.
pub(crate) fn lend<'a>(expect: &'a mut Option<Expected>) -> Option<Expected<'a>> {
    expect.as_mut().map(|expect| &mut **expect as Expected)
}
