//! Compares the values read from FST files with those that the `fst-reader` crate reads.

use std::fmt::Write;
use std::io::Cursor;
use std::ops::ControlFlow;
use std::process::Command;

use fst_reader::{FstFilter, FstReader, FstSignalValue};
use lvdssim_wave::write::{Header, Timescale, Value, Writer};
use lvdssim_wave::{Kind, Sample, Step, Wave, Wire};

/// A time in ticks, a signal's number, and its digits or its real value.
type Change = (u64, usize, String);

const WIDTHS: [u32; 7] = [1, 1, 1, 6, 6, 11, 64];

/// Changes of signals with these [`WIDTHS`]: a clock, noise, bursts, two identical buses, a bus
/// that repeats with a long period, and a bus that rarely changes. Their lists span many windows.
fn changes(times: u64) -> impl Iterator<Item = (u64, usize, Value)> {
    let hash = |value: u64| (value.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 23).wrapping_pow(2) >> 11;
    (0..times).flat_map(move |at| {
        let bits = |value| if hash(at) % 997 == 0 { Value::Unknown } else { Value::Bits(value) };
        let burst = if at % 5000 < 100 { hash(at) >> 3 } else { 0 };
        let values = [
            Value::Bits(at),
            bits(hash(at)),
            if at % 7001 == 0 { Value::Levels { set: 1, unknown: 1 } } else { Value::Bits(burst) },
            bits(hash(at / 3)),
            bits(hash(at / 3)),
            Value::Bits(hash(at % 9000)),
            Value::Bits(hash(at / 300).wrapping_mul(0x0101_0101_0101)),
        ];
        // The gaps need one, two and three bytes.
        let time = 5 + at * 100 + at / 2 * 1000 + at / 1000 * 1_000_000;
        values.into_iter().enumerate().map(move |(signal, value)| (time, signal, value))
    })
}

fn written(times: u64, is_fst: bool) -> Vec<u8> {
    let mut header = Header::new(Timescale::Picosecond);
    let signals: Vec<_> =
        (0..).zip(WIDTHS).map(|(at, width)| header.bits("tb", &format!("s{at}"), width)).collect();
    let (real, mut file) = (header.real("tb", "volts"), Cursor::new(Vec::new()));
    let writer =
        if is_fst { Writer::fst(&mut file, &header) } else { Writer::vcd(&mut file, &header) };
    let (mut writer, mut end) = (writer.unwrap(), 0);
    for (time, signal, value) in changes(times) {
        writer.change(time, signals[signal], value).unwrap();
        writer.change(time, real, Value::Real((time / 70_000) as f64 * 0.1)).unwrap();
        end = time;
    }
    writer.finish(end + 1).unwrap();
    file.into_inner()
}

fn by_fst_reader(file: &[u8]) -> Vec<Change> {
    let (mut reader, mut all) = (FstReader::open(Cursor::new(file)).unwrap(), Vec::new());
    let keep = |time, signal: fst_reader::FstSignalHandle, value: FstSignalValue| {
        let value = match value {
            FstSignalValue::String(digits) => String::from_utf8(digits.into()).unwrap(),
            FstSignalValue::Real(value) => value.to_string(),
        };
        all.push((time, signal.get_index(), value));
        Ok::<(), ()>(())
    };
    reader.read_signals(&FstFilter::all(), keep).unwrap();
    all.sort_by_key(|&(time, signal, _)| (time, signal));
    all
}

