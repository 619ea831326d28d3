//! GTKWave save files, which select the signals and the time range to show.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use super::header::Kind;
use super::{Header, Signal};

/// The width of the window, in screen pixels.
const WINDOW_WIDTH: usize = 1400;
/// The part of the window's width that the names and the waves share.
const INNER_WIDTH: usize = 1340;
/// The minimum and maximum height of the window. Between these, the number of rows decides.
const WINDOW_HEIGHT: [usize; 2] = [760, 950];
const BARS_HEIGHT: usize = 115;
const ROW_HEIGHT: usize = 23;
/// The minimum and maximum width of the pane of names and values.
const NAMES_WIDTH: [usize; 2] = [190, 400];
const CHAR_WIDTH: usize = 8;
/// At zoom `z`, this many screen pixels show 2^-z units of time.
const ZOOM_WIDTH: f64 = 200.0;
/// GTKWave's named markers are A to Z.
const MARKERS: usize = 26;

/// The color of a trace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Color {
    Red = 1,
    Orange,
    Yellow,
    Green,
    Blue,
    Indigo,
    Violet,
}

/// How a vector's value is shown. Single wires are always drawn as levels, and reals as curves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Radix {
    Binary,
    Decimal,
    Hex,
    /// One character for each eight bits.
    Ascii,
}

/// What GTKWave shows when it opens a waveform.
#[derive(Debug, Clone)]
pub struct View<'a> {
    header: &'a Header,
    span: Range<u64>,
    cursor: Option<u64>,
    /// The time and the name of each marker. A name may be empty.
    markers: Vec<(u64, String)>,
    groups: Vec<Group>,
    aliases: BTreeMap<Signal, String>,
    captions: BTreeMap<Signal, String>,
}

#[derive(Debug, Clone)]
struct Group {
    title: String,
    traces: Vec<(Signal, Color, Radix)>,
}

/// The lines of a save file that list the traces, and the screen space that the traces need.
#[derive(Default)]
struct Rows {
    text: String,
    count: usize,
    /// The number of characters in the longest name.
    name: usize,
    /// The number of characters in the longest value.
    value: usize,
}

impl<'a> View<'a> {
    /// A view with no traces yet, zoomed to the times in `span`.
    pub fn new(header: &'a Header, span: Range<u64>) -> Self {
        let (markers, groups, aliases, captions) = Default::default();
        View { header, span, cursor: None, markers, groups, aliases, captions }
    }

    /// Shows the values at `time` beside the names. The default is the time of the first marker.
    pub fn cursor(&mut self, time: u64) {
        self.cursor = Some(time);
    }

    /// Draws a vertical line at `time`. The first 26 markers are shown, as A to Z.
    pub fn marker(&mut self, time: u64) {
        self.named_marker(time, "");
    }

    /// Like [`View::marker`], with `name` centered above the line in place of its letter.
    pub fn named_marker(&mut self, time: u64, name: &str) {
        self.markers.push((time, single_line(name)));
    }

    /// Shows `signal` under another name. As with any path, GTKWave shows only the part after the
    /// last dot.
    pub fn alias(&mut self, signal: Signal, name: &str) {
        // A brace would end the alias.
        self.aliases.insert(signal, single_line(name).replace('{', "(").replace('}', ")"));
    }

    /// Puts a row of text below the name of `signal`.
    pub fn caption(&mut self, signal: Signal, text: &str) {
        self.captions.insert(signal, single_line(text));
    }

    /// Adds traces under a title.
    pub fn group(&mut self, title: &str, traces: impl IntoIterator<Item = (Signal, Color, Radix)>) {
        self.groups.push(Group { title: single_line(title), traces: traces.into_iter().collect() });
    }

