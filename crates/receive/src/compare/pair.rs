//! The two captures of a comparison, and the choices for one that are inferred from the other.

use std::sync::OnceLock;

use lvdssim_link::{Channels, Mapping};

use super::comparison::CompareError;
use super::side::Side;
use super::walk::Walk;
use crate::assumption::Assumption;
use crate::capture::Capture;
use crate::error::Error;
use crate::finding::Code;
use crate::locate::de;
use crate::locate::link::Located;
use crate::measure::meter::Settings;
use crate::measure::wiring::Wiring;
use crate::options::Options;
use crate::pins::Order;
use crate::receiver::pass::Job;
use crate::rivals;
use crate::source::Source;
use crate::spec::{LinkSignals, Requirements, RuleSet};
use crate::tap::Tap;

pub(super) const FROM_OTHER_FILE: &str = "other file";

/// One capture, with its link.
pub(super) struct Input<'a> {
    pub capture: Capture,
    pub options: &'a Options,
    pub located: Located,
}

pub(super) struct Pair<'a> {
    pub golden: Input<'a>,
    pub actual: Input<'a>,
    pub strict: bool,
}

/// Runs `golden` and `actual` on two threads, and returns their results in that order.
pub(super) fn in_parallel<T: Send>(
    golden: impl FnOnce() -> Result<T, Error> + Send,
    actual: impl FnOnce() -> Result<T, Error>,
) -> Result<[T; 2], CompareError> {
    std::thread::scope(|threads| {
        let golden = threads.spawn(golden);
        let actual = actual();
        let golden = golden.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok([golden.map_err(CompareError::Golden)?, actual.map_err(CompareError::Actual)?])
    })
}

impl Input<'_> {
    fn requirements(&self, link: &LinkSignals) -> Requirements {
        let rules = if self.options.compare_timing { RuleSet::Timing } else { RuleSet::Link };
        Requirements::new(link, self.options, rules)
    }

    fn only(&self, link: LinkSignals) -> Vec<Job> {
        vec![Job { requirements: self.requirements(&link), link, settings: Settings::default() }]
    }

    /// Searches for DE, and returns the link with its wiring corrected to match.
    fn repaired(&mut self) -> Result<LinkSignals, Error> {
        let link = &self.located.main;
        let found =
            de::find(&mut Source::new(&mut self.capture), link, self.options.wanted_mode())?;
        Ok(found.repair(link))
    }
}

