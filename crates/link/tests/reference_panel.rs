//! Tests the reference panel with the output of the reference transmitter.

use lvdssim_link::*;

/// The number of words in a line and in a frame, and the index of the word with the first pixel.
const LINE: usize = 8;
const FRAME: usize = 6 * LINE;
const FIRST: usize = 2 * LINE + 3;

fn picture() -> Picture {
    Picture::from_fn_10(8, 3, |x, y| {
        [x * 113 + y, 1023 - x * 41 - y * 300, x * y * 71].map(|v| v as u16)
    })
}

fn link(mapping: Mapping) -> Link {
    Link::new("70 8 10 12 16 3 4 5 6".parse().unwrap(), Channels::Two, mapping).unwrap()
}

fn slots(link: &Link) -> Vec<Levels> {
    let picture = picture();
    let mut transmitter = Transmitter::new(link, &picture).unwrap();
    let levels = |pins: Pins| Levels {
        clocks: [Some(pins.clock()); 2],
        lanes: [0, 1].map(|channel| std::array::from_fn(|lane| Some(pins.lane(channel, lane)))),
    };
    (0..3 * FRAME * SLOTS).map(|_| levels(transmitter.step())).collect()
}

/// The states that the panel goes through after `change` has modified the slots from `word` on.
fn screens(word: usize, change: impl Fn(&mut [Levels])) -> Vec<Screen> {
    let link = link(Mapping::JEIDA_18);
    let (mut slots, mut panel) = (slots(&link), ReferencePanel::new(&link));
    change(&mut slots[word * SLOTS..]);
    let mut screens: Vec<Screen> = slots.into_iter().map(|levels| panel.step(levels)).collect();
    screens.dedup();
    screens
}

#[test]
fn the_panel_shows_the_picture_in_every_mapping() {
    for mapping in Mapping::all().flat_map(|mapping| [mapping, mapping.with_mirror(true)]) {
        let (link, depth) = (link(mapping), mapping.depth());
        let mut panel = ReferencePanel::new(&link);
        let last = slots(&link).into_iter().map(|levels| panel.step(levels)).last();
        assert_eq!(last, Some(Screen::Locked), "{mapping}");
        for (x, y) in (0..3).flat_map(|y| (0..8).map(move |x| (x, y))) {
            assert_eq!(panel.picture().pixel(x, y, depth), picture().pixel(x, y, depth));
        }
    }
}

#[test]
fn damage_is_ignored_in_the_first_frame_and_loses_lock_after_it() {
    for damage in [
        |slots: &mut [Levels]| slots[0].lanes[0][2] = Some(false),
        |slots: &mut [Levels]| slots[3].lanes[1][0] = None,
        |slots: &mut [Levels]| slots[3].clocks[0] = Some(true),
        |slots: &mut [Levels]| slots[5].clocks[1] = Some(false),
        |slots: &mut [Levels]| slots[1].clocks[1] = None,
    ] {
        assert_eq!(screens(FIRST + 1, damage), [Screen::StartUp, Screen::Locked]);
        assert_eq!(screens(FRAME + FIRST + 1, damage).last(), Some(&Screen::LostLock));
    }
}

#[test]
fn the_panel_loses_lock_if_only_the_data_stops_but_not_if_the_whole_link_stops() {
    let all_low = Levels { clocks: [Some(false); 2], lanes: [[Some(false); MAX_LANES]; 2] };
    let clear_data_lanes = |slots: &mut [Levels]| {
        for levels in slots {
            levels.lanes = all_low.lanes;
        }
    };
    assert_eq!(screens(FRAME, clear_data_lanes).last(), Some(&Screen::LostLock));
    assert_eq!(
        screens(FRAME + FIRST, |slots| slots[..LINE * SLOTS].fill(all_low)),
        [Screen::StartUp, Screen::Locked, Screen::StartUp, Screen::Locked]
    );
}
