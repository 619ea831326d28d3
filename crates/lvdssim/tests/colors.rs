//! A panel's colors in `decode --as-seen`, in the report and in `panel show`.

mod common;

use common::Folder;

const PLAIN: &str = r#"format = 1
name = "Small"
channels = 1
mapping = "jeida-18"

[[modes]]
name = "native"
pixel_clock_mhz = 50
horizontal = { active = 48, front = 4, sync = 4, back = 8, polarity = "negative" }
vertical = { active = 20, front = 2, sync = 2, back = 3, polarity = "negative" }
"#;
/// The colors of the B140RTN02. The colour-science package gives sRGB 255, 68, 29 for its full red.
const OPTICAL: &str = "[optical]
red = [0.6, 0.35]
green = [0.32, 0.58]
blue = [0.15, 0.13]
white = [0.313, 0.329]
";

/// A folder with a red picture, its waveform, and panels with no, some and all optical values.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("plain.toml", PLAIN);
    folder.write("some.toml", format!("{PLAIN}{OPTICAL}"));
    folder.write("all.toml", format!("{PLAIN}{OPTICAL}gamma = 2.2\ncontrast = 600\n"));
    image::RgbImage::from_pixel(48, 20, [255, 0, 0].into()).save(folder.path("red.png")).unwrap();
    folder.run("render red.png --panel plain.toml --frames 2 -o a.vcd").exits(0);
    folder
}

#[test]
fn decode_writes_the_picture_in_the_panels_colors() {
    let folder = folder();
    let pixel = |name| image::open(folder.path(name)).unwrap().to_rgb8()[(47, 19)].0;
    folder.run("decode a.vcd -p all.toml -o sent.png").exits(0);
    let run = folder.run("decode a.vcd -p all.toml --as-seen --all-frames -o seen.png").exits(0);
    assert!(!run.stderr.contains("not stated"), "{run:?}");
    assert_eq!(pixel("sent.png"), [255, 0, 0]);
    assert_eq!(["seen-0000.png", "seen-0001.png"].map(pixel), [[255, 68, 29]; 2]);

    let run = folder.run("decode a.vcd -p some.toml --as-seen").exits(0);
    run.says("gamma of Small is not stated").says("contrast of Small is not stated");
}

#[test]
fn without_colors_or_a_picture_nothing_is_written() {
    let folder = folder();
    let before = folder.names();
    for (flags, fix) in [
        ("", "give --panel"),
        ("-p plain.toml", "under [optical]"),
        ("-p all.toml -o a.hex", "write a .png"),
    ] {
        folder.run(&format!("decode a.vcd --as-seen {flags}")).exits(2).says(fix);
        assert_eq!(folder.names(), before);
    }
}

#[test]
fn the_report_has_the_picture_as_seen_if_the_colors_are_known() {
    let folder = folder();
    for (flags, pictures, has_it) in [
        ("-p plain.toml -e red.png", 3, false),
        ("-p all.toml -e red.png", 4, true),
        ("-p all.toml", 2, true),
    ] {
        folder.run(&format!("check a.vcd {flags} --report a.html")).exits(0);
        let page = folder.text("a.html");
        let panes = page.matches("<div class=\"view\"").count();
        assert_eq!((panes, page.contains("As seen")), (pictures, has_it));
    }
}

#[test]
fn panel_show_gives_the_optical_values_and_the_srgb_coverage() {
    let folder = folder();
    let run = folder.run("panel show B140RTN02").exits(0);
    run.says("x 0.600, y 0.350").says("600:1").says("300 cd/m2").says("72.1% of its triangle");
    let json = folder.run("panel show some.toml --json").exits(0).json();
    assert_eq!(json["optical"]["blue"], serde_json::json!([0.15, 0.13]));
    assert!(json["optical"]["gamma"].is_null());
    assert!((json["srgb_coverage"].as_f64().unwrap() - 0.720_808).abs() < 1e-6);
    let json = folder.run("panel show plain.toml --json").exits(0).json();
    assert!(json["optical"].is_null() && json["srgb_coverage"].is_null());
}
