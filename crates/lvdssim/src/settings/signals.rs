//! The settings that select signals in a waveform.

use lvdssim_link::Hertz;
use lvdssim_receive::eye::PairPaths;
use lvdssim_receive::{BitOrder, Direction, Options, Pin, Pins, Tap};
use lvdssim_wave::ReadOptions;

use super::link::LinkSettings;
use crate::context::Context;
use crate::error::Result;
use crate::ui;

/// Which signals of a waveform are the link. Any signal that is not named here is searched for.
///
/// A path is a signal's full path, or an ending of it that is unique. It may end in a slice, as in
/// `bus[13:7]`.
///
/// ```
/// let mut signals = lvdssim::SignalSelection::default();
/// signals.clock = vec!["tb.tx_clk".into()];
/// signals.lanes = vec!["tb.tx[2:0]".into()];
/// let check = lvdssim::Check::new().signals(signals);
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[cfg_attr(feature = "cli", command(next_help_heading = HEADING))]
#[non_exhaustive]
pub struct SignalSelection {
    /// The stage of the design to judge: pins, words or pixels. The default is the last stage in
    /// the file
    #[cfg_attr(feature = "cli", arg(long, value_name = "TAP"))]
    pub tap: Option<Tap>,

    /// Whether the pins are the design's output (transmit) or its input (receive). In a receiver,
    /// the pixel bus after the pins is judged. By default, the order of the stages decides
    #[cfg_attr(feature = "cli", arg(long, value_name = "DIRECTION"))]
    pub direction: Option<Direction>,

    /// Search only in this scope and below it
    #[cfg_attr(feature = "cli", arg(long, value_name = "PATH"))]
    pub scope: Option<String>,

    /// The clock lanes, with the odd channel's first; or the clock of words or pixels, followed by
    /// any clock words. A path may be shortened to a unique ending, and may end in a slice, as in
    /// `bus[13:7]`
    #[cfg_attr(feature = "cli", arg(long, value_name = "PATH[,PATH]", value_delimiter = ','))]
    pub clock: Vec<String>,

    /// The data lanes or their 7-bit words, with the odd channel's first. A bus stands for all the
    /// lanes or words in it
    #[cfg_attr(feature = "cli", arg(long, value_name = "PATH,PATH,...", value_delimiter = ','))]
    pub lanes: Vec<String>,

    /// The order in which the bits of a word are sent: msb-first, lsb-first, or the bit numbers, as
    /// in 3210654
    #[cfg_attr(feature = "cli", arg(long, value_name = "ORDER"))]
    pub bit_order: Option<BitOrder>,

    /// The data enable of a pixel bus
    #[cfg_attr(feature = "cli", arg(long, value_name = "PATH"))]
    pub de: Option<String>,

    /// The horizontal sync of a pixel bus
    #[cfg_attr(feature = "cli", arg(long, value_name = "PATH"))]
    pub hs: Option<String>,

    /// The vertical sync of a pixel bus
    #[cfg_attr(feature = "cli", arg(long, value_name = "PATH"))]
    pub vs: Option<String>,

    /// The colors of a pixel bus: one bus, or red, green and blue. With two pixels per clock, the
    /// colors of the second pixel follow
    #[cfg_attr(feature = "cli", arg(long, value_name = "PATH[,PATH,PATH]", value_delimiter = ','))]
    pub rgb: Vec<String>,

    /// Signals that are inverted on purpose, such as pairs that the board swaps
    #[cfg_attr(feature = "cli", arg(long, value_name = "PATH,...", value_delimiter = ','))]
    pub invert: Vec<String>,

    /// The two wires of a pair in an analog capture, or one differential probe. Give this once for
    /// each pair
    #[cfg_attr(feature = "cli", arg(long, value_name = "P,N"))]
    pub pair: Vec<PairPaths>,

    /// The sample rate of a file that has no real times: the clock of an on-chip analyzer, as in
    /// 55MHz, or the rate of a CSV file with no time column, as in 10GS/s
    #[cfg_attr(feature = "cli", arg(long, value_name = "RATE", value_parser = crate::parse::rate))]
    pub sample_rate: Option<Hertz>,

    /// Names for the columns of a CSV file, in place of its header, as in 'time(ns),p,n'. The name
    /// `-` skips a column
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME,...", value_delimiter = ','))]
    #[cfg_attr(feature = "cli", arg(allow_hyphen_values = true))]
    pub columns: Vec<String>,
}

pub const HEADING: &str = "Signals (needed only if the wrong ones are found)";

impl SignalSelection {
    pub(crate) fn read_options(&self, context: &Context) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.sample_rate = self.sample_rate.map(|rate| rate.0 as f64);
        options.columns = self.columns.clone();
        options.threads = Some(context.threads);
        options.syntax = context.syntax;
        options
    }

    /// The receiver's options for these signals and `link`.
    pub(crate) fn options(&self, link: &LinkSettings, context: &Context) -> Result<Options> {
        let choice = link.choose(context)?;
        let mut options = Options::default();
        // With only a panel, any timing within the panel's limits is right.
        if link.modeline.is_some() || link.mode.is_some() {
            options.mode = choice.mode.map(|named| named.mode);
        }
        options.panel = choice.panel;
        options.channels = link.channels;
        options.mapping = link.mapping;
        options.backend = context.backend;
        options.syntax = context.syntax;
        self.apply_to(&mut options);
        Ok(options)
    }

    /// Makes `options` select these signals, and no others.
    pub(crate) fn apply_to(&self, options: &mut Options) {
        let signals = self.clone();
        options.tap = signals.tap;
        options.direction = signals.direction;
        options.scope = signals.scope;
        options.clock = signals.clock;
        options.lanes = signals.lanes;
        options.bit_order = signals.bit_order;
        options.de = signals.de;
        options.hs = signals.hs;
        options.vs = signals.vs;
        options.rgb = signals.rgb;
        options.invert = signals.invert;
        options.pairs = signals.pair;
        options.sample_rate = signals.sample_rate;
    }
}

/// The flags that would select `pins` again. Reports have them for pasting into a command line.
pub fn flags(pins: &Pins) -> String {
    fn flag<'a>(name: &str, pins: impl IntoIterator<Item = &'a Pin>) -> Option<String> {
        let paths: Vec<&str> = pins.into_iter().map(|pin| &*pin.path).collect();
        (!paths.is_empty()).then(|| ui::FLAGS.with_value(name, paths.join(",")))
    }
    let words = pins.words.as_ref();
    let bus = pins.pixels.as_ref();
    let clock_words = words.into_iter().flat_map(|words| &words.clock_words);
    let flags = [
        flag("clock", pins.clocks.iter().chain(clock_words)),
        flag("lanes", &pins.lanes),
        words.map(|words| ui::FLAGS.with_value("bit_order", words.bit_order)),
        flag("de", bus.map(|bus| &bus.de)),
        flag("hs", bus.and_then(|bus| bus.hs.as_ref())),
        flag("vs", bus.and_then(|bus| bus.vs.as_ref())),
        flag("rgb", bus.into_iter().flat_map(|bus| &bus.rgb)),
        flag("invert", pins.signals().filter(|pin| pin.inverted)),
    ];
    flags.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
