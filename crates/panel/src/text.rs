//! Shared by the lvdssim crates; other programs should not need it.
//!
//! Decodes text files, formats numbers for messages, and makes users' text safe for generated code.

use crate::Error;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and converts all line endings to LF.
///
/// # Errors
///
/// If the text is in another encoding.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let (text, is_exact) = decode_lossy(bytes);
    match text.find(char::REPLACEMENT_CHARACTER) {
        Some(at) if !is_exact => Err(Error::At {
            line: line_of(&text, at),
            message: "this is not UTF-8 or UTF-16 text; save the file as UTF-8".into(),
        }),
        _ => Ok(text),
    }
}

/// Like [`decode`], but replaces invalid characters. This suits formats in which only comments can
/// contain non-ASCII text. The second result is true if nothing was replaced.
#[doc(hidden)]
pub fn decode_lossy(bytes: &[u8]) -> (String, bool) {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        (String::from_utf16_lossy(&units), String::from_utf16(&units).is_ok())
    };
    let (text, is_exact) = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => utf16(u16::from_be_bytes),
        _ => (String::from_utf8_lossy(bytes).into_owned(), str::from_utf8(bytes).is_ok()),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    (text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"), is_exact)
}

/// The number of the line that contains byte `offset`, counted from 1.
pub fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Converts a TOML parser's error in `text` to an error with a line number.
pub fn toml_error(text: &str, error: &toml::de::Error) -> Error {
    let line = line_of(text, error.span().map_or(0, |span| span.start));
    Error::At {
        line,
        message: error
            .message()
            .replace(char::is_control, " ")
            .replace("unknown field", "unknown key")
            .replace("missing field", "missing key"),
    }
}

/// Makes `text` safe for a one-line comment in Verilog, VHDL, Tcl, Make, Markdown or a device tree.
/// Every character except ASCII letters, digits, spaces and simple punctuation is replaced with
/// `_`.
pub fn inert(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_ascii_alphanumeric() || " .,+-_:=@()".contains(c) { c } else { '_' })
        .collect()
}

/// Formats bytes in hex, sixteen per line.
pub fn hex(bytes: &[u8]) -> String {
    let line = |line: &[u8]| {
        line.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ") + "\n"
    };
    bytes.chunks(16).map(line).collect()
}

/// A count and its unit, which is given in the singular: `1 frame`, `2 frames`.
pub fn count(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}

/// A number and its unit, which is given in the plural: `2.5 lines`, `1 line` or `1 MHz`.
#[doc(hidden)]
pub fn with_unit(number: impl std::fmt::Display, unit: &str) -> String {
    match (number.to_string().as_str(), unit) {
        ("1", "pixels" | "lines") => format!("1 {}", unit.trim_end_matches('s')),
        (number, _) => format!("{number} {unit}"),
    }
}

/// Quotes `text`, if necessary, so that a shell reads it as one word.
pub fn shell_word(text: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "_-+.,/:=@".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Rounds `value` to `places` decimals. The result is never -0.
#[doc(hidden)]
pub fn round(value: f64, places: i32) -> f64 {
    let scale = 10f64.powi(places);
    (value * scale).round() / scale + 0.0
}

/// Formats `value` with at most `places` decimals and no trailing zeros.
pub fn decimal(value: f64, places: i32) -> String {
    round(value, places).to_string()
}
