//! Walking two streams of words side by side.

use lvdssim_link::{Bit, SLOTS};

use super::sender::Opening;
use super::stream::Stream;
use crate::difference::{Difference, Spot};
use crate::excerpt::Excerpt;
use crate::measure::wiring::{DE, Wiring};
use crate::sample::slots::ALL_SLOTS;

/// One way to pair the lanes of the two links, and how far it has held.
pub(super) struct Pairing {
    /// How the actual link is read.
    pub wiring: Wiring,
    lanes: usize,
    /// For each lane, the slots that count in blanking and in active words.
    masks: Vec<[u8; 2]>,
    pub first: Option<(u64, Difference, [Excerpt; 2])>,
}

impl Pairing {
    pub fn new(
        [golden, actual]: [&Opening; 2],
        wiring: Wiring,
        lanes: usize,
        strict: bool,
    ) -> Pairing {
        let mapping = golden.mapping.with_mirror(golden.wiring.control(0).mirrored);
        // Where the golden link's own bits are out of place, no slot can be left out.
        let mask = |lane: usize| match strict || !golden.wiring.is_straight() {
            true => [ALL_SLOTS; 2],
            false => [
                mapping.mask(lane, |bit| matches!(bit, Bit::De | Bit::Hs | Bit::Vs)),
                mapping.mask(lane, |bit| bit != Bit::Reserved),
            ],
        };
        let in_both = |lane: usize| {
            mask(lane).map(|slots| slots & golden.present[lane] & actual.present[lane])
        };
        Pairing { wiring, lanes, masks: (0..lanes).map(in_both).collect(), first: None }
    }

    /// Compares the next `count` words.
    pub fn compare(&mut self, golden: &Stream, actual: &Stream, count: u64) {
        let own = &golden.opening.wiring;
        let de = if own.control(0).mirrored { 1 } else { DE };
        let blank = if own.de_low[0] { de } else { 0 };
        let control = golden.tape.words(own.control(0).plane, golden.cursor..golden.cursor + count);
        let has_flaws = [golden, actual]
            .iter()
            .any(|side| side.tape.unknown_planes(side.cursor..side.cursor + count) != 0);
        let lanes = (0..own.channels.count())
            .flat_map(|channel| (0..self.lanes).map(move |lane| (channel, lane)));
        let differences = lanes.filter_map(|(channel, lane)| {
            let planes =
                [own, &self.wiring].map(|wiring| wiring.homes[channel * wiring.lanes + lane]);
            let [wanted, got] = [(golden, planes[0]), (actual, planes[1])]
                .map(|(side, plane)| side.tape.words(plane, side.cursor..side.cursor + count));
            let [in_blanking, in_picture] = self.masks[lane];
            let mask = |control: u8| if control & de == blank { in_blanking } else { in_picture };
            let words = || {
                wanted
                    .iter()
                    .zip(got)
                    .zip(control)
                    .map(|((wanted, got), &control)| (wanted ^ got, mask(control)))
            };
            if !has_flaws && words().fold(0, |any, (differing, mask)| any | differing & mask) == 0 {
                return None;
            }
            let (at, slots) = (0..).zip(words()).find_map(|(at, (differing, mask))| {
                let unknown = golden.tape.unknown(planes[0], golden.cursor + at)
                    ^ actual.tape.unknown(planes[1], actual.cursor + at);
                Some((at, (differing | unknown) & mask)).filter(|&(_, slots)| slots != 0)
            })?;
            Some((at, slots.leading_zeros() as usize - 1, channel, lane, planes, slots))
        });
        let differences: Vec<_> = differences.collect();
        let Some(&(at, slot, channel, lane, planes, _)) = differences.iter().min() else { return };

        let mut excerpts = [golden, actual].map(|side| side.tape.excerpt(side.cursor + at));
        let levels = [0, 1].map(|side| {
            excerpts[side].lanes[planes[side]][SLOTS + slot]
                .map_or('x', |high| if high { '1' } else { '0' })
        });
        for &(_, _, _, _, planes, slots) in differences.iter().filter(|other| other.0 == at) {
            excerpts[1].wrong[planes[1]] = slots;
        }
        excerpts
            .iter_mut()
            .zip([own, &self.wiring])
            .for_each(|(excerpt, wiring)| excerpt.reorder(&wiring.homes));
        let [golden_time_ps, actual_time_ps] =
            [golden, actual].map(|side| side.tape.time(side.cursor + at, slot).map(|time| time.0));
        let difference = Difference {
            golden_time_ps,
            actual_time_ps,
            ..golden.place(golden.cursor + at, Spot { channel, lane: Some(lane), slot }, levels)
        };
        self.first = Some((golden.cursor + at, difference, excerpts));
    }
}
