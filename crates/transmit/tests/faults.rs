//! Tests each injected fault by comparing its waveform with the clean waveform.

mod common;

use common::{Dump, link, vcd};
use lvdssim_link::{Channels, Link, Mapping, Picture};
use lvdssim_panel::Panel;
use lvdssim_transmit::{Error, Fault, Options, Pattern, Render, Signals};

/// A line is 2 + 2 + 8 + 2 words and a frame 1 + 2 + 4 + 1 lines. A slot lasts 2000 ps.
const MODE: &str = "142.857143 16 20 24 28 4 5 6 8 +hsync -vsync";
const SLOT: u64 = 2000;
const LINE: usize = 14;
const FRAME: usize = 8 * LINE;
const DATA: [&str; 6] = ["odd_d0", "odd_d1", "odd_d2", "even_d0", "even_d1", "even_d2"];
/// Bits of lane 2's word.
const VS: u8 = 0x20;
const HS: u8 = 0x10;

fn dual() -> Link {
    link(MODE, Channels::Two, Mapping::JEIDA_18)
}

fn picture() -> Picture {
    Pattern::Diagnose.draw((16, 4), 6)
}

fn parse(faults: &str) -> Vec<Fault> {
    faults.split_whitespace().map(|fault| fault.parse().unwrap()).collect()
}

fn send(link: &Link, faults: &str, picture: &Picture) -> Dump {
    let (faults, mut options) = (parse(faults), Options::default());
    (options.faults, options.signals) = (&faults, Signals::Pins);
    let frames = Render::new(link, &options).unwrap().frames_needed() as usize;
    Dump::parse(&vcd(link, &options, &vec![picture.clone(); frames]))
}

fn with(faults: &str) -> Dump {
    send(&dual(), faults, &picture())
}

/// A pin's level in the middle of each slot.
fn levels(dump: &Dump, pin: &str) -> String {
    (0..dump.end / SLOT)
        .map(|slot| dump.at(&format!("lvds.{pin}"), slot * SLOT + SLOT / 2))
        .collect()
}

fn words(dump: &Dump, pin: &str) -> Vec<u8> {
    let levels = levels(dump, pin);
    (0..levels.len())
        .step_by(7)
        .map(|at| u8::from_str_radix(&levels[at..at + 7], 2).unwrap())
        .collect()
}

/// Asserts that word `at` of each pin is `wanted(pin, at, clean word)`.
#[track_caller]
fn assert_words(faults: &str, wanted: impl Fn(&str, usize, u8) -> u8) {
    let (clean, faulty) = (with(""), with(faults));
    assert_ne!(clean, faulty);
    for pin in DATA.into_iter().chain(["odd_clk", "even_clk"]) {
        let wanted: Vec<u8> =
            (0..).zip(words(&clean, pin)).map(|(at, word)| wanted(pin, at, word)).collect();
        assert_eq!(words(&faulty, pin), wanted, "{faults}: {pin}");
    }
}

#[track_caller]
fn assert_pins(faults: &str, pins: &[&str], wanted: impl Fn(u8) -> u8) {
    assert_words(faults, |pin, _, word| if pins.contains(&pin) { wanted(word) } else { word });
}

#[test]
fn every_code_changes_the_waveform_with_no_argument() {
    let clean = with("");
    for code in Fault::codes() {
        assert_ne!(with(code), clean, "{code}");
    }
}

#[test]
fn clock_faults() {
    let clocks = ["odd_clk", "even_clk"];
    assert_pins("no-link", &clocks, |_| 0);
    assert_pins("clock-inverted", &clocks, |_| 0b0011100);
    assert_pins("clock-inverted=even", &["even_clk"], |_| 0b0011100);
    assert_pins("clock-shape=3", &clocks, |_| 0b1000011);
    assert_pins("clock-inverted clock-shape=5", &clocks, |_| 0b0001100);
    let times: Vec<u64> =
        with("clock-shape").traces["lvds.odd_clk"].iter().map(|edge| edge.0).collect();
    assert_eq!(times[..5], [0, 3000, 10_000, 17_000, 24_000]);
}

#[test]
fn wiring_faults() {
    assert_pins("lane-inverted=even:2", &["even_d2"], |word| word ^ 0x7f);
    assert_pins("lane-stuck", &["odd_d1"], |_| 0);
    assert_pins("lane-stuck=even:0:high", &["even_d0"], |_| 0x7f);
    assert_pins("bit-order", &DATA, |word| (0..7).map(|bit| (word >> bit & 1) << (6 - bit)).sum());

    let clean = with("");
    let rewired = |faults: &str, sources: [usize; 6]| {
        assert_words(faults, |pin, at, word| {
            DATA.iter()
                .position(|&data| data == pin)
                .map_or(word, |k| words(&clean, DATA[sources[k]])[at])
        });
    };
    rewired("lane-order", [1, 0, 2, 3, 4, 5]);
    rewired("lane-order=even:0,2", [0, 1, 2, 5, 4, 3]);
    rewired("lane-order=odd:2,even:1", [0, 1, 4, 3, 2, 5]);
    rewired("channel-swap", [3, 4, 5, 0, 1, 2]);
}

