//! The top module and its ports, and what the name of a port suggests.

use lvdssim_link::Hertz;

#[derive(Debug, Clone)]
pub struct Top {
    pub name: String,
    pub ports: Vec<Port>,
}

#[derive(Debug, Clone, Default)]
pub struct Port {
    pub name: String,
    /// False for an output, and for a bidirectional port.
    pub is_input: bool,
    pub width: u32,
    /// The indices of a VHDL vector, from the right.
    pub indices: Vec<i64>,
}

impl Top {
    /// A module with no ports is the user's own bench.
    pub fn is_bench(&self) -> bool {
        self.ports.is_empty()
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Port> {
        self.ports.iter().filter(|port| port.is_input)
    }
}

/// Words that mark the clock of some interface, or a signal that controls a clock.
const NOT_OSCILLATORS: [&str; 16] = [
    "en", "enable", "sel", "locked", "spi", "sclk", "jtag", "ps", "sd", "cam", "eth", "phy", "rx",
    "rxclk", "txclk", "usb",
];

impl Port {
    /// The runs of letters and the runs of digits in the name, in lower case.
    fn words(&self) -> Vec<String> {
        let name: Vec<char> = self.name.to_lowercase().chars().collect();
        let class = |c: &char| (c.is_alphabetic(), c.is_numeric());
        let runs = name.chunk_by(|a, b| class(a) == class(b));
        runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect()
    }

    fn has_any(&self, parts: &[&str]) -> bool {
        self.width == 1 && parts.iter().any(|part| self.name.to_lowercase().contains(part))
    }

    pub fn is_named_as_oscillator(&self) -> bool {
        self.has_any(&["clk", "clock", "osc", "xtal", "crystal", "mhz"])
            && self.reset_level().is_none()
            && !self.words().iter().any(|word| NOT_OSCILLATORS.contains(&word.as_str()))
    }

    /// If the name is that of a reset, true if the reset is active high.
    pub fn reset_level(&self) -> Option<bool> {
        if self.width != 1 {
            return None;
        }
        let words = self.words();
        let mut is_high = None;
        for word in &words {
            let stem = ["reset", "rst"].into_iter().find_map(|stem| word.split_once(stem));
            // These are `first`, `burst` and `preset`.
            if let Some((before, after)) =
                stem.filter(|(before, _)| !["fi", "bu", "p"].contains(before))
            {
                is_high = Some(
                    !["n", "na", "in"].contains(&before) && !["n", "b", "ni"].contains(&after),
                );
            }
        }
        let has_low_mark =
            words.iter().any(|word| ["n", "b", "l", "ni", "low"].contains(&word.as_str()));
        is_high.map(|is_high| is_high && !has_low_mark)
    }

    /// The frequency in the name. If `needs_unit`, `clk_27mhz` and `clk12m` have one, but
    /// `CLOCK_50` does not.
    pub fn named_frequency(&self, needs_unit: bool) -> Option<Hertz> {
        let words = self.words();
        let is_number = |word: &&String| word.starts_with(char::is_numeric);
        let at = words.iter().rposition(|word| is_number(&word))?;
        // In `clk_74m25` and `clk_74_25mhz`, the last number is a fraction.
        let has_fraction = at > 0 && is_number(&&words[at - 1]) || at > 1 && words[at - 1] == "m";
        if has_fraction {
            return None;
        }
        let mhz: f64 = words[at].parse().ok()?;
        let is_frequency = match words.get(at + 1).map(String::as_str) {
            Some("m" | "mhz") => mhz >= 1.0,
            None | Some("i" | "in" | "p") => !needs_unit && (10.0..=200.0).contains(&mhz),
            Some(_) => false,
        };
        is_frequency.then(|| Hertz::from_mhz(mhz))
    }

    /// True if this is the N input of the pair whose P input is `positive`.
    pub fn is_negative_of(&self, positive: &Port) -> bool {
        let [name, other] = [self, positive].map(|port| port.name.to_lowercase());
        let mut places = other.match_indices('p').map(|(at, _)| at);
        self.width == 1 && places.any(|at| name == format!("{}n{}", &other[..at], &other[at + 1..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn port(name: &str) -> Port {
        Port { name: name.into(), is_input: true, width: 1, ..Port::default() }
    }

    #[test]
    fn a_reset_s_name_gives_its_level() {
        for name in ["rst", "i_reset", "RESET_IN", "btn_rst", "areset"] {
            assert_eq!(port(name).reset_level(), Some(true), "{name}");
        }
        for name in ["rst_n", "CPU_RESETN", "nRst", "resetn_i", "rst_ni", "I_rst_n", "RESET_B"] {
            assert_eq!(port(name).reset_level(), Some(false), "{name}");
        }
        for name in ["first_line", "burst", "preset", "btn"] {
            assert_eq!(port(name).reset_level(), None, "{name}");
        }
    }

    #[test]
    fn an_oscillator_s_name_may_give_its_frequency() {
        let mhz =
            |name, needs_unit| port(name).named_frequency(needs_unit).map(|hz| hz.0 / 1_000_000);
        assert_eq!(mhz("CLK100MHZ", true), Some(100));
        assert_eq!(mhz("clk_12m", true), Some(12));
        assert_eq!((mhz("CLOCK2_50", false), mhz("CLOCK_50", true)), (None, None));
        assert_eq!(mhz("CLOCK_50", false), Some(50));
        for name in ["clk", "clk_7x", "clk1", "clk_74m25", "clk_74_25mhz"] {
            assert_eq!(mhz(name, false), None, "{name}");
        }
        assert!(port("sys_clk").is_named_as_oscillator());
        assert!(
            !port("spi_clk").is_named_as_oscillator() && !port("clk_rst").is_named_as_oscillator()
        );
        assert!(port("SYSCLK_N").is_negative_of(&port("SYSCLK_P")));
        assert!(!port("rst_n").is_negative_of(&port("clk_p")));
    }
}
