//! Frequencies, times and modelines as people type and paste them.

use lvdssim_link::{Hertz, Mode, Picoseconds};

#[test]
fn a_frequency_in_any_usual_spelling() {
    for (spellings, hertz) in [
        (
            "25|25M|25m|25 MHz|25mhz|25.000|25000000|25e6|25,000,000|25000k|25000 kHz|0.025G",
            25_000_000,
        ),
        ("63,5|63,50MHz|63,5000|0,0635GHz", 63_500_000),
        ("999|999000000", 999_000_000),
        ("1000000|1", 1_000_000),
        ("25Hz", 25),
    ] {
        for text in spellings.split('|') {
            assert_eq!(text.parse(), Ok(Hertz(hertz)), "{text}");
        }
    }
}

#[test]
fn an_ambiguous_or_invalid_frequency_is_rejected() {
    for (text, message) in [
        ("63,500", "could be 63.500MHz or 63500MHz"),
        ("63,500 kHz", "could be 63.500 kHz or 63500 kHz"),
        ("25000", "could be 25000kHz or 25000MHz"),
    ] {
        let error = text.parse::<Hertz>().unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
    for text in ["", "M", "0", "-25", "inf", "nan", "1,2,3", "1.000,5", "25 MB", "é,500"] {
        let error = text.parse::<Hertz>().unwrap_err().to_string();
        assert!(error.contains("is not a frequency"), "{text}: {error}");
    }
}

#[test]
fn a_time_in_any_usual_spelling() {
    for (spellings, time) in [
        ("300ps|300| 300 PS |+300ps|3e2|0.3ns|.3 nS|299.5|300.4ps", 300),
        ("0|0ns|-0|0.4ps", 0),
        ("1e30ns|inf", u64::MAX),
    ] {
        for text in spellings.split('|') {
            assert_eq!(text.parse(), Ok(Picoseconds(time)), "{text}");
        }
    }
    for text in ["", "ps", "-1", "-0.1ps", "nan", "1us", "1s", "0,5ns", "3 00", "1nsps", "é"] {
        let error = text.parse::<Picoseconds>().unwrap_err().to_string();
        assert!(error.contains("give a time such as 300ps or 0.5ns"), "{text}: {error}");
    }
}

const POSITIONS: &str = "1024 1072 1176 1328 768 771 775 798";

#[test]
fn a_modeline_has_its_clock_in_any_usual_spelling() {
    for clock in ["63.5MHz", "63.5 MHz", "63,50", "\"xga 60\" 63,5M", "63500kHz", "60Hz 63.5"] {
        let mode: Mode = format!("{clock} {POSITIONS} +vsync").parse().unwrap();
        assert_eq!(mode.to_string(), format!("63.5 {POSITIONS} -hsync +vsync"), "{clock}");
    }
    let error = format!("63,500 {POSITIONS}").parse::<Mode>().unwrap_err().to_string();
    assert!(error.contains("could be 63.500MHz or"), "{error}");
}

#[test]
fn a_modeline_from_a_log() {
    for (before, after, syncs) in [
        ("Modeline \"1024x768\": 60 63500", "0x48 0xa", "-hsync -vsync"),
        ("[ 1.25] [drm] Modeline 23:\"1024x768\" 60 63500", "0x40 0x5", "+hsync +vsync"),
        ("mode: 1024x768: 60 63500", "0x0 0x9", "+hsync -vsync"),
        ("(II) Modeline \"1024x768\"x59.9 63.50", "-hsync +vsync (47.8 kHz eP)", "-hsync +vsync"),
    ] {
        let mode: Mode = format!("{before} {POSITIONS} {after}").parse().unwrap();
        assert_eq!(mode.to_string(), format!("63.5 {POSITIONS} {syncs}"), "{before}");
    }
    for (flags, message) in [("0x15", "interlaced"), ("0x25", "double-scanned")] {
        let error =
            format!("\"a\": 60 63500 {POSITIONS} 0x40 {flags}").parse::<Mode>().unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
