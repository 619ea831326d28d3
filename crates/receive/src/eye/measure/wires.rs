//! What the traces of a pair show each by itself.

use lvdssim_wave::{ReadError, Traces};

use super::edges::Survey;
use crate::clipping::{self, Rest, Sides};

/// A wire, or the difference of two, is still if it spans less than this share of what the other does.
const STILL: f32 = 0.25;
/// Wires that span fewer volts than this have only noise.
const MOVING: f32 = 0.15;

#[derive(Debug, Clone, Default)]
pub(in crate::eye) struct Wires {
    /// A trace that is clipped, and at what volts.
    pub clipped: Option<(String, f32)>,
    /// Whether one rests at its extreme, with nothing to tell whether it is clipped or computed.
    pub is_flat: bool,
    pub mismatch: Option<Mismatch>,
}

/// How P and N fail to mirror each other.
#[derive(Debug, Clone)]
pub(in crate::eye) enum Mismatch {
    /// This one does not move.
    Still(String),
    Together,
}

impl Wires {
    pub(super) fn of(
        traces: &Traces,
        Survey { pair, peak, .. }: &Survey,
    ) -> Result<Wires, ReadError> {
        let (nets, paths) = (pair.nets(), [Some(&pair.paths.p), pair.paths.n.as_ref()]);
        let mut rests: Vec<(String, Rest)> = Vec::new();
        for (&net, path) in nets.iter().zip(paths.into_iter().flatten()) {
            rests
                .extend(clipping::rest(traces, net, Sides::Both)?.map(|rest| (path.clone(), rest)));
        }
        let mut clipped = rests.iter().find(|rest| rest.1.is_clipped);
        let mut mismatch = None;
        if let [p, n] = nets[..] {
            if clipped.is_none() && rests.len() == 2 && clipping::have_noise(traces, [p, n])? {
                clipped = rests.first();
            }
            let spans = [p, n]
                .map(|net| traces.trace(net).map_or(0.0, |trace| trace.range[1] - trace.range[0]));
            let (widest, stiller) = (spans[0].max(spans[1]), usize::from(spans[1] < spans[0]));
            mismatch = match () {
                () if widest < MOVING => None,
                () if spans[stiller] < STILL * widest => {
                    paths[stiller].cloned().map(Mismatch::Still)
                }
                () => (*peak < STILL * widest).then_some(Mismatch::Together),
            };
        }
        let clipped = clipped.map(|(path, rest)| (path.clone(), rest.volts));
        Ok(Wires { is_flat: clipped.is_none() && !rests.is_empty(), clipped, mismatch })
    }
}
