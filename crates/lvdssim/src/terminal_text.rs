//! Text on its way to a terminal: our styles pass, and every other control character is escaped.
//!
//! File names, arguments and the contents of files are formatted into the same strings as our styles.
//! To tell them apart, [`styled`] puts each of our escape sequences between two marks that no input
//! can contain. A styled string must go through [`with_styles`] or [`without_styles`] before use.

use std::fmt::{Display, Write};
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use anstyle::{AnsiColor, Style};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const WARN: Style = AnsiColor::Yellow.on_default().bold();
pub const NOTE: Style = AnsiColor::Cyan.on_default().bold();

/// The mark is random, so an input cannot contain it on purpose.
static MARK: LazyLock<String> =
    LazyLock::new(|| format!("\0{:016x}", RandomState::new().hash_one(())));

/// `text` in a style, on one line.
pub fn styled(style: Style, text: impl Display) -> String {
    let mark = &*MARK;
    format!("{mark}{style}{mark}{}{mark}{style:#}{mark}", one_line(text))
}

/// Escapes the line breaks in `text`. Later they could not be distinguished from ours.
pub fn one_line(text: impl Display) -> String {
    text.to_string().replace('\n', "\\u000a")
}

/// The text of a note, a warning or an error. A message continues only on indented lines, so any
/// other line break is part of a name, and is escaped.
pub fn message_text(message: impl Display) -> String {
    const CONTINUATION: &str = "\n  ";
    let text = without_styles(&message.to_string());
    text.split(CONTINUATION).map(one_line).collect::<Vec<_>>().join(CONTINUATION)
}

/// `text` with our styles as escape sequences, and no other control character but line breaks.
pub fn with_styles(text: &str) -> String {
    let mut result = String::new();
    for (index, part) in text.split(&*MARK).enumerate() {
        if index % 2 == 1 {
            result += part;
        } else {
            result += &escape_controls(part, &['\n']);
        }
    }
    result
}

/// `text` with no styles, and no control character but line breaks.
pub fn without_styles(text: &str) -> String {
    text.split(&*MARK).step_by(2).map(|part| escape_controls(part, &['\n'])).collect()
}

/// Writes each control character that is not `allowed` as in `\u001b`. In a string of JSON or TOML,
/// that form stands for the same character.
pub fn escape_controls(text: &str, allowed: &[char]) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() && !allowed.contains(&character) {
            let _ = write!(result, "\\u{:04x}", u32::from(character));
        } else {
            result.push(character);
        }
    }
    result
}
