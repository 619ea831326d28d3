//! Which display is chosen from a board's device tree, and how its encoder and the catalog
//! determine the link.

use lvdssim_link::{Channels, Mapping, Polarity};
use lvdssim_panel::{Error, ImportOptions, Imported, Panel};

use crate::devicetree::XGA;
use crate::{assert_has, import, modelines, refusal};

/// A board with an encoder that drives a panel. The arguments are the contents of the two nodes.
fn board(encoder: &str, panel: &str) -> String {
    format!(
        "/dts-v1/; / {{ compatible = \"acme,board\";
            encoder@0 {{ {encoder} port {{ out: endpoint {{ remote-endpoint = <&in>; }}; }}; }};
            panel {{ {panel} port {{ in: endpoint {{ remote-endpoint = <&out>; }}; }}; }};
        }};"
    )
    .replace("TIMING", &format!("panel-timing {{ {XGA} }};"))
}

fn import_with(source: &str, set: impl Fn(&mut ImportOptions)) -> Result<Imported, Error> {
    let mut options = ImportOptions::default();
    set(&mut options);
    Panel::import_with(source.as_bytes(), "unnamed", &options)
}

#[test]
fn a_compatible_alone_gives_the_catalogs_panel() {
    let read = import(board("", r#"compatible = "acme,unknown", "auo,g133han01";"#));
    assert_eq!(read.panel.link(), Panel::built_in("G133HAN01").unwrap().link());
    assert_eq!(read.warnings, [""; 0]);
    let unknown = board("", r#"compatible = "acme,unknown";"#);
    assert_has(refusal(unknown), "(acme,unknown) at line 3 is not in the catalog");
}

#[test]
fn the_trees_timing_overrides_the_catalogs_and_keeps_its_mapping() {
    let read = import(board("", r#"compatible = "auo,g133han01"; TIMING"#));
    assert_eq!(modelines(&read.panel), ["65 1024 1048 1184 1344 768 771 777 806 -hsync -vsync"]);
    assert_eq!((read.panel.channels(), read.panel.mapping()), (Channels::One, Mapping::JEIDA_24));
}

#[test]
fn each_vendors_encoder_gives_the_mapping() {
    let rows = [
        (r#"fsl,data-mapping = "spwg"; fsl,data-width = <24>;"#, Mapping::VESA_24),
        (r#"fsl,data-mapping = "spwg"; fsl,data-width = <18>;"#, Mapping::JEIDA_18),
        ("rockchip,data-width = <24>;", Mapping::JEIDA_24),
        (r#"rockchip,data-mapping = "vesa";"#, Mapping::VESA_24),
        ("lvds-format = <LVDS_8BIT_1>;", Mapping::VESA_24),
        ("lvds-format = <1>;", Mapping::JEIDA_24),
        ("ti,lvds-bpp = <24>;", Mapping::VESA_24),
        ("ti,lvds-bpp = <24>; ti,lvds-format = <1>;", Mapping::JEIDA_24),
        ("ti,lvds-bpp = <18>;", Mapping::JEIDA_18),
        (r#"compatible = "renesas,r8a7743-lvds";"#, Mapping::JEIDA_24),
    ];
    for (encoder, mapping) in rows {
        let panel = import(board(encoder, "TIMING")).panel;
        assert_eq!((panel.mapping(), panel.assumed.mapping), (mapping, false), "{encoder}");
    }
}

#[test]
fn rockchips_vendor_kernel_has_two_channels_and_a_normal_de_at_zero() {
    let timing = format!(
        "display-timings {{ timing0 {{ {XGA} de-active = <0>;
            screen-type = <SCREEN_DUAL_LVDS>; lvds-format = <LVDS_8BIT_2>; }}; }};"
    );
    let panel = import(board("", &timing)).panel;
    assert_eq!((panel.channels(), panel.de), (Channels::Two, Polarity::Positive));
    let mainline = import(board("", &format!("panel-timing {{ {XGA} de-active = <0>; }};")));
    assert_eq!(mainline.panel.de, Polarity::Negative);
}

#[test]
fn an_encoder_that_disagrees_with_its_panel_gives_a_warning() {
    let jeida = r#"fsl,data-mapping = "jeida"; fsl,data-width = <24>;"#;
    let read = |takes: &str| import(board(jeida, &format!("data-mapping = \"{takes}\"; TIMING")));
    let wrong = read("vesa-24");
    assert_eq!(wrong.panel.mapping(), Mapping::VESA_24);
    assert_has(&wrong.warnings[0], "set to jeida-24 at line 2, but the panel takes vesa-24");
    // An 18-bit panel shows the first three lanes of jeida-24 correctly.
    assert_eq!([read("jeida-24").warnings, read("jeida-18").warnings], [[""; 0]; 2]);
}

#[test]
fn the_lvds_panel_is_taken_before_a_parallel_one_unless_that_is_asked_for() {
    let source = format!(
        r#"/dts-v1/; / {{
            lcd {{ compatible = "panel-dpi"; panel-timing {{ {XGA} }}; }};
            screen {{ compatible = "auo,g101evn010"; }};
        }};"#
    );
    let read = import(&source);
    assert_eq!(read.panel.name(), "G101EVN010");
    assert_has(&read.warnings[0], "`display` selects another: lcd at line 2");

    let parallel = import_with(&source, |options| options.display = Some("lcd".into()));
    assert!(matches!(parallel, Err(Error::NeedsMapping(_))), "{parallel:?}");
    let absent = import_with(&source, |options| options.display = Some("hdmi".into()));
    assert_has(absent.unwrap_err().to_string(), "it has screen (auo,g101evn010) at line 5");
}

#[test]
fn a_panel_on_another_interface_is_refused_until_it_is_given_a_mapping() {
    let rows = [
        (r#"compatible = "rockchip,rk3288-dp";"#, "TIMING"),
        (r#"compatible = "acme,mipi-dsi";"#, "TIMING"),
        ("bus-width = <16>;", "TIMING"),
        (r#"rockchip,output = "rgb";"#, "TIMING"),
        ("", r#"compatible = "ampire,am-480272h3tmqw-t01h";"#),
    ];
    for (encoder, panel) in rows {
        let source = board(encoder, panel);
        assert_has(refusal(&source), "is not an LVDS panel");
        let read =
            import_with(&source, |options| options.mapping = Some(Mapping::VESA_24)).unwrap();
        assert_eq!(read.panel.mapping(), Mapping::VESA_24);
        assert_has(&read.warnings[0], "is treated as an LVDS panel");
    }
}

#[test]
fn behind_a_receiver_chip_the_link_is_the_one_into_that_chip() {
    let decoder =
        r#"compatible = "lvds-decoder"; input { endpoint { data-mapping = "vesa-24"; }; };"#;
    let read = import(board(decoder, r#"compatible = "ampire,am-480272h3tmqw-t01h";"#));
    assert_eq!(read.panel.mapping(), Mapping::VESA_24);
}
