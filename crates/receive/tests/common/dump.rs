//! Wires with one level per slot, and their VCD.

use std::fmt::Write;

use super::hash;

#[derive(Clone)]
pub struct Wire {
    /// Wires called `bus[0]`, `bus[1]`, ... become one vector if `Dump::buses` is set.
    pub path: String,
    pub slots: Vec<u8>,
    /// The delay of falling edges, and of rising edges.
    pub delay_ps: [f64; 2],
}

#[derive(Clone)]
pub struct Dump {
    pub wires: Vec<Wire>,
    pub slot_ps: f64,
    pub start_ps: f64,
    /// The maximum distance of an edge from its ideal time.
    pub jitter_ps: f64,
    /// The depth of spread-spectrum modulation, as a fraction of the clock frequency.
    pub spread: f64,
    /// The timescale as text, and in picoseconds.
    pub unit: (&'static str, f64),
    pub buses: bool,
    /// The slot at which the clock period changes, and the factor by which it changes.
    pub slows: (usize, f64),
    /// Pulses that invert a wire: the wire's index, and the start and end times in slots.
    pub glitches: Vec<(usize, f64, f64)>,
    /// The slot from which the simulator dumps nothing.
    off: Option<usize>,
}

impl Dump {
    pub fn new(link_mhz: f64) -> Dump {
        let slot_ps = 1e6 / link_mhz / 7.0;
        Dump {
            wires: Vec::new(),
            slot_ps,
            start_ps: 0.0,
            jitter_ps: 0.0,
            spread: 0.0,
            unit: ("1ps", 1.0),
            buses: false,
            slows: (0, 1.0),
            glitches: Vec::new(),
            off: None,
        }
    }

    pub fn add(&mut self, path: &str, slots: &[u8]) {
        self.wires.push(Wire { path: path.into(), slots: slots.into(), delay_ps: [0.0; 2] });
    }

    pub fn wire(&mut self, name: &str) -> &mut Wire {
        self.wires.iter_mut().find(|wire| wire.path.ends_with(&format!(".{name}"))).unwrap()
    }

    /// Returns the dump after `change` is applied.
    pub fn with(mut self, change: impl FnOnce(&mut Dump)) -> Dump {
        change(&mut self);
        self
    }

    /// Renames the wires in order. `paths` is separated by spaces.
    pub fn named(mut self, paths: &str) -> Dump {
        assert_eq!(paths.split(' ').count(), self.wires.len());
        self.wires
            .iter_mut()
            .zip(paths.split(' '))
            .for_each(|(wire, path)| wire.path = path.into());
        self
    }

    pub fn each(&mut self, change: impl Fn(&mut Vec<u8>)) {
        self.wires.iter_mut().for_each(|wire| change(&mut wire.slots));
    }

    pub fn each_lane(&mut self, change: impl Fn(&mut Vec<u8>)) {
        self.wires
            .iter_mut()
            .filter(|wire| !wire.path.contains("clk"))
            .for_each(|wire| change(&mut wire.slots));
    }

    /// Adds `words` in which every wire has `level`, before `slot`.
    pub fn pause(&mut self, slot: usize, words: usize, level: u8) {
        self.each(|slots| drop(slots.splice(slot..slot, vec![level; 7 * words])));
    }

    /// Simulates a reset at `slot`: all wires have `level` for `words`, and then the dump restarts.
    pub fn reset(&mut self, slot: usize, words: usize, level: u8) {
        self.each(|slots| *slots = [&slots[..slot], &vec![level; 7 * words], slots].concat());
    }

    /// Stops the dump at `slot`, as `$dumpoff` does.
    pub fn switch_off(&mut self, slot: usize) {
        self.each(|slots| slots[slot..].fill(b'x'));
        self.off = Some(slot);
    }

    pub fn invert(&mut self, name: &str) {
        self.wire(name).slots.iter_mut().for_each(|slot| *slot ^= 1);
    }

    pub fn exchange(&mut self, a: &str, b: &str) {
        let first = self.wire(a).slots.clone();
        self.wire(a).slots = std::mem::replace(&mut self.wire(b).slots, first);
    }

    /// Adds an N wire for every wire. `name` returns the path of N for the path of P.
    pub fn pair(&mut self, name: impl Fn(&str) -> String) {
        let inverse = |wire: &Wire| wire.slots.iter().map(|slot| slot ^ 1).collect();
        let others: Vec<Wire> = self
            .wires
            .iter()
            .map(|wire| Wire { path: name(&wire.path), slots: inverse(wire), ..*wire })
            .collect();
        self.wires.extend(others);
    }

