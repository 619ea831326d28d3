//! What the bench does with each input: the oscillators, the resets and the constant levels.

use std::str::FromStr;

use anyhow::{Context as _, Result, bail, ensure};
use lvdssim_link::Hertz;

use super::constraints;
use super::port::{Port, Top};
use super::sources::{Sources, read_text};

/// The reset lasts this many cycles of the slowest oscillator. Two PLLs in a row lock in less, so a
/// synchronous reset behind them sees clock edges.
const RESET_CYCLES: f64 = 512.0;
/// A faster oscillator cannot be placed on a grid of picoseconds.
const MAX_HZ: u64 = 10_000_000_000;

/// `PORT=VALUE` or `PORT[BIT]=VALUE` on the command line.
#[derive(Debug, Clone)]
pub struct Assignment<T> {
    port: String,
    bit: Option<u32>,
    value: T,
}

impl<T: FromStr<Err: ToString>> FromStr for Assignment<T> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (target, value) = text.rsplit_once('=').ok_or("give a port, = and a value")?;
        let selected = target.trim().strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
        let (port, bit) = match selected {
            Some((port, bit)) => {
                (port, Some(bit.parse().map_err(|_| "give one bit, as in btn[0]")?))
            }
            None => (target.trim(), None),
        };
        let value = value.trim().parse().map_err(|error: T::Err| error.to_string())?;
        Ok(Assignment { port: port.into(), bit, value })
    }
}

/// A number as in `5`, `0x1f`, `0b101` or `8'hff`.
#[derive(Debug, Clone, Copy)]
pub struct Bits(u128);

impl FromStr for Bits {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Bits, &'static str> {
        let text = text.to_lowercase().replace('_', "");
        let tail = text.split_once('\'').map(|(_, tail)| tail).or(text.strip_prefix('0'));
        let (radix, digits) = match tail.and_then(|tail| tail.split_at_checked(1)) {
            Some(("x" | "h", digits)) => (16, digits),
            Some(("b", digits)) => (2, digits),
            Some(("d", digits)) => (10, digits),
            _ => (10, &text[..]),
        };
        u128::from_str_radix(digits, radix)
            .map(Bits)
            .or(Err("give a number such as 1, 0x1f or 0b101"))
    }
}

/// The flags that say how to drive the inputs.
#[derive(clap::Args)]
#[command(next_help_heading = "Inputs of the design")]
pub struct InputArgs {
    /// An oscillator, as in clk=27MHz. May be repeated [default: the input that is named like a
    /// clock, at the frequency in a constraints file, in its name or in the PLL's parameters]
    #[arg(long, value_name = "PORT=FREQUENCY")]
    drive: Vec<Assignment<Hertz>>,

    /// A reset and its active level, as in rst_n=0 or 'btn[0]=1'. It is active for the first 512
    /// cycles. May be repeated [default: the inputs that are named like a reset]
    #[arg(long, value_name = "PORT=LEVEL")]
    reset: Vec<Assignment<Bits>>,

    /// A constant input, as in enable=1 or sw=0x0f. May be repeated [default: 0]
    #[arg(long, value_name = "PORT=VALUE")]
    set: Vec<Assignment<Bits>>,
}

/// How one input is driven. Each number has a bit for each bit of the port.
#[derive(Debug, Clone, Default)]
pub struct Drive {
    pub port: Port,
    /// The levels after the reset.
    pub value: u128,
    /// The bits that have the opposite level during the reset.
    pub resets: u128,
    /// The bits that toggle at `frequency`.
    pub clocks: u128,
    /// `None` for an oscillator until its frequency is found.
    pub frequency: Option<Hertz>,
    /// The bits that a flag or a guess has given a purpose.
    pub assigned: u128,
}

#[derive(Debug, Clone, Default)]
pub struct Stimulus {
    pub drives: Vec<Drive>,
    /// What was assumed, each as the flag that states it and the reason.
    pub guesses: Vec<(String, String)>,
}

