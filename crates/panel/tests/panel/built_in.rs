//! Compares the built-in files with the datasheets' values, which are written out a second time
//! here.

use lvdssim_link::{Mapping, Mode};
use lvdssim_panel::{Bounds, Figure, Panel};

use crate::{assert_has, import, modelines};

const NAMES: [&str; 5] =
    ["B140RTN02", "BT140GW01-V0", "BT140GW01-V9", "BT156GW01-V4", "B141EW04-V6"];

#[track_caller]
fn assert_each(format_value: impl Fn(&Panel) -> String, wanted: [&str; 5]) {
    assert_eq!(NAMES.map(|name| format_value(&Panel::built_in(name).unwrap())), wanted);
}

/// Formats each of the bounds as min/typ/max.
fn triples(all: impl IntoIterator<Item = Bounds>) -> String {
    let format_value = |value: Option<f64>| value.map_or("-".into(), |value| value.to_string());
    let triple = |bounds: Bounds| [bounds.min, bounds.typ, bounds.max].map(format_value).join("/");
    all.into_iter().map(triple).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_file_is_built_in_and_agrees_with_itself() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/panels")).unwrap();
    for path in folder.map(|entry| entry.unwrap().path()) {
        let panel = import(std::fs::read(&path).unwrap()).panel;
        assert_eq!(panel.name(), path.file_stem().unwrap());
        for name in panel.aliases.iter().map(String::as_str).chain([panel.name()]) {
            assert_eq!(Panel::built_in(name).unwrap(), panel);
        }
        panel.link().unwrap();
        for named in panel.modes() {
            assert_eq!(panel.judge_mode(&named.mode), [], "{} {}", panel.name(), named.name);
        }

        // With another serial number, the EDID is parsed and not just recognized.
        let mut edid = panel.edid().unwrap();
        (edid[0x0c], edid[0x7f]) = (edid[0x0c].wrapping_add(1), edid[0x7f].wrapping_sub(1));
        let parsed = import(edid);
        assert_eq!(parsed.warnings, [""; 0]);
        assert_eq!(parsed.panel.link(), panel.link());
        assert_eq!(parsed.panel.power, None);
    }
}

#[test]
fn the_panels_and_their_modes() {
    let summary = |panel: &Panel| {
        assert_eq!((panel.mapping(), panel.needs_syncs), (Mapping::JEIDA_18, false));
        let (inches, area) = (panel.diagonal_inches.unwrap(), panel.active_area_mm.unwrap());
        format!("{inches} {area:?} {} {}", panel.channels().count(), panel.backlight.unwrap().kind)
    };
    assert_each(
        summary,
        [
            "14 [309.6, 174.15] 2 LED",
            "14 [309.4, 173.95] 1 LED",
            "14 [309.4, 173.95] 1 LED",
            "15.6 [344.232, 193.536] 1 LED",
            "14.1 [303.36, 189.6] 1 CCFL",
        ],
    );
    assert_each(
        |panel| panel.modes()[0].mode.to_string(),
        [
            "110 1600 1664 1706 1974 900 903 906 928 +hsync -vsync",
            "71.1 1366 1397 1418 1493 768 771 775 793 +hsync -vsync",
            "71 1366 1414 1446 1498 768 769 773 790 -hsync -vsync",
            "67.1 1366 1383 1395 1434 768 771 773 781 +hsync -vsync",
            "71.4 1280 1328 1360 1445 800 803 809 823 -hsync -vsync",
        ],
    );
    assert_each(
        |panel| panel.mode("Datasheet").unwrap().mode.to_string(),
        [
            "110 1600 1664 1706 2160 900 903 906 916 +hsync -vsync",
            "75 1366 1397 1418 1560 768 771 775 806 +hsync -vsync",
            "71 1366 1414 1446 1498 768 769 773 790 -hsync -vsync",
            "75 1366 1383 1395 1560 768 771 773 806 +hsync -vsync",
            "71.1 1280 1328 1360 1440 800 803 809 823 -hsync -vsync",
        ],
    );
    let auo = Panel::built_in("B140RTN02").unwrap();
    assert_eq!(modelines(&auo)[1], "73.33 1600 1664 1706 1974 900 903 906 928 +hsync -vsync");
    assert_has(auo.mode("edid-50").unwrap_err().to_string(), "it has edid, edid-40, datasheet");
}

