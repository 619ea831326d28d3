//! `explain`: shows the slots that carry one pixel, and their times.

use std::path::PathBuf;

use anstyle::{AnsiColor, Style};
use anyhow::{Result, bail};
use lvdssim_link::{
    Bit, CLOCK_WORD, Clocks, Color, Link, Packer, Picture, Place, SLOTS, Slot, Words,
};
use lvdssim_transmit::Pattern;
use serde_json::{Value, json};

use super::{Context, Verdict};
use crate::cli::terminal;
use crate::image::Image;
use crate::settings::link::LinkSettings;
use crate::settings::picture::PictureSettings;
use crate::ui;

const EXAMPLES: &str = "\
Examples:
  lvdssim explain frame.png --panel B140RTN02 --pixel 801,450
  lvdssim explain --pattern bars --panel B141EW04-V6 --mapping vesa-24 --pixel 200,0";

/// Show the slots that carry one pixel, with the bit name, level and time of each
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The picture: a PNG, JPEG, BMP, PPM, GIF, WebP or TIFF file
    #[arg(value_name = "IMAGE", required_unless_present = "pattern")]
    image: Option<PathBuf>,

    /// Use this test pattern instead of a picture file (`lvdssim render --help` lists the patterns)
    #[arg(long, value_name = "NAME", conflicts_with = "image")]
    pattern: Option<Pattern>,

    /// The column and the line of the pixel. 0,0 is the top left corner of the panel
    #[arg(long, value_name = "X,Y", value_parser = position, default_value = "0,0")]
    pixel: (u32, u32),

    /// Print the result as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    link: LinkSettings,

    #[command(flatten)]
    picture: PictureSettings,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        let (link, warnings) = self.link.choose(context)?.link(context)?;
        let (x, y) = self.pixel;
        let (width, height) = link.mode().size();
        if x >= width || y >= height {
            bail!("pixel {x},{y} is outside the mode; the last is {},{}", width - 1, height - 1);
        }
        context.warnings(warnings);
        let image =
            self.pattern.map_or_else(|| Image::file(self.image.unwrap_or_default()), Image::from);
        let picture = self.picture.first_frame(&image, &link, context)?;
        let word =
            Word::new(link, &picture, self.pixel, Packer::new(link.mapping(), context.backend));
        if self.json { terminal::print_json(&word.json()) } else { terminal::print(word.text()) }?;
        Ok(Verdict::Pass)
    }
}

/// What one channel sends during the link clock that carries a pixel of the first frame.
struct Word {
    link: Link,
    pixel: (u32, u32),
    /// The pixel's red, green and blue, at the mapping's color depth.
    color: [u16; 3],
    channel: usize,
    /// The first slot of the word.
    start: Slot,
    /// The seven bits of each data lane.
    lanes: Vec<u8>,
    /// The line of the word file that holds this word.
    hex: String,
}

impl Word {
    fn new(link: Link, picture: &Picture, (x, y): (u32, u32), packer: Packer) -> Word {
        let channels = link.channels().count() as u32;
        let lanes = link.mapping().lanes();
        let line = link.mode().vertical().active_range().start + y;
        let clock = link.line().active_range().start + x / channels;
        let channel = (x % channels) as usize;
        let mut words = Words::new(link.channels(), lanes);
        let mut hex = Vec::new();
        packer.pack_line(&link, line, picture.row(y), &mut words, 0);
        words.write_hex(&mut hex);
        Word {
            link,
            pixel: (x, y),
            color: picture.pixel(x, y, link.mapping().depth()),
            channel,
            start: link.slot(Place { frame: 0, line, clock: Clocks(clock) }),
            lanes: (0..lanes).map(|lane| words.lane(channel, lane)[clock as usize]).collect(),
            hex: String::from_utf8_lossy(&hex).lines().skip(clock as usize).take(1).collect(),
        }
    }

    /// The time at which a slot starts, in picoseconds. Slot 7 is the first slot of the next word.
    fn time(&self, slot: usize) -> u64 {
        self.link.time(Slot(self.start.0 + slot as u64)).0
    }

