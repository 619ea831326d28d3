//! An independent transmitter, which shares no code with lvdssim, and helpers to check its dumps.

#![allow(dead_code, reason = "each test file uses a part")]

pub mod bench;
pub mod damage;
pub mod decoys;
mod dump;
pub mod probe;
pub mod random;

use std::io::Cursor;

use lvdssim_link::{Channels, Mode, Picture};
use lvdssim_receive::{Capture, Options, Report, Severity};
use lvdssim_wave::Wave;

pub use self::dump::Dump;

/// The slot table of a mapping as the datasheets give it, with one string per lane.
pub fn table(mapping: &str) -> Vec<&'static str> {
    const LOW: [&str; 3] = ["G0 R5 R4 R3 R2 R1 R0", "B1 B0 G5 G4 G3 G2 G1", "DE VS HS B5 B4 B3 B2"];
    const MIDDLE: [&str; 3] =
        ["G2 R7 R6 R5 R4 R3 R2", "B3 B2 G7 G6 G5 G4 G3", "DE VS HS B7 B6 B5 B4"];
    const HIGH: [&str; 3] =
        ["G4 R9 R8 R7 R6 R5 R4", "B5 B4 G9 G8 G7 G6 G5", "DE VS HS B9 B8 B7 B6"];
    match mapping {
        "jeida-18" => LOW.into(),
        "vesa-24" => [&LOW[..], &["xx B7 B6 G7 G6 R7 R6"]].concat(),
        "jeida-24" => [&MIDDLE[..], &["xx B1 B0 G1 G0 R1 R0"]].concat(),
        "vesa-30" => [&LOW[..], &["xx B7 B6 G7 G6 R7 R6", "xx B9 B8 G9 G8 R9 R8"]].concat(),
        "jeida-30" => [&HIGH[..], &["xx B3 B2 G3 G2 R3 R2", "xx B1 B0 G1 G0 R1 R0"]].concat(),
        _ => panic!("no table for {mapping}"),
    }
}

pub const MAPPINGS: [&str; 5] = ["jeida-18", "vesa-24", "jeida-24", "vesa-30", "jeida-30"];

/// Returns red, green and blue at (x, y), with ten bits each.
pub type Pixel = fn(u32, u32) -> [u16; 3];

pub fn hash(value: u64) -> u64 {
    let mixed = (value + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93);
    mixed ^ mixed >> 32
}

pub fn noise(x: u32, y: u32) -> [u16; 3] {
    [0, 10, 20].map(|shift| (hash(u64::from(x) << 20 | u64::from(y)) >> shift & 0x3ff) as u16)
}

pub fn smooth(x: u32, y: u32) -> [u16; 3] {
    [x * 31 + y, 1023 - (x * 13 + y * 29) % 1024, x * 7 + y * 53].map(|value| (value % 1024) as u16)
}

pub fn bars(x: u32, _: u32) -> [u16; 3] {
    [2, 4, 1].map(|bit| if (7 - x / 4 % 8) & bit == 0 { 0 } else { 1023 })
}

#[derive(Clone, Debug)]
pub struct Design {
    /// The active width, front porch, sync pulse and back porch, in pixels.
    pub across: [u32; 4],
    /// The active height, front porch, sync pulse and back porch, in lines.
    pub down: [u32; 4],
    /// For HS and for VS, true if the pulse is high. A DE-only design has `None`.
    pub syncs: Option<[bool; 2]>,
    pub channels: u32,
    pub mapping: &'static str,
    pub pixel: Pixel,
    pub frames: u32,
    /// True if the color continues during blanking, and the reserved bit is 1.
    pub color_in_blanking: bool,
    pub link_mhz: f64,
}

impl Default for Design {
    fn default() -> Design {
        Design {
            across: [32, 4, 4, 6],
            down: [12, 2, 2, 3],
            syncs: Some([true, false]),
            channels: 1,
            mapping: "jeida-18",
            pixel: noise,
            frames: 2,
            color_in_blanking: false,
            link_mhz: 62.5,
        }
    }
}