#[test]
fn the_timing_limits() {
    let limits = |Panel { limits: l, .. }: &Panel| {
        triples([l.link_clock_mhz, l.line_total_clocks, l.frame_total_lines, l.frame_rate_hz])
    };
    assert_each(
        limits,
        [
            "-/55/- 850/1080/2047 908/916/2047 -/60/-",
            "65/75/85 1400/1560/1800 780/806/900 50/60/-",
            "45/71/85 1400/1498/1800 780/790/900 40/60/-",
            "65/75/85 1400/1560/1800 780/806/900 50/60/-",
            "-/71.1/- 1303/1440/2047 803/823/1023 -/60/-",
        ],
    );
}

#[test]
fn the_power_sequences() {
    let sequence = |panel: &Panel| {
        let power = panel.power.as_ref().unwrap();
        let steps =
            power.intervals_ms.values().map(|l| format!("{} {}", l.label, triples([l.bounds()])));
        steps.chain(power.quiet_while_off.then(|| "quiet".into())).collect::<Vec<_>>().join(" ")
    };
    let innolux = "T1 0.5/-/10 T2 0/-/50 T3 200/-/- T4 200/-/- T5 0/-/50 T6 0/-/10 T7 400/-/-";
    assert_each(
        sequence,
        [
            "T1 0.5/-/10 T2 0/-/50 T3 200/-/- T4 200/-/- T5 0/-/50 T6 0/-/10 T7 500/-/- \
         T8 10/-/- T9 10/-/- T10 10/-/- T11 10/-/- T12 0.5/-/10 T13, T14 1/-/- quiet",
            innolux,
            &innolux.replace("T6 0/", "T6 0.5/"),
            innolux,
            "T1 0.5/-/10 T2 0/-/50 T5 200/-/- T6 200/-/- T3 0/-/50 T7 0/-/10 T4 400/-/- quiet",
        ],
    );
}

#[test]
fn the_backlight_and_electrical_limits() {
    assert_each(
        |panel| triples(panel.backlight.unwrap().figures().iter().map(|&(.., bounds)| bounds)),
        [
            "200/1000/10000 5/-/100 6/-/21",
            "180/-/2000 5/-/100 7.5/-/21",
            "190/1000/2000 5/-/100 6/-/21",
            "180/-/2000 5/-/100 7.5/-/21",
            "50/-/60 3/-/6.5",
        ],
    );
    let electrical = |panel: &Panel| {
        let e = panel.electrical.unwrap();
        assert_eq!(triples([e.vdd_v, e.ripple_mv, e.threshold_mv]), "3/3.3/3.6 -/-/100 -100/-/100");
        triples([e.common_mode_v, e.swing_mv, e.inrush_a])
    };
    assert_each(
        electrical,
        [
            "1.125/-/1.375 100/-/600 -/-/2",
            "1/1.2/- 100/-/- -/-/1.5",
            "1/1.2/1.4 100/-/- -/-/1.5",
            "1/1.2/1.4 100/-/- -/-/1.5",
            "1.125/-/1.375 100/-/- -/-/1.5",
        ],
    );
}

