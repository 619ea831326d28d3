//! The panels that Linux knows by name, and the script that imports their values.

use lvdssim_link::{Channels, Mapping};
use lvdssim_panel::{Bounds, Interval, Panel};

use crate::{assert_has, modelines, shell};

#[test]
fn every_lvds_entry_of_the_file_is_a_panel_and_is_found_by_its_compatible() {
    let entries = include_str!("../../catalog/linux.toml").matches("\nmapping = ").count();
    let catalog = Panel::catalog();
    assert_eq!(catalog.len(), entries);
    for panel in catalog {
        assert_eq!(Panel::built_in(&panel.aliases[0]).unwrap(), panel);
        assert!(panel.assumed.channels && !panel.assumed.mapping);
        assert!(Panel::built_ins().iter().all(|other| other.name() != panel.name()));
    }
}

#[test]
fn no_panels_source_contradicts_itself() {
    let contradicts = |panel: &Panel| panel.notes.iter().any(|note| note.contains("contradicts"));
    let names: Vec<_> =
        Panel::catalog().into_iter().filter(contradicts).map(|panel| panel.aliases).collect();
    assert!(names.is_empty(), "docs/panels.md must list these: {names:?}");
}

/// The values are those of `auo_g133han01_timings` and its description in the kernel.
#[test]
fn a_panel_has_the_kernels_values() {
    let panel = Panel::built_in("g133han01").unwrap();
    assert_eq!(modelines(&panel), ["141.2 1920 1978 2020 2108 1080 1088 1102 1116 -hsync -vsync"]);
    assert_eq!((panel.channels(), panel.mapping()), (Channels::Two, Mapping::JEIDA_24));
    let clock = Bounds { min: Some(67.0), typ: Some(70.6), max: Some(74.5) };
    assert_eq!(panel.limits.link_clock_mhz, clock);
    assert_eq!(panel.active_area_mm, Some([293.0, 165.0]));
    let waits = &panel.power_sequence().unwrap().intervals_ms;
    assert_eq!(waits[&Interval::VddToData].min, Some(200.0));
    assert_eq!(waits[&Interval::VddOffTime].min, Some(1000.0));
}

#[test]
fn a_near_miss_gets_suggestions_and_a_parallel_panel_a_reason() {
    let refusal = |name| Panel::built_in(name).unwrap_err().to_string();
    assert_has(refusal("auo,g101evn01"), "G101EVN010");
    assert_has(refusal("ampire,am-480272h3tmqw-t01h"), "not as an LVDS panel");
    let similar = Panel::similar_names("G121X1-L01");
    assert!(similar.len() > 1 && similar.iter().any(|name| name == "G121X1-L03"), "{similar:?}");
}

const DRIVER: &str = r#"
static const struct drm_display_mode one_mode = {
	.clock = 65000, /* .clock = 1, */
	.hdisplay = 1024,
	.hsync_start = 1024 + 24,
	.hsync_end = 1024 + 24 + 136,
	.htotal = 1024 + 24 + 136 + 2 * 80,
	.vdisplay = 768,
	.vsync_start = 771,
	.vsync_end = 777,
	.vtotal = 807 - 1,
	.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC,
};
static const struct panel_desc one = {
	.modes = &one_mode,
	.size = { .width = 304, .height = 228, },
	.delay = { .prepare = 10, .unprepare = 500, },
	.bus_format = MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA,
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
};
static const struct of_device_id table[] = { { .compatible = "acme,one", .data = &one, } };
"#;

#[test]
#[ignore = "needs python3"]
fn the_importer_copies_values_unchanged() {
    let script = "d=Documentation/devicetree/bindings; p=drivers/gpu/drm/panel; mkdir -p $d $p
        mv vendor-prefixes.yaml $d; mv panel-simple.c $p; python3 import.py .";
    let files: [(&str, &[u8]); 4] = [
        ("import.py", include_bytes!("../../catalog/import.py")),
        ("panel-simple.c", DRIVER.as_bytes()),
        ("vendor-prefixes.yaml", b"  \"^acme,.*\":\n    description: Acme Ltd.\n"),
        ("Makefile", b"VERSION = 6\nPATCHLEVEL = 1\nSUBLEVEL = 2\n"),
    ];
    let wanted = toml::toml! {
        linux = "6.1.2"
        [[panels]]
        compatible = "acme,one"
        maker = "Acme Ltd."
        mapping = "jeida-24"
        size_mm = [304, 228]
        delays_ms = { prepare = 10, unprepare = 500 }
        [[panels.modes]]
        clock_hz = [65000000]
        h = [[1024], [24], [136], [160]]
        v = [[768], [3], [6], [29]]
        hsync_high = false
        vsync_high = true
    };
    assert_eq!(shell(script, &files).parse::<toml::Table>().unwrap(), wanted);
}
