//! The public interface of the search, which lists the taps of a waveform.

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
    /// One link for each tap that the waveform has. The first link is the last stage of the design,
    /// which is the stage that is judged.
    pub links: Vec<Pins>,
    /// If there is no link, the signals that came closest.
    pub nearest: Vec<Miss>,
    /// If there is no link, a message that says why, and what to dump.
    pub no_link: Option<String>,
}

/// Finds the signals of the 7:1 link in a waveform, at the last stage of the design. Returns `None`
/// if there is no link. In an analog capture, each differential pair of `wave` becomes a
/// logic wire.
///
/// # Errors
///
/// If the file is damaged, or `options` names signals that the file does not have.
pub fn locate(wave: &mut Wave, options: &Options) -> Result<Option<Pins>, Error> {
    Ok(locate_taps(wave, options)?.links.into_iter().next())
}

/// Like [`locate`], but returns every tap that the waveform has.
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
