use lvdssim_link::{Channels, Link, Mapping, Mode, Polarity};

use crate::{Backlight, Connector, Electrical, Error, Limits, Optical, Power};

/// One of a panel's modes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NamedMode {
    /// What `--mode` calls it.
    pub name: String,
    /// The timing.
    pub mode: Mode,
}

impl NamedMode {
    /// Adds `mode` unless it is there. The first is called `stem`, and the next `stem-2`.
    pub(crate) fn add(modes: &mut Vec<NamedMode>, stem: &str, mode: Mode) {
        if modes.iter().all(|known| known.mode != mode) {
            let number =
                if modes.is_empty() { String::new() } else { format!("-{}", modes.len() + 1) };
            modes.push(NamedMode { name: format!("{stem}{number}"), mode });
        }
    }
}

/// The facts of a [`Panel`] that its file or the catalog does not state, and that were filled in.
///
/// A link that differs in one of them may still suit the real panel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumed {
    /// The number of channels.
    pub channels: bool,
    /// The mapping.
    pub mapping: bool,
    /// That it needs HS and VS.
    pub needs_syncs: bool,
    /// The polarity of HS, of VS or of both, in the file's default mode.
    pub polarity: bool,
}

/// A display panel. It has a name and at least one mode; all else is as far as it is known.
#[derive(Debug, Clone, PartialEq)]
pub struct Panel {
    pub(crate) name: String,
    pub(crate) modes: Vec<NamedMode>,
    pub(crate) channels: Channels,
    pub(crate) mapping: Mapping,
    pub(crate) edids: Vec<Vec<u8>>,
    /// Other names that it answers to.
    pub aliases: Vec<String>,
    /// Who makes it.
    pub maker: Option<String>,
    /// The revision and date of the datasheet that the figures are from.
    pub datasheet: Option<String>,
    /// Where the figures are from, if that is not its datasheet.
    pub source: Option<String>,
    /// Its nominal size.
    pub diagonal_inches: Option<f64>,
    /// The picture's width and height.
    pub active_area_mm: Option<[f64; 2]>,
    /// The level of DE during active pixels.
    pub de: Polarity,
    /// False if the panel takes its timing from DE alone.
    pub needs_syncs: bool,
    /// What its file left open. Nothing, for a built-in panel and for our TOML format.
    pub assumed: Assumed,
    /// What else a user should know, such as where the datasheet contradicts itself.
    pub notes: Vec<String>,
    /// The timing that it accepts.
    pub limits: Limits,
    /// Its power sequence.
    pub power: Option<Power>,
    /// Its backlight.
    pub backlight: Option<Backlight>,
    /// Its supply and receiver.
    pub electrical: Option<Electrical>,
    /// Its colors.
    pub optical: Option<Optical>,
    /// Its connector.
    pub connector: Option<Connector>,
}

impl Panel {
    pub(crate) const MAX_MODES: usize = 256;

    /// A panel of which only one mode is known.
    pub fn new(name: &str, mode: NamedMode, channels: Channels, mapping: Mapping) -> Panel {
        Panel {
            name: Some(name.replace(char::is_control, ""))
                .filter(|name| !name.trim().is_empty())
                .unwrap_or_else(|| "panel".into()),
            modes: vec![mode],
            channels,
            mapping,
            edids: Vec::new(),
            aliases: Vec::new(),
            maker: None,
            datasheet: None,
            source: None,
            diagonal_inches: None,
            active_area_mm: None,
            de: Polarity::Positive,
            needs_syncs: true,
            assumed: Assumed::default(),
            notes: Vec::new(),
            limits: Limits::default(),
            power: None,
            backlight: None,
            electrical: None,
            optical: None,
            connector: None,
        }
    }

    /// Its name, which has no control characters.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What a sentence calls the panel: its name, unless that is only `custom`.
    pub fn label(&self) -> &str {
        if self.name == "custom" { "the panel" } else { &self.name }
    }

    /// The channels that it needs.
    pub fn channels(&self) -> Channels {
        self.channels
    }

    /// The mapping that it needs.
    pub fn mapping(&self) -> Mapping {
        self.mapping
    }

    /// Its modes. There is at least one, and the first is the default.
    pub fn modes(&self) -> &[NamedMode] {
        &self.modes
    }

    /// The mode called `name`, in any letter case.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn mode(&self, name: &str) -> Result<&NamedMode, Error> {
        self.modes.iter().find(|mode| mode.name.eq_ignore_ascii_case(name.trim())).ok_or_else(
            || Error::UnknownMode {
                panel: self.name.clone(),
                name: name.to_owned(),
                known: self.modes.iter().map(|mode| mode.name.clone()).collect(),
            },
        )
    }

    /// The link that drives it in its default mode.
    ///
    /// # Errors
    ///
    /// If it has two channels and that mode's line total is odd.
    pub fn link(&self) -> Result<Link, Error> {
        Ok(Link::new(self.modes[0].mode, self.channels, self.mapping)?.with_de(self.de))
    }

    /// Its power sequence.
    ///
    /// # Errors
    ///
    /// If it has none, as a panel from an EDID, a device tree or a modeline does not.
    pub fn power_sequence(&self) -> Result<&Power, Error> {
        self.power.as_ref().ok_or_else(|| {
            Error::Unusable(format!(
                "the power sequence of {} is not known; export the panel as TOML, and add the \
                 datasheet's figures under [power.intervals_ms]",
                self.name
            ))
        })
    }

    /// The same panel driven another way: `mode` becomes its default, and its limits are restated
    /// for `channels`. Channels or a mapping that this changes are no longer [`Assumed`].
    #[must_use]
    pub fn driven_as(&self, mode: NamedMode, channels: Channels, mapping: Mapping) -> Panel {
        let mut panel = Panel { channels, mapping, ..self.clone() };
        panel.assumed.channels &= channels == self.channels;
        panel.assumed.mapping &= mapping == self.mapping;
        if (mode.mode, channels, mapping) != (self.modes[0].mode, self.channels, self.mapping) {
            panel.edids.clear();
        }
        panel.modes.retain(|other| !other.name.eq_ignore_ascii_case(&mode.name));
        panel.modes.insert(0, mode);
        panel.modes.truncate(Panel::MAX_MODES);
        let scale = self.channels.count() as f64 / channels.count() as f64;
        for bounds in [&mut panel.limits.link_clock_mhz, &mut panel.limits.line_total_clocks] {
            [&mut bounds.min, &mut bounds.typ, &mut bounds.max]
                .into_iter()
                .flatten()
                .for_each(|value| *value *= scale);
        }
        panel
    }
}