    /// Makes every wire a pair whose names end in `_p` and `_n`.
    pub fn add_n_wires(&mut self) {
        self.wires.iter_mut().for_each(|wire| wire.path += "_p");
        self.pair(|path| path.replace("_p", "_n"));
    }

    pub fn time_ps(&self, slot: usize) -> f64 {
        let swing = self.spread * 300.0 * (slot as f64 / 300.0).sin();
        let more = slot.saturating_sub(self.slows.0) as f64 * (self.slows.1 - 1.0);
        self.start_ps + self.slot_ps * (slot as f64 + swing + more)
    }

    pub fn text(&self) -> String {
        // The path of each VCD variable, and the indexes of its wires, leftmost bit first.
        let mut variables: Vec<(&str, Vec<usize>)> = Vec::new();
        for (at, wire) in self.wires.iter().enumerate() {
            let path = match wire.path.split_once('[') {
                Some((bus, _)) if self.buses => bus,
                _ => &wire.path,
            };
            match variables.iter_mut().find(|(other, _)| *other == path) {
                Some((_, wires)) => wires.push(at),
                None => variables.push((path, vec![at])),
            }
        }
        let index = |wire: &usize| {
            self.wires[*wire].path.rsplit('[').next()?.strip_suffix(']')?.parse::<u32>().ok()
        };
        let mut text = format!("$timescale {} $end\n", self.unit.0);
        let mut owners = vec![0; self.wires.len()];
        for (id, (path, wires)) in variables.iter_mut().enumerate() {
            wires.sort_by_key(|wire| std::cmp::Reverse(index(wire)));
            for &wire in wires.iter() {
                owners[wire] = id;
            }
            let (scopes, name) = path.rsplit_once('.').unwrap();
            let range = match (index(&wires[0]), index(&wires[wires.len() - 1])) {
                (Some(left), Some(right)) if self.buses => format!(" [{left}:{right}]"),
                _ => String::new(),
            };
            scopes
                .split('.')
                .for_each(|scope| writeln!(text, "$scope module {scope} $end").unwrap());
            writeln!(text, "$var wire {} v{id} {name}{range} $end", wires.len()).unwrap();
            text += &"$upscope $end\n".repeat(scopes.split('.').count());
        }
        text += "$enddefinitions $end\n";

        let mut edges = Vec::new();
        for (at, wire) in self.wires.iter().enumerate() {
            for (slot, &level) in wire
                .slots
                .iter()
                .enumerate()
                .filter(|&(n, level)| n == 0 || wire.slots[n - 1] != *level)
            {
                let jitter = (hash((slot * 64 + at) as u64) % 2001) as f64 / 1000.0 - 1.0;
                let time = self.time_ps(slot)
                    + wire.delay_ps[usize::from(level == b'1')]
                    + jitter * self.jitter_ps;
                edges.push((
                    if slot == 0 { 0 } else { (time / self.unit.1).round() as u64 },
                    at,
                    level,
                ));
            }
        }
        for &(wire, from, to) in &self.glitches {
            let level = self.wires[wire].slots[from as usize];
            let ticks =
                |slots: f64| ((self.start_ps + slots * self.slot_ps) / self.unit.1).round() as u64;
            edges.extend([(ticks(from), wire, level ^ 1), (ticks(to), wire, level)]);
        }
        edges.sort_by_key(|edge| edge.0);
        let mut levels = vec![b'x'; self.wires.len()];
        for edges in edges.chunk_by(|a, b| a.0 == b.0) {
            writeln!(text, "#{}", edges[0].0).unwrap();
            if self.off.is_some() && edges[0].2 == b'x' {
                text += "$dumpoff $end\n";
            }
            for &(_, wire, level) in edges {
                levels[wire] = level;
                let digits: String = variables[owners[wire]]
                    .1
                    .iter()
                    .map(|&wire| char::from(levels[wire]))
                    .collect();
                let (kind, space) = if digits.len() > 1 { ("b", " ") } else { ("", "") };
                writeln!(text, "{kind}{digits}{space}v{}", owners[wire]).unwrap();
            }
        }
        let end = (self.time_ps(self.wires[0].slots.len()) / self.unit.1).round() as u64;
        text + &format!("#{}\n", end.max(edges[edges.len() - 1].0))
    }
}
