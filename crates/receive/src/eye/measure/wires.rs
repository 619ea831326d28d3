//! Examines each trace of a pair separately, for clipping and for wires that do not toggle.

use lvdssim_wave::{ReadError, Traces};

use super::edges::Survey;
use crate::clipping::{self, Rest, Sides};

/// A wire, or P minus N, counts as constant if it varies by less than this fraction of the larger
/// range of the two wires.
const CONSTANT: f32 = 0.25;
/// Wires whose range is less than this many volts have only noise.
const MIN_TOGGLING_RANGE: f32 = 0.15;

#[derive(Debug, Clone, Default)]
pub(in crate::eye) struct Wires {
    /// The path of a clipped trace, and the voltage at which it is clipped.
    pub clipped: Option<(String, f32)>,
    /// True if a trace stays at exactly its extreme value, and could be either clipped or computed.
    pub is_flat: bool,
    pub mismatch: Option<Mismatch>,
}

/// How P and N fail to mirror each other.
#[derive(Debug, Clone)]
pub(in crate::eye) enum Mismatch {
    /// The wire with this path does not toggle.
    Constant(String),
    /// P and N change in the same direction.
    Together,
}

impl Wires {
    pub(super) fn of(
        traces: &Traces,
        Survey { pair, peak, .. }: &Survey,
    ) -> Result<Wires, ReadError> {
        let nets = pair.nets();
        let mut rests: Vec<(String, Rest)> = Vec::new();
        for (&net, path) in nets.iter().zip(pair.signals()) {
            let rest = clipping::rest(traces, net, Sides::Both)?;
            rests.extend(rest.map(|rest| (path.clone(), rest)));
        }
        let mut clipped = rests.iter().find(|(_, rest)| rest.is_clipped);
        let mut mismatch = None;
        if let [p, n] = nets[..] {
            if clipped.is_none() && rests.len() == 2 && clipping::have_noise(traces, [p, n])? {
                clipped = rests.first();
            }
            let spans = [p, n]
                .map(|net| traces.trace(net).map_or(0.0, |trace| trace.range[1] - trace.range[0]));
            let widest = spans[0].max(spans[1]);
            let narrower = usize::from(spans[1] < spans[0]);
            mismatch = if widest < MIN_TOGGLING_RANGE {
                None
            } else if spans[narrower] < CONSTANT * widest {
                pair.signals().nth(narrower).cloned().map(Mismatch::Constant)
            } else {
                (*peak < CONSTANT * widest).then_some(Mismatch::Together)
            };
        }
        let clipped = clipped.map(|(path, rest)| (path.clone(), rest.volts));
        Ok(Wires { is_flat: clipped.is_none() && !rests.is_empty(), clipped, mismatch })
    }
}
