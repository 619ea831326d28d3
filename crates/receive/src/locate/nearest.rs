//! Explains why a file has no link: which signals came closest, and what the user should dump.

use lvdssim_link::OptionSyntax;
use lvdssim_wave::Wave;
use serde::Serialize;

use crate::eye::front::Electrical;
use crate::finding::{Code, Finding};
use crate::names;
use crate::pins::{Pin, Pins};
use crate::tap::Tap;
use crate::text;

/// The maximum number of signals that a message lists as left out by GHDL.
const LISTED: usize = 4;

/// Signals that were considered as a link, and rejected.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// The tap at which the signals were considered.
    pub tap: Tap,
    /// The paths of the signals. This is empty if no signal resembles a link at this tap.
    pub signals: Vec<String>,
    /// The reason for the rejection, in a sentence that names the signals.
    pub why: String,
}

/// Why a file has no link that can be judged.
#[derive(Debug, Clone)]
pub(crate) struct NoLink {
    summary: String,
    pub nearest: Vec<Miss>,
    fix: String,
    /// The paths of the signals that the summary or the fix is about.
    signals: Vec<String>,
    /// The electrical measurements of an analog capture, which may show the cause.
    pub electrical: Electrical,
}

impl NoLink {
    /// No signals behave as a link. `tap` is set if the search was limited to one tap.
    pub(super) fn new(
        wave: &Wave,
        tap: Option<Tap>,
        mut nearest: Vec<Miss>,
        syntax: OptionSyntax,
    ) -> NoLink {
        nearest.sort_by_key(|miss| std::cmp::Reverse(miss.tap));
        let taps = [
            (
                Tap::Words,
                "the 7-bit words that go into the serializers, with their clock",
                syntax.option("lanes"),
            ),
            (
                Tap::Pixels,
                "the pixel bus, with its clock and DE",
                format!("{} and {}", syntax.option("de"), syntax.option("rgb")),
            ),
            (
                Tap::Pins,
                "the clock lane and the data lanes",
                format!("{} and {}", syntax.option("clock"), syntax.option("lanes")),
            ),
        ];
        let searched = taps.iter().filter(|(at, ..)| tap.is_none_or(|tap| tap == *at));
        let (signals, options): (Vec<&str>, Vec<String>) = searched
            .map(|(tap, signals, options)| (*signals, format!("{options} for {tap}")))
            .unzip();
        let action = match wave.analyzer() {
            Some(analyzer) => format!("make {} sample at least one whole line", analyzer.name),
            None if wave.is_instrument() => "capture at least two lines".into(),
            None => "dump at least one frame".into(),
        };
        let mut fix = format!(
            "{action} of {}. If the file already has these signals, name them with {}",
            signals.join("; or "),
            options.join(", or ")
        );
        if let left_out @ [_, ..] = wave.left_out() {
            let more =
                left_out.len().checked_sub(LISTED + 1).map(|more| format!("{} more", more + 1));
            fix = format!(
                "if the link is in a record or an array, copy it to signals of std_logic or \
                 std_logic_vector in the bench, as in `pins <= link.data;`, and dump those \
                 signals. GHDL left {} out of this VCD, because a VCD cannot hold records or \
                 arrays. Otherwise, {fix}",
                text::list(left_out.iter().take(LISTED).cloned().chain(more))
            );
        }
        NoLink::with_fix(nearest, fix)
    }

    fn with_fix(nearest: Vec<Miss>, fix: String) -> NoLink {
        let summary = "no signals behave as a panel link".into();
        NoLink { summary, nearest, fix, signals: Vec::new(), electrical: Electrical::default() }
    }

    /// Adds the `electrical` measurements of an analog capture, and replaces the fix with advice on
    /// probing.
    pub(super) fn with_electrical(self, electrical: Electrical, syntax: OptionSyntax) -> NoLink {
        let fix = format!(
            "probe the clock lane and three data lanes of one channel, for at least two lines. If \
             the file already has these lanes, name them with {} and {}, and name their P and N \
             wires with {}. To check the voltages of a single pair, use `lvdssim eye`",
            syntax.option("clock"),
            syntax.option("lanes"),
            syntax.option("pair")
        );
        NoLink { fix, electrical, ..self }
    }

    /// The `unclocked` serial lanes have no clock lane. The file has an `earlier` stage, but that
    /// stage must not be judged instead of the broken pins.
    pub(super) fn before_broken_pins(
        unclocked: Miss,
        earlier: Miss,
        syntax: OptionSyntax,
    ) -> NoLink {
        let fix = format!(
            "connect the clock lane to its driver, and dump it. If the file already has the clock \
             lane, name it with {}",
            syntax.option("clock")
        );
        let signals = unclocked.signals.clone();
        NoLink { signals, ..NoLink::with_fix(vec![unclocked, earlier], fix) }
    }

    /// The options state that the design is a receiver, but only its `input` was found.
    pub(super) fn without_output(input: &Pins, syntax: OptionSyntax) -> NoLink {
        let summary = format!("no pixel bus follows the {} at {}", input.tap, input.place());
        let fix = format!(
            "dump the receiver's pixel bus, with its clock and DE. If the file already has these \
             signals, name them with {} and {}",
            syntax.option("de"),
            syntax.option("rgb")
        );
        let signals = input.data().iter().map(|pin| pin.path.clone()).collect();
        NoLink { summary, signals, ..NoLink::with_fix(Vec::new(), fix) }
    }

    /// The caller needs pixels, but only `de` was found.
    pub(super) fn without_colors(de: &Pin, syntax: OptionSyntax) -> NoLink {
        let summary = format!("no color buses were found for the DE signal {}", de.path);
        let fix = format!(
            "name the color buses with {}. To check only the timing of DE, use `lvdssim check` \
             with no expected picture",
            syntax.option("rgb")
        );
        NoLink { summary, signals: vec![de.path.clone()], ..NoLink::with_fix(Vec::new(), fix) }
    }

    /// The link has four channels. `half` has two of them, with lines of `width` pixels. `further`
    /// has the path of the first signal of each other channel.
    pub(super) fn four_channels(
        half: &Pins,
        further: [String; 2],
        width: Option<u64>,
        syntax: OptionSyntax,
    ) -> NoLink {
        let data = half.data();
        let mut channels = further.to_vec();
        channels.extend([0, data.len() / 2].map(|at| data[at].path.clone()));
        channels.sort_by_cached_key(|path| (names::stem(path), names::numbers(path)));
        let width = width.map(|width| format!(", {} pixels wide", 2 * width)).unwrap_or_default();
        let summary = format!(
            "this is a link of four channels ({}){width}, but at most two channels can be judged \
             together",
            text::list(channels.clone())
        );
        let list = |pins: &[Pin]| pins.iter().map(|pin| &*pin.path).collect::<Vec<_>>().join(",");
        let mut options = syntax.with_value(half.data_option(), list(data));
        if !half.clocks.is_empty() {
            options = format!("{} {options}", syntax.with_value("clock", list(&half.clocks)));
        }
        let fix = format!(
            "check each half as a link of half the width and half the pixel clock, for example \
             with {options}"
        );
        NoLink { summary, signals: channels, ..NoLink::with_fix(Vec::new(), fix) }
    }

    /// The `no-link` finding. Its message is too long for one line, so each miss and the fix get an
    /// indented line.
    pub fn finding(&self) -> Finding {
        let finding = Finding::error(Code::NoLink, &self.summary).with_fix(&self.fix);
        let details = self.nearest.iter().map(|miss| format!("As {}: {}", miss.tap, miss.why));
        details.fold(finding, Finding::with_detail).on_signals(&self.signals)
    }
}
