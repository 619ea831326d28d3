//! Values that the command line, the manifest and the Python package all accept as text.

use std::ops::Range;

use lvdssim_link::{Backend, Channels, Hertz};

/// `A..B`, `A..=B`, `A..`, `..B`, or one line `A`. An open end is `u32::MAX`.
pub fn lines(text: &str) -> Result<Range<u32>, &'static str> {
    let number = |text: &str, default| match text.trim() {
        "" => default,
        digits => digits.parse::<u32>().ok(),
    };
    let (start, end) = match (text.split_once("..="), text.split_once("..")) {
        (Some((a, b)), _) => (number(a, Some(0)), number(b, None).and_then(|b| b.checked_add(1))),
        (None, Some((a, b))) => (number(a, Some(0)), number(b, Some(u32::MAX))),
        (None, None) => (number(text, None), number(text, None).and_then(|a| a.checked_add(1))),
    };
    let range = start.zip(end).map(|(start, end)| start..end);
    range.ok_or("give the first line and the line after the last, counted from 0, as in 0..4")
}

/// The width and the height of a picture.
pub fn size(text: &str) -> Result<(u32, u32), String> {
    let parse = |(w, h): (&str, &str)| w.trim().parse().ok().zip(h.trim().parse().ok());
    let (width, height) =
        text.split_once(['x', 'X']).and_then(parse).ok_or("give a size such as 1280x720")?;
    lvdssim_transmit::check_picture_size(width, height).map_err(|error| error.to_string())?;
    Ok((width, height))
}

/// A frequency, which may also be given in samples or bits per second.
pub fn rate(text: &str) -> Result<Hertz, lvdssim_link::Error> {
    let lower = text.trim().to_ascii_lowercase();
    let mut units = ["sa/s", "s/s", "sps", "bit/s", "b/s", "bps"].into_iter();
    units
        .find_map(|unit| lower.strip_suffix(unit))
        .map_or_else(|| text.parse(), |rest| format!("{rest}hz").parse())
}

/// The number of channels.
pub fn channels(text: &str) -> Result<Channels, &'static str> {
    text.trim().parse().ok().and_then(Channels::new).ok_or("a link has 1 or 2 channels")
}

/// An instruction set that this CPU has.
pub fn backend(name: &str) -> Result<Backend, String> {
    let available = Backend::available();
    let names: Vec<String> = available.iter().map(Backend::to_string).collect();
    let found = names.iter().position(|known| known.eq_ignore_ascii_case(name));
    found.map(|at| available[at]).ok_or_else(|| format!("this CPU has {}", names.join(", ")))
}
