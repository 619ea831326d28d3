//! Which properties are assumed for each kind of file.

use lvdssim_link::{Channels, Mapping};
use lvdssim_panel::{Assumed, Panel};

use crate::devicetree::XGA;
use crate::{edid, file, import};

const TIMING: &str = "65 1024 1048 1184 1344 768 771 777 806";

fn names(panel: &Panel) -> String {
    let Assumed { channels, mapping, needs_syncs, polarity, .. } = panel.assumed;
    let all = [
        (channels, "channels"),
        (mapping, "mapping"),
        (needs_syncs, "syncs"),
        (polarity, "polarity"),
    ];
    all.iter().filter(|(is, _)| *is).map(|(_, name)| *name).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assumed(file: impl AsRef<[u8]>) -> String {
    names(&import(file).panel)
}

#[test]
fn built_in_and_toml_panels_assume_nothing() {
    assert_eq!(assumed(file::SAMPLE), "");
    for panel in Panel::built_ins() {
        assert_eq!(names(&panel), "", "{}", panel.name());
    }
    let panel = Panel::built_in("B140RTN02").unwrap();
    assert_eq!(assumed(panel.edid().unwrap()), "");
    assert_eq!(
        names(&Panel::new("new", panel.modes()[0].clone(), Channels::One, Mapping::VESA_24)),
        ""
    );
}

#[test]
fn an_edid_states_polarities_only_for_separate_digital_syncs() {
    const FLAGS: usize = 0x36 + 17;
    assert!(import(edid::sample()).panel.needs_syncs);
    let with = |flags: u8| assumed(edid::changed(&[(FLAGS, &[flags])]));
    for separate in [0x18, 0x1e] {
        assert_eq!(with(separate), "channels mapping syncs");
    }
    for analog_or_composite in [0x00, 0x0e, 0x12] {
        assert_eq!(with(analog_or_composite), "channels mapping syncs polarity");
    }
    // An interlaced timing is left out, so the next is the default. Later ones do not count.
    assert_eq!(with(0x80), "channels mapping syncs");
    assert_eq!(assumed(edid::changed(&[(132 + 17, &[0])])), "channels mapping syncs");
}

#[test]
fn what_a_device_tree_does_not_state_is_assumed() {
    for (of_panel, of_timing, wanted) in [
        ("", "", "channels mapping syncs polarity"),
        ("", "hsync-active = <0>;", "channels mapping syncs polarity"),
        ("", "vsync-active = <1>;", "channels mapping syncs polarity"),
        ("", "hsync-active = <0>; vsync-active = <0>;", "channels mapping syncs"),
        ("port@0 { dual-lvds-odd-pixels; };", "", "mapping syncs polarity"),
        ("data-mapping = \"jeida-18\";", "", "channels syncs polarity"),
        ("bus-format = <0x1011>;", "", "channels syncs polarity"),
        ("fsl,data-width = <18>;", "", "channels syncs polarity"),
        ("fsl,data-width = <24>;", "", "channels mapping syncs polarity"),
        ("fsl,data-width = <24>; fsl,data-mapping = \"spwg\";", "", "channels syncs polarity"),
    ] {
        let tree = format!("panel {{ {of_panel} panel-timing {{ {XGA} {of_timing} }}; }};");
        let panel = import(&tree).panel;
        assert_eq!((names(&panel).as_str(), panel.needs_syncs), (wanted, true), "{tree}");
    }
}

#[test]
fn the_native_mode_of_a_device_tree_is_the_one_that_counts() {
    let tree = |native: &str| {
        format!(
            "panel {{ display-timings {{ native-mode = <&{native}>; a: a {{ {XGA} }};
            b: b {{ {XGA} hsync-active = <0>; vsync-active = <1>; }}; }}; }};"
        )
    };
    assert_eq!(assumed(tree("a")), "channels mapping syncs polarity");
    assert_eq!(assumed(tree("b")), "channels mapping syncs");
}

#[test]
fn a_modeline_states_the_polarities_that_it_has_flags_for() {
    for flags in
        ["-hsync -vsync", "+HSync \u{2212}VSync", &format!("-hsync +vsync\nModeline {TIMING}")]
    {
        assert_eq!(assumed(format!("Modeline {TIMING} {flags}")), "channels mapping", "{flags}");
    }
    for flags in
        ["", "+hsync", "-vsync", "# -hsync -vsync", &format!("\nModeline {TIMING} +hsync +vsync")]
    {
        assert_eq!(
            assumed(format!("Modeline {TIMING} {flags}")),
            "channels mapping polarity",
            "{flags}"
        );
    }
}

#[test]
fn what_a_caller_changes_is_no_longer_assumed() {
    let panel = import(TIMING).panel;
    let driven =
        |channels, mapping| names(&panel.driven_as(panel.modes()[0].clone(), channels, mapping));
    assert_eq!(driven(Channels::One, Mapping::JEIDA_18), "channels mapping polarity");
    assert_eq!(driven(Channels::Two, Mapping::JEIDA_18), "mapping polarity");
    assert_eq!(driven(Channels::One, Mapping::VESA_24), "channels polarity");
}
