//! Which wires of a file to read: those that are given, and those whose names suit a role.

use std::ops::Range;

use lvdssim_panel::{BacklightKind, Power};
use lvdssim_wave::{Kind, Signal, Unit, Wave};

use super::names::Name;
use crate::power::error::Error;
use crate::power::paths::Paths;
use crate::power::probe::{Basis, Probe, Role, depth};

/// How many wires may be given, and how many named like a clock or like a lane are watched. Each
/// costs time and memory.
const MAX_WIRES: usize = 64;
/// How many signals are tried in one role. Each costs a run of all the rules.
const MAX_GUESSES: usize = 8;
/// A clock lane is one wire, or a bus with one for each channel.
const WIDEST_CLOCK: u32 = 2;
/// What a flag is given to say that the file has no such signal.
const NONE: &str = "none";

pub(in crate::power) struct Found {
    /// Within a role, the likeliest come first.
    pub probes: Vec<Probe>,
    /// False if the caller said that there is no enable.
    pub seeks_enable: bool,
    /// The path of a PWM or a supply for a lamp, which is no pin of the panel and is not read.
    pub lamp_control: Option<String>,
}

pub(in crate::power) fn find(
    wave: &Wave,
    paths: &Paths,
    light: BacklightKind,
    power: &Power,
) -> Result<Found, Error> {
    let is_led = light == BacklightKind::Led;
    let is_none = |path: &String| path == NONE && wave.find(path).is_empty();
    let enable: &[_] = if is_led { &["led_en", "lamp_en"] } else { &["lamp_en", "led_en"] };
    let no_clock_given = paths.clock.iter().all(is_none);
    let wanted: [(Role, &[&'static str], &Option<String>, bool); 5] = [
        (Role::Vdd, &["vdd", "vdd_en"], &paths.vdd, true),
        (Role::LinkActive, &["link_active", "link_en"], &paths.link_active, no_clock_given),
        (Role::Vled, &["vled", "vled_en"], &paths.vled, is_led),
        (Role::Pwm, &["led_pwm"], &paths.led_pwm, is_led),
        (Role::Enable, enable, &paths.led_en, true),
    ];
    let steps = named_like_steps(wave);

    let mut probes = Vec::new();
    for (role, names, given, is_sought) in wanted {
        match given {
            Some(path) if is_none(path) => {}
            Some(path) => probes.push(one_wire(wave, role, names[0], path)?),
            None if is_sought => probes.extend(by_name(wave, &steps, role, names)?),
            None => {}
        }
    }
    for (role, name, given) in
        [(Role::Clock, "clock", &paths.clock), (Role::Lane, "lane", &paths.lanes)]
    {
        for path in given.iter().filter(|path| !is_none(path)) {
            let (signal, bits) = unique(wave, path, role.flag())?;
            probes.extend(bits.map(|bit| Probe::new(role, name, Basis::Given, signal, bit)));
        }
    }
    // A wire that the caller has put in one role is no guess for another.
    let given: Vec<_> = probes.iter().filter(|p| !p.is_guess()).map(|probe| probe.wire).collect();
    if given.len() > MAX_WIRES {
        return Err(Error::Signal(format!("more wires are named than the limit of {MAX_WIRES}")));
    }
    if probes.is_empty() {
        return Err(Error::Signal(format!(
            "no signal is named vdd, link_active, vled, led_pwm or {}, or anything like them; say \
             which is which with --vdd, --link-active or --clock, --vled, --led-pwm and --led-en \
             (`lvdssim signals` lists them)",
            enable[0]
        )));
    }
    for name in ["ddc_scl", "ddc_sda"] {
        let signal = outermost(wave, name).into_iter().next();
        probes.extend(signal.map(|s| Probe::new(Role::Ddc, name, Basis::Documented, s, 0)));
    }
    if paths.clock.is_empty() {
        probes.extend(clocks(wave));
    }
    if paths.lanes.is_empty() && power.quiet_while_off {
        probes.extend(lanes(wave, &probes));
    }
    probes.retain(|probe| !probe.is_guess() || !given.contains(&probe.wire));

    probes.iter_mut().for_each(|probe| probe.is_real &= !is_sliced(wave, probe.role, &probe.leaf));

    let is_lamp_control = |step: &&Step| {
        !is_led && matches!(step.role, Role::Pwm | Role::Vled) && step.basis == Basis::Plain
    };
    Ok(Found {
        probes,
        seeks_enable: paths.led_en.is_none(),
        lamp_control: steps.iter().find(is_lamp_control).map(|step| step.signal.path()),
    })
}

/// Whether a real signal of this name has levels in `role`: it is an instrument's, and no rail.
fn is_sliced(wave: &Wave, role: Role, name: &str) -> bool {
    wave.is_instrument() && (!matches!(role, Role::Vdd | Role::Vled) || Name::new(name).is_switch())
}

/// A signal whose name suits a step of the sequence.
struct Step<'a> {
    signal: &'a Signal,
    role: Role,
    basis: Basis,
    is_active_low: bool,
}

fn named_like_steps(wave: &Wave) -> Vec<Step<'_>> {
    let step = |signal| {
        let name = Name::new(Signal::name(signal));
        let ((role, basis), is_active_low) = (name.step()?, name.is_active_low());
        // A rail is measured from 0 V up, so it cannot be active low.
        let is_usable =
            !is_active_low || signal.kind() == Kind::Bits || is_sliced(wave, role, signal.name());
        is_usable.then_some(Step { signal, role, basis, is_active_low })
    };
    wave.signals()
        .iter()
        .filter(|signal| is_one_wire(signal) && !is_current(wave, signal))
        .filter_map(step)
        .collect()
}

