//! Modes with one wrong value.

use lvdssim_link::{Axis, Count, Hertz, Link, Mode};
use lvdssim_panel::{Bounds, Figure, Panel};

use super::argument::Argument;

/// `link`'s mode with `figure` set to the argument. Without an argument, the value is just outside
/// the panel's limit, or clearly different from the mode's value if no limit is stated.
pub(super) fn mode(
    link: &Link,
    panel: Option<&Panel>,
    figure: Figure,
    argument: &Argument<'_>,
) -> Result<Mode, String> {
    let bounds = |figure| panel.map_or(Bounds::default(), |panel| panel.bounds(figure));
    let mode = link.mode();
    let mut clock = mode.pixel_clock();
    let mut horizontal = mode.horizontal();
    let mut vertical = mode.vertical();
    let channels = link.channels().count() as u32;
    match figure {
        Figure::HActive => horizontal = wrong_active(horizontal, channels, argument)?,
        Figure::VActive => vertical = wrong_active(vertical, 1, argument)?,
        Figure::HTotal => horizontal = wrong_total(horizontal, channels, bounds(figure), argument)?,
        Figure::VTotal => vertical = wrong_total(vertical, 1, bounds(figure), argument)?,
        Figure::PixelClock => {
            let link_mhz = argument.real("mhz", 0.001..=4000.0)?;
            let too_fast = bounds(figure).max.map_or(clock.mhz() * 1.1, |max| max * 1.02);
            clock = Hertz::from_mhz(link_mhz.map_or(too_fast, |mhz| mhz * f64::from(channels)));
        }
        Figure::FrameRate => {
            let too_slow = bounds(figure).min.map_or(mode.refresh_hz() * 0.8, |min| min * 0.97);
            let rate = argument.real("hz", 0.001..=1e9)?.unwrap_or(too_slow);
            // First extend the blanking as far as the panel allows, so that the clock changes as
            // little as possible.
            let pixels = clock.0 as f64 / rate;
            let grown = |current: u32, others: u32, step: u32, figure| {
                let wanted = (pixels / f64::from(others)).min(bounds(figure).max.unwrap_or(0.0));
                (wanted as u32 / step * step).clamp(current, Mode::MAX_TOTAL)
            };
            vertical = with_total(
                vertical,
                grown(vertical.total().0, horizontal.total().0, 1, Figure::VTotal),
            );
            let line = grown(horizontal.total().0, vertical.total().0, channels, Figure::HTotal);
            horizontal = with_total(horizontal, line);
            clock = Hertz((rate * f64::from(line) * f64::from(vertical.total().0)).round() as u64);
        }
    }
    Mode::new(clock, horizontal, vertical).map_err(|error| error.to_string())
}

/// `link`'s mode with HS shifted later by the argument, in words, or earlier if the argument is
/// negative. The length of the blanking does not change.
pub(super) fn moved_sync(link: &Link, argument: &Argument<'_>) -> Result<Mode, String> {
    let mode = link.mode();
    let [_, front, _, back] = link.line().parts().map(i64::from);
    let words = argument.within(-front..=back, if back > 0 { 1 } else { -1 })?;
    if words == 0 || !(-front..=back).contains(&words) {
        return Err(
            "HS must be shifted by at least one word, and must stay within its porches".into()
        );
    }
    let horizontal = mode.horizontal();
    let pixels = (words * link.channels().count() as i64) as i32;
    let [front, back] = [(horizontal.front, pixels), (horizontal.back, -pixels)]
        .map(|(porch, more)| porch.0.saturating_add_signed(more).into());
    Mode::new(mode.pixel_clock(), Axis { front, back, ..horizontal }, mode.vertical())
        .map_err(|error| error.to_string())
}

/// Changes the active size, and keeps the total if the new size fits in it. The default is one
/// `step` smaller.
fn wrong_active<U: Count>(
    axis: Axis<U>,
    step: u32,
    argument: &Argument<'_>,
) -> Result<Axis<U>, String> {
    let (active, total): (u32, u32) = (axis.active.into(), axis.total().into());
    let default = if active > step { active - step } else { active + step };
    let active = argument.within(1..=Mode::MAX_ACTIVE.into(), default.into())? as u32;
    Ok(with_total(Axis { active: active.into(), ..axis }, total.max(active + step)))
}

fn wrong_total<U: Count>(
    axis: Axis<U>,
    step: u32,
    bounds: Bounds,
    argument: &Argument<'_>,
) -> Result<Axis<U>, String> {
    let (active, total): (u32, u32) = (axis.active.into(), axis.total().into());
    let under = bounds.min.map(|min| (min as u32).saturating_sub(1) / step * step);
    let over = bounds.max.map(|max| (max.min(Mode::MAX_TOTAL.into()) as u32 / step + 1) * step);
    let default = under.filter(|&under| under > active).or(over).unwrap_or(total + 2 * step);
    let total = argument.within(i64::from(active) + 1..=Mode::MAX_TOTAL.into(), default.into())?;
    Ok(with_total(axis, total as u32))
}

/// Changes the total by adjusting the back porch. If that is not enough, the front porch is
/// shortened, and then the sync pulse.
fn with_total<U: Count>(axis: Axis<U>, total: u32) -> Axis<U> {
    let [active, front, sync, _] = axis.parts();
    let blanking = total.saturating_sub(active);
    let sync = sync.min(blanking);
    let front = front.min(blanking - sync);
    Axis::new([active, front, sync, blanking - sync - front], axis.polarity)
}
