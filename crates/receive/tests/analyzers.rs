//! Exports of on-chip analyzers, which have no real time base and usually only a few lines.

mod common;

use common::bench::Bench;
use common::*;
use lvdssim_link::Picture;
use lvdssim_receive::{Options, Report, Sink, decode};

fn design() -> Design {
    Design {
        mapping: "vesa-24",
        across: [200, 8, 12, 20],
        down: [30, 2, 2, 3],
        frames: 1,
        ..Design::default()
    }
}

/// From the middle of line 6 to the middle of line 10, so that lines 7 to 9 are complete.
fn some_lines(bench: &Bench) -> Bench {
    bench.buffer(design().word_of(77, 6)..design().word_of(120, 10))
}

fn check_partial(file: &String, expect: Option<Pixel>) -> Report {
    let mut options = design().options();
    options.partial = true;
    check(file, &options, expect)
}

#[test]
fn whole_frames_pass_and_no_rate_is_judged_unless_it_is_given() {
    let design = Design::default();
    for (name, file) in [design.word_bench(), design.pixel_bench()].iter().flat_map(Bench::exports)
    {
        let report = design.check_all(&file);
        assert_eq!((codes(&report), report.frames, report.link.clock), (vec![], 2, None), "{name}");
        assert!(report.judged.not_checked.contains(&"clock-frequency".into()), "{name}");
        for (rate, wanted) in [("62.5MHz", ""), ("50MHz", "clock-frequency")] {
            let mut options = design.options();
            options.sample_rate = rate.parse().ok();
            let report = check(&file, &options, Some(noise));
            assert_eq!(
                (codes(&report).concat(), report.link.clock),
                (wanted.into(), options.sample_rate),
                "{name}"
            );
        }
    }
}

#[test]
fn a_few_lines_fail_as_incomplete_unless_that_is_accepted() {
    for (name, file) in [design().word_bench(), design().pixel_bench()]
        .iter()
        .flat_map(|design| some_lines(design).exports())
    {
        let report = check_with_defaults(&file);
        assert_eq!(codes(&report), ["incomplete"], "{name}: {:?}", messages(&report));
        assert_eq!(
            (report.timing.h_active, report.timing.h_total, report.timing.h_sync),
            (Some(200), Some(240), Some(12)),
            "{name}"
        );
        let report = check_partial(&file, Some(noise));
        finds(&report, &[], "3 whole lines");
        for code in ["v-active", "v-total", "frame-length", "frame-rate"] {
            assert!(report.judged.not_checked.contains(&code.into()), "{name}: {code}");
        }
    }
}

#[test]
fn faults_are_found_in_a_few_lines() {
    let (design, at) = (design(), design().word_of(199, 8));
    let with = |expect, fault: &dyn Fn(&mut Bench)| {
        check_partial(&some_lines(&design.word_bench().with(fault)).exports()[0].1, expect)
    };
    finds(&with(None, &|bench| bench.signal("w2").values[at] &= 0x3f), &["line-length"], "199");
    finds(&with(None, &|bench| bench.map("w2", |word| word ^ 0x10)), &["sync-polarity?"], "HS");
    finds(
        &with(None, &|bench| bench.map("w0", |word| word & !4)),
        &["lane-stuck?"],
        "R2 (always 0)",
    );
    assert!(fails(&with(None, &|bench| bench.map("w1", |_| 0))));
    finds(&with(Some(noise), &|bench| bench.signal("w0").values[at] ^= 1), &["pixel-mismatch"], "");
    finds(
        &with(Some(noise), &|bench| bench.map("w1", |word| word ^ 0x7f)),
        &["lane-inverted"],
        "lane 1",
    );
    let jeida = Design { mapping: "jeida-24", ..design.clone() };
    finds(
        &check_partial(&some_lines(&jeida.word_bench()).exports()[0].1, Some(noise)),
        &["mapping"],
        "",
    );
    let narrow = Design { across: [198, 10, 12, 20], ..design.clone() };
    finds(
        &check_partial(&some_lines(&narrow.word_bench()).exports()[0].1, None),
        &["h-active"],
        "198",
    );
}

