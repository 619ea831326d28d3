//! Tests the framer on tapes that are written as text, with one character for each word.
//!
//! `#` is an active word, `=` an active word with the color of the previous word, and `?` an active
//! word with an unknown color. `.` is blanking, and `x` is an unknown DE. `|` is a stop of the
//! clock between two words.

use super::*;
use crate::sample::defects::Defects;
use crate::sample::pause::PauseKind;

const LINE_TIMING: LineTiming =
    LineTiming { active: 4, total: Some(6), channel: 0, is_sure: true, lines: 0 };
const LINE: &str = "####..";
const BLANK: &str = "............";

fn lines(count: usize) -> String {
    LINE.repeat(count)
}

/// Two lines of blanking, and three active ones: 30 words.
fn frame() -> String {
    BLANK.to_owned() + &lines(3)
}

fn add_word(tape: &mut Tape, word: char) {
    let number = tape.end();
    let mut levels = [0; 16];
    // Lane 0 toggles, because constant lanes before a stop are treated as the start of a reset.
    levels[0] = if word == '=' { tape.word(0, number as i64) } else { 1 + number as u8 % 2 };
    levels[2] = if "#=?".contains(word) { DE } else { 0 };
    let mut defects = Defects::default();
    match word {
        '|' => {
            let periods = [Some(10); 2];
            let pause = Pause { time: 0..100, periods, beats: 1, kind: PauseKind::Stop };
            return tape.add_pause(number, pause);
        }
        'x' => defects.unknown[2] = DE,
        '?' => defects.unknown[0] = ALL_SLOTS,
        _ => {}
    }
    if !defects.is_empty() {
        tape.add_flaw(number, defects);
    }
    tape.add_words(&[levels], |levels| levels);
}

fn describe(event: &Event) -> String {
    match event {
        Event::Frame(frame) => {
            let status = match frame.status {
                FrameStatus::Fragment { has_top, has_bottom } => {
                    let [top, bottom] = [(has_top, " top"), (has_bottom, " bottom")]
                        .map(|(is_shown, name)| if is_shown { name } else { "" });
                    format!("Fragment{top}{bottom}")
                }
                other => format!("{other:?}"),
            };
            let cut = if frame.cut { " cut" } else { "" };
            let gap = frame.gap.map(|gap| format!(" gap {gap}")).unwrap_or_default();
            format!("{status}: {} from {}{cut}{gap}", frame.lines.len(), frame.start())
        }
        Event::End(word, Ending::Capture) => format!("end at {word}"),
        Event::End(word, Ending::Pause(_)) => format!("stop at {word}"),
        Event::End(word, Ending::UnknownDe) => format!("unknown DE at {word}"),
        Event::End(word, Ending::Endless) => format!("endless at {word}"),
        Event::LineTiming(line_timing) => format!("lines of {:?}", line_timing.total),
    }
}

/// The events for `text`. Also checks that they are the same if the words arrive one at a time, and
/// the tape drops the words that the framer does not need.
fn events_with(text: &str, height: Option<u32>, takes_fragments: bool) -> Vec<String> {
    let wiring = Wiring::straight(3, false, false);
    let [at_once, streamed] = [false, true].map(|is_streamed| {
        let mut framer = Framer::new(&wiring, LINE_TIMING, 0, height, wiring.first_lanes(3));
        framer.takes_fragments = takes_fragments;
        let mut tape = Tape::new(3);
        for word in text.chars() {
            add_word(&mut tape, word);
            if is_streamed {
                framer.advance(&tape, false);
                tape.drop_before(framer.needs().saturating_sub(wiring.margin()));
            }
        }
        framer.advance(&tape, true);
        framer.events.iter().map(describe).collect::<Vec<_>>()
    });
    assert_eq!(streamed, at_once);
    at_once
}

fn events(text: &str) -> Vec<String> {
    events_with(text, None, false)
}

fn fragments(text: &str) -> Vec<String> {
    events_with(text, None, true)
}

#[test]
fn blanking_alone_has_no_frame() {
    assert_eq!(events(""), ["end at 0"]);
    assert_eq!(fragments(BLANK), ["end at 12"]);
}

#[test]
fn frames_are_numbered_and_the_last_may_be_unfinished() {
    assert_eq!(
        events(&(frame().repeat(2) + BLANK + LINE + "##")),
        [
            "Complete(0): 3 from 12",
            "Complete(1): 3 from 42 gap 18",
            "Unfinished: 2 from 72 cut gap 18",
            "end at 80"
        ]
    );
}

#[test]
fn a_frame_ends_after_half_a_line_more_than_horizontal_blanking() {
    let with_pause = |words| events(&[&frame(), &".".repeat(words), &lines(3), BLANK].concat());
    assert_eq!(with_pause(2), ["Complete(0): 6 from 12", "end at 62"]);
    assert_eq!(with_pause(3)[1], "Complete(1): 3 from 33 gap 9");
}

