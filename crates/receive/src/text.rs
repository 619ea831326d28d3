//! Formats numbers and lists for messages.

use lvdssim_link::Bit;
pub(crate) use lvdssim_panel::text::{count, decimal, round, with_unit};

/// Formats `value` with at most four decimals, and no trailing zeros.
pub(crate) fn number(value: f64) -> String {
    decimal(value, 4)
}

/// Joins `items` as `a`, `a and b` or `a, b and c`.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    joined(items, "and")
}

/// Joins `items` and adds a verb: `a is`, `a and b are` or `a, b, c, d and 9 more are`.
pub(crate) fn some_are(mut items: Vec<String>) -> String {
    const LISTED: usize = 4;
    let verb = if items.len() == 1 { "is" } else { "are" };
    if items.len() > LISTED + 1 {
        let more = items.drain(LISTED..).count();
        items.push(format!("{more} more"));
    }
    format!("{} {verb}", list(items))
}

/// Joins `items` as `a, b or c`.
pub(crate) fn either(items: impl IntoIterator<Item = String>) -> String {
    joined(items, "or")
}

fn joined(items: impl IntoIterator<Item = String>, word: &str) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {word} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// The sort key of a color bit: its color and its number. Other bits have none.
pub(crate) fn rank(bit: Bit) -> Option<(usize, u8)> {
    let Bit::Color(color, number) = bit else { return None };
    Some((color as usize, number))
}

/// Lists the color bits among `bits`, such as `R0 to R5, G0 and G1`.
pub(crate) fn bits(mut bits: Vec<Bit>) -> String {
    bits.retain(|&bit| rank(bit).is_some());
    bits.sort_by_key(|&bit| rank(bit));
    let follows =
        |&a: &Bit, &b: &Bit| rank(a).map(|(color, number)| (color, number + 1)) == rank(b);
    list(bits.chunk_by(follows).flat_map(|run| match run {
        [first, _, .., last] => vec![format!("{first} to {last}")],
        _ => run.iter().map(Bit::to_string).collect(),
    }))
}

/// Describes a delay in pixels, such as `1 pixel early`. On two `channels`, a delay of whole clocks
/// reads `1 link clock, or 2 pixels, late`.
pub(crate) fn pixels_late(pixels: i64, channels: i64) -> String {
    let size = count(pixels.unsigned_abs(), "pixel");
    let late = lateness(pixels > 0);
    if channels > 1 && pixels % channels == 0 {
        format!("{}, or {size}, {late}", count((pixels / channels).unsigned_abs(), "link clock"))
    } else {
        format!("{size} {late}")
    }
}

/// Describes a delay in slots, such as `1 slot late`. If the length of a slot is known, the text
/// reads `1143 ps early (0.50 slots)`.
pub(crate) fn offset(slots: f64, slot_ps: Option<f64>) -> String {
    let size = slots.abs();
    let late = lateness(slots > 0.0);
    let in_slots = match format!("{size:.2}").strip_suffix(".00").filter(|&whole| whole != "0") {
        Some(_) => count(size.round() as u64, "slot"),
        None => format!("{size:.2} slots"),
    };
    match slot_ps {
        Some(slot) => format!("{:.0} ps {late} ({in_slots})", size * slot),
        None => format!("{in_slots} {late}"),
    }
}

/// `early` or `late`.
pub(crate) fn lateness(is_late: bool) -> &'static str {
    if is_late { "late" } else { "early" }
}

/// Serializes an optional value as its `Display` text.
pub(crate) fn serialize<S: serde::Serializer>(
    value: &Option<impl ToString>,
    to: S,
) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&value.as_ref().map(ToString::to_string), to)
}

/// Serializes a value as its `Display` text.
pub(crate) fn display<S: serde::Serializer>(
    value: &impl std::fmt::Display,
    to: S,
) -> Result<S::Ok, S::Error> {
    to.collect_str(value)
}