#[test]
fn sync_faults() {
    let controls = ["odd_d2", "even_d2"];
    assert_pins("sync-polarity", &controls, |word| word ^ HS ^ VS);
    assert_pins("sync-polarity=vs", &controls, |word| word ^ VS);
    assert_pins("sync-swap", &controls, |word| {
        word & !(HS | VS) | (word & HS) << 1 | (word & VS) >> 1
    });
    assert_words("sync-overlap=3", |pin, at, word| {
        let long = controls.contains(&pin) && (3..7).contains(&(at / LINE)) && at % LINE < 4 + 3;
        if long { word | HS } else { word }
    });
}

#[test]
fn delays_move_edges_and_nothing_else() {
    // A frame of this link takes several blocks, and edges must stay in order across blocks.
    let long = link(
        "142.857143 400 404 408 412 24 25 26 28 +hsync -vsync",
        Channels::Two,
        Mapping::JEIDA_18,
    );
    let picture = Pattern::Noise(3).draw((400, 24), 6);
    let clean = send(&long, "", &picture);
    for (faults, pins, delay) in [
        ("lane-skew", &DATA[1..2], 400),
        ("lane-skew=even:0:-2.5ns", &DATA[3..4], -2500),
        ("bit-slip=-2", &DATA[..], -4000),
        ("bit-slip=3", &DATA[..], 6000),
        ("channel-skew=2", &DATA[3..], 28_000),
        ("channel-skew=-1", &DATA[..3], 14_000),
    ] {
        let mut wanted = Dump { traces: clean.traces.clone(), end: clean.end };
        for pin in pins {
            let trace = wanted.traces.get_mut(&format!("lvds.{pin}")).unwrap();
            for (time, _) in trace[1..].iter_mut() {
                *time = time.saturating_add_signed(delay);
            }
            trace.retain(|&(time, _)| time < clean.end);
        }
        let mut got = send(&long, faults, &picture);
        // A lane that is early may change twice at time 0.
        for trace in got.traces.values_mut().chain(wanted.traces.values_mut()) {
            trace.retain(|&(time, _)| time > 0);
        }
        got.assert_is(&wanted);
    }
}

#[test]
fn unknown_levels_and_unpaired_wires_last_for_the_middle_line() {
    let (line, clean) = (7 * LINE * 4..7 * LINE * 5, levels(&with(""), "odd_d1"));
    let mut wanted = clean.clone();
    wanted.replace_range(line.clone(), &"x".repeat(line.len()));
    assert_eq!(levels(&with("unknown-level"), "odd_d1"), wanted);

    let faulty = with("pair-mismatch");
    assert_eq!(levels(&faulty, "odd_d1_p"), clean);
    let pairs = clean.bytes().zip(levels(&faulty, "odd_d1_n").into_bytes());
    let equal = pairs.enumerate().filter(|(_, (p, n))| p == n).map(|(slot, _)| slot);
    assert!(equal.eq(line));
}

#[test]
fn picture_faults_send_another_picture() {
    let source = picture();
    let rgb = |x: u32, y: u32| source.pixel(x, y, 8).map(|value| value as u8);
    let sends = |faults: &str, pixel: &dyn Fn(u32, u32) -> [u8; 3]| {
        with(faults).assert_is(&send(&dual(), "", &Picture::from_fn(16, 4, pixel)));
    };
    sends("color-order", &|x, y| [2, 1, 0].map(|color| rgb(x, y)[color]));
    sends("color-order=gbr", &|x, y| [1, 2, 0].map(|color| rgb(x, y)[color]));
    sends("color-depth", &|x, y| rgb(x, y).map(|value| value << 2));
    sends("pixel-shift=2,-1", &|x, y| rgb(x.wrapping_sub(2), y + 1));
    sends("pixel-mismatch=b0", &|x, y| [rgb(x, y)[0], rgb(x, y)[1], rgb(x, y)[2] & !4]);
}

#[test]
fn the_wrong_mapping_is_the_other_of_its_depth() {
    let on = |mapping, faults| send(&link(MODE, Channels::Two, mapping), faults, &picture());
    on(Mapping::VESA_24, "mapping").assert_is(&on(Mapping::JEIDA_24, ""));
    on(Mapping::JEIDA_30, "mapping").assert_is(&on(Mapping::VESA_30, ""));
    on(Mapping::JEIDA_18, "mapping").assert_is(&on(Mapping::VESA_24, ""));
}

