//! Tests just inside and just outside each limit of each panel. The values are from the datasheets.

mod common;

use std::io::Cursor;

use common::*;
use lvdssim_panel::Panel;
use lvdssim_receive::{Capture, Code, Options, Report, Severity};

type Two = [usize; 2];

/// For each panel: its name, its channels, its active size in link clocks and lines, its minimum
/// and maximum line total in link clocks, and its minimum and maximum frame total in lines.
const RASTERS: [(&str, usize, Two, Two, Two); 5] = [
    ("B140RTN02", 2, [800, 900], [850, 2047], [908, 2047]),
    ("BT140GW01-V0", 1, [1366, 768], [1400, 1800], [780, 900]),
    ("BT140GW01-V9", 1, [1366, 768], [1400, 1800], [780, 900]),
    ("BT156GW01-V4", 1, [1366, 768], [1400, 1800], [780, 900]),
    ("B141EW04-V6", 1, [1280, 800], [1303, 2047], [803, 1023]),
];

fn options(panel: &str) -> Options {
    let mut options = Options::default();
    options.panel = Panel::built_in(panel).ok();
    options
}

fn severity(report: &Report, code: Code) -> Option<Severity> {
    report.findings.iter().find(|finding| finding.code == code).map(|finding| finding.severity)
}

/// Checks a word file of a black frame and the start of the next.
fn check_raster(
    panel: &str,
    channels: usize,
    [width, height]: [usize; 2],
    [total, lines]: [usize; 2],
) -> Report {
    let [blank, de] = [["000000\n", "100000\n"], ["00000000000\n", "20000100000\n"]][channels - 1];
    let (line, empty) = (de.repeat(width) + &blank.repeat(total - width), blank.repeat(total));
    let text = [&*empty, &line.repeat(height), &empty.repeat(lines - height), &line].concat();
    lvdssim_receive::check(
        Capture::from_word_file(Cursor::new(text)).unwrap(),
        &options(panel),
        None,
    )
    .unwrap()
}

#[test]
fn sizes_and_totals() {
    for (panel, channels, size @ [width, height], [short, long], [few, many]) in RASTERS {
        for (size, totals, wanted) in [
            (size, [short, many], &[][..]),
            (size, [long, few], &[]),
            (size, [short - 1, many + 1], &["h-total", "v-total"]),
            (size, [long + 1, few - 1], &["h-total", "v-total"]),
            ([width - 1, height + 1], [short, few], &["h-active", "v-active"]),
            ([width + 1, height - 1], [short, few], &["h-active", "v-active"]),
        ] {
            finds(&check_raster(panel, channels, size, totals), wanted, "");
        }
    }
}

/// Checks a narrow frame, which is enough to measure the clock and the frame rate.
fn check_clock(panel: &str, link_mhz: f64, lines: u32) -> Report {
    let channels = if panel == "B140RTN02" { 2 } else { 1 };
    let design = Design {
        channels,
        link_mhz,
        down: [8, 1, 1, lines - 10],
        pixel: bars,
        ..Design::default()
    };
    check(&design.dump(), &options(panel), None)
}

#[test]
fn link_clocks() {
    let (error, warning) = (Severity::Error, Severity::Warning);
    for (panel, min, max, wanted) in [
        ("BT140GW01-V0", 65.0, 85.0, error),
        ("BT140GW01-V9", 45.0, 85.0, error),
        ("BT156GW01-V4", 65.0, 85.0, error),
        // These panels state only a typical clock. The limits are 5% beyond their modes' clocks.
        ("B140RTN02", 55.0 * 0.95, 55.0 * 1.05, warning),
        ("B141EW04-V6", 71.1 * 0.95, 71.4 * 1.05, warning),
    ] {
        for (mhz, wanted) in
            [(min, None), (max, None), (min - 0.01, Some(wanted)), (max + 0.01, Some(wanted))]
        {
            assert_eq!(
                severity(&check_clock(panel, mhz, 12), Code::ClockFrequency),
                wanted,
                "{panel} at {mhz}"
            );
        }
    }
}

#[test]
fn frame_rates() {
    for (panel, min) in [("BT140GW01-V0", 50.0), ("BT140GW01-V9", 40.0), ("BT156GW01-V4", 50.0)] {
        for (rate, wanted) in [(min, None), (min - 0.01, Some(Severity::Error))] {
            assert_eq!(
                severity(&check_clock(panel, rate * 46.0 * 20.0 / 1e6, 20), Code::FrameRate),
                wanted,
                "{panel} at {rate}"
            );
        }
    }
}
