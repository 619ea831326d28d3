//! Checks at the pixel bus.

mod common;

use common::bench::{Bench, X, joined};
use common::*;
use lvdssim_receive::{Options, Report, Tap, compare};

fn design() -> Design {
    Design { mapping: "vesa-24", ..Design::default() }
}

fn signals(report: &Report) -> String {
    report
        .pins
        .as_ref()
        .unwrap()
        .signals()
        .map(|pin| pin.path.replace("tb.", ""))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_pixel_bus_passes_at_every_depth_on_either_edge_with_one_or_two_pixels() {
    for (mapping, channels) in MAPPINGS.into_iter().flat_map(|mapping| [(mapping, 1), (mapping, 2)])
    {
        for (on_falling_edge, delay_ps) in [(false, 0), (true, 0), (false, 9000)] {
            let design = Design { mapping, channels, ..Design::default() };
            let report =
                design.check_all(&Bench { on_falling_edge, delay_ps, ..design.pixel_bench() });
            finds(&report, &[], "");
            assert_eq!(
                (report.link.tap, report.link.mapping, report.frames),
                (Some(Tap::Pixels), None, 2)
            );
            for code in ["mapping", "lane-order", "bit-order", "lane-skew"] {
                assert!(report.judged.not_checked.iter().any(|listed| listed == code), "{code}");
            }
        }
    }
}

#[test]
fn one_pixel_per_clock_may_feed_two_channels_of_fewer_bits() {
    let design = Design { link_mhz: 125.0, ..design() };
    finds(&Design::dual().check_all(&design.pixel_bench()), &[], "");
}

#[test]
fn one_bus_may_have_red_at_either_end() {
    let design = design();
    for (order, red) in [(["b", "g", "r"], "q[23:16]"), (["r", "g", "b"], "q[7:0]")] {
        let bench = design.pixel_bench().with(|bench| {
            let colors = bench.take(&order);
            bench.add("tb.q", 24, joined(&colors, 8));
        });
        let report = design.check_all(&bench);
        finds(&report, &[], "");
        assert!(
            signals(&report).starts_with(&format!("clk de hs vs {red}")),
            "{}",
            signals(&report)
        );
        assert!(report.judged.not_checked.contains(&"color-order".into()));

        let mut named = design.options();
        named.rgb = ["q[23:16]", "q[15:8]", "q[7:0]"].map(String::from).into();
        assert_eq!(
            codes(&check(&bench, &named, Some(noise))).concat(),
            if red == "q[7:0]" { "color-order" } else { "" }
        );
    }
}

#[test]
fn rgb565_is_compared_only_in_the_bits_that_it_has() {
    let design = Design::default();
    let bench = design.pixel_bench().with(|bench| {
        let [r, g, b] = &bench.take(&["r", "g", "b"])[..] else { unreachable!() };
        bench.add(
            "tb.lcd_rgb",
            16,
            (0..r.len()).map(|at| r[at] >> 1 << 11 | g[at] << 5 | b[at] >> 1).collect(),
        );
    });
    finds(&design.check_all(&bench), &[], "");
    finds(
        &design.check_all(&bench.with(|bench| bench.map("lcd_rgb", |pixel| pixel & !1))),
        &["pixel-mismatch"],
        "B1 (always 0)",
    );
}

#[test]
fn pixel_bus_faults_are_named_and_no_lane_is_blamed() {
    let design = design();
    let with = |fault: &dyn Fn(&mut Bench)| design.check_all(&design.pixel_bench().with(fault));
    let late = |bench: &mut Bench| {
        for name in ["r", "g", "b"] {
            bench.signal(name).values.rotate_right(1);
        }
    };
    finds(&with(&late), &["pixel-shift"], "1 pixel to the right");
    let exchange = |bench: &mut Bench| {
        (bench.signals[3].path, bench.signals[5].path) = ("tb.b".into(), "tb.r".into())
    };
    finds(&with(&exchange), &["color-order"], "BGR");
    finds(&with(&|bench| bench.map("g", |green| green & !8)), &["pixel-mismatch"], "G3 (always 0)");
    finds(&with(&|bench| bench.map("r", |_| 0)), &["pixel-mismatch"], "R7");
    finds(&with(&|bench| bench.map("de", |de| de ^ 1)), &["sync-polarity"], "DE is low");
    finds(&with(&|bench| bench.map("hs", |hs| hs ^ 1)), &["sync-polarity?"], "HS");
    let word = design.frame_words() + design.word_of(31, 4);
    finds(&with(&|bench| bench.signal("de").values[word] = 0), &["line-length"], "31 active");
    assert!(
        messages(&with(&|bench| bench.signal("r").values[word] = X))[0]
            .starts_with("the pixel bus (tb.r) is x")
    );
    assert!(fails(&with(&|bench| bench.map("de", |_| 0))));
}

#[test]
fn a_blank_signal_is_read_as_an_inverted_de() {
    let design = design();
    let bench = design.pixel_bench().with(|bench| {
        bench.map("de", |de| de ^ 1);
        bench.signal("de").path = "tb.vga_blank".into();
    });
    let report = design.check_all(&bench);
    finds(&report, &[], "");
    assert!(report.notes.concat().contains("tb.vga_blank is taken to be low"));
}

#[test]
fn an_earlier_copy_does_not_hide_a_fault() {
    let design = design();
    let piped = design.bench().with(|bench| {
        bench.add_pixels(&design, |name| format!("tb.{name}_q2"));
        bench.signals.iter_mut().for_each(|signal| signal.values.rotate_right(1));
        bench.add_pixels(&design, |name| format!("tb.{name}_q1"));
    });
    let report = design.check_all(&piped);
    finds(&report, &[], "");
    assert_eq!(signals(&report), "clk de_q2 hs_q2 vs_q2 r_q2 g_q2 b_q2");
    finds(
        &design.check_all(&piped.clone().with(|bench| bench.map("b_q2", |blue| blue | 1))),
        &["pixel-mismatch"],
        "B0",
    );
    let short = piped.with(|bench| {
        for name in ["r_q2", "g_q2", "b_q2"] {
            bench.signal(name).values.rotate_left(1);
        }
    });
    finds(&design.check_all(&short), &["pixel-shift"], "left");
}

#[test]
fn on_flat_color_a_divided_clock_is_not_mistaken_for_the_pixel_clock() {
    let design = Design { pixel: |_, _| [1023, 512, 0], ..design() };
    let bench = design.pixel_bench().with(|bench| {
        bench.clocks.extend([("tb.toggle".into(), 2.0), ("tb.clk_x7".into(), 1.0 / 7.0)])
    });
    assert_eq!(check_with_defaults(&bench).timing.h_active, Some(32));
}

#[test]
fn a_pixel_bus_is_compared_with_pins_of_any_mapping_and_channels() {
    let compare_with_pins = |golden: &Design, actual: &Bench| {
        let options = Options::default();
        compare((capture(&golden.dump()), &options), (capture(actual), &options), false).unwrap()
    };
    for (mapping, channels, pixels) in
        [("jeida-18", 1, 1), ("jeida-24", 2, 1), ("vesa-24", 1, 2), ("jeida-24", 2, 2)]
    {
        let at =
            |channels: u32| Design { channels, link_mhz: 80.0 / f64::from(channels), ..design() };
        let (golden, bench) = (Design { mapping, ..at(channels) }, at(pixels).pixel_bench());
        let comparison = compare_with_pins(
            &golden,
            &bench.clone().with(|bench| drop(bench.take(&["hs", "vs"]))),
        );
        assert!(comparison.is_equal() && comparison.frames == 2, "{mapping}: {comparison:?}");
        let word = at(pixels).word_of(6, 3);
        let wrong =
            compare_with_pins(&golden, &bench.with(|bench| bench.signals[3].values[word] ^= 0x80));
        assert!(wrong.difference.unwrap().to_string().contains("line 3, pixel 6"));
    }
}

#[test]
fn a_good_copy_does_not_hide_a_dead_port() {
    let design = design();
    let piped = design.bench().with(|bench| {
        bench.add_pixels(&design, |name| format!("tb.lcd_{name}"));
        bench.signals.iter_mut().for_each(|signal| signal.values.rotate_right(1));
        bench.add_pixels(&design, |name| format!("tb.video.{name}"));
    });
    finds(
        &design.check(&piped.clone().with(|bench| bench.map("lcd_de", |_| 0))),
        &["incomplete"],
        "",
    );
    let black = piped
        .with(|bench| ["lcd_r", "lcd_g", "lcd_b"].iter().for_each(|name| bench.map(name, |_| 0)));
    finds(&design.check(&black), &["pixel-mismatch"], "");
}

#[test]
fn a_clock_enable_counts_the_pixels() {
    let design = design();
    let clocks = vec![("tb.clk".into(), 0.25), ("tb.pix_ce".into(), 1.0)];
    assert_eq!(
        check_with_defaults(&Bench { clocks, ..design.pixel_bench() }).timing.h_active,
        Some(32)
    );
}
