//! What the wire leaves open: VESA or JEIDA, which channel is odd, and the order of lanes whose
//! names give none.

use std::cell::LazyCell;

use lvdssim_link::{Channels, Mapping, Picture};

use super::smoothness::roughness;
use crate::measure::frame::Frame;
use crate::measure::lanes::FrameLanes;
use crate::measure::pitch::Pitch;
use crate::measure::pixels::Reading;
use crate::measure::wiring::{COLOR, CONTROL_LANE, Wiring};
use crate::names;
use crate::options::Options;
use crate::pins::{Order, Pins};
use crate::sample::tape::Tape;

/// A later reading is taken only if it is smoother by more than noise: this share as rough.
const SMOOTHER: f64 = 0.9;
/// One that the options rule out gets a note if the chosen one is this many times as rough.
const MUCH_SMOOTHER: f64 = 1.5;
/// From this many times on it is a finding, if that reading is no rougher than a photograph. Noise has 2.
const PLAINLY_SMOOTHER: f64 = 3.0;
const PHOTOGRAPH: f64 = 0.3;
/// The pixels along each axis at which a lane is told from the others.
const SAMPLES: usize = 64;

/// A way to read frames, and how it was come by.
pub(crate) struct Choice {
    pub reading: Reading,
    /// Whether the frame is then the expected picture.
    pub is_right: bool,
    /// Whether the picture or DE has shown the order of the channels.
    is_shown: bool,
    by_picture: bool,
    /// A far smoother reading, which the options rule out.
    hint: Option<String>,
    /// Its mapping and how many times as smooth it is, if that leaves little doubt.
    pub smoother: Option<(Mapping, f64)>,
}

/// What a reading is chosen by.
#[derive(Clone, Copy)]
pub(crate) struct Chooser<'a> {
    pub wiring: &'a Wiring,
    pub options: &'a Options,
    pub order: Order,
}

