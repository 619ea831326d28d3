//! `--only`: one channel of two, which is all that an oscilloscope's four probes can see.

use anyhow::{Result, bail};
use lvdssim_link::{Axis, Channels, Hertz, Link, Mapping, Mode, Picture};
use lvdssim_panel::{NamedMode, Panel};
use lvdssim_receive::{Options, Report};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Channel {
    Odd,
    Even,
}

impl Channel {
    /// The columns of `whole` that it carries.
    pub fn pixels_of(self, whole: &Picture) -> Picture {
        let ((width, height), first) = (whole.size(), self as u32);
        match whole.is_ten_bit() {
            true => {
                Picture::from_fn_10(width / 2, height, |x, y| whole.pixel(2 * x + first, y, 10))
            }
            false => Picture::from_fn(width / 2, height, |x, y| {
                whole.pixel(2 * x + first, y, 8).map(|value| value as u8)
            }),
        }
    }
}

#[derive(Debug, Clone, Copy, clap::Args)]
pub struct OneChannel {
    /// The capture has only this channel of two. Widths then count its pixels, which are half
    #[arg(long, value_name = "CHANNEL", ignore_case = true)]
    pub only: Option<Channel>,
}

impl OneChannel {
    /// Has `options` ask for a link of one channel that is half as wide.
    pub fn apply(self, options: &mut Options) -> Result<()> {
        if self.only.is_none() {
            return Ok(());
        } else if wanted_channels(options) == Some(Channels::One) {
            bail!("--only picks one of two channels, but the link has one; leave it out");
        }
        options.mode = options.mode.map(halved).transpose()?;
        options.expected_size = options.expected_size.map(|(width, height)| (width / 2, height));
        options.channels = Some(Channels::One);
        if let Some(panel) = &mut options.panel {
            // The limits are in link clocks, which stay as they are.
            let limits = panel.limits;
            for NamedMode { name, mode } in panel.modes().to_vec().into_iter().rev() {
                *panel = panel.driven_as(
                    NamedMode { name, mode: halved(mode)? },
                    Channels::One,
                    panel.mapping(),
                );
            }
            panel.limits = limits;
        }
        Ok(())
    }

    /// What was left out, or that the flag may be wanted for an instrument's capture.
    pub fn note(self, report: &Report, options: &Options, is_instrument: bool) -> Option<String> {
        let lacks_one = (wanted_channels(options), report.link.channels)
            == (Some(Channels::Two), Some(Channels::One));
        let note = match self.only {
            Some(_) => {
                "widths count the pixels of one channel; the other, and the time between the two, are not checked"
            }
            None if lacks_one && is_instrument => {
                "the capture has one channel of two; if the other was not probed, give --only odd or --only even"
            }
            None => return None,
        };
        Some(note.into())
    }
}

fn wanted_channels(options: &Options) -> Option<Channels> {
    options.channels.or(options.panel.as_ref().map(Panel::channels))
}

/// What one of two channels sends of `mode`.
fn halved(mode: Mode) -> Result<Mode> {
    let evened = Link::new(mode, Channels::Two, Mapping::JEIDA_18)?.mode().horizontal();
    let across = Axis::new(evened.parts().map(|pixels| pixels / 2), evened.polarity);
    Ok(Mode::new(Hertz(mode.pixel_clock().0 / 2), across, mode.vertical())?)
}
