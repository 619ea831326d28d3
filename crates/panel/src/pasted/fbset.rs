//! What `fbset` prints, which is also the format of `fb.modes(5)`:
//!
//! ```text
//! mode "800x480-58"
//!     geometry 800 480 800 480 32
//!     timings 33333 88 40 32 13 48 3
//!     hsync high
//! endmode
//! ```

use super::parsed::{MAX_PARSED_MODES, ParsedMode, at, check_progressive, clock_of_period, number};
use crate::{Error, text};

const GEOMETRY: [&str; 5] = ["xres", "yres", "vxres", "vyres", "depth"];
const TIMINGS: [&str; 7] = ["pixclock", "left", "right", "upper", "lower", "hslen", "vslen"];

/// A line number and a word on that line.
type Word<'a> = (usize, &'a str);

pub(super) fn read(source: &str) -> Vec<Result<ParsedMode, Error>> {
    let words: Vec<Word> = (1..)
        .zip(source.lines())
        .flat_map(|(number, line)| words(line).map(move |word| (number, word)))
        .collect();
    let is = |(_, word): &Word, keyword: &str| word.eq_ignore_ascii_case(keyword);
    let has = |block: &[Word], keyword| !arguments(block, keyword).is_empty();
    let is_mode = |block: &&[Word]| {
        let is_closed = block.last().is_some_and(|last| is(last, "endmode"));
        let parts = ["geometry", "timings"].iter().filter(|keyword| has(block, keyword)).count();
        parts + usize::from(is_closed) >= 2
    };
    words
        .chunk_by(|before, word| !is(before, "endmode") && !is(word, "mode"))
        .filter(is_mode)
        .take(MAX_PARSED_MODES)
        .map(mode)
        .collect()
}

/// The words before any comment. A name in quotes is one word.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let code = line.split('#').next().unwrap_or_default();
    let pieces = code.split('"').enumerate();
    pieces
        .flat_map(|(index, piece)| piece.split(move |c: char| index % 2 == 0 && c.is_whitespace()))
        .filter(|word| !word.is_empty())
}

/// For each occurrence of `keyword`, the words that follow it.
fn after<'a>(block: &'a [Word<'a>], keyword: &str) -> impl Iterator<Item = &'a [Word<'a>]> {
    (0..block.len())
        .filter(move |&at| block[at].1.eq_ignore_ascii_case(keyword))
        .map(|at| &block[at + 1..])
}

/// The numbers after the first `keyword` that has any.
fn arguments<'a>(block: &'a [Word<'a>], keyword: &str) -> &'a [Word<'a>] {
    let is_number = |(_, word): &&Word| word.starts_with(|c: char| c.is_ascii_digit() || c == '-');
    after(block, keyword)
        .map(|rest| &rest[..rest.iter().take_while(is_number).count()])
        .find(|numbers| !numbers.is_empty())
        .unwrap_or_default()
}

fn numbers<const N: usize>(
    block: &[Word],
    keyword: &str,
    names: [&str; N],
) -> Result<[u32; N], Error> {
    let words = arguments(block, keyword);
    if words.len() != N {
        let &(line, _) = words.first().unwrap_or(&block[0]);
        let count = text::count(words.len() as u64, "number");
        let names = names.join(" ");
        return Err(at(line, format!("{keyword} has {count}; it needs {N}: {names}")));
    }
    let mut values = [0; N];
    for ((value, name), &(line, word)) in values.iter_mut().zip(names).zip(words) {
        *value = number(line, name, word)?;
    }
    Ok(values)
}

/// Returns the line of the option `keyword`, and true if it has the second of the two `values`.
/// Returns `None` if the option is absent.
fn option(
    block: &[Word],
    keyword: &str,
    values: [&str; 2],
) -> Result<Option<(usize, bool)>, Error> {
    let Some(&(line, word)) = after(block, keyword).find_map(<[_]>::first) else { return Ok(None) };
    let chosen = values.iter().position(|value| value.eq_ignore_ascii_case(word));
    let wrong = || at(line, format!("{keyword} must be {} or {}", values[0], values[1]));
    Ok(Some((line, chosen.ok_or_else(wrong)? == 1)))
}

fn mode(block: &[Word]) -> Result<ParsedMode, Error> {
    let [width, height, ..] = numbers(block, "geometry", GEOMETRY)?;
    let [period, left, right, upper, lower, hsync, vsync] = numbers(block, "timings", TIMINGS)?;
    let (line, _) = arguments(block, "timings")[0];
    if period == 0 {
        return Err(at(
            line,
            "the timings have no clock, as when a DRM driver emulates the frame buffer; \
             give the `mode:` line of /sys/kernel/debug/dri/0/state instead",
        ));
    }
    for keyword in ["laced", "double"] {
        if let Some((line, true)) = option(block, keyword, ["false", "true"])? {
            check_progressive(line, keyword == "laced", keyword == "double")?;
        }
    }
    let is_high = |sync| Ok::<_, Error>(option(block, sync, ["low", "high"])?.map(|(_, is)| is));
    let name = match block {
        [(_, keyword), (_, name), ..] if keyword.eq_ignore_ascii_case("mode") => name,
        _ => "fbset",
    };
    let axes = [[width, right, hsync, left], [height, lower, vsync, upper]];
    ParsedMode::new(
        name,
        line,
        clock_of_period(period),
        axes,
        [is_high("hsync")?, is_high("vsync")?],
    )
}
