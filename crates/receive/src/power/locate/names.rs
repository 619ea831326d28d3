//! Infers the role of a signal from the words in its name.

use crate::names::vocabulary::Word::{self, *};
use crate::names::vocabulary::words;
use crate::power::probe::{Basis, Role};

/// The numbers in names of a panel's logic supply: 3v3, 33 and 5v0. Other numbers mean other rails.
const VDD_NUMBERS: [u32; 4] = [0, 3, 33, 5];
/// The highest number of a channel or a lane. A larger number in a name is a frequency or a ratio.
const HIGHEST_INDEX: u32 = 4;
/// Letters that count lanes or channels, or stand for data, input and output.
const LANE_LETTERS: &str = "abcdeio";

/// How clearly a name indicates a clock lane. The clearest sorts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ClockName {
    /// The P wire of a link's clock pair: `lvds_clk_p`, `txclk_p`.
    Pin,
    /// `lvds_clk`, `odd_clk`. A design may also use such a name for the clock of its serializer.
    Link,
    /// `tx_clk`, `lcd_clk`, which other interfaces have too.
    Vague,
    /// Any other name of a clock.
    Any,
    /// `sys_clk`, `lvds_pll_clk`, or the N wire of a pair.
    Other,
}

pub(super) struct Name(Vec<Word>);

impl Name {
    pub fn new(name: &str) -> Name {
        // SPICE writes the voltage of the node `vdd` as `v(vdd)`.
        Name(words(name.strip_prefix("v(").or(name.strip_prefix("V(")).unwrap_or(name)))
    }

    fn has(&self, words: &[Word]) -> bool {
        self.0.iter().any(|word| words.contains(word))
    }

    /// True if the name is that of a switch or an enable, and not of the thing that is switched.
    pub fn is_switch(&self) -> bool {
        self.has(&[Enable, On, Off])
    }

    pub fn is_active_low(&self) -> bool {
        let is_negated = self.has(&[Negative]) || matches!(self.0.last(), Some(Letter('b' | 'l')));
        is_negated != self.has(&[Off])
    }

    /// The role in the sequence that the name indicates, and how certain that is.
    pub fn step(&self) -> Option<(Role, Basis)> {
        if self.has(&[Clock, Inner]) {
            return None;
        }
        let (role, is_clear) = self.backlight().or_else(|| self.vdd()).or_else(|| self.link())?;
        if !self.has(&[Unknown]) {
            let is_clear = is_clear && !self.has(&[Off]);
            return Some((role, if is_clear { Basis::Clear } else { Basis::Vague }));
        }
        // If one word is unknown, as in `core_vdd`, the other words must indicate a display.
        (is_clear && self.has(&[Panel, Backlight, Lvds, Vled])).then_some((role, Basis::Vague))
    }

    /// The backlight role that the name indicates, and true if it does so clearly. `vdd` and
    /// `link` return the same for their roles.
    fn backlight(&self) -> Option<(Role, bool)> {
        let is_switch = self.is_switch();
        let is_numbered = self.0.iter().any(|word| matches!(word, Number(_)));
        // A board's status LEDs have names like `led0`.
        let is_light = self.has(&[Backlight]) || self.has(&[Led]) && !is_numbered;
        if self.has(&[Pwm, Dimming]) {
            let is_clear = is_light || self.has(&[Panel, Lvds, Vled]);
            let is_pwm = !is_switch && (is_clear || self.has(&[Pwm]) && !self.has(&[Led]));
            return is_pwm.then_some((Role::Pwm, is_clear));
        }
        if self.has(&[Vled]) || is_light && self.has(&[Vdd, Vcc, Power]) {
            return Some((Role::Vled, true));
        }
        let is_enable = self.has(&[Backlight]) || is_light && is_switch;
        let is_clear = is_switch && self.has(&[Backlight, Panel, Enable]);
        is_enable.then_some((Role::Enable, is_clear))
    }

