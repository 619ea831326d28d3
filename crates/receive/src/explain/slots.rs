//! | `clock-inverted` | Black | The clock pair is the wrong way round | Swap its P and N |
//! | `bit-slip` | Black, or rolling noise | All lanes are whole slots off the clock, as when its word is 1111000 | A word starts two slots after the rising edge |
//! | `clock-shape` | Black | A misshapen clock rises where the lanes cannot be sampled | Send 1100011 through a serializer like the data lanes' |
//! | `lane-skew` | Colored fringes at edges | A lane is whole words late or early | Give its word the same pipeline as the others |

use lvdssim_link::{CLOCK_WORD, Mapping, SLOTS};

use crate::finding::{Code, Finding, Severity};
use crate::measure::clock::{Clock, Shape};
use crate::measure::edges::Edges;
use crate::pins::{PinSet, pin_set};
use crate::rules::clock_shape::SEND;
use crate::rules::lane_skew;
use crate::rules::names::Names;
use crate::rules::verdict::Explanation;
use crate::sample::slots::HALF_SLOT;
use crate::text;

const WORD: f64 = SLOTS as f64;
const PROPER: Shape = Shape::high_for(CLOCK_WORD.count_ones() as f64);
/// Lanes are in place on a clock's edge within this many slots, and plainly not from this many.
const IN_PLACE: f64 = 0.3;
const OUT_OF_PLACE: f64 = 2.0;
/// A channel has slipped if every lane is more than half a slot off, by more than jitter.
const SLIPPED: f64 = 0.55;
/// Lanes this many slots off are too near the sampling point to be read.
const UNREADABLE: f64 = 0.4;

/// A channel against its clock. Every figure is in slots.
struct Channel {
    clock: usize,
    shape: Shape,
    inverted: bool,
    /// Where its words start, after the first clock's.
    place: f64,
    slip: i64,
    /// For each lane that moves, its plane and how late it is past `place` and `slip`.
    lanes: Vec<(usize, f64)>,
}

/// Where the lanes of a wiring are against their clocks.
pub(crate) struct Slots<'a> {
    names: Names<'a>,
    channels: Vec<Channel>,
    slot_ps: Option<f64>,
}

fn wrap(slots: f64) -> f64 {
    slots - WORD * (slots / WORD).round()
}

impl Channel {
    /// `lanes` has each plane that moves, and how late it is on its clock.
    fn new(clock: usize, shape: Shape, mut lanes: Vec<(usize, f64)>) -> Channel {
        let mut sorted: Vec<f64> = lanes.iter().map(|lane| lane.1).collect();
        sorted.sort_by(f64::total_cmp);
        // Of two lanes in the middle, the one nearer its place speaks for the channel.
        let middle =
            sorted.iter().skip(sorted.len().saturating_sub(1) / 2).take(2 - sorted.len() % 2);
        let usual = middle.copied().min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        let [from_rise, from_fall] = [0.0, shape.high].map(|edge| wrap(usual - edge).abs());
        let is_short = shape.high < PROPER.high && !shape.is_proper();
        let inverted = shape.is_high_for(WORD - PROPER.high) && from_rise > IN_PLACE.min(from_fall)
            || is_short && from_fall < IN_PLACE && from_rise > OUT_OF_PLACE;

        let edge = if inverted { shape.high } else { 0.0 };
        let start = edge + WORD * ((usual - edge) / WORD).round();
        let all_off = lanes.iter().all(|lane| (lane.1 - start).abs() > SLIPPED);
        let slip = if all_off { (usual - start).round() } else { 0.0 };
        lanes.iter_mut().for_each(|lane| lane.1 -= start + slip);
        Channel { clock, shape, inverted, place: shape.rise + start, slip: slip as i64, lanes }
    }

    /// Whether its clock is misshapen, and rises where no lane can be sampled.
    fn is_lost(&self) -> bool {
        !self.upright().is_proper()
            && !self.lanes.is_empty()
            && self.lanes.iter().all(|lane| lane.1.abs() > UNREADABLE)
    }

    /// Its clock, with any inversion undone.
    fn upright(&self) -> Shape {
        Shape {
            high: if self.inverted { WORD - self.shape.high } else { self.shape.high },
            ..self.shape
        }
    }
}