    /// The text of the save file. `waveform` is the name of the waveform file, which must be in the
    /// same folder.
    pub fn save_file(&self, waveform: &str) -> String {
        let mut text = String::new();
        // A name with a control character could break the line, so it is omitted. The user must
        // then give GTKWave both file names.
        if !waveform.contains(char::is_control) {
            // GTKWave uses these two paths to find the waveform relative to the save file.
            text += &format!("[dumpfile] \"./{waveform}\"\n[savefile] \"./view.gtkw\"\n");
        }
        let rows = self.rows();
        let height =
            (BARS_HEIGHT + rows.count * ROW_HEIGHT).clamp(WINDOW_HEIGHT[0], WINDOW_HEIGHT[1]);
        text += &format!("[timestart] {}\n[size] {WINDOW_WIDTH} {height}\n", self.span.start);

        // A space and `=` separate a name from its value, and there is a margin on each side.
        let names_width =
            ((rows.name + rows.value + 4) * CHAR_WIDTH).clamp(NAMES_WIDTH[0], NAMES_WIDTH[1]);
        let span = self.span.end.saturating_sub(self.span.start).max(1) as f64;
        let zoom = -(span * ZOOM_WIDTH / (INNER_WIDTH - names_width) as f64).log2();
        let marked = |marker: usize| self.markers.get(marker).map(|&(time, _)| time);
        text += &format!("*{zoom:.3} {}", self.cursor.or(marked(0)).unwrap_or(self.span.start));
        for marker in 0..MARKERS {
            let _ = write!(text, " {}", marked(marker).map_or(-1, |time| time as i64));
        }
        for (letter, (_, name)) in ('A'..='Z').zip(&self.markers) {
            if !name.is_empty() {
                let _ = write!(text, "\n[markername] {letter}{name}");
            }
        }
        format!("{text}\n[sst_expanded] 0\n[signals_width] {names_width}\n{}", rows.text)
    }

    /// A line that starts with `@` sets the flags of the rows after it.
    fn rows(&self) -> Rows {
        let mut rows = Rows::default();
        for Group { title, traces } in &self.groups {
            // GTKWave adds a brace to the title where a group opens, and where it closes.
            let length = title.chars().count() + 2;
            rows.add(&format!("@800200\n-{title}"), length);
            for &trace in traces {
                self.add_trace(trace, &mut rows);
            }
            rows.add(&format!("@1000200\n-{title}"), length);
        }
        rows
    }

    fn add_trace(&self, (signal, color, radix): (Signal, Color, Radix), rows: &mut Rows) {
        let Some(variable) = self.header.variables.get(signal.index()) else { return };
        let (flags, letters) = match (variable.kind, radix) {
            // An analog trace, interpolated.
            (Kind::Real, _) => ("50420", 4),
            (Kind::Bits(width @ 1), _) | (Kind::Bits(width), Radix::Binary) => ("28", width),
            (Kind::Bits(width), Radix::Decimal) => ("24", width.div_ceil(3)),
            (Kind::Bits(width), Radix::Hex) => ("22", width.div_ceil(4)),
            (Kind::Bits(width), Radix::Ascii) => ("820", width.div_ceil(8)),
        };
        rows.value = rows.value.max(letters as usize);

        let name = format!("{}{}", variable.name, variable.range().unwrap_or_default());
        let (alias, shown) = match self.aliases.get(&signal) {
            Some(alias) => (format!("+{{{alias}}} "), alias.rsplit('.').next().unwrap_or(alias)),
            None => (String::new(), &*name),
        };
        let color = color as u8;
        let scope = &variable.scope;
        rows.add(
            &format!("@{flags}\n[color] {color}\n{alias}{scope}.{name}"),
            shown.chars().count(),
        );
        if variable.kind == Kind::Real {
            // A curve is three rows high.
            rows.add("@20000\n-", 0);
            rows.add("-", 0);
        }
        if let Some(caption) = self.captions.get(&signal) {
            rows.add(&format!("@200\n-{caption}"), caption.chars().count());
        }
    }
}

impl Rows {
    fn add(&mut self, lines: &str, name_letters: usize) {
        self.text += lines;
        self.text.push('\n');
        self.count += 1;
        self.name = self.name.max(name_letters);
    }
}

/// Replaces control characters, which could break a line of the save file, with spaces.
fn single_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