/// A number whose low `width` bits are set.
pub fn ones(width: u32) -> u128 {
    u128::MAX.checked_shr(128u32.saturating_sub(width)).unwrap_or(0)
}

impl Stimulus {
    /// Applies the flags, and then guesses the rest from `sources` and from the names.
    pub fn new(top: &Top, flags: &InputArgs, sources: &Sources) -> Result<Stimulus> {
        let drives = top.inputs().map(|port| Drive { port: port.clone(), ..Drive::default() });
        let mut stimulus = Stimulus { drives: drives.collect(), guesses: Vec::new() };
        for flag in &flags.drive {
            let (drive, mask) = stimulus.claim(top, flag)?;
            ensure!(
                mask.count_ones() == 1,
                "{0} has several bits; drive one, as in {0}[0]",
                flag.port
            );
            ensure!(drive.clocks == 0, "only one bit of {} can be an oscillator", flag.port);
            (drive.clocks, drive.frequency) = (mask, Some(flag.value));
        }
        for flag in &flags.reset {
            ensure!(
                flag.value.0 <= 1,
                "the active level of the reset {} must be 0 or 1",
                flag.port
            );
            let (drive, mask) = stimulus.claim(top, flag)?;
            drive.make_reset(mask, flag.value.0 == 1);
        }
        for flag in &flags.set {
            let (drive, mask) = stimulus.claim(top, flag)?;
            let Bits(value) = flag.value;
            ensure!(value <= ones(mask.count_ones()), "{value} does not fit in {}", flag.port);
            drive.value |= value << flag.bit.unwrap_or(0);
        }
        if flags.drive.is_empty() {
            stimulus.guess_oscillators(sources)?;
        }
        for drive in stimulus.drives.iter_mut().filter(|drive| drive.assigned == 0) {
            if let Some(is_high) = drive.port.reset_level() {
                drive.make_reset(1, is_high);
                let flag = format!("--reset {}={}", drive.port.name, u8::from(is_high));
                stimulus.guesses.push((flag, "from its name".into()));
            }
        }
        stimulus.drive_negative_inputs();
        for drive in &stimulus.drives {
            let is_possible = drive.frequency.is_none_or(|frequency| frequency.0 <= MAX_HZ);
            ensure!(is_possible, "the oscillator {} is faster than 10 GHz", drive.port.name);
        }
        Ok(stimulus)
    }

    /// The input that `flag` names, and the mask of the bits that it selects.
    fn claim<T>(&mut self, top: &Top, flag: &Assignment<T>) -> Result<(&mut Drive, u128)> {
        let names = || self.drives.iter().map(|drive| drive.port.name.as_str());
        let exact = names().position(|name| name == flag.port);
        let Some(index) = exact.or(names().position(|name| name.eq_ignore_ascii_case(&flag.port)))
        else {
            let inputs = Vec::from_iter(names()).join(", ");
            let known = if inputs.is_empty() { "none" } else { &inputs };
            bail!(
                "{} has no input {}; its inputs, without bidirectional ports, are: {known}",
                top.name,
                flag.port
            );
        };
        let drive = &mut self.drives[index];
        let Port { name, width, .. } = &drive.port;
        let mask = match flag.bit {
            Some(bit) if bit < 128.min(*width) => 1 << bit,
            Some(bit) => {
                bail!("{name} has no bit {bit}; its rightmost bit is 0, and it has {width}")
            }
            None => ones(*width),
        };
        ensure!(drive.assigned & mask == 0, "{name} is given more than once");
        drive.assigned |= mask;
        Ok((drive, mask))
    }

