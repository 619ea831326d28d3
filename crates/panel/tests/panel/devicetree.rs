//! Device trees as they are found in kernel trees.

use lvdssim_link::{Channels, Mapping, Polarity};
use lvdssim_panel::Bounds;

use crate::{assert_has, import, modelines, refusal, shell};

pub const XGA: &str = "clock-frequency = <65000000>; hactive = <1024>; vactive = <768>;
    hfront-porch = <24>; hsync-len = <136>; hback-porch = <160>;
    vfront-porch = <3>; vsync-len = <6>; vback-porch = <29>;";
const XGA_MODE: &str = "65 1024 1048 1184 1344 768 771 777 806 -hsync -vsync";

pub const BOARD: &str = r#"// A board; its { braces } and "quotes are in comments.
/dts-v1/;
#include "soc.dtsi"

#define MHZ 1000000
#define WIDTH (0x780)
#define PORCH \
	(WIDTH / 48 + 2 * 4)

/ {
	compatible = "acme,board";
	note = "hactive = <1>; /* }";

	screen: panel {
		compatible = "acme,fhd15", "panel-lvds";
		enable-gpios = <&gpio 3 GPIO_ACTIVE_HIGH>;
		width-mm = <344>;
		height-mm = <194>;
		data-mapping = "jeida-24";

		timing: panel-timing {
			clock-frequency = <(120 * MHZ) 140000000 (160 * MHZ)>;
			hactive = <WIDTH>;
			vactive = <1080>; /* hactive = <2>; */
			hfront-porch = <20 PORCH 100>;
			hsync-len = <(1 << 5)>;
			hback-porch = <0120>;
#if WIDTH > 1366 && defined(MHZ)
			vfront-porch = <3>;
#else
			vfront-porch = <99>;
#endif
			vsync-len = <5U>;
			vback-porch = <1>;
			hsync-active = <1>;
			vsync-active = <1>;
		};

		ports {
			#address-cells = <1>;
			#size-cells = <0>;
			port@0 { reg = <0>; dual-lvds-even-pixels; };
			port@1 { reg = <1>; dual-lvds-odd-pixels; };
		};
	};
};

&timing {
	vback-porch = <10>, <23>, <40>;
	/delete-property/ vsync-active;
};

&{/panel} { data-mirror; };
"#;

#[test]
fn a_board_with_includes_macros_and_overrides() {
    let imported = import(BOARD);
    let panel = &imported.panel;
    assert_eq!(modelines(panel), ["140 1920 1968 2000 2080 1080 1083 1088 1111 +hsync -vsync"]);
    assert_eq!((panel.name(), panel.active_area_mm), ("acme,fhd15", Some([344.0, 194.0])));
    assert_eq!(panel.mapping(), Mapping::JEIDA_24.with_mirror(true));
    assert_eq!(panel.channels(), Channels::Two);
    assert_has(&imported.notes[0], "port@1 is the odd channel");
    assert_eq!(imported.warnings, [""; 0]);

    let bounds = |min, typ, max| Bounds { min: Some(min), typ: Some(typ), max: Some(max) };
    assert_eq!(panel.limits.link_clock_mhz, bounds(60.0, 70.0, 80.0));
    assert_eq!(panel.limits.line_total_clocks, bounds(1026.0, 1040.0, 1066.0));
    assert_eq!(panel.limits.frame_total_lines, bounds(1098.0, 1111.0, 1128.0));
}

#[test]
#[ignore = "needs cpp and dtc"]
fn the_same_board_after_cpp_and_dtc() {
    let soc = b"#define GPIO_ACTIVE_HIGH 0\n/ { gpio: gpio { #gpio-cells = <2>; }; };";
    let script = "cpp -nostdinc -undef -x assembler-with-cpp board.dts | dtc -q -O dtb -o board.dtb
                  dtc -q -I dtb -O dts board.dtb";
    let flat = shell(script, &[("board.dts", BOARD.as_bytes()), ("soc.dtsi", soc)]);
    assert_has(&flat, "hfront-porch = <0x14 0x30 0x64>;");
    assert_eq!(import(flat), import(BOARD));
}

#[test]
fn a_fragment_needs_no_root_and_not_even_a_node() {
    for fragment in
        [XGA.to_owned(), format!("panel-timing {{ {XGA} }};"), format!("&lvds {{ t {{ {XGA}")]
    {
        let imported = import(fragment);
        assert_eq!(modelines(&imported.panel), [XGA_MODE]);
        assert_eq!(imported.panel.limits, Default::default());
        assert_has(&imported.notes[0], "jeida-18 is assumed");
    }
}

#[test]
fn the_output_of_cpp_is_read_too() {
    let source = format!(
        "# 1 \"a.dts\"\n/ {{\nadc {{\nchannels =\n<1>;\n}};\n# 9 \"{{b}}.dtsi\" 2\n{XGA}}};"
    );
    assert_eq!(modelines(&import(source).panel), [XGA_MODE]);
}