#[test]
fn a_frame_that_the_start_cuts_is_start_up() {
    for (start, first) in [("##..", "StartUp: 2 from 0"), ("..", "StartUp: 1 from 2")] {
        let events = events(&[start, LINE, &frame(), BLANK].concat());
        assert_eq!(events[0], first);
        assert!(events[1].starts_with("Complete(0): 3"), "{events:?}");
    }
}

#[test]
fn a_known_height_completes_a_frame_with_no_blanking_around_it() {
    assert_eq!(events(&lines(3))[0], "StartUp: 3 from 0");
    assert_eq!(events_with(&lines(3), Some(3), false)[0], "Complete(0): 3 from 0");
}

#[test]
fn a_short_first_frame_is_start_up_unless_it_repeats() {
    let short = BLANK.to_owned() + &lines(2);
    assert_eq!(events(&[&short, &frame(), BLANK].concat())[0], "StartUp: 2 from 12");
    // After a line, the blanking cannot be a reset.
    assert_eq!(events(&[LINE, &short, &frame(), BLANK].concat())[1], "Short: 2 from 18 gap 18");
    assert_eq!(
        events_with(&(short.repeat(2) + BLANK), Some(3), false)[0],
        "Complete(0): 2 from 12"
    );
}

#[test]
fn unknown_color_makes_only_the_first_frame_start_up() {
    let unknown = [BLANK, "#?##..", &lines(2)].concat();
    let events = events(&[&unknown, &frame(), &unknown, BLANK].concat());
    assert_eq!(
        events[..3],
        ["Unknown: 3 from 12", "Complete(0): 3 from 42 gap 18", "Complete(1): 3 from 72 gap 18"]
    );
}

#[test]
fn a_stop_ends_the_raster_two_words_early() {
    assert_eq!(
        events(&[&frame(), BLANK, LINE, "###|", &frame(), BLANK].concat()),
        [
            "Complete(0): 3 from 12",
            "Unfinished: 2 from 42 cut gap 18",
            "stop at 49",
            "Complete(1): 3 from 63",
            "end at 93"
        ]
    );
}

#[test]
fn unknown_de_ends_the_raster() {
    assert_eq!(
        events(&[&frame(), BLANK, "x", &frame(), BLANK].concat()),
        ["Complete(0): 3 from 12", "unknown DE at 42", "Complete(1): 3 from 55", "end at 85"]
    );
}

#[test]
fn de_that_outlasts_any_line_ends_the_raster() {
    let text = frame() + BLANK + &"#".repeat(Mode::MAX_TOTAL as usize + 2);
    let mut tape = Tape::new(3);
    for word in text.chars() {
        add_word(&mut tape, word);
    }
    let mut framer = Framer::new(&Wiring::straight(3, false, false), LINE_TIMING, 0, None, 0);
    framer.advance(&tape, true);
    let events: Vec<String> = framer.events.iter().map(describe).collect();
    assert_eq!(events[1], "Unfinished: 1 from 42 cut gap 18");
    assert!(events[2].starts_with("endless"), "{events:?}");
}

#[test]
fn a_fragment_has_a_top_or_a_bottom_only_beside_vertical_blanking() {
    assert_eq!(fragments(&["..", &lines(2)].concat())[0], "Fragment: 2 from 2");
    assert_eq!(fragments(&[BLANK, &lines(2)].concat())[0], "Fragment top: 2 from 12");
    assert_eq!(fragments(&["..", &lines(2), BLANK].concat())[0], "Fragment bottom: 2 from 2");
}

#[test]
fn a_first_line_with_no_start_counts_if_it_is_whole_or_too_long() {
    let after = |first: &str| fragments(&[first, "..", &lines(2)].concat()).remove(0);
    assert_eq!(after("###"), "Fragment: 2 from 5");
    assert_eq!(after("####"), "Fragment: 3 from 0");
    assert_eq!(after("#?##"), "Fragment: 2 from 6");
    assert_eq!(after("#####"), "Fragment: 3 from 0");
    assert_eq!(after("#======###"), "Fragment: 2 from 12");
}

#[test]
fn a_gap_is_the_same_wherever_the_line_before_it_is_cut() {
    for words in 1..=4 {
        let events = fragments(&[&"#".repeat(words), "..", BLANK, LINE].concat());
        assert!(events[events.len() - 2].ends_with("gap 18"), "{events:?}");
    }
}

#[test]
fn a_cut_line_is_a_fragment_only_after_a_gap() {
    assert_eq!(fragments("..###"), ["end at 5"]);
    assert_eq!(
        fragments(&["..", LINE, BLANK, "#########"].concat())[1],
        "Fragment top: 1 from 20 cut gap 18"
    );
}
