//! Walking two captures side by side, run by run.

use lvdssim_link::{Channels, Mapping, Picture};

use super::sender::Opening;
use super::stream::Stream;
use super::words::Pairing;
use crate::difference::Difference;
use crate::excerpt::Excerpt;
use crate::finding::{Code, Finding};
use crate::measure::wiring::Wiring;
use crate::pins::Order;
use crate::rules::limits::CLOCK_TOLERANCE;
use crate::text;

/// How far two captures have proved alike.
#[derive(Default)]
pub(super) struct Walk {
    /// The lanes of a channel that count, if not all.
    pub lanes: Option<usize>,
    pub strict: bool,
    /// The golden link.
    pub link: Option<(Channels, Mapping)>,
    pub frames: u64,
    pub words: u64,
    pub difference: Option<(Difference, [Excerpt; 2])>,
    pub findings: Vec<Finding>,
    /// The frames that have the difference, or else the last compared.
    pub pictures: [Option<Picture>; 2],
    /// Whether either order of the channels would have done, and how the two links were read.
    pub is_order_open: bool,
    pub wirings: Option<[Wiring; 2]>,
    /// Whether the golden capture has a complete frame, and how many if all are alike.
    pub has_golden_frame: bool,
    pub golden_frames: u64,
}

impl Walk {
    /// Whether frames were compared, and did not differ.
    pub fn is_alike(&self) -> bool {
        self.wirings.is_some() && self.difference.is_none() && self.findings.is_empty()
    }

    /// Compares the runs of `actual` with those of `golden`, in turn. It returns whether `actual`
    /// has started anew once more than `golden`, and so is to be held against its start again.
    pub fn runs(&mut self, golden: &mut Stream, actual: &mut Stream) -> bool {
        while self.run(golden, actual) {
            let has_more = actual.next_run();
            if has_more && !golden.next_run() {
                return true;
            } else if !has_more {
                while golden.next_run() {}
                self.golden_frames = golden.complete;
                break;
            }
        }
        false
    }

    /// Compares the runs at hand until either ends, and returns whether they are alike.
    fn run(&mut self, golden: &mut Stream, actual: &mut Stream) -> bool {
        let Some(mut pairings) = self.pairings(&golden.opening, &actual.opening) else {
            return false;
        };
        let lead = golden.opening.lead.min(actual.opening.lead);
        (golden.cursor, actual.cursor) = (golden.opening.start - lead, actual.opening.start - lead);
        let start = golden.cursor;
        while let count @ 1.. = golden.ready().min(actual.ready()) {
            let alike = pairings.iter_mut().filter(|pairing| pairing.first.is_none());
            alike.for_each(|pairing| pairing.compare(golden, actual, count));
            if pairings.iter().all(|pairing| pairing.first.is_some()) {
                break;
            }
            (golden.cursor, actual.cursor) = (golden.cursor + count, actual.cursor + count);
        }
        let how_far = |pairing: &Pairing| pairing.first.as_ref().map_or(u64::MAX, |first| first.0);
        if let Some(best) = pairings.into_iter().rev().max_by_key(how_far) {
            self.wirings = Some([golden.opening.wiring.clone(), best.wiring]);
            if let Some((word, difference, excerpts)) = best.first {
                (self.difference, golden.cursor) = (Some((difference, excerpts)), word);
            }
        }
        (self.frames, self.words) =
            (self.frames + golden.frames(), self.words + golden.cursor - start);
        self.pictures = [golden, actual].map(|side| side.frame.as_mut()?.picture.take());
        self.is_alike()
    }

    /// The ways to pair the lanes of the two links, unless they are unlike.
    fn pairings(&mut self, wanted: &Opening, got: &Opening) -> Option<Vec<Pairing>> {
        let mapping = wanted.mapping.with_mirror(wanted.wiring.control(0).mirrored);
        self.link = Some((wanted.wiring.channels, mapping));
        self.findings.extend(unlike_clocks(wanted, got));
        let [lanes, got_lanes] =
            [wanted, got].map(|side| side.wiring.lanes.min(self.lanes.unwrap_or(usize::MAX)));
        let (channels, got_channels) = (wanted.wiring.channels, got.wiring.channels);
        if (channels, lanes) != (got_channels, got_lanes) {
            let code = if lanes == got_lanes { Code::HActive } else { Code::Mapping };
            let message = format!(
                "the golden link has {channels} of {lanes} data lanes, and the actual one has \
                 {got_channels} of {got_lanes}"
            );
            self.findings.insert(0, Finding::error(code, message));
            return None;
        }
        // The order that the names give comes first, so that it wins a tie.
        let mut wirings = vec![got.wiring.clone()];
        self.is_order_open = channels == Channels::Two && wanted.order.min(got.order) < Order::Full;
        if self.is_order_open {
            wirings.push(got.wiring.clone());
            wirings[1].exchange_channels();
            wirings.sort_by_key(|wiring| wiring.is_exchanged() != wanted.wiring.is_exchanged());
        }
        Some(
            wirings
                .into_iter()
                .map(|wiring| Pairing::new([wanted, got], wiring, lanes, self.strict))
                .collect(),
        )
    }
}

fn unlike_clocks(golden: &Opening, actual: &Opening) -> Option<Finding> {
    let (wanted, got) = (golden.clock?.mhz(), actual.clock?.mhz());
    ((got / wanted - 1.0).abs() > CLOCK_TOLERANCE).then(|| {
        let [wanted, got] = [wanted, got].map(text::number);
        let message =
            format!("the link clock is {got} MHz, more than 1% from the golden {wanted} MHz");
        Finding::error(Code::ClockFrequency, message)
    })
}