impl Chooser<'_> {
    /// The mapping that the panel reads this link with, if that is known.
    pub fn known_mapping(&self) -> Option<Mapping> {
        let mut fitting = Mapping::all().filter(|mapping| mapping.lanes() == self.wiring.lanes);
        match self.options.wanted_mapping().map(|mapping| mapping.with_mirror(false)) {
            Some(wanted) if wanted.lanes() <= self.wiring.lanes => Some(wanted),
            Some(Mapping::JEIDA_30) if self.wiring.lanes == Mapping::JEIDA_24.lanes() => {
                Some(Mapping::JEIDA_24)
            }
            _ => fitting.next().filter(|_| fitting.next().is_none()),
        }
    }

    /// The known mapping, and then the others of as many lanes as the link has.
    fn mappings(&self) -> Vec<Mapping> {
        let known = self.known_mapping();
        let fits =
            |mapping: &Mapping| mapping.lanes() == self.wiring.lanes && Some(*mapping) != known;
        known.into_iter().chain(Mapping::all().filter(fits)).collect()
    }

    /// A reading for the frame's size and the bits of its colors, which every choice shares.
    pub fn plain(&self, pitch: Pitch) -> Reading {
        let (wiring, backend) = (self.wiring.clone(), self.options.backend);
        Reading { wiring, mapping: self.mappings()[0], width: pitch.active, backend }
    }

    /// The reading by which `frame` is `expected`, or else comes nearest; with none, the smoothest.
    pub fn choose(
        &self,
        tape: &Tape,
        pitch: Pitch,
        frame: &Frame,
        expected: Option<&Picture>,
    ) -> Choice {
        // Only the odd channel may have DE alone.
        let by_de = pitch.channel == 1 && self.order < Order::Full;
        let is_allowed =
            |reading: &Reading| match reading.wiring.is_exchanged() != self.wiring.is_exchanged() {
                true => self.order < Order::Full,
                false => !by_de,
            };
        let (plain, known) = (self.plain(pitch), self.known_mapping());
        let all = self.readings(&plain, self.mappings());
        let choice = |reading: &Reading, is_right, hint| Choice {
            reading: reading.clone(),
            is_right,
            is_shown: is_right || by_de,
            by_picture: expected.is_some(),
            hint,
            smoother: None,
        };

        if let Some(expected) = expected {
            let is_firm = known.is_some() && self.options.states_mapping();
            let open = |reading: &&Reading| {
                is_allowed(reading) && (!is_firm || Some(reading.mapping) == known)
            };
            let all_planes = self.wiring.first_lanes(self.wiring.lanes);
            // Only a lane that carries nothing may be left out.
            let moving = LazyCell::new(|| {
                all_planes & !FrameLanes::of(tape, self.wiring, frame).all_still()
            });
            let fewer = Mapping::all().filter(|mapping| {
                !is_firm
                    && mapping.lanes() < self.wiring.lanes
                    && *moving & !self.wiring.first_lanes(mapping.lanes()) == 0
            });
            let fewer = self.readings(&plain, fewer.collect());
            let mut tried: Vec<Reading> = all.iter().chain(&fewer).filter(open).cloned().collect();
            if self.order == Order::Unknown {
                let sorted: Vec<_> =
                    tried.iter().filter_map(|own| sorted(own, tape, frame, expected)).collect();
                tried.extend(sorted);
            }
            if let Some(right) = tried.iter().find(|reading| reading.shows(tape, frame, expected)) {
                return choice(right, true, None);
            }
            let whole: Vec<&Reading> = all.iter().filter(open).collect();
            let wrong = |reading: &&Reading| {
                reading.compare(tape, frame, expected).map(|wrong| wrong.pixels)
            };
            let nearest = if whole.len() > 1 {
                whole.into_iter().min_by_key(wrong)
            } else {
                whole.first().copied()
            };
            return choice(nearest.unwrap_or(&plain), false, None);
        }

        let lanes = FrameLanes::of(tape, self.wiring, frame);
        let scored: Vec<(&Reading, f64)> = (all.iter())
            .map(|own| {
                (
                    own,
                    roughness(
                        tape,
                        frame,
                        &Reading { wiring: mended(&own.wiring, &lanes), ..own.clone() },
                    ),
                )
            })
            .collect();
        let smoothest = |is_open: &dyn Fn(&Reading) -> bool| {
            let open = scored.iter().copied().filter(|(reading, _)| is_open(reading));
            open.reduce(|best, other| if other.1 < SMOOTHER * best.1 { other } else { best })
        };
        let chosen =
            smoothest(&|own| is_allowed(own) && known.is_none_or(|known| known == own.mapping));
        let (reading, rough) = chosen.unwrap_or((&plain, 0.0));
        let best = smoothest(&|_| true).filter(|best| MUCH_SMOOTHER * best.1 < rough);
        let of_mapping = smoothest(&|own| own.wiring == reading.wiring);
        let smoother = of_mapping.filter(|best| {
            PLAINLY_SMOOTHER * best.1 < rough && best.1 > 0.0 && best.1 < PHOTOGRAPH
        });
        let hint = best.filter(|_| smoother.is_none()).map(|(best, own)| {
            let how = match best.mapping == reading.mapping {
                true => "with the odd and even channels exchanged".into(),
                false => format!("as {} than as {}", best.mapping, reading.mapping),
            };
            let times = if own > 0.0 { format!("{:.1} times", rough / own) } else { "far".into() };
            format!("the picture is {times} smoother {how}, which is only a hint; --expect can tell for sure")
        });
        let smoother = smoother.map(|(best, own)| (best.mapping, rough / own));
        Choice { smoother, ..choice(reading, false, hint) }
    }

    /// Every way to read frames that has the lanes in their order.
    pub fn all(&self, pitch: Pitch) -> Vec<Reading> {
        self.readings(&self.plain(pitch), self.mappings())
    }

    /// Each of `mappings`, with either channel as the odd one.
    fn readings(&self, plain: &Reading, mappings: Vec<Mapping>) -> Vec<Reading> {
        let mut exchanged = self.wiring.clone();
        exchanged.exchange_channels();
        let wirings = &[self.wiring, &exchanged][..self.wiring.channels.count()];
        let with = |mapping| {
            wirings.iter().map(move |&own| Reading {
                wiring: own.clone(),
                mapping,
                ..plain.clone()
            })
        };
        mappings.into_iter().flat_map(with).collect()
    }

    /// A note for each guess in reading the link with `mapping`, with the flag that settles it.
    pub fn notes(&self, choice: &Choice, mapping: Mapping, has_lanes: bool) -> Vec<String> {
        let by = if choice.by_picture {
            "the expected picture"
        } else {
            "the names and the picture's smoothness"
        };
        let guess =
            |what: &str, flag: &str| format!("{what} is a guess, from {by}; state it with {flag}");
        let is_two = self.wiring.channels == Channels::Two;
        [
            self.known_mapping()
                .is_none()
                .then(|| guess(&format!("the mapping {mapping}"), "--mapping")),
            (self.order == Order::Unknown).then(|| guess("the order of the lanes", "--lanes")),
            (is_two && self.order == Order::Lanes).then(|| match has_lanes {
                true => guess("which channel is odd, and so has the first pixel,", "--lanes"),
                false => guess("which of a clock's two pixels is the first", "--rgb"),
            }),
            choice.hint.clone().filter(|_| has_lanes),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

impl Choice {
    /// Whether it takes the lanes of `pins`, and whether it takes their channels, in another order
    /// than their names suggest.
    pub fn against_names(&self, pins: &Pins) -> [bool; 2] {
        let [lanes, channels] = against_names(&self.reading.wiring, pins);
        [lanes, channels && self.is_shown]
    }
}

/// The same for any `wiring`.
pub(crate) fn against_names(wiring: &Wiring, pins: &Pins) -> [bool; 2] {
    let paths: Vec<String> =
        wiring.arrange(pins).data().iter().map(|pin| pin.path.to_lowercase()).collect();
    let second =
        paths.get(paths.len() / pins.channels().count()).filter(|_| pins.order < Order::Full);
    [
        pins.order == Order::Unknown && paths.chunks(wiring.lanes).any(names::are_out_of_order),
        second.is_some_and(|second| names::comes_second(&paths[0], second)),
    ]
}

/// `wiring`, with each lane that blanking shows to be inverted or displaced put right.
pub(crate) fn mended(wiring: &Wiring, lanes: &FrameLanes) -> Wiring {
    let mut mended = wiring.clone();
    for route in &mut mended.routes {
        route.inverted ^= lanes.inverted >> route.plane & 1 != 0;
        route.delay += i64::from(lanes.spill[route.plane]);
    }
    mended
}

/// `reading` with each color lane taken from a plane that has its words of `expected`, if any has.
fn sorted(reading: &Reading, tape: &Tape, frame: &Frame, expected: &Picture) -> Option<Reading> {
    let (mut wiring, channels) = (reading.wiring.clone(), reading.wiring.channels.count() as u64);
    let spread = |count: usize| (0..count).step_by(count.div_ceil(SAMPLES).max(1));
    let places = || {
        spread(frame.lines.len())
            .flat_map(|y| spread(reading.width as usize).map(move |clock| (clock as u64, y)))
    };
    let is_color = |at: &usize| at % reading.wiring.lanes != CONTROL_LANE;
    for at in (0..wiring.routes.len()).filter(is_color) {
        let (channel, lane) = wiring.lane(at);
        let carries = |from: &usize| {
            places().all(|(clock, y)| {
                let mut word = [0];
                wiring.routes[*from].read(tape, frame.lines[y].start + clock, &mut word);
                let wanted = reading.word_for(
                    expected,
                    ((clock * channels) as u32 + channel as u32, y as u32),
                    lane,
                );
                lane >= reading.mapping.lanes() || word[0] & COLOR[lane] == wanted
            })
        };
        let from = (at..wiring.routes.len()).filter(is_color).find(carries)?;
        wiring.routes.swap(at, from);
        wiring.homes.swap(at, from);
    }
    Some(Reading { wiring, ..reading.clone() })
}
