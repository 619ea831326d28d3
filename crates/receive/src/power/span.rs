//! Time spans, including spans that start or end outside the capture.

use lvdssim_link::Picoseconds;

/// A millisecond, in picoseconds.
pub(super) const MS: f64 = 1e9;

/// A time span, in picoseconds. A start or an end that the capture does not show is infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub start: f64,
    pub end: f64,
}

impl Span {
    pub const ALWAYS: Span = Span { start: f64::NEG_INFINITY, end: f64::INFINITY };

    pub fn length(self) -> f64 {
        self.end - self.start
    }

    /// The elements of `spans` that overlap this span. `spans` must be sorted.
    pub fn overlapping(self, spans: &[Span]) -> &[Span] {
        let later = &spans[spans.partition_point(|span| span.end <= self.start)..];
        &later[..later.partition_point(|span| span.start < self.end)]
    }

    /// The part of this span that lies in `other`. Its length is negative if they do not overlap.
    pub fn cut_to(self, other: Span) -> Span {
        Span { start: self.start.max(other.start), end: self.end.min(other.end) }
    }

    /// The parts of this span that lie in `spans`, which must be sorted.
    pub fn shared_with(self, spans: &[Span]) -> impl Iterator<Item = Span> {
        self.overlapping(spans).iter().map(move |span| span.cut_to(self))
    }

    /// True if one of `spans` contains all of this span.
    pub fn is_within(self, spans: &[Span]) -> bool {
        let holds = |span: &Span| span.start <= self.start && self.end <= span.end;
        self.overlapping(spans).first().is_some_and(holds)
    }

    /// The minimum and the maximum possible time from `from` to `to`, where `self` is the capture.
    /// An infinite time stands for any time before or after the capture.
    pub fn between(self, from: f64, to: f64) -> [f64; 2] {
        let earliest = |time: f64| time.min(self.end);
        let latest = |time: f64| time.max(self.start);
        [earliest(to) - latest(from), latest(to) - earliest(from)]
    }
}

/// The spans between `spans`, and before and after them.
pub(super) fn gaps(spans: &[Span]) -> Vec<Span> {
    let starts = [f64::NEG_INFINITY].into_iter().chain(spans.iter().map(|span| span.end));
    let ends = spans.iter().map(|span| span.start).chain([f64::INFINITY]);
    let gaps = starts.zip(ends).map(|(start, end)| Span { start, end });
    gaps.filter(|gap| gap.start < gap.end).collect()
}

/// The union of `spans`, sorted.
pub(super) fn union(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_by(|a, b| a.start.total_cmp(&b.start));
    spans.dedup_by(|later, earlier| {
        let meet = later.start <= earlier.end;
        earlier.end = if meet { earlier.end.max(later.end) } else { earlier.end };
        meet
    });
    spans
}

/// Converts a time for a report. A time before the capture becomes 0.
pub(super) fn picoseconds(time: f64) -> Picoseconds {
    Picoseconds(time as u64)
}