fn assert_same_reading(file: &[u8], threads: usize) {
    let (wanted, mut wave) =
        (by_fst_reader(file), Wave::from_reader(Cursor::new(file.to_vec())).unwrap());
    let (signals, mut got) = (wave.signals().to_vec(), Vec::<Change>::new());
    wave.set_threads(threads);
    let nets: Vec<_> = signals.iter().map(|signal| signal.net()).collect();
    let sink = |changes: &[lvdssim_wave::Change]| {
        for change in changes {
            let (signal, mut value) = (change.net.index(), String::new());
            match change.value {
                Sample::Real(real) => write!(value, "{real}").unwrap(),
                Sample::Bits(bits) => value
                    .extend((0..signals[signal].width()).rev().map(|bit| bits.level(bit).digit())),
            }
            got.push((change.time, signal, value));
        }
        ControlFlow::Continue(())
    };
    wave.changes(&nets, sink).unwrap();
    assert!(got.is_sorted_by_key(|change| change.0));
    got.sort_by_key(|&(time, signal, _)| (time, signal));
    assert!(!got.is_empty() && got == wanted);

    // Steps use a different code path. These wires follow the lowest and the highest bit of each
    // signal.
    let logic = signals.iter().filter(|signal| signal.kind() == Kind::Bits);
    let ends = |signal: &lvdssim_wave::Signal| {
        [0, signal.width() - 1].map(|bit| Wire { net: signal.net(), bit })
    };
    let wires: Vec<Wire> = logic.flat_map(ends).collect();
    let (mut steps, mut levels) = (Vec::new(), vec![b'x'; wires.len()]);
    let mut wanted_steps = vec![Step { time: 0, high: 0, unknown: (1 << wires.len()) - 1 }];
    for instant in wanted.chunk_by(|a, b| a.0 == b.0) {
        for (level, wire) in levels.iter_mut().zip(&wires) {
            let digits = instant.iter().rfind(|change| change.1 == wire.net.index());
            *level = digits
                .and_then(|entry| entry.2.bytes().nth_back(wire.bit as usize))
                .unwrap_or(*level);
        }
        let mask = |of: &[u8]| {
            levels.iter().rev().fold(0, |all, level| all << 1 | u32::from(of.contains(level)))
        };
        wanted_steps.pop_if(|step| step.time == instant[0].0);
        wanted_steps.push(Step { time: instant[0].0, high: mask(b"1"), unknown: mask(b"xz") });
    }
    wanted_steps.dedup_by_key(|step| (step.high, step.unknown));
    let sink = |more: &[Step]| {
        steps.extend_from_slice(more);
        ControlFlow::Continue(())
    };
    wave.steps(&wires, sink).unwrap();
    assert!(steps == wanted_steps);
}

#[test]
fn files_from_our_writer_match_on_any_number_of_threads() {
    assert_same_reading(&written(3, true), 1);
    assert_same_reading(&written(20_000, true), 1);
    // This has two sections.
    assert_same_reading(&written(270_000, true), 3);
}

#[test]
#[ignore = "needs vcd2fst"]
fn gtkwave_s_files_match_with_every_compression() {
    let folder = tempfile::tempdir().unwrap();
    // FastLZ has one level for short lists, and another for long ones.
    for times in [300, 100_000] {
        std::fs::write(folder.path().join("a.vcd"), written(times, false)).unwrap();
        for packing in ["-4", "-F", "-Z", "-c"] {
            let mut vcd2fst = Command::new("vcd2fst");
            let made = vcd2fst.args([packing, "a.vcd", "a.fst"]).current_dir(&folder).status();
            assert!(made.unwrap().success());
            assert_same_reading(&std::fs::read(folder.path().join("a.fst")).unwrap(), 2);
        }
    }
}

#[test]
fn no_damaged_byte_causes_a_panic() {
    let (intact, mut rejected) = (written(150, true), 0);
    for (at, flip) in (0..intact.len()).zip([0x01, 0x80, 0xff, 0x10, 0x47].into_iter().cycle()) {
        let mut damaged = intact.clone();
        damaged[at] ^= flip;
        let read = Wave::from_reader(Cursor::new(damaged)).and_then(|mut wave| {
            wave.set_threads(1);
            let nets: Vec<_> = wave.signals().iter().map(|signal| signal.net()).collect();
            let wires: Vec<_> = nets.iter().map(|&net| Wire { net, bit: 0 }).collect();
            let stepped = wave.steps(&wires, |_| ControlFlow::Continue(()));
            wave.changes(&nets, |_| ControlFlow::Continue(())).and(stepped)
        });
        rejected += usize::from(read.is_err());
    }
    assert!(rejected > intact.len() / 10, "only {rejected} of {} are refused", intact.len());
}