    fn vdd(&self) -> Option<(Role, bool)> {
        let is_other_rail = |word: &Word| matches!(word, Number(n) if !VDD_NUMBERS.contains(n));
        if self.has(&[Backlight, Led, Pwm, Dimming, Data, Video, Tx, Link]) {
            return None;
        }
        if self.has(&[Panel]) && self.has(&[Vdd, Vcc, Power]) {
            return Some((Role::Vdd, true));
        }
        if self.0.iter().any(is_other_rail) {
            return None;
        }
        let is_clear = self.has(&[Vdd]) || self.has(&[Vcc]) && self.has(&[Enable, On]);
        let is_switched = self.has(&[Enable]) && (self.has(&[Power]) || self.has(&[Panel]));
        let is_link_switch = self.has(&[Lvds]) && !self.has(&[Power]);
        let is_vdd = is_clear || self.has(&[Vcc]) || is_switched && !is_link_switch;
        is_vdd.then_some((Role::Vdd, is_clear))
    }

    fn link(&self) -> Option<(Role, bool)> {
        if self.has(&[Backlight, Led, Pwm, Dimming, Vdd, Vcc, Power]) {
            return None;
        }
        // A `data_valid` or a `video_active` may be DE.
        let is_link = self.has(&[Lvds, Link]) && !self.has(&[Data, Video]);
        let is_clear = is_link && self.has(&[Enable, On, Active]);
        let is_vague = self.has(&[Tx, Video, Data]) && self.has(&[Enable, Active]);
        (is_clear || is_vague).then_some((Role::LinkActive, is_clear))
    }

    pub fn clock(&self) -> ClockName {
        if self.has(&[Inner, Negative, Enable, Active]) {
            return ClockName::Other;
        }
        if !self.has(&[Clock]) || !self.is_made_of(&[Clock, Lane]) {
            return ClockName::Any;
        }
        let is_link = self.has(&[Lvds, Link, Lane, Channel]);
        match (is_link, self.has(&[Tx, Panel])) {
            (true, _) | (_, true) if self.has(&[Positive]) => ClockName::Pin,
            (true, _) => ClockName::Link,
            (_, true) => ClockName::Vague,
            _ => ClockName::Any,
        }
    }

    /// True if the name is that of a clock source, or of a clock that stays inside a design.
    pub fn is_inner(&self) -> bool {
        self.has(&[Inner])
    }

    pub fn says_clock(&self) -> bool {
        self.has(&[Clock])
    }

    /// True if the name is that of the P wire of a pair.
    pub fn is_pin(&self) -> bool {
        self.has(&[Positive])
    }

    /// True if the name could be that of a data lane, or of a bus of `width` data lanes.
    pub fn is_lane(&self, width: u32) -> bool {
        let is_counted = self.0.iter().any(|word| matches!(word, Number(_) | Letter('a'..='d')));
        let says_lane = self.is_pin() || self.has(&[Lvds, Lane]);
        let fits = match width {
            // A single `tx` is a serial port.
            1 => is_counted || says_lane,
            // The lanes of one channel.
            2..=5 => true,
            // The lanes of two channels, or a byte for some other transmitter. Seven bits are a
            // word.
            6 | 8 | 10 => says_lane,
            _ => false,
        };
        fits && self.is_made_of(&[Data, Lane])
    }

    /// True if a data lane with this name belongs to the clock lane named `clock`.
    pub fn belongs_to_clock(&self, clock: &Name) -> bool {
        let shares = |word| self.has(&[word]) && clock.has(&[word]);
        let is_bare = |name: &Name| !name.has(&[Lvds, Link, Tx, Channel, Panel]);
        self.has(&[Lvds, Lane])
            || [Tx, Channel, Link].into_iter().any(shares)
            || self.is_pin() && self.has(&[Tx, Panel])
            || clock.says_clock() && is_bare(clock) && is_bare(self) && self.has(&[Letter('d')])
    }

    /// True if the name has only `words`, and words that any wire of a link may have in its name.
    fn is_made_of(&self, words: &[Word]) -> bool {
        self.0.iter().all(|word| match *word {
            Lvds | Link | Channel | Tx | Panel | Positive | Filler => true,
            Number(index) => index <= HIGHEST_INDEX,
            Letter(letter) => LANE_LETTERS.contains(letter),
            word => words.contains(&word),
        })
    }
}
