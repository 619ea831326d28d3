//! Converts signals of a dump to the stream of a probe, as `docs/benches.md` defines it.

use std::collections::HashMap;

use vcd::{Command, Parser, Value};

use super::{Dump, File};

/// A role, and the names of its signals in scope `tb`. The first signal is in the lowest bits.
pub type Port<'a> = (&'a str, Vec<String>);

#[derive(Clone)]
pub struct Stream(pub Vec<u8>);

impl File for Stream {
    fn bytes(&self) -> Vec<u8> {
        self.0.clone()
    }
}

/// The stream of a probe on `ports`. A mark follows every `block` records, as with a monitor.
pub fn stream(dump: &impl File, ports: &[Port], block: usize) -> Stream {
    let text = dump.bytes();
    let mut parser = Parser::new(&text[..]);
    let header = parser.parse_header().unwrap();
    let scopes = header.items.iter().filter_map(|item| match item {
        vcd::ScopeItem::Scope(scope) => Some(scope),
        _ => None,
    });
    let (mut places, mut wires, mut signals) = (HashMap::new(), 0, String::new());
    for (role, names) in ports {
        let first = wires;
        for name in names {
            let var = scopes.clone().find_map(|scope| scope.find_var(name)).unwrap();
            places.insert(var.code, wires..wires + var.size as usize);
            wires += var.size as usize;
        }
        signals += &format!(" {role}:{}:{}", wires - first, names[0]);
    }

    let mut out =
        format!("lvdssim-probe 1\ntick -12\nstates 4\nscope tb.probe\nsignals{signals}\n\n").into();
    let (mut levels, mut time, mut count) = (vec![Value::X; wires], 0, 0);
    for command in parser.map(Result::unwrap) {
        let (code, digits) = match command {
            Command::ChangeScalar(code, value) => (code, vec![value]),
            Command::ChangeVector(code, vector) => (code, vector.iter().collect()),
            Command::Timestamp(now) => {
                time = now;
                continue;
            }
            _ => continue,
        };
        let Some(place) = places.get(&code) else { continue };
        let fill = if digits[0] == Value::V1 { Value::V0 } else { digits[0] };
        for (bit, level) in levels[place.clone()].iter_mut().enumerate() {
            *level = digits.iter().nth_back(bit).copied().unwrap_or(fill);
        }
        record(time, false, &levels, &mut out);
        count += 1;
        if count % block == 0 {
            record(time, true, &levels, &mut out);
        }
    }
    record(time, true, &levels, &mut out);
    Stream(out)
}

fn record(time: u64, is_mark: bool, levels: &[Value], out: &mut Vec<u8>) {
    let head = (0..47).map(|bit| time >> bit & 1 == 1).chain([is_mark]).map(Value::from);
    for word in head.chain(levels.iter().copied()).collect::<Vec<_>>().chunks(32) {
        for plane in [[Value::V1, Value::X], [Value::Z, Value::X]] {
            let bits = word.iter().rev().map(|level| u32::from(plane.contains(level)));
            out.extend(bits.fold(0, |all, bit| all << 1 | bit).to_le_bytes());
        }
    }
}

impl Dump {
    /// The stream of a probe on all pins of the dump.
    pub fn probed(&self, block: usize) -> Stream {
        let port = |role, is_clock: bool, is_n: bool| {
            let names = self.wires.iter().map(|wire| wire.path.replace("tb.", ""));
            let has_role =
                |name: &String| name.contains("clk") == is_clock && name.ends_with("_n") == is_n;
            (role, names.filter(has_role).collect::<Vec<_>>())
        };
        let mut ports = vec![
            port("clock", true, false),
            port("clock_n", true, true),
            port("lanes", false, false),
            port("lanes_n", false, true),
        ];
        ports.retain(|(_, names)| !names.is_empty());
        stream(self, &ports, block)
    }
}
