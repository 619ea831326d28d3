//! Modelines as tools print them and as people keep them.

use crate::{assert_has, import, modelines, refusal, shell};

const TIMING: &str = "118.25  1600 1696 1856 2112  900 903 908 934 -hsync +vsync";
const MODE: &str = "118.25 1600 1696 1856 2112 900 903 908 934 -hsync +vsync";

pub fn cvt() -> String {
    format!(
        "# 1600x900 59.95 Hz (CVT 1.44M9) hsync: 55.99 kHz; pclk: 118.25 MHz\n\
         Modeline \"1600x900_60.00\"  {TIMING}\n"
    )
}

#[test]
fn with_or_without_the_word_and_the_name() {
    for form in [
        cvt(),
        TIMING.to_owned(),
        format!("Modeline {TIMING}"),
        format!("\"1600x900 60\" {TIMING}"),
        format!("1600x900_60.00 {TIMING} # for the old laptop"),
        format!("xrandr --newmode \"wide\" {TIMING}"),
        format!("Section \"Monitor\"\n  HorizSync 30-60\n  ModeLine \"a\" {TIMING}\nEndSection\n"),
        format!("[ 21.3] (II) intel(0): Modeline \"1600x900\"x59.9  {TIMING} (56.0 kHz eP)"),
        "  1600x900 (0x48) 118.250MHz -HSync +VSync *current +preferred
            h: width  1600 start 1696 end 1856 total 2112 skew    0 clock  55.99KHz
            v: height  900 start  903 end  908 total  934           clock  59.95Hz"
            .to_owned(),
    ] {
        let imported = import(&form);
        assert_eq!(modelines(&imported.panel), [MODE], "{form}");
        assert_has(&imported.notes[0], "one channel and jeida-18 are assumed");
    }
}

#[test]
fn each_modeline_of_a_file_is_a_mode() {
    let slow = MODE.replace("118.25", "80");
    let imported =
        import(format!("{}#Modeline 1 2\nModeline {slow}\nModeline {MODE} Interlace", cvt()));
    assert_eq!(modelines(&imported.panel), [MODE, &slow]);
    assert_has(&imported.warnings[0], "line 5: the mode is interlaced");
    assert_eq!(modelines(&import(format!("{MODE}\n{slow}\n")).panel), [MODE, &slow]);
}

#[test]
fn a_bad_modeline_is_refused_with_its_line() {
    assert_has(refusal(format!("\n{MODE} interlace")), "line 2: the mode is interlaced");
    assert_has(refusal(cvt().replace("1856", "1650")), "line 2: the horizontal positions must not");
    assert_has(refusal(MODE.replace("934 ", "")), "8 numbers in a row, not 9");
    assert_has(refusal("A shopping list"), "this is not a panel file");
}

#[test]
#[ignore = "needs cvt"]
fn what_cvt_prints() {
    assert_eq!(modelines(&import(shell("cvt 1600 900", &[])).panel), [MODE]);
    let reduced = import(shell("cvt -r 1920 1200", &[])).panel;
    assert_eq!(modelines(&reduced), ["154 1920 1968 2000 2080 1200 1203 1209 1235 +hsync -vsync"]);
    assert_has(refusal(shell("cvt -i 1920 1080", &[])), "interlaced");
}
