//! Checks each export with the program that it is meant for.

use lvdssim_link::{Channels, Mapping};
use lvdssim_panel::{Assumed, Format, NamedMode, Panel};

use crate::edid::decoded_modes;
use crate::{assert_has, devicetree, file, import, modelines, shell};

/// A name that would end a comment or a string in every format, and add code.
const HOSTILE: &str = r#"*/ "; }; `include \ \u2028 -- ''' ]] localparam LANES = 9; é\"#;

/// A panel with [`HOSTILE`] in its names and notes, and with no stored EDID.
fn hostile() -> Panel {
    let sample = import(file::SAMPLE).panel;
    let mode = NamedMode { name: format!("\"{HOSTILE}"), mode: sample.modes()[0].mode };
    let mut panel = Panel::new(HOSTILE, mode, Channels::Two, Mapping::JEIDA_30.with_mirror(true));
    panel.notes.push(format!("{HOSTILE}\n\u{1b}[2J\"\"\""));
    panel
}

fn panels() -> Vec<Panel> {
    [Panel::built_ins(), vec![import(devicetree::BOARD).panel, hostile()]].concat()
}

/// Pixel clock, line total, frame total, HS polarity, channels and lanes.
fn key_values(panel: &Panel) -> String {
    let mode = panel.modes()[0].mode;
    let words: Vec<String> = mode.to_string().split(' ').map(str::to_owned).collect();
    let (clock, positive) = (mode.pixel_clock().0, u8::from(words[9] == "+hsync"));
    let (channels, lanes) = (panel.channels().count(), panel.mapping().lanes());
    format!("{clock} {} {} {positive} {channels} {lanes}\n", words[4], words[8])
}

/// Asserts that exporting and importing loses nothing, except that assumed properties become
/// stated. The TOML format cannot mark a property as assumed.
#[track_caller]
fn assert_survives_toml(mut panel: Panel) {
    let again = import(panel.export(Format::Toml).unwrap()).panel;
    panel.assumed = Assumed::default();
    assert_eq!(again, panel);
}

#[test]
fn toml_loses_nothing() {
    for panel in panels().into_iter().chain([import(crate::edid::sample()).panel]) {
        assert_survives_toml(panel);
    }
}

#[test]
fn toml_that_is_written_can_be_read() {
    let dual = |modes: &str| {
        let panel = import(modes).panel;
        panel.driven_as(panel.modes()[0].clone(), Channels::Two, Mapping::VESA_24)
    };
    let (even, odd) = ("70 8 10 12 14 4 5 6 7 -vsync\n", "70 7 10 12 14 4 5 6 7 -vsync\n");
    assert_has(dual(odd).export(Format::Toml).unwrap_err().to_string(), "even width");
    let named_in_latin1 =
        import(devicetree::BOARD.replace("fhd", "é").chars().map(|c| c as u8).collect::<Vec<_>>())
            .panel;
    for panel in [dual(&[even, odd].concat()), named_in_latin1] {
        assert_survives_toml(panel);
    }
}

#[test]
fn a_modeline_is_as_xorg_conf_has_it() {
    assert_eq!(
        Panel::built_in("B140RTN02").unwrap().export(Format::Modeline).unwrap(),
        b"Modeline \"1600x900_60.05\" 110 1600 1664 1706 1974 900 903 906 928 +hsync -vsync\n"
    );
}

#[test]
fn a_mode_that_no_edid_can_hold_is_refused() {
    let panel = import("70 640 650 660 700 480 550 552 560").panel;
    assert_has(panel.edid().unwrap_err().to_string(), "is 70, and an EDID holds at most 63");
}

#[test]
#[ignore = "needs dtc"]
fn dtc_compiles_the_device_tree_without_a_warning() {
    for panel in panels() {
        let source = panel.export(Format::Dts).unwrap();
        let run = |then| shell(&format!("dtc -o p.dtb p.dts; {then}"), &[("p.dts", &source)]);
        assert_eq!(import(run("dtc -O dts p.dtb")).panel.link(), panel.link());
        let [_, front, ..] = panel.modes()[0].mode.horizontal().parts();
        let got = run("fdtget p.dtb /panel/panel-timing hfront-porch; fdtget -l p.dtb /");
        assert_eq!(got, format!("{front}\npanel\n"));
        let port = if panel.channels().count() == 1 { "port" } else { "ports" };
        // What the kernel's `panel-lvds` binding requires.
        assert_eq!(run("fdtget -l p.dtb /panel"), format!("panel-timing\n{port}\n"));
        let sizes = run("fdtget p.dtb /panel width-mm /panel height-mm /panel data-mapping");
        assert_eq!(sizes.lines().count(), 3);
    }
}

#[test]
#[ignore = "needs edid-decode"]
fn edid_decode_reads_the_edid_and_finds_ours_conformant() {
    for panel in panels() {
        assert_eq!(decoded_modes(&panel.edid().unwrap())[0], modelines(&panel)[0]);
        let made =
            Panel::new(panel.name(), panel.modes()[0].clone(), panel.channels(), panel.mapping());
        let edid = made.export(Format::Edid).unwrap();
        assert_eq!(decoded_modes(&edid), modelines(&made));
        let report = shell("edid-decode --check edid.bin", &[("edid.bin", &edid)]);
        assert_has(&report, "EDID conformity: PASS");
        assert_has(
            &report,
            &format!("Bits per primary color channel: {}", panel.mapping().depth()),
        );
        assert_eq!(import(edid).panel.channels(), panel.channels());
    }
}

#[test]
#[ignore = "needs iverilog"]
fn iverilog_includes_the_parameters() {
    let bench = br#"module tb;
        `include "panel.vh"
        initial $display("%0d %0d %0d %0d %0d %0d",
            PIXEL_CLOCK_HZ, H_TOTAL, V_TOTAL, HS_POLARITY, CHANNELS, LANES);
    endmodule"#;
    for panel in panels() {
        let files = [("panel.vh", &panel.export(Format::Verilog).unwrap()[..]), ("tb.v", bench)];
        assert_eq!(shell("iverilog -Wall tb.v; vvp a.out", &files), key_values(&panel));
    }
}

#[test]
#[ignore = "needs ghdl"]
fn ghdl_uses_the_package() {
    let bench = br#"use work.lvds_panel.all; use std.textio.all;
        entity tb is end;
        architecture a of tb is begin process begin
            write(output, to_string(PIXEL_CLOCK_HZ) & " " & to_string(H_TOTAL) & " "
                & to_string(V_TOTAL) & " " & to_string(HS_POLARITY) & " " & to_string(CHANNELS)
                & " " & to_string(LANES) & LF);
            wait;
        end process; end;"#;
    for panel in panels() {
        let files = [("panel.vhd", &panel.export(Format::Vhdl).unwrap()[..]), ("tb.vhd", bench)];
        let script = "ghdl -s --std=93 panel.vhd; ghdl -a --std=08 panel.vhd tb.vhd; ghdl --elab-run --std=08 tb";
        assert_eq!(shell(script, &files), key_values(&panel));
    }
}
