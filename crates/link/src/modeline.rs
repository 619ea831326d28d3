//! X11 modelines, as `cvt`, `gtf` and `xrandr` print them, and as they appear in logs.

use std::fmt;
use std::str::FromStr;

use crate::{Axis, Count, Error, Hertz, Mode, Polarity};

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.pixel_clock().mhz())?;
        let (h, v) = (self.horizontal(), self.vertical());
        for [active, front, sync, back] in [h.parts(), v.parts()] {
            let sync_end = active + front + sync;
            write!(f, " {active} {} {sync_end} {}", active + front, sync_end + back)?;
        }
        write!(f, " {}hsync {}vsync", h.polarity.sign(), v.polarity.sign())
    }
}

impl FromStr for Mode {
    type Err = Error;

    /// The word `Modeline`, the name and `#` comments are optional. A polarity that is not stated
    /// is negative. The clock is in MHz unless it has a unit, and may have a decimal comma. A line
    /// of an X log or of the Linux kernel's log is also accepted.
    fn from_str(text: &str) -> Result<Mode, Error> {
        let words = words(text);
        parse_x11(&words).or_else(|error| parse_kernel(&words).unwrap_or(Err(error)))
    }
}

fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit()) && word.parse::<f64>().is_ok()
}

fn parse_x11(words: &[String]) -> Result<Mode, Error> {
    // An X log ends the line with a remark such as `(56.0 kHz eP)`.
    let words =
        match words.windows(2).rposition(|w| w[0].starts_with('(') && w[1].starts_with("khz")) {
            Some(remark) if words.len() - remark <= 3 => &words[..remark],
            _ => words,
        };
    // The timing is the last sequence of numbers, since a name such as `1600x900 60` may come
    // first.
    let end = words.iter().rposition(|word| is_number(word)).map_or(0, |last| last + 1);
    let start =
        words[..end].iter().rposition(|word| !is_number(word)).map_or(0, |before| before + 1);
    let miscounted = |count| Error::Modeline(format!("it has {count} numbers in a row, not 9"));
    let clock = match end - start {
        0 => return Err(Error::Modeline("it has no numbers".into())),
        8 => clock_with_unit_or_comma(&words[..start]).ok_or_else(|| miscounted(8))??,
        9 => Hertz::from_mhz(words[start].parse().unwrap_or_default()),
        count => return Err(miscounted(count)),
    };

    let (mut hsync, mut vsync) = (Polarity::Negative, Polarity::Negative);
    for flag in &words[end..] {
        match flag.as_str() {
            "+hsync" | "-hsync" => hsync = Polarity::of_pulse(flag.starts_with('+')),
            "+vsync" | "-vsync" => vsync = Polarity::of_pulse(flag.starts_with('+')),
            "interlace" | "interlaced" => return Err(Error::NotProgressive("interlaced")),
            "doublescan" => return Err(Error::NotProgressive("double-scanned")),
            _ => return Err(Error::Modeline(format!("{flag:.40?} is not a flag"))),
        }
    }
    mode(clock, &words[end - 8..end], [hsync, vsync])
}

/// Parses the clock at the end of `words`, if it has a unit or a comma: `63.5mhz`, `63.5 mhz` or
/// `63,50`.
fn clock_with_unit_or_comma(words: &[String]) -> Option<Result<Hertz, Error>> {
    let clock = match words {
        [.., number, unit] if unit.ends_with("hz") && unit.len() <= 3 => format!("{number}{unit}"),
        [.., last] => last.clone(),
        [] => return None,
    };
    match clock.replace("mhz", "MHz").replace("khz", "kHz").parse() {
        Err(Error::Frequency(_)) => None,
        result => Some(result),
    }
}

/// Parses a mode as Linux prints it (`DRM_MODE_FMT` in `drm_modes.h`): the refresh rate, the clock
/// in kHz, the eight positions, and then the type and the flags in hex. Returns `None` if `words`
/// contain no such mode.
fn parse_kernel(words: &[String]) -> Option<Result<Mode, Error>> {
    // `DRM_MODE_FLAG_*` in `drm_mode.h`.
    const POSITIVE_HSYNC: u32 = 1 << 0;
    const POSITIVE_VSYNC: u32 = 1 << 2;
    const INTERLACE: u32 = 1 << 4;
    const DOUBLE_SCAN: u32 = 1 << 5;

    let hex = |word: &str| u32::from_str_radix(word.strip_prefix("0x")?, 16).ok();
    let mut found = words.windows(12).filter_map(|words| {
        let (_type, flags) = (hex(&words[10])?, hex(&words[11])?);
        let khz: u32 = words[1].parse().ok()?;
        words[..10].iter().all(|word| is_number(word)).then_some((khz, &words[2..10], flags))
    });
    let (khz, positions, flags) = found.next()?;
    Some(if found.next().is_some() {
        Err(Error::Modeline("it has several modes".into()))
    } else if flags & INTERLACE != 0 {
        Err(Error::NotProgressive("interlaced"))
    } else if flags & DOUBLE_SCAN != 0 {
        Err(Error::NotProgressive("double-scanned"))
    } else {
        let syncs =
            [POSITIVE_HSYNC, POSITIVE_VSYNC].map(|bit| Polarity::of_pulse(flags & bit != 0));
        mode(Hertz(u64::from(khz) * 1000), positions, syncs)
    })
}

fn mode(clock: Hertz, positions: &[String], [hsync, vsync]: [Polarity; 2]) -> Result<Mode, Error> {
    Mode::new(
        clock,
        axis("horizontal", &positions[..4], hsync)?,
        axis("vertical", &positions[4..], vsync)?,
    )
}

/// The words outside comments, in lower case. A quoted name is replaced with the word `name`.
fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    for line in text.lines().map(|line| line.trim_start_matches('\u{feff}').trim()) {
        let pieces = line.split(['"', '\u{201c}', '\u{201d}']);
        // A modeline that was pasted with the shell's quotes around it has no name.
        let wholly_quoted = pieces.clone().step_by(2).all(str::is_empty);
        for (index, piece) in pieces.enumerate() {
            if index % 2 == 1 && !wholly_quoted {
                words.push("name".to_owned());
                continue;
            }
            let (piece, comment) =
                piece.split_once('#').map_or((piece, false), |(code, _)| (code, true));
            words.extend(
                piece
                    .split_whitespace()
                    .map(|word| word.to_lowercase().replace(['\u{2212}', '\u{2013}'], "-")),
            );
            if comment {
                break;
            }
        }
    }
    words
}

fn axis<U: Count>(name: &str, words: &[String], polarity: Polarity) -> Result<Axis<U>, Error> {
    let mut parts = [0; 4];
    let mut previous = 0;
    for (part, word) in parts.iter_mut().zip(words) {
        let position: u32 = word
            .parse()
            .map_err(|_| Error::Modeline(format!("{word:.40} is not a {name} position")))?;
        *part = position.checked_sub(previous).ok_or_else(|| {
            Error::Modeline(format!(
                "the {name} positions must not decrease, but {position} follows {previous}"
            ))
        })?;
        previous = position;
    }
    Ok(Axis::new(parts, polarity))
}
