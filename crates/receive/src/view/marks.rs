//! The markers of a view: the first occurrence of each finding, and the first active pixel.

use std::ops::Range;

use super::inputs::ViewInputs;
use crate::finding::Finding;

const FIRST_PIXEL: &str = "first pixel";
const FIRST_WORD: &str = "first word";

struct Mark {
    name: String,
    time: Option<u64>,
    /// The number of the word that supplies the time, for a mark that was created without a time.
    word: Option<u64>,
}

/// The marks in order of priority. The view opens at the first one that has a time.
pub(super) struct Marks(Vec<Mark>);

impl Marks {
    pub fn of(findings: &[Finding], inputs: &ViewInputs) -> Marks {
        let mark = |finding: &Finding| {
            let name = format!("{}[{}]", finding.severity, finding.code);
            match finding.time {
                Some(time) if inputs.has_times => Mark { name, time: Some(time.0), word: None },
                _ => Mark { name, time: None, word: finding.word },
            }
        };
        let (faults, others): (Vec<&Finding>, Vec<&Finding>) =
            findings.iter().partition(|finding| finding.fails(inputs.requirements.options.strict));

        let mut marks: Vec<Mark> = faults.into_iter().map(mark).collect();
        marks.push(Mark { name: FIRST_PIXEL.into(), time: None, word: inputs.first_word });
        marks.extend(others.into_iter().map(mark));
        marks.retain(|mark| mark.time.is_some() || mark.word.is_some());
        if marks.is_empty() {
            marks.push(Mark { name: FIRST_WORD.into(), time: None, word: Some(0) });
        }
        Marks(marks)
    }

    /// Records that the word with number `word` starts at `time`. Must be called in word order.
    pub fn place(&mut self, word: u64, time: u64) {
        for mark in &mut self.0 {
            // A mark beyond the last word keeps the time of the last word.
            if mark.word.is_some_and(|marked| word <= marked) {
                mark.time = Some(time);
            }
        }
    }

    /// The time at which the view opens.
    pub fn opening(&self) -> Option<u64> {
        self.0.iter().find_map(|mark| mark.time)
    }

    /// The times within `reach` of each mark.
    pub fn surroundings(&self, reach: u64) -> Vec<Range<u64>> {
        let times = self.0.iter().filter_map(|mark| mark.time);
        times.map(|time| time.saturating_sub(reach)..time.saturating_add(reach)).collect()
    }

    /// The time and the name of each marker. Marks at the same time are merged, because their
    /// labels would overlap.
    pub fn named(&self) -> Vec<(u64, String)> {
        let mut named: Vec<(u64, String)> = Vec::new();
        for Mark { name, time, .. } in &self.0 {
            let Some(time) = *time else { continue };
            match named.iter_mut().find(|(other, _)| *other == time) {
                Some((_, names)) if names.contains(name) => {}
                Some((_, names)) => *names += &format!(", {name}"),
                None => named.push((time, name.clone())),
            }
        }
        named
    }
}
