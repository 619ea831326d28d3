//! Selects the wires to read: those that the options give, and those whose names suit a role.

use std::ops::Range;

use lvdssim_link::OptionSyntax;
use lvdssim_panel::{BacklightKind, Power};
use lvdssim_wave::{Kind, Signal, Unit, Wave};

use super::names::Name;
use crate::power::error::Error;
use crate::power::paths::Paths;
use crate::power::probe::{Basis, Probe, Role, depth};

/// The maximum number of given wires, and separately of guessed clock lanes and of guessed data
/// lanes. Each wire costs time and memory.
const MAX_WIRES: usize = 64;
/// The maximum number of signals that are tried in one role. Each costs a run of all the rules.
const MAX_GUESSES: usize = 8;
/// A clock lane is one wire, or a bus with one for each channel.
const WIDEST_CLOCK: u32 = 2;
/// The value in `Paths` that means that the file has no such signal.
const NONE: &str = "none";

pub(in crate::power) struct Found {
    /// The wires to read. Within a role, the likeliest come first.
    pub probes: Vec<Probe>,
    /// False if the options give the enable, or state that there is none.
    pub seeks_enable: bool,
    /// The path of a PWM or a supply for a lamp. It is not a pin of the panel, and is not read.
    pub lamp_control: Option<String>,
}

