//! Compares the recordings of two captures, run by run.

use std::io;

use lvdssim_link::{Channels, Mapping, Picture};

use super::recording::Run;
use super::side::Side;
use super::stream::Stream;
use super::words::Pairing;
use crate::difference::Difference;
use crate::excerpt::Excerpt;
use crate::finding::{Code, Finding};
use crate::measure::wiring::Wiring;
use crate::pins::Order;
use crate::rules::limits::CLOCK_TOLERANCE;
use crate::spec::LinkSpec;
use crate::text;
use crate::text::round;

/// The state and the result of stepping through two recordings together.
#[derive(Default)]
pub(super) struct Walk {
    /// The channels and the mapping of the golden link.
    pub link: Option<(Channels, Mapping)>,
    /// The number of complete frames that are equal.
    pub frames: u64,
    /// The number of link clocks for which the words are equal.
    pub words: u64,
    pub difference: Option<(Difference, [Excerpt; 2])>,
    pub findings: Vec<Finding>,
    /// The golden and the actual frame that have the difference, or else the last frames compared.
    pub pictures: [Option<Picture>; 2],
    /// True if the signal names of either file do not give the channel order, so that it was
    /// inferred from the other file.
    pub is_order_open: bool,
    /// The wirings of the golden link and the actual link, if any words were compared.
    pub wirings: Option<[Wiring; 2]>,
    pub has_golden_frame: bool,
    /// The number of complete frames in the golden capture. It is set only if all words are equal.
    pub golden_frames: u64,
    /// The ways to pair the lanes of the two links that have shown no difference yet.
    pairings: Vec<Pairing>,
}

impl Walk {
    /// Compares each run of `actual` with the next run of `golden`. If `actual` has more runs,
    /// `golden` starts over.
    pub fn new(golden: &mut Side, actual: &mut Side, strict: bool) -> io::Result<Walk> {
        let mut walk = Walk { has_golden_frame: golden.longest_run > 0, ..Walk::default() };
        let wanted_lanes = golden.link.requirements.options.wanted_mapping().map(Mapping::lanes);
        let golden_spec = &golden.link.spec;
        let golden_stream = Stream::open(golden_spec, &mut golden.recording)?;
        let actual_stream = Stream::open(&actual.link.spec, &mut actual.recording)?;
        let Some((mut wanted, mut got)) = golden_stream.zip(actual_stream) else { return Ok(walk) };
        walk.pair_lanes(golden_spec, got.spec, wanted_lanes, strict);

        while walk.compare_run(&mut wanted, &mut got)? {
            if !got.go_to_next_run()? {
                while wanted.go_to_next_run()? {}
                walk.golden_frames = wanted.complete_frames;
                break;
            }
            if !wanted.go_to_next_run()? {
                let Some(again) = Stream::open(golden_spec, &mut golden.recording)? else { break };
                wanted = again;
            }
        }
        Ok(walk)
    }

    /// True if words were compared, and no difference was found.
    pub fn is_equal(&self) -> bool {
        self.wirings.is_some() && self.difference.is_none() && self.findings.is_empty()
    }

    /// Lists the ways to pair the lanes. If the links have different numbers of lanes or channels,
    /// it adds a finding instead.
    fn pair_lanes(
        &mut self,
        golden: &LinkSpec,
        actual: &LinkSpec,
        wanted_lanes: Option<usize>,
        strict: bool,
    ) {
        let channels = golden.wiring.channels;
        let actual_channels = actual.wiring.channels;
        let [lanes, actual_lanes] =
            [golden, actual].map(|spec| spec.wiring.lanes.min(wanted_lanes.unwrap_or(usize::MAX)));
        self.link = Some((channels, golden.sent_mapping()));
        if channels != actual_channels || lanes != actual_lanes {
            let summary = format!(
                "the golden link has {channels} of {lanes} data lanes, but the actual link has \
                 {actual_channels} of {actual_lanes}"
            );
            let (code, measured, wanted, unit) = if lanes == actual_lanes {
                (Code::HActive, actual_channels.count(), channels.count(), "channels")
            } else {
                (Code::Mapping, actual_lanes, lanes, "lanes")
            };
            let finding = Finding::error(code, summary)
                .with_fix("use the same number of channels and lanes in both files")
                .with_values(measured as u64, wanted as u64, unit);
            self.findings.push(finding);
            return;
        }
        let mut wirings = vec![actual.wiring.clone()];
        self.is_order_open = channels == Channels::Two
            && golden.signals.order().min(actual.signals.order()) < Order::Full;
        if self.is_order_open {
            wirings.push(actual.wiring.clone());
            wirings[1].exchange_channels();
            // The order that the names give comes first, so that it wins a tie.
            wirings.sort_by_key(|wiring| wiring.is_exchanged() != golden.wiring.is_exchanged());
        }
        let pairing = |wiring| Pairing::new(golden, actual, wiring, lanes, strict);
        self.pairings = wirings.into_iter().map(pairing).collect();
    }

    /// Compares the current runs until either ends. Returns true if they are equal.
    fn compare_run(&mut self, golden: &mut Stream, actual: &mut Stream) -> io::Result<bool> {
        self.findings.extend(different_clocks(&golden.run, &actual.run));
        if self.pairings.is_empty() {
            return Ok(false);
        }
        let lead = golden.run.lead.min(actual.run.lead);
        let start = golden.run.start - lead;
        golden.cursor = start;
        actual.cursor = actual.run.start - lead;
        while let count @ 1.. = golden.available()?.min(actual.available()?) {
            let differences: Vec<_> = self
                .pairings
                .iter()
                .map(|pairing| pairing.first_difference(golden, actual, count))
                .collect();
            if differences.iter().any(Option::is_none) {
                // Permanently drop each pairing that has a difference, since another has none.
                let mut differences = differences.iter();
                self.pairings.retain(|_| differences.next().is_some_and(Option::is_none));
                golden.cursor += count;
                actual.cursor += count;
                continue;
            }
            let all = differences.into_iter().flatten().enumerate().collect::<Vec<_>>();
            if let Some((index, latest)) = all.into_iter().rev().max_by_key(|(_, found)| found.word)
            {
                self.pairings.swap(0, index);
                golden.cursor = latest.word;
                self.difference = Some((latest.difference, latest.excerpts));
            }
            break;
        }
        self.wirings = Some([golden.spec.wiring.clone(), self.pairings[0].wiring.clone()]);
        self.frames += golden.frames();
        self.words += golden.cursor - start;
        self.pictures = [golden.picture(), actual.picture()];
        Ok(self.is_equal())
    }
}

fn different_clocks(golden: &Run, actual: &Run) -> Option<Finding> {
    let wanted = golden.clock?.mhz();
    let got = actual.clock?.mhz();
    ((got / wanted - 1.0).abs() > CLOCK_TOLERANCE).then(|| {
        let [wanted, got] = [wanted, got].map(|mhz| round(mhz, 4));
        let summary = format!(
            "the link clock is {} MHz, which differs by more than 1% from the golden {} MHz",
            text::number(got),
            text::number(wanted)
        );
        Finding::error(Code::ClockFrequency, summary)
            .with_fix("change the PLL's dividers, or use a golden file that has this clock")
            .with_values(got, wanted, "MHz")
    })
}