impl Pair<'_> {
    /// True if either capture may come from a pipe. That is not known for a word file, so a word
    /// file counts as a pipe.
    pub fn has_pipe(&mut self) -> bool {
        let is_pipe = |input: &mut Input| input.capture.wave().is_none_or(|wave| wave.is_pipe());
        is_pipe(&mut self.golden) || is_pipe(&mut self.actual)
    }

    /// Judges and records both captures, and compares the recordings.
    pub fn compare(&mut self) -> Result<(Walk, [Side; 2]), CompareError> {
        Source::new(&mut self.golden.capture).keep_only_start_of_pipe();
        Source::new(&mut self.actual.capture).keep_only_start_of_pipe();
        let golden = self.golden.only(self.golden.located.main.clone());
        let requirements = self.actual.requirements(&self.actual.located.main);
        self.run(golden, rivals::jobs(&self.actual.located, requirements, self.actual.options))
    }

    /// Compares the captures with the wiring of each corrected to match where DE is found. Returns
    /// `None` if neither needs a correction.
    pub fn compare_repaired(&mut self) -> Result<Option<Walk>, CompareError> {
        let Pair { golden, actual, .. } = self;
        let links = in_parallel(|| golden.repaired(), || actual.repaired())?;
        if links[0].is_read_like(&golden.located.main)
            && links[1].is_read_like(&actual.located.main)
        {
            return Ok(None);
        }
        self.compare_links(links).map(Some)
    }

    fn compare_links(&mut self, [golden, actual]: [LinkSignals; 2]) -> Result<Walk, CompareError> {
        Ok(self.run(self.golden.only(golden), self.actual.only(actual))?.0)
    }

    fn run(
        &mut self,
        golden_jobs: Vec<Job>,
        actual_jobs: Vec<Job>,
    ) -> Result<(Walk, [Side; 2]), CompareError> {
        let golden_length = OnceLock::new();
        let read_golden = || {
            let side = Side::read(&mut self.golden.capture, golden_jobs, &golden_length)?;
            golden_length.get_or_init(|| side.longest_run);
            Ok(side)
        };
        let read_actual = || Side::read(&mut self.actual.capture, actual_jobs, &golden_length);
        let [mut golden, mut actual] = in_parallel(read_golden, read_actual)?;
        let walk = Walk::new(&mut golden, &mut actual, self.strict)
            .map_err(|error| CompareError::Actual(Error::Write(error)))?;
        Ok((walk, [golden, actual]))
    }

    /// A panel may need mirrored words, or an active-low DE. If the golden capture has either, and
    /// no option rules it out, this sets both links to be read that way, and returns the
    /// assumption.
    pub fn follow_golden_polarity(&mut self) -> Result<Option<Assumption>, CompareError> {
        let options = self.golden.options;
        if options.panel.is_some() {
            return Ok(None);
        }
        let found = self.golden.repaired().map_err(CompareError::Golden)?.wiring;
        let is_mirrored = found.control(0).mirrored;
        let variant = |link: &LinkSignals| {
            Wiring::straight(link.wiring.routes.len(), is_mirrored, found.de_low[0])
        };
        let link = &self.golden.located.main;
        let mapping = self.golden.requirements(link).options.wanted_mapping();
        let is_allowed = mapping.is_none_or(|mapping| mapping.is_mirrored() == is_mirrored);
        if !is_allowed || found != variant(link) || found == link.wiring {
            return Ok(None);
        }
        for link in [&mut self.golden.located.main, &mut self.actual.located.main] {
            link.wiring = variant(link);
        }
        let (code, option) = if found.de_low[0] {
            (Code::SyncPolarity, "panel")
        } else {
            (Code::BitOrder, "mapping")
        };
        Ok(Some(Assumption::new(code.name(), "golden file", option)))
    }

    /// If one link is a pixel bus, packs it into the lanes and channels of the other link. If the
    /// options do not give a usable mapping, this chooses the mapping with which the links are
    /// equal for the most words, and returns that assumption.
    pub fn pack_pixel_bus(&mut self) -> Result<Option<Assumption>, CompareError> {
        let inputs = [&self.golden, &self.actual];
        let Some(bus) = inputs.iter().rposition(|input| input.located.main.tap() == Tap::Pixels)
        else {
            return Ok(None);
        };
        let other = inputs[1 - bus];
        let Wiring { lanes, channels, .. } = other.located.main.wiring;
        let stated = other.requirements(&other.located.main).options.wanted_mapping();
        let mappings: Vec<Mapping> = match stated {
            Some(mapping) if mapping.lanes() <= lanes => vec![mapping],
            _ => Mapping::all().filter(|mapping| mapping.lanes() == lanes).collect(),
        };
        // If a bus with two pixels per clock is packed into one channel, the signal names may not
        // say which pixel is first.
        let may_exchange =
            channels == Channels::One && inputs[bus].located.main.order() < Order::Full;
        let mut candidates = Vec::new();
        for &mapping in &mappings {
            let mut links = inputs.map(|input| input.located.main.clone());
            links[bus].pack_as(mapping, channels);
            candidates.push(links.clone());
            if may_exchange {
                links[bus].exchange_pixels();
                candidates.push(links);
            }
        }

        let mut best = 0;
        if candidates.len() > 1 {
            let mut max_words = 0;
            for (index, links) in candidates.iter().enumerate() {
                let words = self.compare_links(links.clone())?.words;
                if words > max_words {
                    best = index;
                    max_words = words;
                }
            }
        }
        [self.golden.located.main, self.actual.located.main] = candidates.swap_remove(best);
        self.actual.located.pack_others();
        Ok((mappings.len() > 1)
            .then(|| Assumption::new(Code::Mapping.name(), FROM_OTHER_FILE, "mapping")))
    }
}
