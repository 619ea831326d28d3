//! Compares the fast path with the reference transmitter, change by change.

mod common;

use std::io::Cursor;
use std::ops::ControlFlow;

use common::{Dump, link, vcd};
use lvdssim_link::{
    Axis, Backend, Channels, Hertz, Link, Mapping, Mode, Picture, Polarity, Region, Transmitter,
};
use lvdssim_transmit::{Error, Options, Pattern, Render, Signals};
use lvdssim_wave::{Change, Signal, Wave};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn noise(link: &Link, seeds: impl IntoIterator<Item = u64>) -> Vec<Picture> {
    let draw = |seed| Pattern::Noise(seed).draw(link.mode().size(), link.mapping().depth());
    seeds.into_iter().map(draw).collect()
}

/// The waveform of the reference transmitter. The times and the signals of scope `pixel` are
/// computed here, independently of the renderer.
fn reference(link: &Link, options: &Options<'_>, frames: &[Picture]) -> Dump {
    let (across, down, depth) = (link.line(), link.mode().vertical(), link.mapping().depth());
    let prefixes: &[&str] =
        if link.channels() == Channels::One { &[""] } else { &["odd_", "even_"] };
    let rate = 7 * u128::from(link.mode().pixel_clock().0);
    let time = |slot: u128| {
        ((2 * slot * 10u128.pow(12) * prefixes.len() as u128 + rate) / (2 * rate)) as u64
    };
    let width = |count: u32| (32 - (count - 1).leading_zeros()).max(2) as usize;

    let (mut dump, mut slots, mut left_out) = (Dump::default(), 0.., None);
    for picture in frames {
        let mut transmitter = Transmitter::new(link, picture).unwrap();
        for (word, slot) in (0..7 * link.frame_clocks() as u32).map(|at| at / 7).zip(&mut slots) {
            let pins = transmitter.step();
            let (h, v) =
                (across.region(word % across.total().0), down.region(word / across.total().0));
            if !options
                .lines
                .as_ref()
                .is_none_or(|l| matches!(v, Region::Active(y) if l.contains(&y)))
            {
                left_out.get_or_insert(time(slot));
                continue;
            }
            if let Some(since) = left_out.take() {
                for trace in dump.traces.values_mut() {
                    trace.push((since, "x".into()));
                }
            }
            dump.end = time(slot + 1);
            let mut set = |path: String, value: u32, width: usize| {
                dump.set(&path, time(slot), format!("{value:0width$b}"));
            };
            let y = if let Region::Active(y) = v { y } else { 0 };
            let x = match (h, v) {
                (Region::Active(clock), Region::Active(_)) => Some(clock * prefixes.len() as u32),
                _ => None,
            };
            for (channel, prefix) in prefixes.iter().enumerate() {
                let data =
                    (0..link.mapping().lanes()).map(|k| (format!("d{k}"), pins.lane(channel, k)));
                for (name, level) in data.chain([("clk".into(), pins.clock())]) {
                    if options.pairs {
                        set(format!("lvds.{prefix}{name}_p"), level.into(), 1);
                        set(format!("lvds.{prefix}{name}_n"), (!level).into(), 1);
                    } else {
                        set(format!("lvds.{prefix}{name}"), level.into(), 1);
                    }
                }
                let color = x.map_or([0; 3], |x| picture.pixel(x + channel as u32, y, depth));
                if options.signals == Signals::All {
                    for (name, value) in "rgb".chars().zip(color) {
                        set(format!("pixel.{prefix}{name}"), value.into(), depth.into());
                    }
                }
            }
            if options.signals == Signals::All {
                set("pixel.de".into(), link.de().level(x.is_some()).into(), 1);
                set("pixel.hs".into(), across.polarity.level(h == Region::Sync).into(), 1);
                set("pixel.vs".into(), down.polarity.level(v == Region::Sync).into(), 1);
                set("pixel.x".into(), x.unwrap_or(0), width(picture.size().0));
                set("pixel.y".into(), y, width(picture.size().1));
            }
        }
    }
    dump
}

