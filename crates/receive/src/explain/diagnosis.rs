//! From a wrong frame to its slot table, and the pattern in that.
//!
//! The table is measured on samples. The likeliest pattern is then held against the whole frame,
//! and if that has wrong pixels which the samples lack, it is measured again with those.

use lvdssim_link::{Mapping, SLOTS};

use super::causes;
use super::causes::evidence::Evidence;
use super::causes::pattern::Pattern;
use super::table::planes::{Planes, Sent, Wanted};
use super::table::rows::{MeasuredSlot, Sampled};
use super::table::source::{Placement, Source, ZERO};
use super::table::{self, Cell, Table, samples};
use super::unexplained::{Mismatch, UnexplainedPixels};
use crate::measure::pixels::WrongFrame;
use crate::measure::wiring::Route;

/// How often the table is measured at most.
const ROUNDS: usize = 3;
/// With this many wrong runs among them, the samples show what is wrong.
const TELLING_RUNS: usize = 8;
/// How many patterns besides the likeliest are held against the whole frame.
const RIVALS: usize = 6;

pub(super) struct Diagnosis {
    pub pattern: Pattern,
    /// The mapping that the panel is taken to want.
    pub wanted: Mapping,
    pub mapping_is_firm: bool,
    /// The patterns that take no more faults, and leave no more pixels wrong.
    pub rivals: Vec<Pattern>,
    pub mismatch: Option<Mismatch>,
    pub slots: Vec<MeasuredSlot>,
}

/// A wrong frame, and what is asked of it.
pub(super) struct Case<'a> {
    pub wrong: &'a WrongFrame,
    /// The words of a line.
    pub width: u64,
    pub evidence: Evidence<'a>,
}

impl Case<'_> {
    pub fn diagnose(&self) -> Option<Diagnosis> {
        let (evidence, wiring) = (&self.evidence, self.evidence.wiring);
        let sent = self.read(&table::routes(wiring));
        let planes =
            Planes { sent: &sent, wanted: &Wanted::new(&self.wrong.expected, wiring.channels) };
        let (mut runs, mut round) = (samples::first(&sent), 1);
        loop {
            let table = Table::new(planes, wiring, &runs);
            let mut patterns = causes::find(&table, evidence, self.wrong.wrong.pixels);
            patterns.iter_mut().for_each(|pattern| pattern.take_as_guessed(evidence.order));
            let likeliest = patterns.first()?;
            let unexplained = self.by(&likeliest.wiring.routes, planes, |routed| {
                UnexplainedPixels::of(likeliest, routed)
            });
            let (known, new): (Vec<usize>, Vec<usize>) =
                unexplained.runs().iter().partition(|run| runs.binary_search(run).is_ok());
            if new.is_empty() || known.len() >= TELLING_RUNS || round == ROUNDS {
                return Some(self.conclude(&table, patterns, &unexplained));
            }
            (runs, round) = (samples::with(&runs, &new), round + 1);
        }
    }

    fn read(&self, routes: &[Route]) -> Sent {
        Sent::read(&self.wrong.tape, &self.wrong.frame, self.width, routes)
    }

    /// What `work` makes of `planes`, if they are read by `routes`.
    fn by<T>(&self, routes: &[Route], planes: Planes, work: impl FnOnce(Planes) -> T) -> T {
        match planes.sent.routes == routes {
            true => work(planes),
            false => work(Planes { sent: &self.read(routes), ..planes }),
        }
    }

    fn conclude(
        &self,
        table: &Table,
        mut rivals: Vec<Pattern>,
        unexplained: &UnexplainedPixels,
    ) -> Diagnosis {
        let (pattern, evidence) = (rivals.remove(0), &self.evidence);
        rivals
            .retain(|rival| (rival.encoding, &rival.wiring) != (pattern.encoding, &pattern.wiring));
        rivals.dedup_by(|a, b| (a.encoding, &a.wiring) == (b.encoding, &b.wiring));
        rivals.truncate(RIVALS);
        rivals.retain(|rival| {
            self.by(&rival.wiring.routes, table.planes, |routed| {
                UnexplainedPixels::of(rival, routed).pixels <= unexplained.pixels
            })
        });
        let mismatch = (unexplained.pixels > 0).then(|| {
            self.by(&pattern.wiring.routes, table.planes, |routed| {
                unexplained.mismatch(&pattern, routed)
            })
        });
        let wanted =
            if evidence.mapping_is_firm { evidence.mapping } else { pattern.encoding.mapping };
        let straight = Vec::from_iter(
            (0..pattern.sources.len()).map(|plane| Route { plane, ..Route::default() }),
        );
        let slots = self.by(&straight, table.planes, |planes| {
            let runs = table::undamaged(planes.sent, damage(&pattern, unexplained, planes.sent));
            let likeliest = likeliest(&pattern, table, planes);
            Sampled { planes, runs: &runs, likeliest: &likeliest }
                .rows(&pattern.wiring, wanted.with_mirror(evidence.mirrored))
        });
        Diagnosis {
            pattern,
            wanted,
            mapping_is_firm: evidence.mapping_is_firm,
            rivals,
            mismatch: mismatch.flatten(),
            slots,
        }
    }
}

/// For each run, the clocks at which a panel samples a damaged word. That of a displaced lane
/// reaches into the next one, and has some blanking at the ends of a line.
fn damage(pattern: &Pattern, unexplained: &UnexplainedPixels, sent: &Sent) -> Vec<(usize, u64)> {
    let is_displaced = pattern.wiring.routes.iter().any(|route| route.delay != 0);
    let of = |run: usize| unexplained.damage.get(run).copied().unwrap_or(0);
    let beside = |run: usize| {
        of(run) << 1 | of(run) >> 1 | of(run.wrapping_sub(1)) >> 63 | of(run + 1) << 63
    };
    (0..unexplained.damage.len())
        .map(|run| (run, of(run) | if is_displaced { beside(run) | sent.ends(run) } else { 0 }))
        .collect()
}

/// What each slot of the straight `planes` carries by `pattern`. Where that has no color, it is a level.
fn likeliest(pattern: &Pattern, table: &Table, planes: Planes) -> Vec<Option<Source>> {
    let mut sources = vec![None; planes.sent.slots.len()];
    for (at, &route) in pattern.wiring.routes.iter().enumerate() {
        let placement = Placement::of(pattern.wiring.lane(at).0);
        for slot in 0..SLOTS {
            let (cell, in_table) = (Cell::of(planes, route, slot), table.cell(route, slot));
            let level = Source { bit: ZERO, inverted: false, placement };
            // A lane that the pattern has no use for may carry anything.
            let is_spare = pattern.sources[at] == [None; SLOTS];
            let source = pattern.sources[at][slot].or(table.nearest(in_table).filter(|_| is_spare));
            sources[cell.index] = Some(cell.holding(source.unwrap_or(level)));
        }
    }
    sources
}
