//! A probe's stream gets the same verdict as a dump of the same run, and is checked as it arrives.

mod common;

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use common::damage::{cases, damages, legal_variations};
use common::probe::{Port, Stream, stream};
use common::*;
use lvdssim_link::{Channels, Picture};
use lvdssim_receive::{Code, LiveCheck, Options, Report, watch};
use lvdssim_wave::Wave;
use proptest::prelude::*;

const BLOCK: usize = 100;

/// Designs that are long enough to find the link and decode frames before the stream ends.
fn designs() -> impl Strategy<Value = Design> {
    let pixels: [Pixel; 4] = [noise, smooth, bars, |_, _| [0; 3]];
    let axes = ([8..40u32, 0..3, 1..3, 0..3], [2..16u32, 1..3, 1..3, 0..3]);
    random::designs_within(axes, pixels.into(), 2..5)
}

fn options(design: &Design, fail_fast: bool) -> Options {
    let mut options = design.options();
    (options.all_frames, options.channels) = (true, Channels::new(design.channels as usize));
    options.fail_fast = fail_fast;
    options
}

/// The result of a live check of a stream.
struct Watched {
    report: Report,
    /// Each frame, and the number of bytes that had been read when it was delivered.
    frames: Vec<(Picture, usize)>,
    read: usize,
}

/// A reader that returns a few bytes at a time, as a pipe does, and counts the bytes.
struct CountingReader(Cursor<Vec<u8>>, Arc<AtomicUsize>);

impl Read for CountingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.by_ref().take(201).read(buffer)?;
        self.1.fetch_add(count, Ordering::Relaxed);
        Ok(count)
    }
}

fn watched(stream: &Stream, options: &Options, pixel: Pixel) -> Watched {
    let (count, mut frames) = (Arc::new(AtomicUsize::new(0)), Vec::new());
    let read = || count.load(Ordering::Relaxed);
    let wave =
        Wave::from_reader(CountingReader(Cursor::new(stream.bytes()), count.clone())).unwrap();
    let mut expect = |(width, height), _, _| Ok(Picture::from_fn_10(width, height, pixel).into());
    let report = watch(wave.into(), options, Some(&mut expect), &mut |frame, _| {
        frames.push((frame, read()));
        Ok(())
    });
    Watched { report: report.unwrap(), frames, read: read() }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn a_damaged_stream_gets_the_same_verdict_as_its_dump(design in designs(), damages in proptest::collection::vec(damages(), 1..3)) {
        let dump = design.dump().with(|dump| damages.iter().for_each(|damage| damage.apply(dump)));
        let (wanted, stream) = (design.check_all(&dump), dump.probed(BLOCK));
        for fail_fast in [false, true] {
            let live = watched(&stream, &options(&design, fail_fast), design.pixel).report;
            prop_assert_eq!(fails(&live), fails(&wanted), "{:?} {:?}", messages(&live), messages(&wanted));
            prop_assert!(live.stopped.is_none() || fails(&live));
        }
    }

    #[test]
    fn a_legal_link_passes_to_its_end_and_gives_its_frames(design in designs(), variation in legal_variations()) {
        let (dump, mut options) = (variation.dump(&design), options(&design, true));
        options.strict = true;
        let live = watched(&dump.probed(BLOCK), &options, design.pixel);
        prop_assert!(codes(&live.report).is_empty(), "{:?}", messages(&live.report));
        prop_assert_eq!(live.report.stopped, None);
        prop_assert_eq!(live.frames.len() as u64, design.check_all(&dump).frames);
        let (sent, depth) = (design.picture(), design.depth() as u8);
        for (frame, _) in live.frames {
            let mut places = (0..design.down[0]).flat_map(|y| (0..design.across[0]).map(move |x| (x, y)));
            prop_assert!(places.all(|(x, y)| frame.pixel(x, y, depth) == sent.pixel(x, y, depth)));
        }
    }
}

fn long() -> Design {
    Design { frames: 10, ..Design::dual() }
}

#[test]
fn each_frame_comes_before_the_next_one_has_a_line() {
    for height in [2, 4, 12, 40] {
        let design = Design { down: [height, 2, 2, 3], ..long() };
        let stream = design.dump().probed(20);
        let live = watched(&stream, &options(&design, false), design.pixel);
        assert_eq!(live.frames.len(), 10);
        for (number, (_, read)) in (1..).zip(&live.frames) {
            let until = design.slot_of(number, 0, 0);
            let start = design.dump().with(|dump| dump.each(|slots| slots.truncate(until)));
            assert!(*read <= start.probed(20).0.len(), "frame {number} of {height} lines is late");
        }
    }
}

#[test]
fn fail_fast_stops_within_a_frame_of_the_fault() {
    let design = long();
    let slot = design.slot_of(3, 8, 2);
    let dump = design.dump().with(|dump| dump.wire("odd_d1").slots[slot..slot + 3].fill(b'x'));
    let stream = dump.probed(BLOCK);
    let live = watched(&stream, &options(&design, true), design.pixel);
    assert_eq!(codes(&live.report)[0], "unknown-level");
    let times = [live.report.findings[0].time, live.report.stopped].map(|time| time.unwrap().0);
    let [fault, stop] = times.map(|time| time as f64 / dump.slot_ps - slot as f64);
    assert!(fault.abs() < 7.0 && (0.0..7.0 * design.frame_words() as f64).contains(&stop));
    assert!(live.read < stream.0.len() * 9 / 20);
}

