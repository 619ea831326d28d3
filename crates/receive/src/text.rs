//! Figures and lists as messages give them.

use lvdssim_link::Bit;
pub(crate) use lvdssim_panel::text::{count, decimal, shell_word, with_unit};

/// With at most four decimals, and none that are zero.
pub(crate) fn number(value: f64) -> String {
    decimal(value, 4)
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    joined(items, "and")
}

/// `a is`, `a and b are`, or with many `a, b, c, d and 9 more are`.
pub(crate) fn some_are(mut items: Vec<String>) -> String {
    const LISTED: usize = 4;
    let verb = if items.len() == 1 { "is" } else { "are" };
    if items.len() > LISTED + 1 {
        let more = items.drain(LISTED..).count();
        items.push(format!("{more} more"));
    }
    format!("{} {verb}", list(items))
}

/// `a, b or c`.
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

/// Where a bit of color comes in a list.
pub(crate) fn rank(bit: Bit) -> Option<(usize, u8)> {
    let Bit::Color(color, number) = bit else { return None };
    Some((color as usize, number))
}

/// The color among `bits`: `R0 to R5, G0 and G1`.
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

/// `1 pixel early`, or on two `channels` perhaps `1 link clock, or 2 pixels, late`.
pub(crate) fn pixels_late(pixels: i64, channels: i64) -> String {
    let (size, late) = (count(pixels.unsigned_abs(), "pixel"), lateness(pixels > 0));
    match channels > 1 && pixels % channels == 0 {
        true => format!(
            "{}, or {size}, {late}",
            count((pixels / channels).unsigned_abs(), "link clock")
        ),
        false => format!("{size} {late}"),
    }
}

/// `1 slot late`, or with the length of a slot `1143 ps early (0.50 slots)`.
pub(crate) fn offset(slots: f64, slot_ps: Option<f64>) -> String {
    let (size, late) = (slots.abs(), lateness(slots > 0.0));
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

/// Serializes a value as the text that it prints as.
pub(crate) fn serialize<S: serde::Serializer>(
    value: &Option<impl ToString>,
    to: S,
) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&value.as_ref().map(ToString::to_string), to)
}

/// The same for a value that is always there.
pub(crate) fn display<S: serde::Serializer>(
    value: &impl std::fmt::Display,
    to: S,
) -> Result<S::Ok, S::Error> {
    to.collect_str(value)
}