#[track_caller]
fn assert_is_reference(link: &Link, options: &Options<'_>, frames: &[Picture]) {
    let text = vcd(link, options, frames);
    Dump::parse(&text).assert_is(&reference(link, options, frames));
    let mut portable = options.clone();
    portable.backend = Backend::available()[0];
    assert!(vcd(link, &portable, frames) == text, "the portable code writes other bytes");
    assert!(changes(fst(link, options, frames)) == changes(text), "the FST differs from the VCD");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn random_links_match_the_reference(
        h in (1..70u32, 0..4u32, 1..4u32, 0..4u32),
        v in (1..4u32, 0..2u32, 1..3u32, 0..2u32),
        // From 1 kHz to 4 GHz, so that timestamps have every length.
        clock_exponent in 3.0..9.6f64,
        [dual, mirrored, hs, vs, de, pairs, pins, one_line] in any::<[bool; 8]>(),
        mapping in 0..5usize,
        frames in 1..3u64,
    ) {
        let channels = if dual { Channels::Two } else { Channels::One };
        let across = <[u32; 4]>::from(h).map(|part| part * channels.count() as u32);
        let (across, down) = (Axis::new(across, Polarity::of_pulse(hs)), Axis::new(v.into(), Polarity::of_pulse(vs)));
        let mode = Mode::new(Hertz(10f64.powf(clock_exponent) as u64), across, down).unwrap();
        let mapping = Mapping::all().nth(mapping).unwrap().with_mirror(mirrored);
        let link = Link::new(mode, channels, mapping).unwrap().with_de(Polarity::of_pulse(de));
        let mut options = Options::default();
        (options.pairs, options.signals) = (pairs, if pins { Signals::Pins } else { Signals::All });
        options.lines = one_line.then(|| v.0 - 1..v.0);
        assert_is_reference(&link, &options, &noise(&link, 0..frames));
    }
}

/// Long enough for many blocks, and for the timestamps to pass 10^8 and 2 * 10^8 ps.
fn long_link() -> Link {
    link("73.33 600 610 620 660 24 25 27 30 +hsync -vsync", Channels::Two, Mapping::JEIDA_18)
}

#[test]
fn a_waveform_of_many_blocks_matches_the_reference() {
    assert_is_reference(&long_link(), &Options::default(), &noise(&long_link(), [1, 2]));
}

/// A bus of 13 bits takes the general path. With a clock of an odd number of hertz, the pattern of
/// timestamps does not repeat. At 1 kHz, no two timestamps share a prefix.
#[test]
fn unusual_modes_match_the_reference() {
    for mode in [
        "70 4100 4101 4102 4103 1 1 2 2",
        "65.123457 600 610 620 660 12 13 14 15",
        "0.001 2 3 4 5 1 2 3 4",
    ] {
        let link = link(mode, Channels::One, Mapping::JEIDA_18);
        assert_is_reference(&link, &Options::default(), &noise(&link, [1]));
    }
}

#[test]
fn slots_in_which_nothing_changes_have_no_timestamp() {
    let mut options = Options::default();
    options.signals = Signals::Pins;
    for pattern in [Pattern::Border, Pattern::Bars] {
        assert_is_reference(&long_link(), &options, &[pattern.draw((600, 24), 6)]);
    }
}

#[test]
fn neither_instruction_set_nor_threads_change_a_byte() {
    for (mapping, pairs) in [(Mapping::JEIDA_18, false), (Mapping::VESA_30, true)] {
        let link = Link::new(long_link().mode(), Channels::Two, mapping).unwrap();
        let frames = noise(&link, [1, 2]);
        let files = |backend, threads| {
            let mut options = Options::default();
            (options.backend, options.threads, options.pairs) = (backend, threads, pairs);
            (vcd(&link, &options, &frames), fst(&link, &options, &frames))
        };
        let wanted = files(Backend::available()[0], 1);
        for (backend, threads) in Backend::available().into_iter().zip([5, 1, 2, 3]) {
            assert!(files(backend, threads) == wanted, "{backend} on {threads} threads");
        }
    }
}

fn fst(link: &Link, options: &Options<'_>, frames: &[Picture]) -> Vec<u8> {
    let (render, mut file) = (Render::new(link, options).unwrap(), Cursor::new(Vec::new()));
    let mut stream = render.fst(&mut file).unwrap();
    for picture in frames.iter() {
        stream.frame(picture).unwrap();
    }
    stream.finish().unwrap();
    file.into_inner()
}

/// Returns every change in a VCD or FST file, sorted by time and signal, and the file's last time.
fn changes(file: Vec<u8>) -> (Vec<Change>, Option<u64>) {
    let mut wave = Wave::from_reader(Cursor::new(file)).unwrap();
    let (nets, mut all) = (Vec::from_iter(wave.signals().iter().map(Signal::net)), Vec::new());
    let collect = |changes: &[Change]| {
        all.extend_from_slice(changes);
        ControlFlow::Continue(())
    };
    wave.changes(&nets, collect).unwrap();
    all.sort_by_key(|change| (change.time, change.net));
    (all, wave.end())
}

#[test]
fn a_picture_of_another_size_and_lines_outside_the_mode_are_refused() {
    let render = Render::new(&long_link(), &Options::default()).unwrap();
    let error = render.vcd(Vec::new()).unwrap().frame(&Pattern::Bars.draw((600, 25), 6));
    assert_eq!(error.unwrap_err().to_string(), "the picture is 600x25, but the mode is 600x24");
    for lines in [3..3, 20..25] {
        let mut options = Options::default();
        options.lines = Some(lines);
        assert!(matches!(Render::new(&long_link(), &options), Err(Error::Lines { .. })));
    }
}