#[test]
fn the_pins() {
    // Checks the pins that all the panels share, and lists the other pins.
    let other_pins = |panel: &Panel| {
        let connector = panel.connector.as_ref().unwrap();
        let mut pins = connector.pins.clone();
        let mut take = |numbers: &[u8], name: &str| {
            for number in numbers.iter() {
                assert_eq!(pins.remove(number).unwrap(), name);
            }
        };
        take(&[2, 3], "VDD");
        take(&[4], "EDID supply");
        take(&[6], "EDID clock");
        take(&[7], "EDID data");
        take(&[10, 13, 16], "ground");
        let is_dual = panel.channels().count() == 2;
        let channels: &[_] = if is_dual { &[("odd ", 8), ("even ", 20)] } else { &[("", 8)] };
        for (channel, first) in channels {
            for (pair, minus) in
                ["lane 0", "lane 1", "lane 2", "clock"].iter().zip((*first..).step_by(3))
            {
                take(&[minus], &format!("{channel}{pair} -"));
                take(&[minus + 1], &format!("{channel}{pair} +"));
            }
        }
        if connector.pin_count == 40 {
            take(&[31, 32, 33], "LED ground");
            take(&[35], "LED PWM");
            take(&[36], "LED enable");
            take(&[38, 39, 40], "LED supply");
        }
        let rest: String = pins.iter().map(|(number, name)| format!(", {number} {name}")).collect();
        format!("{} {}{rest}", connector.pin_count, connector.part)
    };
    assert_each(
        other_pins,
        [
            "40 I-PEX 20455-040E-12R, 5 self test, 19 ground, 22 ground, 25 ground, 28 ground, \
         37 dynamic contrast enable",
            "40 I-PEX 20455-040-12, 1 plug detection loop, 5 self test, 34 plug detection loop",
            "40 Foxconn GS13401-1110S-7H, 19 ground, 22 ground, 25 ground, 28 ground",
            "40 I-PEX 20455-040-12",
            "30 JAE FI-XB30SL-HF10, 1 ground, 5 aging test, 19 ground, 22 ground, 25 ground, 28 ground",
        ],
    );
}

#[test]
fn names_match_loosely_and_an_unknown_name_gets_a_suggestion() {
    for (asked, found) in [
        ("b140rtn02.1", "B140RTN02"),
        ("bt140gw01 v.9", "BT140GW01-V9"),
        (" BT140GW01V0 ", "BT140GW01-V0"),
        ("bt156gw01", "BT156GW01-V4"),
        ("B141EW04", "B141EW04-V6"),
    ] {
        assert_eq!(Panel::built_in(asked).unwrap().name(), found);
    }
    let miss = |name| Panel::built_in(name).unwrap_err().to_string();
    assert_has(miss("BT140GW01"), "BT140GW01-V0 or BT140GW01-V9");
    assert_has(miss("B140RNT02"), "the nearest is B140RTN02");
}

#[test]
fn limits_are_compared_in_link_clocks() {
    let auo = Panel::built_in("B140RTN02").unwrap();
    assert_eq!([1700.0, 4094.0].map(|pixels| auo.judge(Figure::HTotal, pixels)), [None, None]);
    assert_eq!(
        auo.judge(Figure::HTotal, 1698.0).unwrap().message,
        "the line total is 849 link clocks, below B140RTN02's minimum of 850 link clocks"
    );
    let narrow: Mode = "110 1366 1664 1706 1974 900 903 906 928".parse().unwrap();
    assert_has(&auo.judge_mode(&narrow)[0].message, "needs 1600 pixels");
}

#[test]
fn a_typical_value_is_not_a_limit() {
    let auo = Panel::built_in("B140RTN02").unwrap();
    assert_eq!([115.5, 70.0].map(|mhz| auo.judge(Figure::PixelClock, mhz)), [None, None]);
    assert!(!auo.judge(Figure::PixelClock, 115.6).unwrap().is_limit);

    let innolux = Panel::built_in("BT156GW01").unwrap();
    assert_eq!(innolux.judge(Figure::PixelClock, 85.0), None);
    assert!(innolux.judge(Figure::PixelClock, 85.01).unwrap().is_limit);
    assert_eq!(innolux.judge(Figure::FrameRate, 77.0), None);
}