#[test]
fn the_native_mode_comes_first() {
    let slow = XGA.replace("65000000", "50000000");
    for (reference, mark) in [("&b", ""), ("0x2a", "phandle = <0x2a>;")] {
        let panel = import(format!(
            "display-timings {{ native-mode = <{reference}>; a: slow {{ {slow} }}; b: fast {{ {XGA} {mark} }}; }};"
        ))
        .panel;
        let names: Vec<_> = panel.modes().iter().map(|named| &named.name).collect();
        assert_eq!(names, ["fast", "slow"]);
    }
}

#[test]
fn the_wiring_may_be_in_vendor_properties_or_on_the_encoder() {
    for (properties, mapping, channels) in [
        ("fsl,data-mapping = \"spwg\"; fsl,data-width = <18>;", Mapping::JEIDA_18, 1),
        (
            "fsl,data-mapping = \"spwg\"; fsl,data-width = <24>; fsl,dual-channel;",
            Mapping::VESA_24,
            2,
        ),
        (
            "rockchip,data-mapping = \"jeida\"; rockchip,data-width = <24>; rockchip,output = \"duallvds\";",
            Mapping::JEIDA_24,
            2,
        ),
        ("bus-format = <MEDIA_BUS_FMT_RGB888_1X7X4_SPWG>;", Mapping::VESA_24, 1),
        ("bus-format = <0x1012>;", Mapping::JEIDA_24, 1),
        ("data-mapping = \"vesa-30\";", Mapping::VESA_30, 1),
    ] {
        let above = format!(
            "&ldb {{ {properties} channel {{ display-timings {{ t {{ {XGA} }}; }}; }}; }};"
        );
        let linked = format!(
            "panel {{ panel-timing {{ {XGA} }}; port {{ endpoint {{ remote-endpoint = <&out>; }}; }}; }};
             encoder {{ {properties} port {{ out: endpoint {{ }}; }}; }};"
        );
        for panel in [import(above).panel, import(linked).panel] {
            assert_eq!(
                (panel.mapping(), panel.channels().count()),
                (mapping, channels),
                "{properties}"
            );
        }
    }
}

#[test]
fn of_several_displays_the_enabled_lvds_one_is_taken() {
    let other = XGA.replace("1024", "800");
    let imported = import(format!(
        "/ {{ rgb {{ panel-timing {{ {other} }}; }};
              lvds0 {{ status = \"disabled\"; panel-timing {{ {other} }}; }};
              gone: lvds1 {{ panel-timing {{ {other} }}; }};
              lvds2 {{ panel-timing {{ {XGA} }}; }}; }};
         /delete-node/ &gone;"
    ));
    assert_eq!(modelines(&imported.panel), [XGA_MODE]);
    assert_has(&imported.warnings[0], "several displays");
}

#[test]
fn what_is_unusual_or_guessed_is_a_warning() {
    let imported = import(format!("{XGA} de-active = <0>;"));
    assert_eq!(imported.panel.link().unwrap().de(), Polarity::Negative);
    assert_has(&imported.warnings[0], "de-active is 0");

    let imported = import(format!("{XGA}\n#ifdef CONFIG_WIDE\nhactive = <1280>;\n#endif\n"));
    assert_eq!(modelines(&imported.panel), [XGA_MODE]);
    assert_has(&imported.warnings[0], "condition at line 4");
}

#[test]
fn an_error_points_to_its_line() {
    for (right, wrong, message) in [
        ("<1080>", "<HEIGHT>", "line 24: vactive uses `HEIGHT`, which this file does not define"),
        ("<20 PORCH 100>", "<20 100>", "line 25: hfront-porch must be one number, or three"),
        ("<(1 << 5)>", "<(1 / 0)>", "line 26: hsync-len overflows or divides by zero"),
        ("vsync-len = <5U>;", "", "line 21: this timing has no vsync-len"),
        ("hsync-active = <1>;", "interlaced;", "line 35: the mode is interlaced"),
        ("jeida-24", "jeida-25", "line 19: there is no mapping"),
        (
            "(0x780)",
            "(WIDTH + WIDTH)",
            "line 23: hactive is too long, or uses a macro that refers to itself",
        ),
    ] {
        assert_has(refusal(BOARD.replace(right, wrong)), message);
    }
    assert_has(refusal("/ { panel { compatible = \"auo,b133\"; }; };"), "no panel-timing");
    assert_has(refusal([0xd0, 0x0d, 0xfe, 0xed, 0, 0]), "dtc -I dtb");
    assert_has(refusal("a {".repeat(100) + XGA), "deeper than the limit of 64");
    assert_has(refusal("#if 0\n#endif\n".repeat(2000) + XGA), "line 2049: more #if lines");
}
