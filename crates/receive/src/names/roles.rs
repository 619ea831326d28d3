//! What a name says about the role of its signal in a link.

use std::collections::BTreeSet;

use super::vocabulary::Word::{self, *};
use super::vocabulary::{is_spelling, runs, says, says_only};

/// The words that the name of a lane, or of a lane's parallel word, may have.
const LANE_WORDS: [Word; 16] = [
    Lvds, Link, Channel, Tx, Rx, Panel, Data, Lane, Parallel, Pin, Output, Positive, Negative,
    Filler, Clock, Header,
];

pub(crate) fn says_clock(name: &str) -> bool {
    says(name, &[Clock])
}

/// True if the name suggests a part of an LVDS transmitter.
pub(crate) fn says_link(name: &str) -> bool {
    says(name, &[Lvds, Tx])
}

pub(crate) fn says_pin(name: &str) -> bool {
    says(name, &[Lvds, Tx, Pin])
}

/// True if the name suggests a bus that leaves the design.
pub(crate) fn says_port(name: &str) -> bool {
    says(name, &[Output, Panel, Pin])
}

/// True if the name suggests an input of the design.
pub(crate) fn says_input(name: &str) -> bool {
    says(name, &[Input, Rx])
}

pub(crate) fn says_words(name: &str) -> bool {
    says(name, &[Lvds, Tx, Lane, Parallel])
}

/// True if the name may be that of a data lane or a clock lane. For example, `cnt` rules out
/// `lvds_cnt`.
pub(crate) fn fits_lane(name: &str) -> bool {
    says_only(name, &LANE_WORDS)
}

/// True if the path suggests a test bench's model of the design.
pub(crate) fn says_model(path: &str) -> bool {
    says(path, &[Model])
}

/// True if one name suggests an input and the other an output.
pub(crate) fn are_input_and_output(a: &str, b: &str) -> bool {
    let is_output = |name| says(name, &[Output, Tx]) && !says(name, &[Input]);
    says_input(a) && is_output(b) && !is_output(a) || says_input(b) && is_output(a) && !is_output(b)
}

pub(crate) fn says_color(name: &str) -> bool {
    says(name, &[Color]) && !says(name, &[Index])
}

pub(crate) fn says_sync(name: &str) -> bool {
    says(name, &[Hs, Vs])
}

/// The level of a wire during active pixels, if it is named as DE or as blanking. True is high.
pub(crate) fn de_level(name: &str) -> Option<bool> {
    if says(name, &[Blank]) && !says(name, &[AxisBlank]) {
        Some(says(name, &[Inverted]))
    } else {
        says(name, &[De]).then(|| !says(name, &[Inverted]))
    }
}

/// The number of words that are in only one of two names. Words for a signal's role, such as `de`
/// or `red`, do not count. So signals of one pipeline stage, such as `de_q1` and `red_q1`, have
/// distance 0.
pub(crate) fn distance(a: &str, b: &str) -> usize {
    let [a, b] = [a, b].map(|name| {
        let mut runs = runs(name);
        // In `de_r` the last letter means a register. In `pix_r` it means red.
        let is_register = matches!(&runs[..], [.., role, last]
            if last == "r" && is_spelling(role, Role) && !says(role, &[Color, Data]));
        runs.retain(|run| !is_spelling(run, Role));
        runs.extend(is_register.then(|| "reg".to_owned()));
        BTreeSet::from_iter(runs)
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

    #[test]
    fn a_clock_is_a_word_and_not_two_letters() {
        assert!(["pclk", "TCLK_out", "a_ck", "txck0"].into_iter().all(says_clock));
        assert!(!["black", "ack", "locked"].into_iter().any(says_clock));
    }

    #[test]
    fn an_unknown_word_rules_out_a_lane() {
        assert!(["lvds_txd0_o", "lane0_word", "TxOUT[2]", "q1"].into_iter().all(fits_lane));
        assert!(!["lvds_cnt", "tx_state"].into_iter().any(fits_lane));
    }
}
