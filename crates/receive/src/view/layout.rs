//! The initial layout of a view in GTKWave.

use lvdssim_link::MAX_LANES;
use lvdssim_wave::write::{Color, Radix, Signal, View};

use super::draw::Drawn;
use super::marks::Marks;
use super::signals::{Channel, Copied, Raster, Signals};

/// The numbers of words that are visible before and after the opening mark.
const WORDS_BEFORE: u64 = 1;
const WORDS_AFTER: u64 = 2;
/// Red is reserved for faults, and GTKWave's blue is too dark.
const LANE_COLORS: [Color; 2] = [Color::Green, Color::Orange];

type Trace = (Signal, Color, Radix);

/// The layout for `signals`. `word_length` is the duration of a word where the view opens.
pub(super) fn view<'a>(
    signals: &'a Signals,
    marks: &Marks,
    word_length: u64,
    drawn: &Drawn,
) -> View<'a> {
    let opening = marks.opening().unwrap_or(drawn.start).clamp(drawn.start, drawn.end);
    let start = opening.saturating_sub(word_length.saturating_mul(WORDS_BEFORE)).max(drawn.start);
    let end = start.saturating_add(word_length.saturating_mul(WORDS_BEFORE + WORDS_AFTER));
    let mut view = View::new(&signals.header, start..end);
    view.cursor(opening);
    for (time, name) in marks.named() {
        view.named_marker(time, &name);
    }
    for copied in signals.copied() {
        view.alias(copied.signal, &copied.path);
    }

    let Raster { de, hs, vs, x, y } = signals.raster;
    // The DE and the syncs of a pixel bus are already among the copied signals.
    let has_lanes = signals.channels.iter().any(|channel| !channel.lanes.is_empty());
    let raster = if has_lanes { vec![de, hs, vs, x, y] } else { vec![x, y] };
    let raster = raster.into_iter().map(|signal| (signal, Color::Violet, Radix::Decimal));
    view.group("raster", copies(&signals.shared, Color::Yellow).chain(raster));
    for (channel, has_wrong) in signals.channels.iter().zip(&drawn.has_wrong) {
        view.group(&channel.title, traces(channel, has_wrong));
    }
    if has_lanes {
        let lanes = signals
            .channels
            .iter()
            .flat_map(|channel| channel.lanes.iter().zip(LANE_COLORS.iter().cycle()));
        view.group("words", lanes.map(|(lane, &color)| (lane.word, color, Radix::Binary)));
    }
    view
}

/// The rows of one channel. A lane gets a row for wrong slots only if it has any.
fn traces(channel: &Channel, has_wrong: &[bool; MAX_LANES]) -> Vec<Trace> {
    let mut traces: Vec<Trace> = copies(&channel.clocks, Color::Yellow).collect();
    traces.extend(channel.colors.iter().map(|color| (color.signal, Color::Green, Radix::Hex)));
    for ((lane, &has_wrong), &color) in
        channel.lanes.iter().zip(has_wrong).zip(LANE_COLORS.iter().cycle())
    {
        traces.extend(copies(&lane.pins, color));
        traces.extend(lane.serial.map(|serial| (serial, color, Radix::Binary)));
        traces.push((lane.slot_near.unwrap_or(lane.slot), color, Radix::Ascii));
        if has_wrong {
            traces.extend(lane.wrong.map(|wrong| (wrong, Color::Red, Radix::Binary)));
        }
    }
    traces.push((channel.pixel, Color::Violet, Radix::Hex));
    if let Some(comparison) = channel.comparison {
        traces.push((comparison.expected, Color::Violet, Radix::Hex));
        traces.push((comparison.wrong, Color::Red, Radix::Binary));
    }
    traces
}

fn copies(copied: &[Copied], color: Color) -> impl Iterator<Item = Trace> {
    copied.iter().map(move |copied| (copied.signal, color, Radix::Binary))
}
