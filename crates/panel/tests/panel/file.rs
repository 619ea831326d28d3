//! lvdssim's TOML panel format.

use crate::{assert_has, import, modelines, refusal};

pub const SAMPLE: &str = r#"format = 1
name = "Mine"
channels = 2
mapping = "vesa-24"

[[modes]]
name = "native"
pixel_clock_mhz = 148.5
horizontal = { active = 1920, front = 88, sync = 44, back = 148, polarity = "positive" }
vertical = { active = 1080, front = 4, sync = 5, back = 36, polarity = "negative" }

[limits]
link_clock_mhz = { min = 60, max = 80 }
line_total_clocks = { max = 1200 }

[power.intervals_ms]
vdd_to_data = { label = "T2", min = 0, max = 50 }

[backlight]
kind = "led"
pwm_duty_percent = { min = 5, max = 100 }

[connector]
part = "FI-X30"
pin_count = 30

[connector.pins]
30 = "VDD"
"#;

#[test]
fn a_file_gives_what_it_states() {
    let panel = import(SAMPLE).panel;
    assert_eq!(modelines(&panel), ["148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync -vsync"]);
    assert_eq!(panel.link().unwrap().clock().mhz(), 74.25);
    assert_eq!((panel.limits.link_clock_mhz.max, panel.needs_syncs), (Some(80.0), true));
}

#[test]
fn an_error_points_to_its_line() {
    for (right, wrong, line, part) in [
        ("format = 1", "format = 2", 1, "upgrade lvdssim"),
        ("format = 1", "", 1, "`format = 1`"),
        ("\"Mine\"", "\" \"", 2, "one line of text"),
        ("\"Mine\"", "\"Mine", 2, "string"),
        ("channels = 2", "channels = 3", 3, "1 or 2"),
        ("channels = 2", "chanels = 2", 3, "unknown key `chanels`"),
        ("vesa-24", "vesa-25", 4, "there is no mapping"),
        ("pixel_clock_mhz = 148.5", "", 6, "missing key `pixel_clock_mhz`"),
        ("148.5", "0", 6, "pixel clock"),
        ("148.5", "nan", 6, "pixel clock"),
        ("148.5", "\"148.5\"", 8, "expected"),
        ("active = 1920", "active = 1921", 9, "even width"),
        ("front = 88", "front = -88", 9, "-88"),
        ("front = 4,", "porch = 4,", 10, "unknown key `porch`"),
        ("\"negative\"", "\"low\"", 10, "\"positive\" or \"negative\""),
        ("min = 60", "min = 90", 13, "rising order"),
        ("max = 1200", "max = 960", 14, "no blanking"),
        ("vdd_to_data", "vdd_to_date", 17, "vdd_to_date"),
        ("vdd_to_data", "vdd_off_time", 17, "remove max"),
        ("max = 50", "max = 500000", 17, "from 0 to 60000"),
        ("\"led\"", "\"ccfl\"", 21, "LED backlight"),
        ("max = 100", "max = 255", 21, "from 0 to 100"),
        ("30 = ", "31 = ", 28, "no pin 31"),
        ("30 = ", "A1 = ", 28, ""),
    ] {
        assert_eq!(SAMPLE.matches(right).count(), 1, "{right}");
        let message = refusal(SAMPLE.replace(right, wrong));
        assert!(message.starts_with(&format!("line {line}: ")), "{wrong}: {message}");
        assert_has(message, part);
    }
}

#[test]
fn two_modes_cannot_share_a_name() {
    let mode = &SAMPLE[SAMPLE.find("[[modes]]").unwrap()..SAMPLE.find("[limits]").unwrap()];
    let message = refusal(format!("{SAMPLE}{}", mode.replace("native", "Native")));
    assert_has(message, "line 30: two modes are named");
    assert_has(refusal(format!("{SAMPLE}{}", mode.repeat(256))), "at most 256 modes");
}