impl Design {
    pub fn dual() -> Design {
        Design { channels: 2, ..Design::default() }
    }

    pub fn line_words(&self) -> usize {
        (self.across.iter().sum::<u32>() / self.channels) as usize
    }

    pub fn frame_words(&self) -> usize {
        self.line_words() * self.down.iter().sum::<u32>() as usize
    }

    /// The word of frame 0 that has pixel (x, y).
    pub fn word_of(&self, x: u32, y: u32) -> usize {
        let [x, y] = [self.across[2] + self.across[3] + x, self.down[2] + self.down[3] + y];
        y as usize * self.line_words() + (x / self.channels) as usize
    }

    pub fn mode(&self) -> Mode {
        let edges = |[active, front, sync, back]: [u32; 4]| {
            format!(
                "{active} {} {} {}",
                active + front,
                active + front + sync,
                active + front + sync + back
            )
        };
        let [h, v] = self.syncs.unwrap_or_default().map(|high| if high { '+' } else { '-' });
        let mhz = self.link_mhz * f64::from(self.channels);
        format!("{mhz} {} {} {h}hsync {v}vsync", edges(self.across), edges(self.down))
            .parse()
            .unwrap()
    }

    /// Options that state this design's mode and mapping.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.mode, options.mapping) = (Some(self.mode()), self.mapping.parse().ok());
        options
    }

    /// The slots of each data lane, as ASCII `0` and `1`. The odd channel's lanes come first.
    pub fn lanes(&self) -> Vec<Vec<u8>> {
        let (table, [across, down]) = (table(self.mapping), [self.across, self.down]);
        let depth = 2 * table.len() as u8;
        let lane = |channel: u32, names: &str| {
            let names: Vec<&[u8]> = names.split(' ').map(str::as_bytes).collect();
            let mut slots = Vec::new();
            for line in 0..down.iter().sum() {
                for column in (channel..across.iter().sum()).step_by(self.channels as usize) {
                    let (x, y) = (
                        column.wrapping_sub(across[2] + across[3]),
                        u32::wrapping_sub(line, down[2] + down[3]),
                    );
                    let de = x < across[0] && y < down[0];
                    let color = if de || self.color_in_blanking {
                        (self.pixel)(x % 4096, y % 4096)
                    } else {
                        [0; 3]
                    };
                    let sync = |at: usize, asserted: bool| {
                        self.syncs.is_some_and(|high| high[at] == asserted)
                    };
                    slots.extend(names.iter().map(|&name| match name {
                        b"DE" => de,
                        b"HS" => sync(0, column < across[2]),
                        b"VS" => sync(1, line < down[2]),
                        b"xx" => self.color_in_blanking,
                        _ => {
                            let value = color[b"RGB".iter().position(|&c| c == name[0]).unwrap()];
                            value >> (10 - depth + (name[1] - b'0')) & 1 == 1
                        }
                    }));
                }
            }
            slots
                .into_iter()
                .map(|high| b'0' + u8::from(high))
                .collect::<Vec<u8>>()
                .repeat(self.frames as usize)
        };
        (0..self.channels)
            .flat_map(|channel| table.iter().map(move |names| lane(channel, names)))
            .collect()
    }

    /// The pins as wires `clk`, `d0`, ... or `odd_clk`, `odd_d0`, ...
    pub fn dump(&self) -> Dump {
        let lanes = self.lanes();
        let (mut dump, clock) = (Dump::new(self.link_mhz), b"1100011".repeat(lanes[0].len() / 7));
        let prefixes = if self.channels == 1 { &[""][..] } else { &["odd_", "even_"] };
        for (prefix, lanes) in prefixes.iter().zip(lanes.chunks(lanes.len() / prefixes.len())) {
            dump.add(&format!("tb.{prefix}clk"), &clock);
            (0..)
                .zip(lanes)
                .for_each(|(lane, slots)| dump.add(&format!("tb.{prefix}d{lane}"), slots));
        }
        dump
    }

    pub fn picture(&self) -> Picture {
        Picture::from_fn_10(self.across[0], self.down[0], self.pixel)
    }

    /// Like [`Design::check`], but also states the channels, and compares every frame.
    pub fn check_all(&self, dump: &impl File) -> Report {
        let mut options = self.options();
        (options.all_frames, options.channels) = (true, Channels::new(self.channels as usize));
        check(dump, &options, Some(self.pixel))
    }

    /// The first slot of the word that has pixel (x, y) of a frame.
    pub fn slot_of(&self, frame: usize, x: u32, y: u32) -> usize {
        7 * (frame * self.frame_words() + self.word_of(x, y))
    }

    /// Checks `dump` against this design's mode, mapping and picture.
    pub fn check(&self, dump: &impl File) -> Report {
        check(dump, &self.options(), Some(self.pixel))
    }
}