/// The signal with a documented name, if there is one, and then those that vie for its role.
fn by_name(
    wave: &Wave,
    steps: &[Step],
    role: Role,
    names: &[&'static str],
) -> Result<Vec<Probe>, Error> {
    let probe = |step: &Step| Probe {
        is_active_low: step.is_active_low,
        ..Probe::new(role, names[0], step.basis, step.signal, 0)
    };
    let mut guesses: Vec<Probe> =
        steps.iter().filter(|step| step.role == role).map(probe).collect();
    // A rail says more than the wire that switches it, and a pin more than the gate before it.
    let rank = |probe: &Probe| (probe.basis, probe.depth(), !probe.is_real, probe.is_active_low);
    let mut probes = Vec::new();
    if let Some(signal) = documented(wave, names, role.flag())? {
        let known = Probe::new(role, names[0], Basis::Documented, signal, 0);
        // Its own wire, under another name further out, is the pin.
        if guesses.iter().any(|guess| guess.wire == known.wire && guess.is_nearer_than(&known)) {
            guesses.clear();
        }
        guesses.retain(|guess| {
            guess.basis == Basis::Plain && guess.wire != known.wire && !known.is_nearer_than(guess)
        });
        probes.push(known);
    }
    let best = guesses.iter().map(rank).min();
    for guess in guesses.into_iter().filter(|guess| Some(rank(guess)) == best) {
        if probes.len() < MAX_GUESSES && probes.iter().all(|probe| probe.wire != guess.wire) {
            probes.push(guess);
        }
    }
    Ok(probes)
}

/// The signal with the first of `names` that the file has. A tie is an error.
fn documented<'a>(wave: &'a Wave, names: &[&str], flag: &str) -> Result<Option<&'a Signal>, Error> {
    for name in names {
        match &outermost(wave, name)[..] {
            [] => {}
            [signal] => return Ok(Some(signal)),
            many => return Err(ambiguous(name, flag, many)),
        }
    }
    Ok(None)
}

/// A design passes a signal down through its modules under one name, so the outermost is the pin.
fn outermost<'a>(wave: &'a Wave, name: &str) -> Vec<&'a Signal> {
    let mut found: Vec<&Signal> = wave.find(name).into_iter().map(|found| found.0).collect();
    found.retain(|signal| is_one_wire(signal));
    let least = found.iter().map(|signal| depth(signal.scope())).min();
    found.retain(|signal| Some(depth(signal.scope())) == least);
    found
}

/// The wires that are named like a clock, the outermost first.
fn clocks(wave: &Wave) -> Vec<Probe> {
    let is_named = |signal: &&Signal| {
        let name = signal.name().to_ascii_lowercase();
        has_levels(wave, signal)
            && signal.width() <= WIDEST_CLOCK
            && (name.contains("clk") || name.contains("clock") || Name::new(&name).says_clock())
    };
    let mut named: Vec<&Signal> = wave.signals().iter().filter(is_named).collect();
    named.sort_by_cached_key(|signal| (Name::new(signal.name()).clock(), depth(signal.scope())));
    let mut probes = wires(named, Role::Clock, "clock");
    probes.sort_by_key(Probe::depth);
    probes
}

