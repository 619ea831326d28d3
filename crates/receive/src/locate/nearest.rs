//! Explains why a file has no link: which signals came closest, and what the user should dump.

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
    advice: String,
    /// The electrical measurements of an analog capture, which may show the cause.
    pub electrical: Electrical,
}

impl NoLink {
    /// No signals behave as a link. `tap` is set if the search was limited to one tap.
    pub(super) fn new(wave: &Wave, tap: Option<Tap>, mut nearest: Vec<Miss>) -> NoLink {
        nearest.sort_by_key(|miss| std::cmp::Reverse(miss.tap));
        let taps = [
            (
                Tap::Words,
                "the 7-bit words that go into the serializers, with their clock",
                "--lanes",
            ),
            (Tap::Pixels, "the pixel bus, with its clock and DE", "--de and --rgb"),
            (Tap::Pins, "the clock lane and the data lanes", "--clock and --lanes"),
        ];
        let wanted = || taps.iter().filter(|(at, ..)| tap.is_none_or(|tap| tap == *at));
        let what: Vec<String> =
            wanted().map(|(_, what, flags)| format!("{what} ({flags})")).collect();
        let mut advice = match wave.analyzer() {
            Some(analyzer) => format!("Have {} sample at least a whole line of", analyzer.name),
            None if wave.is_instrument() => "Capture at least two lines of".into(),
            None => "Dump at least a frame of".into(),
        };
        advice +=
            &format!(" {}. If they are there, name them with those flags", what.join("; or "));
        if let left_out @ [_, ..] = wave.left_out() {
            let more =
                left_out.len().checked_sub(LISTED + 1).map(|more| format!("{} more", more + 1));
            advice = format!(
                "GHDL left {} out of this VCD, which cannot hold its records and arrays. If the link is \
                 there, copy it to signals of std_logic or std_logic_vector in the bench, as in `pins <= \
                 link.data;`, and dump those. {advice}",
                text::list(left_out.iter().take(LISTED).cloned().chain(more))
            );
        }
        NoLink::with_advice(nearest, advice)
    }

    fn with_advice(nearest: Vec<Miss>, advice: String) -> NoLink {
        let summary = "no signals behave as a panel link".into();
        NoLink { summary, nearest, advice, electrical: Electrical::default() }
    }

    /// Adds the `electrical` measurements of an analog capture, and replaces the fix with advice on
    /// probing.
    pub(super) fn with_electrical(self, electrical: Electrical) -> NoLink {
        let advice = "Probe the clock lane and the three data lanes of a channel, for at least two lines. If \
            they are there, name them with --clock and --lanes, and their wires with --pair. `lvdssim eye` \
            judges the levels of any one pair";
        NoLink { advice: advice.into(), electrical, ..self }
    }

    /// Serial lanes have no clock lane. The file has an earlier stage, but that stage must not be
    /// judged instead of the broken pins.
    pub(super) fn before_broken_pins(nearest: Vec<Miss>) -> NoLink {
        let advice = "If the clock lane is in the file, name it with --clock".into();
        NoLink::with_advice(nearest, advice)
    }

    /// The options state that the design is a receiver, but only its `input` was found.
    pub(super) fn without_output(input: &Pins) -> NoLink {
        let summary = format!("no pixel bus follows the {} at {}", input.tap, input.place());
        let advice = "Dump the receiver's pixel bus, with its clock and DE. If they are there, name \
            them with --de and --rgb";
        NoLink { summary, ..NoLink::with_advice(Vec::new(), advice.into()) }
    }

    /// The caller needs pixels, but only `de` was found.
    pub(super) fn without_colors(de: &Pin) -> NoLink {
        let summary = format!("no color buses were found beside {}", de.path);
        let advice = "Name them with --rgb. With no expected picture, `lvdssim check` can judge the \
            timing of DE alone";
        NoLink { summary, ..NoLink::with_advice(Vec::new(), advice.into()) }
    }

    /// The link has four channels. `half` has two of them, with lines of `width` pixels. `further`
    /// has the path of the first signal of each other channel.
    pub(super) fn four_channels(half: &Pins, further: [String; 2], width: Option<u64>) -> NoLink {
        let data = half.data();
        let mut channels = further.to_vec();
        channels.extend([0, data.len() / 2].map(|at| data[at].path.clone()));
        channels.sort_by_cached_key(|path| (names::stem(path), names::numbers(path)));
        let width = width.map(|width| format!(", {} pixels wide", 2 * width)).unwrap_or_default();
        let summary = format!(
            "this is a link of four channels ({}){width}, and only one or two can be judged together",
            text::list(channels)
        );
        let list = |pins: &[Pin]| {
            text::shell_word(&pins.iter().map(|pin| &*pin.path).collect::<Vec<_>>().join(","))
        };
        let clock = (!half.clocks.is_empty()).then(|| format!("--clock {} ", list(&half.clocks)));
        let advice = format!(
            "Check each half as a link of half the width and half the pixel clock, as with {}{} {}",
            clock.unwrap_or_default(),
            half.data_option(),
            list(data)
        );
        NoLink { summary, ..NoLink::with_advice(Vec::new(), advice) }
    }

    pub fn finding(&self) -> Finding {
        let nearest = self.nearest.iter().map(|miss| format!("\n  as {}: {}", miss.tap, miss.why));
        let message = format!("{}{}\n  {}", self.summary, nearest.collect::<String>(), self.advice);
        Finding::error(Code::NoLink, message)
    }
}
