//! The fast paths of the VCD reader give the same results as its general parser, also for damaged
//! files. A space at the end of each line disables the fast paths.

use std::fmt::Write;
use std::io::Cursor;
use std::ops::ControlFlow;

use lvdssim_wave::{Change, Probe, ReadError, Step, Update, Wave, Wire};

/// The number of single wires, which have the codes from `!` on. A wide bus and [`BUSES`] more
/// buses follow them.
const WIRES: u64 = 19;
const BUSES: u64 = 3;

struct Random(u64);

impl Random {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % limit
    }
}

/// A dump with `instants` timestamps from `time` on. It also declares `others` unused signals.
fn dump(random: &mut Random, unit: &str, others: u64, mut time: u64, instants: u64) -> String {
    let code = |wire: u64| char::from(b'!' + wire as u8);
    let mut text = format!("$timescale {unit} $end\n");
    // One code in the range of the wires is not declared.
    for wire in (0..WIRES).filter(|&wire| wire != 9) {
        writeln!(text, "$var wire 1 {} w{wire} $end", code(wire)).unwrap();
    }
    writeln!(text, "$var wire 70 {} bus $end", code(WIRES)).unwrap();
    for bus in 1..=BUSES {
        writeln!(text, "$var wire 64 {} bus{bus} $end", code(WIRES + bus)).unwrap();
    }
    for other in 0..others {
        writeln!(text, "$var wire 1 z{other} o{other} $end").unwrap();
    }
    text += "$enddefinitions $end\n";
    for _ in 0..instants {
        time += [0, 1, 2597, 2598, 2597, 30_000, 2597, 2598][random.below(8) as usize];
        writeln!(text, "#{time}").unwrap();
        let share = [0, 2, 4, 8][random.below(4) as usize];
        for wire in (0..WIRES).filter(|&wire| wire != 9) {
            let repeats = if random.below(9) < share { 1 + random.below(40) / 38 } else { 0 };
            for _ in 0..repeats {
                match random.below(100) {
                    0 => writeln!(text, "{}{}", ["x", "z"][random.below(2) as usize], code(wire)),
                    1 => writeln!(
                        text,
                        "b{:b} {}",
                        u128::from(random.below(1 << 30)) << random.below(41),
                        code(WIRES)
                    ),
                    _ => writeln!(text, "{}{}", random.below(2), code(wire)),
                }
                .unwrap();
            }
        }
        // The lines of these buses end at every offset in the parser's window, and beyond it.
        for _ in 0..random.below(24).saturating_sub(16) {
            let digits = 1 + [random.below(12), random.below(64), 60 + random.below(4)]
                [random.below(3) as usize];
            let value =
                String::from_iter((0..digits).map(|_| ['0', '1'][random.below(2) as usize]));
            writeln!(text, "b{value} {}", code(WIRES + 1 + random.below(BUSES))).unwrap();
        }
    }
    text
}

type Read = (Vec<Step>, Vec<Change>, Vec<Update>, Option<u64>);

fn read(text: String) -> Result<Read, ReadError> {
    fn keep<T: Copy + Send>(all: &mut Vec<T>) -> impl FnMut(&[T]) -> ControlFlow<()> + Send {
        move |more| {
            all.extend_from_slice(more);
            ControlFlow::Continue(())
        }
    }
    let (mut wave, mut read) = (Wave::from_reader(Cursor::new(text))?, Read::default());
    let wire = |signal: usize, bit| Wire { net: wave.signals()[signal].net(), bit };
    let wires = [(1, 0), (2, 0), (3, 0), (12, 0), (17, 0), (18, 0), (18, 66), (19, 0), (20, 5)]
        .map(|(signal, bit)| wire(signal, bit));
    let probes =
        [&wires.map(Probe::Level)[..], &[Probe::Floating(wires[1]), Probe::DumpOff]].concat();
    // The maximum number of wires, several of which follow the same net.
    let all: Vec<Wire> =
        (0..Step::MAX_WIRES).map(|at| wire(if at % 4 == 0 { 7 } else { at % 17 }, 0)).collect();
    let results = [
        wave.probe(&probes, keep(&mut read.0)),
        wave.steps(&all, keep(&mut read.0)),
        wave.changes(&wires.map(|wire| wire.net), keep(&mut read.1)),
        wave.updates(&probes, keep(&mut read.2)),
    ];
    let messages = results.each_ref().map(|result| result.as_ref().map_err(ToString::to_string));
    assert!(messages.iter().all(|message| *message == messages[0]), "{messages:?}");
    read.3 = wave.end();
    results.into_iter().collect::<Result<(), _>>().map(|()| read)
}

/// Returns true if `text` is rejected.
fn assert_same_reading(text: &str) -> bool {
    let [fast, plain] = [text.into(), text.replace('\n', " \n")]
        .map(|text| read(text).map_err(|error| error.to_string()));
    assert_eq!(fast.as_ref().err(), plain.as_ref().err());
    assert!(fast == plain);
    fast.is_err()
}

#[test]
fn fast_paths_agree_on_times_of_every_length_and_unit() {
    let mut random = Random(1);
    for others in [0, 40] {
        for (digits, unit) in (0..19).zip(["1ps", "10ps", "1fs", "1ps"].into_iter().cycle()) {
            // The times grow by one digit within the dump.
            let start = 10u64.pow(digits).saturating_sub(3_000_000);
            assert!(
                !assert_same_reading(&dump(&mut random, unit, others, start, 1500)),
                "{digits}"
            );
        }
        assert!(!assert_same_reading(&dump(&mut random, "1ps", others, 90_000_000, 30_000)));
    }
}

#[test]
fn fast_paths_agree_on_damaged_files() {
    let (mut random, mut rejected) = (Random(2), 0);
    for others in [0, 40] {
        let intact = dump(&mut random, "1ps", others, 123_456_789_000, 300);
        let body = intact.find("\n#").unwrap() + 1;
        for _ in 0..200 {
            let (mut text, at) =
                (intact.clone(), body + random.below((intact.len() - body - 1) as u64) as usize);
            let damage = ["0", "9", ":", "/", "*", "#", "b", "\n", "", "\n$comment\n"]
                [random.below(10) as usize];
            text.replace_range(at..=at, damage);
            rejected += usize::from(assert_same_reading(&text));
        }
    }
    assert!((100..390).contains(&rejected), "{rejected}");
}
