//! A panel's optical properties: where they come from, and how they change a picture.
//!
//! The expected colors were calculated in Python from the chromaticities, with the XYZ matrices of
//! colour-science 0.4.7. The expected coverage of sRGB was calculated with the polygons of Shapely
//! 2.2.

use lvdssim_link::Picture;
use lvdssim_panel::{Format, Optical, Panel};

use crate::edid::changed;
use crate::{assert_has, file, import, refusal, shell};

const SRGB: &str = "red = [0.64, 0.33]
green = [0.3, 0.6]
blue = [0.15, 0.06]
white = [0.3127, 0.329]
";
/// This gamut covers all of sRGB, and its white is bluish.
const WIDE: &str = "red = [0.68, 0.32]
green = [0.265, 0.69]
blue = [0.15, 0.06]
white = [0.283, 0.297]
gamma = 2.6
contrast = 100
white_cd_m2 = 400
";
/// This gamut crosses every edge of the sRGB triangle, and its white is warm. It has no gamma or
/// contrast.
const ROTATED: &str = "red = [0.66, 0.3]
green = [0.21, 0.55]
blue = [0.2, 0.03]
white = [0.35, 0.36]
";

fn file_with(optical: &str) -> String {
    format!("{}[optical]\n{optical}", file::SAMPLE)
}

fn stated(optical: &str) -> Optical {
    import(file_with(optical)).panel.optical.unwrap()
}

fn built_in(name: &str) -> Optical {
    Panel::built_in(name).unwrap().optical.unwrap()
}

fn chromaticities(optical: Optical) -> [[f64; 2]; 4] {
    [optical.red, optical.green, optical.blue, optical.white]
}

fn seen(optical: Optical, pixel: [u8; 3]) -> Vec<u8> {
    optical.as_seen(&Picture::from_fn(1, 1, |_, _| pixel)).into_rgb8()
}

#[test]
fn colors_are_seen_as_the_chromaticities_say() {
    let panels = [built_in("B140RTN02"), built_in("B141EW04"), stated(WIDE), stated(ROTATED)];
    for (sent, wanted) in [
        ([0, 0, 0], [[5, 5, 5], [9, 9, 9], [19, 21, 25], [0, 0, 0]]),
        ([255, 255, 255], [[255, 255, 255], [255, 255, 255], [208, 225, 255], [255, 231, 200]]),
        ([255, 0, 0], [[255, 68, 29], [250, 68, 60], [231, 0, 0], [255, 0, 30]]),
        ([0, 255, 0], [[87, 227, 20], [92, 231, 57], [0, 228, 0], [0, 244, 113]]),
        ([0, 0, 255], [[0, 115, 253], [0, 106, 245], [19, 21, 255], [92, 0, 170]]),
        ([128, 128, 128], [[129, 129, 129], [130, 129, 129], [93, 102, 116], [129, 116, 100]]),
        ([224, 172, 105], [[228, 168, 108], [225, 170, 118], [189, 141, 83], [230, 156, 103]]),
        ([20, 60, 40], [[21, 54, 37], [25, 55, 39], [11, 44, 35], [0, 54, 31]]),
    ] {
        assert_eq!(panels.map(|optical| seen(optical, sent)), wanted, "{sent:?}");
    }
}

#[test]
fn ten_bits_stay_ten() {
    let sent = Picture::from_fn_10(2, 1, |x, _| [[1023, 0, 0], [513, 514, 515]][x as usize]);
    let seen = built_in("B140RTN02").as_seen(&sent);
    assert_eq!([0, 1].map(|x| seen.pixel(x, 0, 10)), [[1023, 272, 117], [518, 519, 519]]);
}

#[test]
fn an_srgb_panel_gives_nearly_the_picture_back() {
    let sent = Picture::from_fn(256, 256, |x, y| [x as u8, y as u8, (x * 7 + y * 3) as u8]);
    let seen = stated(&format!("{SRGB}gamma = 2.2")).as_seen(&sent);
    for (&sent, &seen) in sent.rgb8().iter().zip(seen.rgb8()) {
        // Near black the sRGB curve is linear, so it differs from any power curve.
        assert!(sent.abs_diff(seen) <= if sent < 64 { 9 } else { 2 }, "{sent} is seen as {seen}");
    }
}

#[test]
fn a_panel_with_red_and_blue_exchanged_shows_red_as_blue() {
    let exchanged = stated(&SRGB.replace("red", "_").replace("blue", "red").replace('_', "blue"));
    assert_eq!(seen(exchanged, [255, 0, 0]), [0, 0, 255]);
    assert!(exchanged.srgb_coverage() > 0.999_999);
}

#[test]
fn only_what_is_inside_srgb_counts_as_covered() {
    let apart = "red = [0.1, 0.6]\ngreen = [0.1, 0.8]\nblue = [0.2, 0.7]\nwhite = [0.13, 0.7]";
    for (optical, wanted) in [
        (built_in("B140RTN02"), 0.720_808),
        (built_in("B141EW04"), 0.657_322),
        (built_in("BT140GW01-V0"), 0.872_651),
        (built_in("BT140GW01-V9"), 0.652_976),
        (built_in("BT156GW01"), 0.872_651),
        (stated(ROTATED), 0.772_533),
        (stated(WIDE), 1.0),
        (stated(SRGB), 1.0),
        (stated(apart), 0.0),
    ] {
        assert!((optical.srgb_coverage() - wanted).abs() < 1e-6, "{optical:?}");
    }
}