/// Data that can be written as a capture file.
pub trait File {
    fn bytes(&self) -> Vec<u8>;
}

impl File for Dump {
    fn bytes(&self) -> Vec<u8> {
        self.text().into()
    }
}

impl File for String {
    fn bytes(&self) -> Vec<u8> {
        self.clone().into()
    }
}

pub fn capture(dump: &impl File) -> Capture {
    let mut wave = Wave::from_reader(Cursor::new(dump.bytes())).unwrap();
    // The tests already run in parallel.
    wave.set_threads(1);
    wave.into()
}

pub fn check(dump: &impl File, options: &Options, expect: Option<Pixel>) -> Report {
    let mut expect = expect.map(|pixel| {
        move |(width, height), _, _| Ok(Picture::from_fn_10(width, height, pixel).into())
    });
    let mut options = options.clone();
    options.pictures = true;
    lvdssim_receive::check(capture(dump), &options, expect.as_mut().map(|expect| expect as _))
        .unwrap()
}

/// Checks `dump` with default options and no expected picture.
pub fn check_with_defaults(dump: &impl File) -> Report {
    check(dump, &Options::default(), None)
}

pub fn fails(report: &Report) -> bool {
    report.findings.iter().any(|finding| finding.severity == Severity::Error)
}

/// The codes of the errors and the warnings. A warning's code is followed by `?`.
pub fn codes(report: &Report) -> Vec<String> {
    let faults = report.findings.iter().filter(|finding| finding.severity != Severity::Note);
    faults
        .map(|found| {
            format!("{}{}", found.code, if found.severity == Severity::Warning { "?" } else { "" })
        })
        .collect()
}

pub fn messages(report: &Report) -> Vec<&str> {
    report.findings.iter().map(|finding| &*finding.message).collect()
}

/// Asserts that [`codes`] returns `wanted`, that the messages contain `text`, and that each error
/// and warning has a fix.
#[track_caller]
pub fn finds(report: &Report, wanted: &[&str], text: &str) {
    let messages = messages(report);
    assert_eq!(codes(report), wanted, "{messages:#?}");
    assert!(messages.concat().contains(text), "no {text:?} in {messages:#?}");
    for finding in &report.findings {
        assert!(finding.message.starts_with(&finding.summary), "{finding:#?}");
        assert!(finding.fix.is_some() || !finding.fails(true), "no fix in {finding:#?}");
    }
}

pub fn paths(pins: &[lvdssim_receive::Pin]) -> Vec<&str> {
    pins.iter().map(|pin| &*pin.path).collect()
}

/// Applies `fault` to the pins of `design`, and asserts the result of [`Design::check`] as
/// [`finds`] does. If `also_with_defaults` is true, [`check_with_defaults`] must give that result
/// too.
#[track_caller]
pub fn assert_fault(
    design: &Design,
    also_with_defaults: bool,
    wanted: &[&str],
    text: &str,
    fault: impl FnOnce(&mut Dump),
) {
    let dump = design.dump().with(fault);
    finds(&design.check(&dump), wanted, text);
    if also_with_defaults {
        finds(&check_with_defaults(&dump), wanted, text);
    }
}

pub fn each_word(slots: &mut [u8], change: impl Fn(&mut [u8])) {
    slots.chunks_mut(7).for_each(change);
}