    /// The number of this word's line in the word file, counted from 1.
    fn hex_line(&self) -> u64 {
        self.start.0 / SLOTS as u64 + 1
    }

    fn text(&self) -> String {
        let (x, y) = self.pixel;
        let mapping = self.link.mapping();
        let depth = usize::from(mapping.depth());
        let colors = Color::ALL.map(|color| {
            let value = self.color[color as usize];
            let text = format!("{} {value:0depth$b} ({value})", color.letter());
            ui::styled(style(Bit::Color(color, 0)), text)
        });
        let channel = match self.link.channels().name(self.channel) {
            Some(name) => format!(" on the {name} channel (the odd one carries pixel 0)"),
            None => String::new(),
        };
        let facts = [
            ("pixel", format!("{x},{y}: {}", colors.join(", "))),
            ("link", format!("{mapping}{channel}")),
            ("time", format!("{} ps to {} ps", self.time(0), self.time(SLOTS))),
            ("word", format!("{}, line {} of the word file", self.hex, self.hex_line())),
        ];

        let row = |label: &str, cell: &dyn Fn(usize) -> String| {
            Vec::from_iter([ui::styled(ui::BOLD, label)].into_iter().chain((0..SLOTS).map(cell)))
        };
        let mut rows = vec![
            row("slot", &|slot| ui::styled(ui::BOLD, slot)),
            row("+ps", &|slot| ui::styled(ui::DIM, self.time(slot) - self.time(0))),
            row("clock", &|slot| level(CLOCK_WORD, slot).to_string()),
        ];
        for (lane, &word) in self.lanes.iter().enumerate() {
            let bits = mapping.slots(lane);
            let cell = |slot: usize| {
                format!("{} {}", level(word, slot), ui::styled(style(bits[slot]), bits[slot]))
            };
            rows.push(row(&format!("lane {lane}"), &cell));
        }
        let facts = facts.map(|(label, text)| [ui::styled(ui::BOLD, label), text]);
        format!("{}\n{}", ui::table("", &facts), ui::table("", &rows))
    }

    fn json(&self) -> Value {
        let levels = |word: u8| Vec::from_iter((0..SLOTS).map(|slot| level(word, slot)));
        let lane = |(lane, &word): (usize, &u8)| {
            let bits = self.link.mapping().slots(lane).map(|bit| bit.to_string());
            json!({ "bits": bits, "levels": levels(word) })
        };
        let (x, y) = self.pixel;
        json!({
            "x": x,
            "y": y,
            "color": self.color,
            "mapping": self.link.mapping().to_string(),
            "channel": self.link.channels().name(self.channel),
            "time_ps": self.time(0),
            "slot_times_ps": Vec::from_iter((0..SLOTS).map(|slot| self.time(slot))),
            "clock": levels(CLOCK_WORD),
            "lanes": Vec::from_iter(self.lanes.iter().enumerate().map(lane)),
            "word_file": { "line": self.hex_line(), "hex": self.hex },
        })
    }
}

fn level(word: u8, slot: usize) -> u8 {
    word >> (SLOTS - 1 - slot) & 1
}

fn style(bit: Bit) -> Style {
    match bit {
        Bit::Color(Color::Red, _) => AnsiColor::Red.on_default(),
        Bit::Color(Color::Green, _) => AnsiColor::Green.on_default(),
        Bit::Color(Color::Blue, _) => AnsiColor::BrightBlue.on_default(),
        Bit::De | Bit::Vs | Bit::Hs => AnsiColor::Magenta.on_default(),
        Bit::Reserved => ui::DIM,
    }
}

fn position(text: &str) -> Result<(u32, u32), &'static str> {
    let parse = |(x, y): (&str, &str)| x.trim().parse().ok().zip(y.trim().parse().ok());
    text.split_once(',')
        .and_then(parse)
        .ok_or("give the column and the line, counted from 0, as in 801,450")
}
