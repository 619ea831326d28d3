//! Why a file has no link, what comes nearest, and what to dump.

use lvdssim_wave::Wave;
use serde::Serialize;

use crate::eye::front::Electrical;
use crate::finding::{Code, Finding};
use crate::names;
use crate::pins::{Pin, Pins};
use crate::tap::Tap;
use crate::text;

/// The signals that GHDL left out which a message names.
const LISTED: usize = 4;

/// Signals that come near to being a link.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// What they would be.
    pub tap: Tap,
    /// Their paths. There are none if nothing comes near.
    pub signals: Vec<String>,
    /// Why they were turned down, in a sentence that names them.
    pub why: String,
}

/// Why a file has no link that can be judged.
#[derive(Debug, Clone)]
pub(crate) struct NoLink {
    summary: String,
    pub nearest: Vec<Miss>,
    advice: String,
    /// What the volts of an analog capture show, which may be the cause.
    pub electrical: Electrical,
}

impl NoLink {
    /// `tap` is the only one that was looked for, if not all were.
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

    /// The same of an analog capture.
    pub(super) fn with_volts(self, electrical: Electrical) -> NoLink {
        let advice = "Probe the clock lane and the three data lanes of a channel, for at least two lines. If \
            they are there, name them with --clock and --lanes, and their wires with --pair. `lvdssim eye` \
            judges the levels of any one pair";
        NoLink { advice: advice.into(), electrical, ..self }
    }

    /// The file has an inner stage, which must not pass for the link.
    pub(super) fn before_broken_pins(nearest: Vec<Miss>) -> NoLink {
        let advice = "If the clock lane is in the file, name it with --clock".into();
        NoLink::with_advice(nearest, advice)
    }

    /// The design is stated to be a receiver, and only its `input` was found.
    pub(super) fn without_output(input: &Pins) -> NoLink {
        let summary = format!("no pixel bus follows the {} at {}", input.tap, input.place());
        let advice = "Dump the receiver's pixel bus, with its clock and DE. If they are there, name \
            them with --de and --rgb";
        NoLink { summary, ..NoLink::with_advice(Vec::new(), advice.into()) }
    }

    pub(super) fn without_colors(de: &Pin) -> NoLink {
        let summary = format!("no color buses were found beside {}", de.path);
        let advice = "Name them with --rgb. With no expected picture, `lvdssim check` can judge the \
            timing of DE alone";
        NoLink { summary, ..NoLink::with_advice(Vec::new(), advice.into()) }
    }

    /// `half` has lines of this `width`, and two more channels start at the paths in `further`.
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