#[test]
fn any_part_of_a_correct_link_passes() {
    let design = Design { frames: 2, ..design() };
    for bench in [design.word_bench(), design.pixel_bench()] {
        for start in (0..design.frame_words()).step_by(331) {
            let report =
                check_partial(&bench.buffer(start..start + 2400).exports()[0].1, Some(noise));
            assert_eq!(
                (codes(&report), report.frames),
                (vec![], 0),
                "from {start}: {:?}",
                messages(&report)
            );
        }
    }
}

#[test]
fn one_line_is_incomplete_and_less_than_a_line_fails() {
    let buffer = |from, to| {
        design()
            .pixel_bench()
            .buffer(design().word_of(0, 5) - from..design().word_of(0, 5) + to)
            .exports()
            .remove(0)
            .1
    };
    let one = check_with_defaults(&buffer(30, 230));
    assert_eq!(
        (codes(&one), one.frames, one.timing.h_active),
        (vec!["incomplete".into()], 0, Some(200))
    );
    assert!(fails(&check_partial(&buffer(30, 150), None)));
}

#[test]
fn capture_windows_are_not_treated_as_contiguous() {
    let design = design();
    let window = |line| {
        design
            .word_bench()
            .buffer(design.word_of(50, line)..design.word_of(90, line + 4))
            .exports()
            .remove(0)
            .1
    };
    let (mut file, first) = (window(2), window(2).lines().count() - 2);
    for (at, row) in window(15).lines().skip(2).enumerate() {
        file += &format!("{},{}\n", first + at, row.split_once(',').unwrap().1);
    }
    finds(&check_partial(&file, Some(noise)), &[], "6 whole lines");
}

#[test]
fn the_lines_are_decoded() {
    for (name, file) in some_lines(&design().word_bench()).exports() {
        let mut pictures: Vec<Picture> = Vec::new();
        let mut keep = |picture, _| {
            pictures.push(picture);
            Ok(())
        };
        decode(capture(&file), &design().options(), None, Sink::Pictures(&mut keep)).unwrap();
        let is_right =
            |(x, y)| pictures[0].pixel(x, y, 8) == noise(x, y + 7).map(|color| color >> 2);
        assert!((0..3).flat_map(|y| (0..200).map(move |x| (x, y))).all(is_right), "{name}");
    }
}

#[test]
fn a_file_with_one_tick_per_slot_has_no_clock_rate_unless_it_is_given() {
    let design = Design::default();
    let mut bench = design.bench();
    design.dump().wires.iter().for_each(|wire| {
        bench.add(&wire.path, 1, wire.slots.iter().map(|slot| u128::from(slot & 1)).collect())
    });
    let file = bench.exports().remove(3).1;
    let report = design.check_all(&file);
    assert_eq!((codes(&report), report.link.clock), (vec![], None));
    let mut options = Options::default();
    options.sample_rate = "437.5MHz".parse().ok();
    assert_eq!(check(&file, &options, None).link.clock.unwrap().0, 62_500_000);
}

#[test]
fn lines_are_placed_in_a_picture_whose_lines_repeat() {
    let checkers: Pixel = |x, y| [((x / 8 + y / 4) % 2 * 1023) as u16; 3];
    let with_box: Pixel =
        |x, y| [u16::from((50..90).contains(&x) && (9..20).contains(&y)) * 1023; 3];
    for (pixel, line) in
        [checkers, with_box].into_iter().flat_map(|pixel| (0..18).map(move |line| (pixel, line)))
    {
        let design = Design { pixel, ..design() };
        let buffer =
            design.word_bench().buffer(design.word_of(77, line)..design.word_of(120, line + 9));
        finds(&check_partial(&buffer.exports()[0].1, Some(pixel)), &[], "8 whole lines");
    }
}
