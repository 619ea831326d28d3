//! The public view of the search: which taps a waveform has.

use lvdssim_wave::Wave;
use serde::Serialize;

use super::link::Located;
use super::nearest::Miss;
use super::probed::StreamStart;
use crate::error::Error;
use crate::options::Options;
use crate::pins::Pins;

/// The links of a waveform.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Taps {
    /// One for each tap that it has. The first is the last stage of the design, which is judged.
    pub links: Vec<Pins>,
    /// If it has none, what comes nearest.
    pub nearest: Vec<Miss>,
    /// And then why there is none, and what to dump.
    pub no_link: Option<String>,
}

/// The signals of the 7:1 link in a waveform, if it has one: those of the design's last stage. The
/// pairs of an analog capture become wires of it.
///
/// # Errors
///
/// If the file is damaged, or `options` names signals that it does not have.
pub fn locate(wave: &mut Wave, options: &Options) -> Result<Option<Pins>, Error> {
    Ok(locate_taps(wave, options)?.links.into_iter().next())
}

/// Like [`locate`], with every tap that the waveform has.
///
/// # Errors
///
/// As for [`locate`].
pub fn locate_taps(wave: &mut Wave, options: &Options) -> Result<Taps, Error> {
    Ok(match Located::in_wave(wave, options, None, &mut StreamStart::default())? {
        Ok(Located { main, stages, .. }) => {
            let links = [main].into_iter().chain(stages.into_iter().rev());
            let links = links.filter_map(|link| link.pins).collect();
            Taps { links, nearest: Vec::new(), no_link: None }
        }
        Err(why) => {
            Taps { links: Vec::new(), no_link: Some(why.finding().message), nearest: why.nearest }
        }
    })
}
