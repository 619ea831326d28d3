//! What the names of buses, and of the wires beside them, hint at.

use std::collections::BTreeSet;

/// Words for what a signal is, as against which copy of it.
const ROLES: [&str; 36] = [
    "r",
    "g",
    "b",
    "red",
    "green",
    "grn",
    "blue",
    "blu",
    "rgb",
    "bgr",
    "rgbdata",
    "color",
    "colour",
    "pix",
    "pixel",
    "data",
    "de",
    "den",
    "en",
    "enable",
    "dataenable",
    "active",
    "valid",
    "blank",
    "visible",
    "on",
    "h",
    "v",
    "hs",
    "vs",
    "hsync",
    "vsync",
    "sync",
    "n",
    "clk",
    "clock",
];

/// The words of a name, in lower case: `oVGA_R2` has `o`, `vga`, `r` and `2`.
fn words(name: &str) -> Vec<String> {
    let is_one = |a: &u8, b: &u8| {
        a.is_ascii_digit() == b.is_ascii_digit()
            && !(a.is_ascii_lowercase() && b.is_ascii_uppercase())
    };
    let parts = name.as_bytes().split(|byte| !byte.is_ascii_alphanumeric());
    parts
        .flat_map(|part| part.chunk_by(is_one))
        .map(|word| String::from_utf8_lossy(word).to_lowercase())
        .collect()
}

/// Whether a name has one of `whole` as a word, or one of `parts` anywhere.
fn has(name: &str, whole: &[&str], parts: &[&str]) -> bool {
    let words = words(name);
    let joined = words.concat();
    words.iter().any(|word| whole.contains(&&**word))
        || parts.iter().any(|part| joined.contains(part))
}

/// The level during active pixels of a wire whose name says that it is DE.
pub(super) fn de_level(name: &str) -> Option<bool> {
    let is_negated = has(name, &["n", "b", "nblank", "blankn", "nde"], &[]);
    let parts = [
        "dataen",
        "videoon",
        "videoact",
        "activevid",
        "visible",
        "displayen",
        "dispen",
        "activearea",
    ];
    if has(name, &[], &["blank"]) && !has(name, &["h", "v"], &["hblank", "vblank"]) {
        Some(is_negated)
    } else {
        has(name, &["de", "den", "vde", "ide", "ode", "enab", "dena", "nde"], &parts)
            .then_some(!is_negated)
    }
}

pub(super) fn says_hs(name: &str) -> bool {
    has(name, &["hs", "ihs", "ohs"], &["hsyn", "horizontalsync", "horsync"])
}

pub(super) fn says_vs(name: &str) -> bool {
    has(name, &["vs", "ivs", "ovs"], &["vsyn", "verticalsync", "versync"])
}

pub(super) fn says_color(name: &str) -> bool {
    has(
        name,
        &["px", "vid", "vdat"],
        &["rgb", "bgr", "pix", "color", "colour", "video", "lcd", "vga"],
    ) && !has(name, &["x", "y"], &["cnt", "count", "addr", "index", "idx"])
}

/// Whether it is named as one color of three.
pub(super) fn says_color_alone(name: &str) -> bool {
    has(name, &["r", "g", "b", "red", "grn", "blu"], &["green", "blue"])
}

pub(super) fn says_words(name: &str) -> bool {
    has(name, &["ser"], &["lvds", "lane", "word", "tx", "serdes", "fpd", "ldi"])
}

/// Whether it is named as a part of a memory, or of another kind of port.
pub(super) fn says_other(name: &str) -> bool {
    let words = [
        "wr", "we", "oe", "cs", "txd", "rxd", "crc", "dma", "mem", "ram", "uart", "spi", "eth",
        "adc", "dac", "pwm", "busy",
    ];
    has(name, &words, &["addr", "wdata", "write", "audio", "sample", "instr"])
}

pub(super) fn says_enable(name: &str) -> bool {
    has(name, &["ce", "en", "stb", "tick"], &["strobe", "clken", "enable"])
}

pub(super) fn says_output(name: &str) -> bool {
    has(name, &["o", "out", "output", "source"], &[])
}

/// How many words are in only one of two names, besides those that say what each signal is. The
/// signals of one stage of a pipeline have none: `de_q1` and `red_q1`.
pub(super) fn distance(a: &str, b: &str) -> usize {
    let [a, b] = [a, b].map(|name| {
        let mut words = words(name);
        // A last `r` after the role is a register, and no color.
        let is_register = words.last().is_some_and(|last| last == "r")
            && words.iter().rev().nth(1).is_some_and(|word| {
                ROLES.contains(&&**word)
                    && !["pix", "pixel", "data", "color", "rgb"].contains(&&**word)
            });
        words.retain(|word| !ROLES.contains(&&**word));
        words.into_iter().chain(is_register.then(|| "reg".into())).collect::<BTreeSet<String>>()
    });
    a.symmetric_difference(&b).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_the_level_of_de() {
        let names =
            ["lcd_de", "oVGA_BLANK_N", "vga_blank", "de_n", "hblank", "decode", "dataEnable"];
        assert_eq!(
            names.map(de_level),
            [Some(true), Some(true), Some(false), Some(false), None, None, Some(true)]
        );
    }

    #[test]
    fn signals_of_one_stage_are_no_distance_apart() {
        assert_eq!(
            [distance("vga_de_q1", "vga_r_q1"), distance("de_r", "red_r"), distance("de", "pix_r")],
            [0; 3]
        );
        assert_eq!([distance("de_r", "red"), distance("de_q1", "rgb_q2")], [1, 2]);
    }
}