#[test]
fn fail_fast_goes_on_after_a_warning_unless_it_is_strict() {
    let design = long();
    let stream = design.dump().with(|dump| dump.wire("odd_d1").delay_ps = [500.0; 2]).probed(BLOCK);
    let mut options = options(&design, true);
    for strict in [false, true] {
        options.strict = strict;
        let report = watched(&stream, &options, design.pixel).report;
        assert_eq!((codes(&report), report.stopped.is_some()), (vec!["lane-skew?".into()], strict));
    }
}

#[test]
fn wire_faults_are_found_through_a_probe() {
    let design = Design { frames: 3, ..Design::dual() };
    let slot = design.slot_of(1, 4, 4);
    type Fault<'a> = &'a dyn Fn(&mut Dump);
    let faults: [(&str, Fault); 5] = [
        ("lane-skew?", &|dump| dump.wire("even_d0").delay_ps = [600.0; 2]),
        ("unknown-level", &|dump| dump.wire("odd_d0").slots[slot] = b'z'),
        ("clock-shape", &|dump| dump.wire("even_clk").slots[slot..slot + 14].fill(b'0')),
        ("lane-skew?", &|dump| dump.glitches.push((1, slot as f64 + 0.1, slot as f64 + 0.2))),
        ("pair-mismatch", &|dump| {
            dump.add_n_wires();
            dump.wire("even_d1_n").slots[slot] ^= 1;
        }),
    ];
    for (code, fault) in faults {
        let dump = design.dump().with(fault);
        let [wanted, live] = [design.check_all(&dump), design.check_all(&dump.probed(BLOCK))];
        let times =
            |report: &Report| Vec::from_iter(report.findings.iter().map(|finding| finding.time));
        assert_eq!(codes(&live), [code]);
        assert_eq!((codes(&live), times(&live)), (codes(&wanted), times(&wanted)));
    }
}

fn ports<'a>(roles: &[(&'a str, &str)]) -> Vec<Port<'a>> {
    roles
        .iter()
        .map(|(role, names)| (*role, names.split(' ').map(String::from).collect()))
        .collect()
}

#[test]
fn what_a_probe_cannot_see_is_not_checked() {
    let design = Design::default();
    let words = ports(&[("clock", "clk"), ("lanes", "w0 w1 w2")]);
    let pixels = ports(&[("clock", "clk"), ("rgb", "b g r"), ("de", "de")]);
    let (of_pins, of_words) = ([Code::PairMismatch], [Code::LaneSkew, Code::ClockShape]);
    let streams: [(Stream, &[Code]); 3] = [
        (design.dump().probed(BLOCK), &of_pins),
        (stream(&design.word_bench(), &words, BLOCK), &of_words),
        (stream(&design.pixel_bench(), &pixels, BLOCK), &[Code::Mapping, Code::SyncTiming]),
    ];
    for (stream, unseen) in streams {
        let report = design.check_all(&stream);
        assert_eq!((codes(&report), report.frames), (Vec::new(), 2));
        assert!(
            unseen.iter().all(|code| report.judged.not_checked.contains(&code.to_string())),
            "{unseen:?}"
        );
    }
}

#[test]
fn a_stream_that_is_cut_anywhere_is_read_as_far_as_it_goes() {
    let design = Design::default();
    let whole = design.dump().probed(usize::MAX);
    for less in [1, 16, 17, 1000] {
        let report = design.check_all(&Stream(whole.0[..whole.0.len() - less].into()));
        assert_eq!(codes(&report), Vec::<String>::new());
        assert!(report.notes.concat().contains("last changes are missing"), "{:?}", report.notes);
    }
}

/// A reader that returns `WouldBlock` after every `length` bytes, like a paused simulation.
struct Pausing {
    bytes: Cursor<Vec<u8>>,
    length: u64,
    /// The position at which the current piece ends.
    pause_at: u64,
}

impl Read for Pausing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.pause_at - self.bytes.position();
        if left == 0 {
            self.pause_at += self.length;
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.bytes.by_ref().take(left).read(buffer)
    }
}

#[test]
fn a_stream_that_pauses_anywhere_gives_the_same_report_and_frames() {
    let design = Design { frames: 4, ..Design::dual() };
    let good = design.dump();
    let broken = good.clone().with(|dump| dump.invert("odd_d0"));
    for (dump, fail_fast) in [(&good, false), (&broken, false), (&broken, true)] {
        let stream = dump.probed(BLOCK);
        let options = options(&design, fail_fast);
        let wanted = watched(&stream, &options, design.pixel);
        let header = stream.bytes().windows(2).position(|pair| pair == b"\n\n").unwrap() as u64 + 2;
        for length in [13, 1000] {
            let reader = Pausing { bytes: Cursor::new(stream.bytes()), length, pause_at: header };
            let mut check = LiveCheck::new(Wave::from_reader(reader).unwrap().into(), &options);
            let mut expect = |_, _, _| Ok(design.picture().into());
            let mut frames = 0;
            let mut pauses = 0;
            let report = loop {
                let mut count = |frame: Picture, _| {
                    assert_eq!(frame.rgb8(), wanted.frames[frames].0.rgb8());
                    frames += 1;
                    Ok(())
                };
                match check.advance(Some(&mut expect), &mut count).unwrap() {
                    Some(report) => break report,
                    None => pauses += 1,
                }
            };
            assert!(pauses > 10);
            assert_eq!(frames, wanted.frames.len());
            assert_eq!(report.findings, wanted.report.findings);
            assert_eq!(report.judged, wanted.report.judged);
        }
    }
}