#[test]
fn impossible_values_are_refused_at_their_line() {
    let table = file::SAMPLE.lines().count() + 1;
    for (right, wrong, below, part) in [
        ("[0.68, 0.32]", "[68, 32]", 1, "red is not a chromaticity"),
        ("0.265", "-0.265", 2, "green is not a chromaticity"),
        ("0.06", "nan", 3, "blue is not a chromaticity"),
        ("[0.15, 0.06]", "[0.15]", 3, "length"),
        ("[0.15, 0.06]", "[0.68, 0.32]", 0, "no triangle"),
        ("[0.15, 0.06]", "[0.4725, 0.505]", 0, "no triangle"),
        ("[0.283, 0.297]", "[0.1, 0.5]", 4, "white is not inside"),
        ("[0.283, 0.297]", "[0.15, 0.06]", 4, "white is not inside"),
        ("white = [0.283, 0.297]", "", 0, "missing key `white`"),
        ("2.6", "0.45", 5, "gamma must be from 1 to"),
        ("100", "inf", 6, "contrast must be from 2 to"),
        ("400", "0", 7, "white_cd_m2 must be from 1 to"),
        ("white_cd_m2", "nits", 7, "unknown key `nits`"),
    ] {
        assert_eq!(WIDE.matches(right).count(), 1, "{right}");
        let message = refusal(file_with(&WIDE.replace(right, wrong)));
        assert!(message.starts_with(&format!("line {}: ", table + below)), "{wrong}: {message}");
        assert_has(message, part);
    }
}

#[test]
fn invalid_values_set_by_a_program_are_not_exported_and_cause_no_panic() {
    for invalid in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let mut panel = import(file_with(SRGB)).panel;
        let optical = panel.optical.as_mut().unwrap();
        (optical.red, optical.green, optical.contrast) =
            ([invalid; 2], [invalid; 2], Some(invalid));
        seen(*optical, [1, 2, 3]);
        optical.srgb_coverage();
        assert!(panel.export(Format::Toml).is_err() && panel.edid().is_ok());
    }
}

#[test]
fn an_edid_gives_its_primaries_white_and_gamma() {
    let colors = [0b0001_1011, 0b1110_0100, 160, 84, 76, 152, 38, 15, 80, 84];
    let optical = import(changed(&[(0x17, &[140]), (0x19, &colors)])).panel.optical.unwrap();
    let in_1024ths =
        chromaticities(optical).map(|xy| xy.map(|part| (part * 1024.0).round() as u16));
    assert_eq!(in_1024ths, [[640, 337], [306, 611], [155, 62], [321, 336]]);
    assert_eq!((optical.gamma, optical.contrast, optical.white_cd_m2), (Some(2.4), None, None));
    for unstated in [0, 0xff] {
        assert_eq!(import(changed(&[(0x17, &[unstated])])).panel.optical.unwrap().gamma, None);
    }
}

#[test]
fn an_edids_unusable_colors_are_left_out_with_a_warning() {
    for (at, bytes, part) in [
        (0x19, &[0; 10][..], "all zero"),
        (0x19, &[0xff; 10], "not a chromaticity"),
        (0x19, &[0x55; 10], "no triangle"),
        (0x21, &[0, 0], "white is not inside"),
    ] {
        let imported = import(changed(&[(at, bytes)]));
        assert_eq!((imported.panel.optical, imported.warnings.len()), (None, 1));
        assert_has(&imported.warnings[0], part);
    }
}

#[test]
fn an_edid_that_we_make_has_the_colors() {
    for (optical, gamma, is_srgb) in [(WIDE, 2.6, false), (ROTATED, 2.2, false), (SRGB, 2.2, true)]
    {
        let edid = import(file_with(optical)).panel.edid().unwrap();
        let again = import(&edid).panel.optical.unwrap();
        let [got, wanted] =
            [again, stated(optical)].map(|optical| chromaticities(optical).concat());
        assert!(got.iter().zip(wanted).all(|(got, wanted)| (got - wanted).abs() < 0.000_6));
        assert_eq!((again.gamma, edid[0x18] & 4 != 0), (Some(gamma), is_srgb));
    }
    assert_eq!(import(file::SAMPLE).panel.edid(), import(file_with(SRGB)).panel.edid());
}

#[test]
#[ignore = "needs edid-decode"]
fn edid_decode_reads_the_colors_that_we_write() {
    let edid = import(file_with(WIDE)).panel.edid().unwrap();
    let report = shell("edid-decode --check edid.bin", &[("edid.bin", &edid)]);
    for part in ["Gamma: 2.60", "Red  : 0.6796, 0.3203", "White: 0.2832, 0.2968", "ity: PASS"] {
        assert_has(&report, part);
    }
}