impl<'a> Slots<'a> {
    /// `idle` has the planes that say nothing of their place.
    pub fn new(names: Names<'a>, edges: &Edges, clock: &Clock, idle: PinSet) -> Slots<'a> {
        let wiring = names.wiring;
        let channel = |(channel, homes): (usize, &[usize])| {
            let late = |&plane: &usize| {
                let route = wiring.routes.iter().find(|route| route.plane == plane)?;
                let within = edges.of(plane).map_or(0.0, |edges| edges.middle());
                (idle >> plane & 1 == 0).then_some((plane, route.delay as f64 + within))
            };
            let clock_index = names.clock_of(channel);
            Channel::new(
                clock_index,
                clock.shape(clock_index).unwrap_or(PROPER),
                homes.iter().filter_map(late).collect(),
            )
        };
        let channels = wiring.homes.chunks(wiring.lanes).enumerate().map(channel).collect();
        Slots { names, channels, slot_ps: clock.slot_ps() }
    }

    /// How many slots late a plane is, with a slip or an inverted clock allowed for.
    pub fn lateness(&self, plane: usize) -> Option<f64> {
        self.channels
            .iter()
            .flat_map(|channel| &channel.lanes)
            .find(|lane| lane.0 == plane)
            .map(|lane| lane.1)
    }

    /// The faults that take whole slots, or half of one.
    pub fn explain(&self, mapping: Option<Mapping>, explanation: &mut Explanation) {
        let of_clocks = self.clock_findings();
        let lost: Vec<_> =
            self.channels.iter().flat_map(|channel| &channel.lanes).copied().collect();
        let lost = lost.into_iter().filter(|lane| lane.1.abs() >= HALF_SLOT);
        let (by_words, lost): (Vec<_>, Vec<_>) =
            lost.partition(|lane| wrap(lane.1).abs() < IN_PLACE);
        let of_lanes: Vec<_> = (self.slips().into_iter())
            .chain(lane_skew::wrong_slot(self.names, &lost, self.slot_ps))
            .chain(by_words.into_iter().map(|lane| self.words_late(lane, mapping)))
            .collect();
        if !of_clocks.is_empty() {
            explanation.accounts_for.push((Code::ClockShape, Severity::Warning));
        }
        if !of_lanes.is_empty() || self.channels.iter().any(Channel::is_lost) {
            explanation.accounts_for.push((Code::LaneSkew, Severity::Error));
        }
        if self.channels.iter().any(|channel| channel.inverted || channel.slip != 0) {
            explanation.accounts_for.push((Code::ChannelSkew, Severity::Warning));
        }
        explanation.causes.extend(of_clocks.into_iter().chain(of_lanes).chain(self.words_apart()));
    }

    /// That a plane is so many slots late, which are whole words.
    fn words_late(&self, (plane, slots): (usize, f64), mapping: Option<Mapping>) -> Finding {
        let wiring = self.names.wiring;
        let at = wiring.routes.iter().position(|route| route.plane == plane).unwrap_or(plane);
        let bits = mapping.map_or("its bits".into(), |mapping| {
            text::bits(mapping.slots(wiring.lane(at).1).into())
        });
        let channels = wiring.channels.count() as i64;
        let message = format!(
            "{} is {}, so {bits} are {}, which fringes edges with false color: give its word the same \
             pipeline as the other lanes'",
            self.names.plane(plane),
            text::offset(slots, self.slot_ps),
            text::pixels_late(channels * (slots / WORD).round() as i64, channels),
        );
        Finding::error(Code::LaneSkew, message)
    }

    fn slips(&self) -> Vec<Finding> {
        let slips: Vec<i64> = self
            .channels
            .iter()
            .filter(|channel| !channel.lanes.is_empty())
            .map(|channel| channel.slip)
            .collect();
        let alike = slips.iter().all(|&slip| slip == slips[0]);
        let finding = |(at, slipped): (usize, &Channel)| {
            let channel = self.names.wiring.channels.name(at).filter(|_| !alike);
            let lanes = channel
                .map_or("every lane".into(), |name| format!("every lane of the {name} channel"));
            let turned = slipped.slip.rem_euclid(SLOTS as i64) as usize;
            let sent: String = "1100011".chars().cycle().skip(turned).take(SLOTS).collect();
            let message = format!(
                "{lanes} is {} on the clock: a word starts two slots after the rising edge, so send \
                 the clock as the word 1100011, not {sent}",
                text::offset(slipped.slip as f64, None)
            );
            Finding::error(Code::BitSlip, message)
        };
        // Where a misshapen clock rises off the slots, there is no telling where it meant a word to start.
        let slipped = self
            .channels
            .iter()
            .enumerate()
            .filter(|(_, channel)| channel.slip != 0 && !channel.is_lost());
        slipped.take(if alike { 1 } else { 2 }).map(finding).collect()
    }

    fn words_apart(&self) -> Option<Finding> {
        let [odd, even] = &self.channels[..] else { return None };
        let apart = Some(even.place - odd.place)
            .filter(|_| !odd.lanes.is_empty() && !even.lanes.is_empty())?;
        let (behind, ahead) = if apart > 0.0 { ("even", "odd") } else { ("odd", "even") };
        let words = Some((apart.abs() / WORD).round() as u64).filter(|&words| words > 0)?;
        let message = format!(
            "the {behind} channel is {} behind the {ahead} one: give both the same pipeline, and \
             reset their serializers together",
            text::count(words, "word")
        );
        Some(Finding::error(Code::ChannelSkew, message))
    }

    fn clock_findings(&self) -> Vec<Finding> {
        let planes = self.names.wiring.routes.len();
        let those = |test: &dyn Fn(&Channel) -> bool| {
            let which = || self.channels.iter().filter(|channel| test(channel));
            let (clocks, is) =
                self.names.pins(pin_set(which().map(|channel| planes + channel.clock)));
            which().next().map(|first| (first, clocks, is))
        };
        let inverted = those(&|channel| channel.inverted).map(|(_, clocks, is)| {
            Finding::error(Code::ClockInverted, format!("{clocks} {is} inverted: swap P and N"))
        });
        let lost = self.channels.iter().any(Channel::is_lost);
        let misshapen = if lost || inverted.is_some() {
            those(&|channel| !channel.upright().is_proper())
        } else {
            None
        };
        let misshapen = misshapen.map(|(first, clocks, is)| {
            let (severity, effect) = match lost {
                true => {
                    (Severity::Error, ", and the rising edge is where the lanes cannot be sampled")
                }
                false => (Severity::Warning, ""),
            };
            let message = format!(
                "{clocks} {is} high for {} slots of 7, not 4{effect}: {SEND}",
                text::number((first.upright().high * 10.0).round() / 10.0)
            );
            Finding::new(Code::ClockShape, severity, message)
        });
        inverted.into_iter().chain(misshapen).collect()
    }
}