    fn guess_oscillators(&mut self, sources: &Sources) -> Result<()> {
        let free = |drive: &&mut Drive| drive.assigned == 0 && drive.port.width == 1;
        for path in &sources.constraints {
            let text = read_text(path)?;
            for drive in self.drives.iter_mut().filter(free) {
                if let Some(frequency) = constraints::frequency(&text, &drive.port.name) {
                    self.guesses
                        .push(drive.make_oscillator(frequency, &path.display().to_string()));
                }
            }
        }
        let ports: Vec<Port> = self.drives.iter().map(|drive| drive.port.clone()).collect();
        let is_candidate = |drive: &&mut Drive| {
            drive.port.is_named_as_oscillator()
                && !ports.iter().any(|other| drive.port.is_negative_of(other))
        };
        let mut unknown = Vec::new();
        for drive in self.drives.iter_mut().filter(free).filter(is_candidate) {
            match drive.port.named_frequency(true) {
                Some(frequency) => self.guesses.push(drive.make_oscillator(frequency, "its name")),
                None => unknown.push(drive),
            }
        }
        match &mut unknown[..] {
            [] => {}
            [drive] if self.guesses.is_empty() => (drive.clocks, drive.assigned) = (1, 1),
            drives => {
                let flags = drives.iter().map(|drive| format!("--drive {}=..MHz", drive.port.name));
                let known = self.guesses.iter().map(|(flag, _)| flag.clone());
                bail!(
                    "cannot tell which clocks the design needs; give those of: {}",
                    Vec::from_iter(known.chain(flags)).join(" ")
                );
            }
        }
        Ok(())
    }

    /// Makes the N input of each differential oscillator the opposite of its P input.
    fn drive_negative_inputs(&mut self) {
        for positive in self.drives.clone().iter().filter(|drive| drive.clocks != 0) {
            for drive in &mut self.drives {
                if drive.assigned == 0 && drive.port.is_negative_of(&positive.port) {
                    *drive = Drive { port: drive.port.clone(), value: 1, ..positive.clone() };
                }
            }
        }
    }

    /// The oscillator whose frequency is not known yet.
    pub fn untuned(&self) -> Option<&Port> {
        let untuned =
            self.drives.iter().filter(|drive| drive.clocks != 0 && drive.frequency.is_none());
        untuned.min_by_key(|drive| drive.value).map(|drive| &drive.port)
    }

    /// A copy in which the oscillator with no frequency has `frequency`, as found in `source`.
    pub fn tuned(&self, frequency: Hertz, source: &str) -> Result<Stimulus> {
        let mut tuned = self.clone();
        let name = &self.untuned().context("every oscillator has a frequency")?.name;
        tuned.guesses.insert(
            0,
            (format!("--drive {name}={}", flag_text(frequency)), format!("from {source}")),
        );
        for drive in tuned.drives.iter_mut().filter(|drive| drive.clocks != 0) {
            drive.frequency.get_or_insert(frequency);
        }
        Ok(tuned)
    }

    /// The inputs that are held at 0 because nothing is known about them.
    pub fn unassigned(&self) -> impl Iterator<Item = &str> {
        self.drives.iter().filter(|drive| drive.assigned == 0).map(|drive| drive.port.name.as_str())
    }

    pub fn has_oscillator(&self) -> bool {
        self.drives.iter().any(|drive| drive.clocks != 0)
    }

    /// How long the resets are active.
    pub fn reset_ps(&self) -> u64 {
        let slowest =
            self.drives.iter().filter_map(|drive| drive.frequency).map(|hertz| hertz.0).min();
        // A quarter cycle more keeps the end of the reset away from the oscillator's edges.
        ((RESET_CYCLES + 0.25) * 1e12 / slowest.unwrap_or(10_000_000) as f64) as u64
    }
}

impl Drive {
    fn make_reset(&mut self, mask: u128, is_active_high: bool) {
        self.resets |= mask;
        self.assigned |= mask;
        self.value |= if is_active_high { 0 } else { mask };
    }

    /// Returns the guess that this is.
    fn make_oscillator(&mut self, frequency: Hertz, source: &str) -> (String, String) {
        (self.clocks, self.assigned, self.frequency) = (1, 1, Some(frequency));
        (format!("--drive {}={}", self.port.name, flag_text(frequency)), format!("from {source}"))
    }
}

fn flag_text(frequency: Hertz) -> String {
    frequency.to_string().replace(' ', "")
}
