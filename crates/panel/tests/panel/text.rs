//! Panel files in the encodings that editors and shells use, and files that describe no panel.

use lvdssim_panel::{Panel, text};

use crate::{assert_has, devicetree, edid, file, import, modelines, refusal};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn samples() -> [String; 4] {
    // A blank line after a backslash would end the macro, for the preprocessor too.
    let board = devicetree::BOARD.replace("\\\n", "");
    [file::SAMPLE.to_owned(), text::hex(&edid::sample()), board, modelines::cvt()]
}

#[test]
fn line_ends_marks_encodings_and_spaces_change_nothing() {
    for sample in samples() {
        let windows = format!("\u{feff}{}", sample.replace('\n', "\r\n"));
        for variant in [
            windows.clone().into_bytes(),
            utf16(&windows, u16::to_le_bytes),
            utf16(&windows, u16::to_be_bytes),
            utf16(&sample, u16::to_le_bytes),
            sample.replace('\n', "\r").into_bytes(),
            sample.replace('\n', " \t\n").into_bytes(),
            format!("\n\n{}", sample.replace('\n', "\n\n")).into_bytes(),
            sample.trim_end().into(),
        ] {
            assert_eq!(import(variant), import(&sample));
        }
    }
}

#[test]
fn names_may_be_in_any_letter_case() {
    let [toml, hex, board, cvt] = samples();
    let upper = |text: &str, words: &[&str]| {
        words.iter().fold(text.to_owned(), |text, word| text.replace(word, &word.to_uppercase()))
    };
    assert_eq!(import(upper(&toml, &["vesa", "positive", "led"])), import(&toml));
    assert_eq!(import(upper(&board, &["jeida", "hactive", "data-m", "dual"])), import(&board));
    for text in [hex, cvt] {
        assert_eq!(import(text.to_uppercase()), import(text));
    }
    // TOML keys are case-sensitive.
    assert_has(refusal(upper(&toml, &["channels"])), "line 3: unknown key `CHANNELS`, expected");
}

#[test]
fn a_code_page_matters_only_where_it_would_change_a_name() {
    let latin1 = |text: String| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    assert_has(refusal(latin1(file::SAMPLE.replace("Mine", "Écran"))), "line 2: this is not UTF-8");
    let board = latin1(format!("/* © Jürgen */\n{}", devicetree::BOARD));
    assert_eq!(import(board), import(devicetree::BOARD));
}

#[test]
fn a_file_that_is_not_a_panel_is_refused_with_a_reason() {
    assert_has(refusal(""), "the file is empty");
    assert_has(refusal(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), "this is not a panel file");
    assert_has(refusal(vec![b' '; Panel::MAX_FILE_BYTES + 1]), "limit of 4 MiB");
}