pub(in crate::power) fn find(
    wave: &Wave,
    paths: &Paths,
    light: BacklightKind,
    power: &Power,
) -> Result<Found, Error> {
    let syntax = paths.syntax;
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
            Some(path) => probes.push(one_wire(wave, role, names[0], path, syntax)?),
            None if is_sought => probes.extend(by_name(wave, &steps, role, names, syntax)?),
            None => {}
        }
    }
    for (role, name, given) in
        [(Role::Clock, "clock", &paths.clock), (Role::Lane, "lane", &paths.lanes)]
    {
        for path in given.iter().filter(|path| !is_none(path)) {
            let (signal, bits) = unique(wave, path, &syntax.option(&role.option()))?;
            probes.extend(bits.map(|bit| Probe::new(role, name, Basis::Given, signal, bit)));
        }
    }
    // A wire that is given or documented for one role is not guessed for another.
    let given: Vec<_> = probes.iter().filter(|p| !p.is_guess()).map(|probe| probe.wire).collect();
    if given.len() > MAX_WIRES {
        return Err(Error::Signal(format!("more than {MAX_WIRES} wires are named; name fewer")));
    }
    if probes.is_empty() {
        let [vdd, link_active, clock, vled, led_pwm, led_en] =
            ["vdd", "link_active", "clock", "vled", "led_pwm", "led_en"]
                .map(|name| syntax.option(name));
        return Err(Error::Signal(format!(
            "no signal is named vdd, link_active, vled, led_pwm or {}, or anything similar; name \
             the signals with {vdd}, {link_active} or {clock}, {vled}, {led_pwm} and {led_en} \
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

    for probe in &mut probes {
        probe.is_real &= !is_analog(wave, probe.role, &probe.leaf);
    }

    let is_lamp_control = |step: &&Step| {
        !is_led && matches!(step.role, Role::Pwm | Role::Vled) && step.basis == Basis::Clear
    };
    Ok(Found {
        probes,
        seeks_enable: paths.led_en.is_none(),
        lamp_control: steps.iter().find(is_lamp_control).map(|step| step.signal.path()),
    })
}

/// True if a real-valued signal with this `name` is converted to logic levels in `role`. That
/// applies to every trace of an instrument except a supply rail.
fn is_analog(wave: &Wave, role: Role, name: &str) -> bool {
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
        let (role, basis) = name.step()?;
        let is_active_low = name.is_active_low();
        // A rail is measured from 0 V up, so it cannot be active low.
        let is_usable =
            !is_active_low || signal.kind() == Kind::Bits || is_analog(wave, role, signal.name());
        is_usable.then_some(Step { signal, role, basis, is_active_low })
    };
    wave.signals()
        .iter()
        .filter(|signal| is_one_wire(signal) && !is_current(wave, signal))
        .filter_map(step)
        .collect()
}

/// The signal with a documented name, if there is one, and then the other candidates for `role`.
fn by_name(
    wave: &Wave,
    steps: &[Step],
    role: Role,
    names: &[&'static str],
    syntax: OptionSyntax,
) -> Result<Vec<Probe>, Error> {
    let probe = |step: &Step| Probe {
        is_active_low: step.is_active_low,
        ..Probe::new(role, names[0], step.basis, step.signal, 0)
    };
    let mut guesses: Vec<Probe> =
        steps.iter().filter(|step| step.role == role).map(probe).collect();
    // Prefer a pin to the gate that drives it, and a rail to the wire that switches it.
    let rank = |probe: &Probe| (probe.basis, probe.depth(), !probe.is_real, probe.is_active_low);
    let mut probes = Vec::new();
    if let Some(signal) = documented(wave, names, &syntax.option(&role.option()))? {
        let known = Probe::new(role, names[0], Basis::Documented, signal, 0);
        // If the same wire has another name nearer to the panel, it is the pin, and has no rivals.
        if guesses.iter().any(|guess| guess.wire == known.wire && guess.is_nearer_than(&known)) {
            guesses.clear();
        }
        guesses.retain(|guess| {
            guess.basis == Basis::Clear && guess.wire != known.wire && !known.is_nearer_than(guess)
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

/// The outermost signal with the first of `names` that the file has. A tie is an error, which
/// names `option` as the way to choose.
fn documented<'a>(
    wave: &'a Wave,
    names: &[&str],
    option: &str,
) -> Result<Option<&'a Signal>, Error> {
    for name in names {
        match &outermost(wave, name)[..] {
            [] => {}
            [signal] => return Ok(Some(signal)),
            many => return Err(ambiguous(name, option, many)),
        }
    }
    Ok(None)
}

/// The outermost single wires called `name`. A design passes a signal through its modules under one
/// name, so the outermost copy is the pin.
fn outermost<'a>(wave: &'a Wave, name: &str) -> Vec<&'a Signal> {
    let mut found: Vec<&Signal> = wave.find(name).into_iter().map(|(signal, _)| signal).collect();
    found.retain(|signal| is_one_wire(signal));
    let min = found.iter().map(|signal| depth(signal.scope())).min();
    found.retain(|signal| Some(depth(signal.scope())) == min);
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

/// The wires that are named like a data lane, in the scope of one of the clocks among `probes`.
fn lanes(wave: &Wave, probes: &[Probe]) -> Vec<Probe> {
    let clocks = probes.iter().filter(|probe| probe.role == Role::Clock);
    let clocks: Vec<(&str, Name)> = clocks.map(|c| (&*c.scope, Name::new(&c.leaf))).collect();
    let is_named = |signal: &&Signal| {
        let name = Name::new(signal.name());
        let mut beside = clocks.iter().filter(|(scope, _)| *scope == signal.scope());
        has_levels(wave, signal)
            && name.is_lane(signal.width())
            && beside.any(|(_, clock)| name.belongs_to_clock(clock))
    };
    let mut named: Vec<&Signal> = wave.signals().iter().filter(is_named).collect();
    named.sort_by_key(|signal| depth(signal.scope()));
    wires(named, Role::Lane, "lane")
}

/// The first `MAX_WIRES` wires of `signals`. A wire with several names in one scope is listed once.
fn wires(signals: Vec<&Signal>, role: Role, name: &'static str) -> Vec<Probe> {
    let mut probes: Vec<Probe> = Vec::new();
    for signal in signals {
        for bit in 0..signal.width() {
            let probe = Probe::new(role, name, Basis::Vague, signal, bit);
            let is_duplicate =
                |other: &Probe| other.wire == probe.wire && other.scope == probe.scope;
            if probes.len() < MAX_WIRES && !probes.iter().any(is_duplicate) {
                probes.push(probe);
            }
        }
    }
    probes
}

fn one_wire(
    wave: &Wave,
    role: Role,
    name: &'static str,
    path: &str,
    syntax: OptionSyntax,
) -> Result<Probe, Error> {
    let option = syntax.option(&role.option());
    let inverted = if wave.find(path).is_empty() { path.strip_prefix('!') } else { None };
    let (signal, bits) = unique(wave, inverted.unwrap_or(path), &option)?;
    if bits.len() != 1 {
        return Err(Error::Signal(format!(
            "{option}: {} has {} bits; name one, as in {}",
            signal.path(),
            bits.len(),
            signal.bit_path(0)
        )));
    }
    if inverted.is_some() && signal.kind() == Kind::Real && !is_analog(wave, role, signal.name()) {
        let path = signal.path();
        return Err(Error::Signal(format!(
            "{option}: {path} is real-valued, so it cannot be inverted with `!`"
        )));
    }
    let probe = Probe::new(role, name, Basis::Given, signal, bits.start);
    Ok(Probe { is_active_low: inverted.is_some(), ..probe })
}

/// The one signal that `path` names, and the selected bits. Errors name `option`.
fn unique<'a>(wave: &'a Wave, path: &str, option: &str) -> Result<(&'a Signal, Range<u32>), Error> {
    let refuse = |why: &str| Err(Error::Signal(format!("{option}: {path:?} {why}")));
    match &wave.find(path)[..] {
        [] => refuse("is not in the file (`lvdssim signals` lists its signals)"),
        [(signal, _)] if let Err(error) = signal.check_width() => Err(error.into()),
        [(signal, _)] if is_current(wave, signal) => refuse("is not a voltage"),
        [(signal, _)] if signal.kind() == Kind::Real => Ok((signal, 0..1)),
        [(signal, _)] if signal.kind() != Kind::Bits => {
            refuse("has neither logic levels nor real values")
        }
        [(_, bits)] if bits.end > u64::BITS => refuse("is past the 64th bit of its bus"),
        [(signal, bits)] => Ok((signal, bits.clone())),
        many => Err(ambiguous(
            path,
            option,
            &many.iter().map(|&(signal, _)| signal).collect::<Vec<_>>(),
        )),
    }
}

fn ambiguous(name: &str, option: &str, found: &[&Signal]) -> Error {
    let paths: Vec<String> = found.iter().take(4).map(|signal| signal.path()).collect();
    Error::Signal(format!(
        "{name:?} could be {}; give a full path with {option}",
        paths.join(" or ")
    ))
}

fn is_one_wire(signal: &Signal) -> bool {
    signal.kind() == Kind::Real || signal.kind() == Kind::Bits && signal.width() == 1
}

fn is_current(wave: &Wave, signal: &Signal) -> bool {
    wave.trace(signal.net()).is_some_and(|trace| trace.unit == Unit::Other)
}

/// True if `signal` is a wire or a bus, or an instrument's trace that can be converted to levels.
fn has_levels(wave: &Wave, signal: &Signal) -> bool {
    signal.kind() == Kind::Bits || wave.is_instrument() && !is_current(wave, signal)
}
