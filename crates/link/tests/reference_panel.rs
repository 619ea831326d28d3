//! The reference panel, on the reference transmitter's slots.

use lvdssim_link::*;

/// Words of a line and of a frame, and the word that has the first pixel.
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

/// The screens that the panel goes through, once `change` has had the slots from `word` on.
fn screens(word: usize, change: impl Fn(&mut [Levels])) -> Vec<Screen> {
    let link = link(Mapping::JEIDA_18);
    let (mut slots, mut panel) = (slots(&link), ReferencePanel::new(&link));
    change(&mut slots[word * SLOTS..]);
    let mut screens: Vec<Screen> = slots.into_iter().map(|levels| panel.step(levels)).collect();
    screens.dedup();
    screens
}

#[test]
fn it_shows_the_picture_in_every_mapping() {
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
fn damage_is_start_up_in_the_first_frame_and_loses_lock_after_it() {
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
fn it_loses_lock_if_frames_stop_but_not_if_the_link_does() {
    let dark = Levels { clocks: [Some(false); 2], lanes: [[Some(false); MAX_LANES]; 2] };
    let lanes_die =
        |slots: &mut [Levels]| slots.iter_mut().for_each(|levels| levels.lanes = dark.lanes);
    assert_eq!(screens(FRAME, lanes_die).last(), Some(&Screen::LostLock));
    assert_eq!(
        screens(FRAME + FIRST, |slots| slots[..LINE * SLOTS].fill(dark)),
        [Screen::StartUp, Screen::Locked, Screen::StartUp, Screen::Locked]
    );
}