/// The wires that are named like a data lane beside one of the clocks among `probes`.
fn lanes(wave: &Wave, probes: &[Probe]) -> Vec<Probe> {
    let clocks = probes.iter().filter(|probe| probe.role == Role::Clock);
    let clocks: Vec<(&str, Name)> = clocks.map(|c| (&*c.scope, Name::new(&c.leaf))).collect();
    let is_named = |signal: &&Signal| {
        let name = Name::new(signal.name());
        let mut beside = clocks.iter().filter(|(scope, _)| *scope == signal.scope());
        has_levels(wave, signal)
            && name.is_lane(signal.width())
            && beside.any(|(_, clock)| name.is_kin_of(clock))
    };
    let mut named: Vec<&Signal> = wave.signals().iter().filter(is_named).collect();
    named.sort_by_key(|signal| depth(signal.scope()));
    wires(named, Role::Lane, "lane")
}

/// The first wires of `signals`, each once however many names it has in one scope.
fn wires(signals: Vec<&Signal>, role: Role, name: &'static str) -> Vec<Probe> {
    let mut probes: Vec<Probe> = Vec::new();
    for signal in signals {
        for bit in 0..signal.width() {
            let probe = Probe::new(role, name, Basis::Vague, signal, bit);
            let is_twin = |other: &Probe| other.wire == probe.wire && other.scope == probe.scope;
            if probes.len() < MAX_WIRES && !probes.iter().any(is_twin) {
                probes.push(probe);
            }
        }
    }
    probes
}

fn one_wire(wave: &Wave, role: Role, name: &'static str, path: &str) -> Result<Probe, Error> {
    let flag = role.flag();
    let inverted = path.strip_prefix('!').filter(|_| wave.find(path).is_empty());
    let (signal, bits) = unique(wave, inverted.unwrap_or(path), flag)?;
    if bits.len() != 1 {
        let (path, width, first) = (signal.path(), bits.len(), signal.bit_path(0));
        return Err(Error::Signal(format!(
            "{flag}: {path} has {width} bits; name one, as in {first}"
        )));
    }
    if inverted.is_some() && signal.kind() == Kind::Real && !is_sliced(wave, role, signal.name()) {
        let path = signal.path();
        return Err(Error::Signal(format!(
            "{flag}: {path} is real-valued, so it cannot take a `!`"
        )));
    }
    let probe = Probe::new(role, name, Basis::Given, signal, bits.start);
    Ok(Probe { is_active_low: inverted.is_some(), ..probe })
}

fn unique<'a>(wave: &'a Wave, path: &str, flag: &str) -> Result<(&'a Signal, Range<u32>), Error> {
    let refuse = |why: &str| Err(Error::Signal(format!("{flag}: {path:?} {why}")));
    match &wave.find(path)[..] {
        [] => refuse("is not in the file (`lvdssim signals` lists what is)"),
        [(signal, _)] if let Err(error) = signal.check_width() => Err(error.into()),
        [(signal, _)] if is_current(wave, signal) => refuse("is not a voltage"),
        [(signal, _)] if signal.kind() == Kind::Real => Ok((signal, 0..1)),
        [(signal, _)] if signal.kind() != Kind::Bits => refuse("has neither levels nor numbers"),
        [(_, bits)] if bits.end > u64::BITS => refuse("is past the 64th bit of its bus"),
        [(signal, bits)] => Ok((signal, bits.clone())),
        many => Err(ambiguous(path, flag, &many.iter().map(|found| found.0).collect::<Vec<_>>())),
    }
}

fn ambiguous(name: &str, flag: &str, found: &[&Signal]) -> Error {
    let paths: Vec<String> = found.iter().take(4).map(|signal| signal.path()).collect();
    Error::Signal(format!("{name:?} could be {}; give a full path with {flag}", paths.join(" or ")))
}

fn is_one_wire(signal: &Signal) -> bool {
    signal.kind() == Kind::Real || signal.kind() == Kind::Bits && signal.width() == 1
}

fn is_current(wave: &Wave, signal: &Signal) -> bool {
    wave.trace(signal.net()).is_some_and(|trace| trace.unit == Unit::Other)
}

/// Whether it is a wire or a bus, or an instrument's trace of one.
fn has_levels(wave: &Wave, signal: &Signal) -> bool {
    signal.kind() == Kind::Bits || wave.is_instrument() && !is_current(wave, signal)
}
