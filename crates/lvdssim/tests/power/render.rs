//! The rendered sequence is legal, and its EDID can be read.

use lvdssim_panel::Panel;

use crate::capture::{assert_measured, rules};
use crate::common::Folder;

#[test]
fn every_panels_sequence_meets_every_rule() {
    let folder = Folder::new();
    for panel in Panel::built_ins() {
        let name = panel.name();
        for file in ["out.vcd", "out.fst"] {
            folder.run(&format!("power render -p {name} --analog --cycles 2 -o {file}")).exits(0);
            let report = folder.run(&format!("power check {file} -p {name} --strict --json"));
            let mut unseen = rules(&report.exits(0).json(), "not-measured");
            unseen.retain(|key| key != "adapter_hot_plug");
            assert_eq!(unseen, [""; 0], "{name}");
        }
        folder
            .run(&format!("power render -p {name}"))
            .exits(0)
            .says("gtkwave power.vcd power.gtkw");
        folder.run(&format!("power check power.vcd -p {name} --strict")).exits(0);
    }
}

#[test]
fn a_panel_gets_the_signals_that_it_has() {
    let signals = |panel| {
        let vcd = Folder::new().run(&format!("power render -p {panel} -o -")).exits(0).stdout;
        let declared = vcd.lines().filter(|line| line.starts_with("$var wire 1"));
        declared.map(|line| line.split(' ').nth(4).unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(signals("B140RTN02"), "vdd link_active vled led_pwm led_en ddc_scl ddc_sda");
    assert_eq!(signals("B141EW04"), "vdd link_active lamp_en ddc_scl ddc_sda");
}

#[test]
fn a_users_panel_is_rendered_with_its_limits() {
    let folder = Folder::new();
    folder.write("mode.txt", "65 1024 1048 1184 1344 768 771 777 806 -hsync -vsync");
    folder.run("power render -p mode.txt").exits(2).says("[power.intervals_ms]");
    assert_eq!(folder.names(), ["mode.txt"]);

    let panel = folder.run("panel export mode.txt").exits(0).stdout
        + "[power.intervals_ms]
           vdd_to_data = { min = 1, max = 2 }
           data_to_backlight = { min = 100, max = 110 }
           [backlight]
           pwm_hz = { min = 22000, max = 24000 }
           pwm_duty_percent = { min = 70, max = 90 }";
    folder.write("mine.toml", panel);
    folder.run("power render -p mine.toml").exits(0);
    let report = folder.run("power check power.vcd -p mine.toml --json").exits(0).json();
    assert_eq!(rules(&report, "pass").len(), 4);
    assert_measured(&report, "vdd_to_data", [1.5; 2]);
}

#[test]
fn slow_ramps_and_a_slow_pwm_are_rendered_legally_too() {
    let folder = Folder::new();
    let panel = folder.run("panel export --modeline '70 8 10 12 14 4 5 6 7'").exits(0).stdout
        + "[power.intervals_ms]
           vdd_to_data = { max = 1 }
           data_to_backlight = { max = 1 }
           vled_rise = { min = 1000 }
           vled_to_pwm = { max = 1 }
           pwm_off_to_vled_off = { max = 1 }
           [backlight]
           pwm_hz = { min = 20 }";
    folder.write("slow.toml", panel);
    for flags in ["", "--analog"] {
        folder.run(&format!("power render -p slow.toml --cycles 2 {flags}")).exits(0);
        folder.run("power check power.vcd -p slow.toml").exits(0);
    }
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_reads_the_edid_back_at_100_khz() {
    let folder = Folder::new();
    for panel in Panel::built_ins() {
        folder.run(&format!("power render -p {}", panel.name())).exits(0);
        let decode = "-I vcd -i power.vcd -P i2c:scl=ddc_scl:sda=ddc_sda";
        let classes = "start:repeat-start:stop:ack:nack:address-read:address-write:data-read:data-write:warnings";
        let run = folder.tool("sigrok-cli", &format!("{decode} -A i2c={classes}")).exits(0);
        let got: Vec<&str> = run.stdout.lines().map(|line| &line["i2c-1: ".len()..]).collect();

        let mut wanted = "Start,Write,Address write: 50,ACK,Data write: 00,ACK,\
                          Start repeat,Read,Address read: 50"
            .to_owned();
        wanted
            .extend(panel.edid().unwrap().iter().map(|byte| format!(",ACK,Data read: {byte:02X}")));
        assert_eq!(got.join(","), wanted + ",NACK,Stop");

        // A sample lasts 1 us, so the eight bits of a byte take 80 samples.
        let timed = format!("{decode} -A i2c=data-write --protocol-decoder-samplenum");
        let line = folder.tool("sigrok-cli", &timed).exits(0).stdout;
        let (first, last) =
            line.lines().last().unwrap().split(' ').next().unwrap().split_once('-').unwrap();
        assert_eq!(last.parse::<u64>().unwrap() - first.parse::<u64>().unwrap(), 80);
        assert!(folder.text("power.vcd").contains("$timescale 1 us"));
    }
}
