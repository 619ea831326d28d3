//! Dumps with neutral names and little evidence. Each result depends on one weight of the search.

use super::*;

/// The first data signal of the link that is found with no mode stated.
fn found(file: &impl File, expect: Option<Pixel>) -> Option<String> {
    check(file, &Options::default(), expect).pins.map(|pins| pins.place().to_owned())
}

fn one_frame_without_syncs(pixel: Pixel) -> Design {
    Design { syncs: None, frames: 1, pixel, ..Design::default() }
}

fn neutral_words(design: &Design) -> Bench {
    design.bench().with(|bench| bench.add_words(design, "tb.q"))
}

/// A DE called `enable`, and all colors in one bus called `data`.
fn packed_pixels(design: &Design, enable: &str, data: &str) -> Bench {
    let colors = Vec::from_iter(design.colors().into_iter().rev());
    design.bench().with(|bench| {
        bench.add(enable, 1, design.bit(0, "DE"));
        bench.add(data, 3 * design.depth(), joined(&colors, design.depth()));
    })
}

#[test]
fn one_frame_of_bars_is_enough_for_words() {
    let words = neutral_words(&one_frame_without_syncs(bars));
    assert_eq!(found(&words, None).as_deref(), Some("tb.q0"));
}

#[test]
fn color_that_continues_in_blanking_is_found_only_with_the_expected_picture() {
    let design = Design { color_in_blanking: true, ..one_frame_without_syncs(noise) };
    let pixels = packed_pixels(&design, "tb.j", "tb.q");
    assert_eq!(found(&pixels, Some(noise)).as_deref(), Some("tb.q"));
    assert_eq!(found(&pixels, None), None);
}

#[test]
fn words_with_a_dead_de_are_found_only_with_a_clock_word() {
    let mut words = neutral_words(&one_frame_without_syncs(noise));
    words.map("q2", |word| word & 0x3f);
    assert_eq!(found(&words, None), None);
    words.add("tb.k", 7, vec![0b110_0011; words.len()]);
    assert_eq!(found(&words, None).as_deref(), Some("tb.q0"));
}

#[test]
fn a_few_long_lines_are_enough_in_an_analyzer_s_buffer() {
    let design = Design { across: [320, 8, 8, 8], ..one_frame_without_syncs(noise) };
    let lines = design.word_of(0, 2) - 10..design.word_of(10, 6);
    let (_, csv) = packed_pixels(&design, "tb.j", "tb.q").buffer(lines).exports().swap_remove(0);
    assert!(found(&csv, None).is_some());
}

#[test]
fn regular_bursts_into_a_memory_are_not_a_link() {
    let design = Design { syncs: None, ..Design::default() };
    assert!(found(&packed_pixels(&design, "tb.j", "tb.q"), None).is_some());
    assert_eq!(found(&packed_pixels(&design, "tb.wr_en", "tb.wdata"), None), None);
}

#[test]
fn bursts_with_data_in_the_sync_slots_are_not_a_link() {
    let mut words = neutral_words(&Design { syncs: None, ..Design::default() });
    assert!(found(&words, None).is_some());
    words.map("q2", |word| word | (word & 3) << 4);
    assert_eq!(found(&words, None), None);
}
