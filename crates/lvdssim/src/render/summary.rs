//! The result of rendering a file.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use lvdssim_link::{Link, Picoseconds, SLOTS};
use lvdssim_transmit::{Fault, Spread};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::format::Format;
use crate::context::Remark;
use crate::settings::link::Choice;
use crate::terminal_text::without_styles;
use crate::ui;

/// What [`Render::write`](crate::Render::write) has written. It displays as the text of
/// `lvdssim render`, and serializes as the JSON of that command.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rendered {
    /// The link as it was sent, with any injected faults.
    pub link: Link,
    /// The number of frames.
    pub frames: u64,
    /// The size of the file.
    pub bytes: u64,
    /// The GTKWave save file, if one was written.
    pub save_file: Option<PathBuf>,
    /// The notes and warnings about the pictures and the settings.
    pub remarks: Vec<Remark>,
    pub(crate) path: PathBuf,
    pub(crate) format: Format,
    pub(crate) faults: Vec<Fault>,
    pub(crate) jitter: Picoseconds,
    pub(crate) spread: Option<Spread>,
    pub(crate) lines: Option<Range<u32>>,
    pub(crate) choice: Choice,
}

impl fmt::Display for Rendered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&without_styles(&self.styled_text()))
    }
}

impl Serialize for Rendered {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ui::Document::new(None, self.json()).serialize(serializer)
    }
}

impl Rendered {
    pub(crate) fn styled_text(&self) -> String {
        let link = &self.link;
        let mode = link.mode();
        let (width, height) = mode.size();
        let named = match (&self.choice.panel, &self.choice.mode) {
            (Some(panel), Some(mode)) => format!("{} {}: ", panel.name(), mode.name),
            _ => String::new(),
        };
        let totals = format!("{}x{}", mode.horizontal().total().0, mode.vertical().total().0);
        let rounded = |value: f64| (value * 1e3).round() / 1e3;
        let mut rows = vec![
            ("mode", format!("{named}{width}x{height} in {totals}, {:.2} Hz", mode.refresh_hz())),
            (
                "link",
                format!(
                    "{} on {}, link clock {} MHz, {} Mbit/s per lane",
                    link.mapping(),
                    link.channels(),
                    rounded(link.clock().mhz()),
                    rounded(self.bit_rate() as f64 / 1e6),
                ),
            ),
        ];
        if self.jitter.0 > 0 {
            rows.push(("jitter", format!("up to {} early or late", self.jitter)));
        }
        rows.extend(self.spread.map(|spread| ("spread", spread.to_string())));
        if !self.faults.is_empty() {
            rows.push(("faults", self.fault_names().join(", ")));
        }
        let lines = match &self.lines {
            Some(lines) if lines.len() == 1 => format!("line {} of ", lines.start),
            Some(lines) => format!("lines {} to {} of ", lines.start, lines.end - 1),
            None => String::new(),
        };
        let name = if self.path == *"-" { "standard output".as_ref() } else { self.path.as_path() };
        let frames = ui::count(self.frames, "frame");
        rows.push(("wrote", format!("{}: {lines}{frames}, {}", name.display(), size(self.bytes))));
        rows.extend(self.view_command().map(|command| ("view", command)));
        let styled = rows.into_iter().map(|(label, text)| [ui::styled(ui::BOLD, label), text]);
        ui::table("", &styled.collect::<Vec<_>>())
    }

    fn json(&self) -> Value {
        let link = &self.link;
        let mode = link.mode();
        json!({
            "panel": self.choice.panel.as_ref().map(|panel| panel.name()),
            "mode": self.choice.mode.as_ref().map(|mode| &mode.name),
            "modeline": mode.to_string(),
            "frames": self.frames,
            "lines": self.lines,
            "link": {
                "channels": link.channels().count(),
                "lanes": link.mapping().lanes(),
                "mapping": link.mapping().to_string(),
                "clock_hz": link.clock().0,
                "lane_bits_per_second": self.bit_rate(),
            },
            "timing": {
                "h_active": mode.size().0,
                "h_total": mode.horizontal().total().0,
                "v_active": mode.size().1,
                "v_total": mode.vertical().total().0,
                "frame_rate_hz": mode.refresh_hz(),
            },
            "faults": self.fault_names(),
            "jitter_ps": self.jitter.0,
            "spread": self.spread.map(|spread| spread.to_string()),
            "output": self.path.to_string_lossy(),
            "format": self.format,
            "bytes": self.bytes,
            "view": self.view_command(),
        })
    }

    fn bit_rate(&self) -> u64 {
        self.link.mode().pixel_clock().0 * SLOTS as u64 / self.link.channels().count() as u64
    }

    fn fault_names(&self) -> Vec<String> {
        self.faults.iter().map(Fault::to_string).collect()
    }

    fn view_command(&self) -> Option<String> {
        self.save_file.as_ref().map(|save_file| ui::gtkwave_command(&self.path, save_file))
    }
}

fn size(bytes: u64) -> String {
    let units = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    match units.into_iter().find(|&(unit, _)| bytes as f64 >= unit) {
        Some((unit, name)) => format!("{:.1} {name}", bytes as f64 / unit),
        None => format!("{bytes} bytes"),
    }
}
