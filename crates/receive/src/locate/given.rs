//! The signals that the user named.

use lvdssim_wave::{Kind, Wave};

use super::scope::Named;
use crate::error::Error;
use crate::options::Options;
use crate::pins::LANE_COUNTS;

pub(super) struct Given {
    pub clocks: Vec<Named>,
    pub lanes: Vec<Named>,
}

/// The wires that `paths` name.
fn named(wave: &Wave, paths: &[String]) -> Result<Vec<Named>, Error> {
    let mut wires = Vec::new();
    for path in paths {
        let found = wave.find(path);
        let why = match &found[..] {
            [(signal, bits)]
                if signal.kind() == Kind::Bits && bits.len() <= 2 * lvdssim_link::MAX_LANES =>
            {
                let mut bits: Vec<u32> = bits.clone().collect();
                bits.sort_by_key(|&bit| signal.index(bit));
                wires.extend(bits.into_iter().map(|bit| Named::new(signal, bit)));
                continue;
            }
            [(signal, _)] => {
                format!("{} is not a wire or a narrow bus; name its bits", signal.path())
            }
            [] => format!("no signal is called {path:?}; `lvdssim signals` lists them"),
            _ => {
                let paths: Vec<_> = found.iter().take(4).map(|(signal, _)| signal.path()).collect();
                format!("{path:?} could be {}; give more of its path", paths.join(" or "))
            }
        };
        return Err(Error::Signals(why));
    }
    Ok(wires)
}

impl Given {
    pub fn of(wave: &Wave, options: &Options) -> Result<Given, Error> {
        let given =
            Given { clocks: named(wave, &options.clock)?, lanes: named(wave, &options.lanes)? };
        given.validate().map(|()| given)
    }

    fn validate(&self) -> Result<(), Error> {
        let (clocks, lanes) = (self.clocks.len(), self.lanes.len());
        let all: Vec<&Named> = self.clocks.iter().chain(&self.lanes).collect();
        let is_repeat = |(at, wire): &(usize, &&Named)| {
            *at >= clocks && all[..*at].iter().any(|other| other.wire() == wire.wire())
        };
        let why = if lanes > 0 && !LANE_COUNTS.contains(&lanes) {
            format!(
                "a link has 3, 4 or 5 data lanes on each of one or two channels, but --lanes names {lanes}"
            )
        } else if clocks > if (1..=lvdssim_link::MAX_LANES).contains(&lanes) { 1 } else { 2 } {
            format!("a link has one clock for each channel, but --clock names {clocks}")
        } else if let Some((_, wire)) = all.iter().enumerate().find(is_repeat) {
            format!("{} is named twice", wire.pin.path)
        } else {
            return Ok(());
        };
        Err(Error::Signals(why))
    }
}
