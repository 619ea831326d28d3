//! Compares the words of two links, lane by lane.

use lvdssim_link::{Bit, SLOTS};

use super::stream::Stream;
use crate::difference::{Difference, Spot};
use crate::excerpt::Excerpt;
use crate::measure::wiring::{DE, Wiring};
use crate::sample::slots::ALL_SLOTS;
use crate::spec::LinkSpec;

/// One way to pair the lanes of the two links.
pub(super) struct Pairing {
    /// How the actual link is read.
    pub wiring: Wiring,
    /// For each lane that is compared, masks of the slots to compare: in blanking, and in active
    /// words.
    masks: Vec<[u8; 2]>,
}

/// The first slot in which two links differ.
pub(super) struct FirstDifference {
    /// The index of the word in the golden capture.
    pub word: u64,
    pub difference: Difference,
    pub excerpts: [Excerpt; 2],
}

/// The first word in which one lane differs. The earliest slot sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LaneDifference {
    /// The distance from the cursor, in words.
    offset: u64,
    slot: usize,
    channel: usize,
    lane: usize,
    /// The lane's plane in the golden capture and in the actual one.
    planes: [usize; 2],
    /// A mask of all slots that differ in the word.
    slots: u8,
}

impl Pairing {
    pub fn new(
        golden: &LinkSpec,
        actual: &LinkSpec,
        wiring: Wiring,
        lanes: usize,
        strict: bool,
    ) -> Pairing {
        let mapping = golden.sent_mapping();
        let present = [golden, actual].map(|spec| spec.signals.present_slots());
        let masks = |lane: usize| {
            // If the golden link's bits are not in their normal slots, every slot must be compared.
            let masks = if strict || !golden.wiring.is_straight() {
                [ALL_SLOTS; 2]
            } else {
                [
                    mapping.mask(lane, |bit| matches!(bit, Bit::De | Bit::Hs | Bit::Vs)),
                    mapping.mask(lane, |bit| bit != Bit::Reserved),
                ]
            };
            masks.map(|slots| slots & present[0][lane] & present[1][lane])
        };
        Pairing { wiring, masks: (0..lanes).map(masks).collect() }
    }

    /// Compares the next `count` words.
    pub fn first_difference(
        &self,
        golden: &Stream,
        actual: &Stream,
        count: u64,
    ) -> Option<FirstDifference> {
        let mut differences = Vec::new();
        for channel in 0..self.wiring.channels.count() {
            for lane in 0..self.masks.len() {
                differences.extend(self.compare_lane(golden, actual, count, channel, lane));
            }
        }
        let LaneDifference { offset, slot, channel, lane, planes, .. } =
            *differences.iter().min()?;

        let mut excerpts = [golden, actual].map(|side| side.tape.excerpt(side.cursor + offset));
        let levels = [0, 1].map(|side| match excerpts[side].lanes[planes[side]][SLOTS + slot] {
            Some(true) => '1',
            Some(false) => '0',
            None => 'x',
        });
        for other in differences.iter().filter(|other| other.offset == offset) {
            excerpts[1].wrong[other.planes[1]] = other.slots;
        }
        excerpts[0].reorder(&golden.spec.wiring.homes);
        excerpts[1].reorder(&self.wiring.homes);
        let time = |side: &Stream| side.tape.time(side.cursor + offset, slot).map(|time| time.0);
        let word = golden.cursor + offset;
        let difference = Difference {
            golden_time_ps: time(golden),
            actual_time_ps: time(actual),
            ..golden.difference(word, Spot { channel, lane: Some(lane), slot }, levels)
        };
        Some(FirstDifference { word, difference, excerpts })
    }

    fn compare_lane(
        &self,
        golden: &Stream,
        actual: &Stream,
        count: u64,
        channel: usize,
        lane: usize,
    ) -> Option<LaneDifference> {
        let golden_wiring = &golden.spec.wiring;
        let planes = [golden_wiring, &self.wiring].map(|wiring| wiring.homes_of(channel)[lane]);
        let [golden_words, actual_words] =
            [golden, actual].map(|side| side.cursor..side.cursor + count);
        let wanted = golden.tape.words(planes[0], golden_words.clone());
        let got = actual.tape.words(planes[1], actual_words.clone());
        let control = golden.tape.words(golden_wiring.control(0).plane, golden_words.clone());

        let de = if golden_wiring.control(0).mirrored { 1 } else { DE };
        let de_in_blanking = if golden_wiring.de_low[0] { de } else { 0 };
        let [in_blanking, in_picture] = self.masks[lane];
        // For each word, a mask of the slots that differ and a mask of the slots to compare.
        let words = || {
            wanted.iter().zip(got).zip(control).map(|((wanted, got), control)| {
                (
                    wanted ^ got,
                    if control & de == de_in_blanking { in_blanking } else { in_picture },
                )
            })
        };
        let has_unknown = golden.tape.unknown_planes(golden_words)
            | actual.tape.unknown_planes(actual_words)
            != 0;
        if !has_unknown && words().fold(0, |any, (differing, mask)| any | differing & mask) == 0 {
            return None;
        }
        (0..).zip(words()).find_map(|(offset, (differing, mask))| {
            let unknown = golden.tape.unknown(planes[0], golden.cursor + offset)
                ^ actual.tape.unknown(planes[1], actual.cursor + offset);
            let slots = (differing | unknown) & mask;
            let slot = slots.leading_zeros() as usize - 1;
            (slots != 0).then_some(LaneDifference { offset, slot, channel, lane, planes, slots })
        })
    }
}