#[test]
fn lines_and_frames_of_the_wrong_length() {
    let clean = words(&with(""), "odd_d2");
    assert_eq!(words(&with("incomplete"), "odd_d2"), clean[..5 * LINE]);

    let (before, after) = clean.split_at(5 * LINE);
    let long_line = [before, &[VS; 2], after].concat();
    assert_eq!(words(&with("line-length=2"), "odd_d2"), long_line);

    let long_frame = [&clean[..], &clean, &clean[FRAME - LINE..], &clean].concat();
    assert_eq!(words(&with("frame-length"), "odd_d2"), long_frame);
}

#[test]
fn timing_faults_are_just_outside_the_limits_of_the_panel() {
    let panel = Panel::built_in("BT140GW01-V9").unwrap();
    let sent = |faults: &str| {
        let (faults, mut options) = (parse(faults), Options::default());
        (options.faults, options.panel) = (&faults, Some(&panel));
        Render::new(&panel.link().unwrap(), &options).unwrap().link().mode()
    };
    assert_eq!(sent("h-active").size(), (1365, 768));
    assert_eq!(sent("v-active=720").size(), (1366, 720));
    assert_eq!(sent("h-total").horizontal().total().0, 1399);
    assert_eq!(sent("v-total").vertical().total().0, 779);
    assert_eq!(sent("clock-frequency").pixel_clock().mhz(), 86.7);
    assert_eq!(sent("clock-frequency=90MHz").pixel_clock().mhz(), 90.0);
    let slow = sent("frame-rate");
    assert!((38.0..40.0).contains(&slow.refresh_hz()), "{slow}");
    assert_eq!(panel.judge_mode(&slow).len(), 1);
}

#[test]
fn an_invalid_fault_is_refused_with_advice() {
    let single = link(MODE, Channels::One, Mapping::JEIDA_18);
    for (fault, advice) in [
        ("channel-swap", "needs a link with two channels"),
        ("lane-inverted=even:1", "no even one"),
        ("lane-inverted=3", "a lane from 0 to 2"),
        ("lane-order=1,1", "two different lanes"),
        ("lane-skew=1:soon", "a time in ps or ns"),
        ("lane-skew=1:--5ps", "a time in ps or ns"),
        ("lane-skew=1:-+5ps", "a time in ps or ns"),
        ("lane-skew=1:-inf", "a time in ps or ns"),
        ("lane-skew=1:-7169ns", "at most 7168 ns"),
        ("bit-slip=0", "other than 0"),
        ("bit-order=1", "takes no argument"),
        ("mapping=jeida-18", "name another"),
        ("pixel-mismatch=R6", "from R0 to B5"),
        ("h-total=16", "from 17 to"),
    ] {
        let (faults, mut options) = (parse(fault), Options::default());
        options.faults = &faults;
        let error = Render::new(&single, &options).unwrap_err().to_string();
        assert!(error.contains(fault) && error.contains(advice), "{error}");
    }
    let (faults, mut options) = (parse("bit-order lane-skew"), Options::default());
    options.faults = &faults;
    let error = Render::new(&single, &options).unwrap().hex(Vec::new()).err();
    assert!(matches!(error, Some(Error::Fault { fault, .. }) if fault == "lane-skew"));
}

/// Any two slots that carry color have different sequences, even if one is inverted, and no such
/// slot is constant. So each exchange, inversion or stuck lane gives a different result.
#[test]
fn diagnose_gives_every_color_slot_a_unique_sequence() {
    for (mode, size) in [(MODE, (16, 4)), ("142.857143 96 100 104 108 20 21 22 23", (96, 20))] {
        for mapping in Mapping::all() {
            let link = link(mode, Channels::Two, mapping);
            let dump = send(&link, "", &Pattern::Diagnose.draw(size, mapping.depth()));
            let de = words(&dump, "odd_d2");
            let mut sequences = std::collections::BTreeSet::new();
            for pin in dump.traces.keys().filter_map(|path| path.strip_prefix("lvds.")) {
                let active =
                    words(&dump, pin).into_iter().zip(&de).filter(|(_, de)| **de & 0x40 != 0);
                let active: Vec<u8> = active.map(|(word, _)| word).collect();
                let against_first =
                    |bit: u8| active.iter().map(|word| (word ^ active[0]) >> bit & 1).collect();
                sequences.extend((0..7).map::<Vec<u8>, _>(against_first));
            }
            // Clock, control and reserved slots share the constant sequence.
            assert_eq!(sequences.len(), 2 * 3 * usize::from(mapping.depth()) + 1, "{mapping}");
        }
    }
}
