//! A capture of only one channel of two, which is all that four oscilloscope probes can record.

use lvdssim_link::{Axis, Channels, Hertz, Link, Mapping, Mode, Picture};
use lvdssim_panel::{NamedMode, Panel};
use lvdssim_receive::{Options, Report};

use crate::error::{Error, Result, refuse};

/// One of the two channels of a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Channel {
    /// The channel with the first pixel of a line
    Odd,
    /// The channel with the second pixel of a line
    Even,
}

impl Channel {
    /// The columns of `whole` that this channel carries.
    pub(crate) fn pixels_of(self, whole: &Picture) -> Picture {
        let (width, height) = whole.size();
        let pixel = |x, y, depth| whole.pixel(2 * x + self as u32, y, depth);
        if whole.is_ten_bit() {
            Picture::from_fn_10(width / 2, height, |x, y| pixel(x, y, 10))
        } else {
            Picture::from_fn(width / 2, height, |x, y| pixel(x, y, 8).map(|value| value as u8))
        }
    }
}

/// Changes `options` to ask for a link of one channel and half the width.
pub fn halve_link(options: &mut Options) -> Result<()> {
    if wanted_channels(options) == Some(Channels::One) {
        let only = options.syntax.option("only");
        refuse!("{only} selects one of two channels, but the link has one; leave it out");
    }
    options.mode = options.mode.map(halved).transpose()?;
    options.expected_size = options.expected_size.map(|(width, height)| (width / 2, height));
    options.channels = Some(Channels::One);
    if let Some(panel) = &mut options.panel {
        // The limits are in link clocks, so they do not change.
        let limits = panel.limits;
        for NamedMode { name, mode } in panel.modes().to_vec().into_iter().rev() {
            let mode = NamedMode { name, mode: halved(mode)? };
            *panel = panel.driven_as(mode, Channels::One, panel.mapping());
        }
        panel.limits = limits;
    }
    Ok(())
}

/// A note of what `only` leaves unchecked, or that an instrument's capture may need `only`.
pub fn note(
    only: Option<Channel>,
    report: &Report,
    options: &Options,
    is_instrument: bool,
) -> Option<String> {
    if only.is_some() {
        let note = "widths count the pixels of one channel; the other channel, and the skew \
                    between the two, are not checked";
        return Some(note.into());
    }
    let lacks_channel = wanted_channels(options) == Some(Channels::Two)
        && report.link.channels == Some(Channels::One);
    let [odd, even] = ["odd", "even"].map(|channel| options.syntax.with_value("only", channel));
    (lacks_channel && is_instrument).then(|| {
        format!(
            "the capture has one channel of two; if the other channel was not probed, give {odd} \
             or {even}"
        )
    })
}

fn wanted_channels(options: &Options) -> Option<Channels> {
    options.channels.or(options.panel.as_ref().map(Panel::channels))
}

/// The part of `mode` that one of two channels sends.
fn halved(mode: Mode) -> Result<Mode> {
    let link = Link::new(mode, Channels::Two, Mapping::JEIDA_18).map_err(Error::of_link)?;
    let line = link.mode().horizontal();
    let half_line = Axis::new(line.parts().map(|pixels| pixels / 2), line.polarity);
    Mode::new(Hertz(mode.pixel_clock().0 / 2), half_line, mode.vertical()).map_err(Error::of_link)
}
