//! Figures and lists as messages give them.

pub(crate) use lvdssim_panel::text::count;

/// With at most four decimals, and none that are zero.
pub(crate) fn number(value: f64) -> String {
    format!("{}", (value * 1e4).round() / 1e4)
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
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
