//! Compares the reference model and the time base with values that were calculated separately.

use lvdssim_link::*;

fn link(modeline: &str, channels: Channels, mapping: &str) -> Link {
    Link::new(modeline.parse().unwrap(), channels, mapping.parse().unwrap()).unwrap()
}

/// The next word on the clock lane and on each data lane, with slot 0 first.
fn word(transmitter: &mut Transmitter, channel: usize, lanes: usize) -> Vec<String> {
    let slots: Vec<Pins> = (0..7).map(|_| transmitter.step()).collect();
    let text = |pin: &dyn Fn(&Pins) -> bool| {
        slots.iter().map(|pins| if pin(pins) { '1' } else { '0' }).collect()
    };
    let data = (0..lanes).map(|lane| text(&|pins| pins.lane(channel, lane)));
    [text(&Pins::clock)].into_iter().chain(data).collect()
}

#[test]
fn a_pixel_lands_in_the_documented_slots() {
    // R = 10110001 10, G = 01001110 01, B = 11100011 00
    let picture =
        Picture::from_fn_10(1, 1, |_, _| [0b10_1100_0110, 0b01_0011_1001, 0b11_1000_1100]);
    for (mapping, lanes) in [
        ("jeida-18", "1101100 0001001 1101110"),
        ("jeida-24", "1101100 0001001 1101110 0111001"),
        ("jeida-30", "1101100 0001001 1101110 0111001 0000110"),
        ("vesa-24", "0110001 1100111 1101000 0110110"),
        ("vesa-30", "1000110 0011100 1100011 0100011 0110110"),
        ("jeida-18-mirrored", "0011011 1001000 0111011"),
    ] {
        let link = link("70 1 2 2 2 1 2 2 2 +hsync -vsync", Channels::One, mapping);
        let mut transmitter = Transmitter::new(&link, &picture).unwrap();
        assert_eq!(
            word(&mut transmitter, 0, link.mapping().lanes()).join(" "),
            format!("1100011 {lanes}"),
            "{mapping}"
        );
    }
}

#[test]
fn a_tiny_frame_runs_sync_back_active_front() {
    let link = link("70 2 3 4 5 1 2 3 4 +hsync -vsync", Channels::One, "jeida-18");
    let picture = Picture::from_fn(2, 1, |_, _| [0; 3]);
    let mut transmitter = Transmitter::new(&link, &picture).unwrap();
    let mut line = || {
        (0..5)
            .map(|_| word(&mut transmitter, 0, 3)[3][..3].to_owned())
            .collect::<Vec<_>>()
            .join(" ")
    };
    // Each group is DE, VS, HS.
    for _frame in 0..2 {
        assert_eq!(line(), "001 000 000 000 000");
        assert_eq!(line(), "011 010 010 010 010");
        assert_eq!(line(), "011 010 110 110 010");
        assert_eq!(line(), "011 010 010 010 010");
    }
}

#[test]
fn the_first_pixel_is_on_the_odd_channel() {
    let link = link("70 2 4 4 4 1 2 2 2", Channels::Two, "jeida-18");
    let picture = Picture::from_fn(2, 1, |x, _| [if x == 0 { 0xfc } else { 0x04 }, 0, 0]);
    let transmitter = Transmitter::new(&link, &picture).unwrap();
    assert_eq!(word(&mut transmitter.clone(), 0, 1)[1], "0111111");
    assert_eq!(word(&mut transmitter.clone(), 1, 1)[1], "0000001");
}

#[test]
fn time_rounds_half_up_and_never_drifts() {
    let dual = link("110 1600 1664 1706 1974 900 903 906 928", Channels::Two, "jeida-18");
    assert_eq!([0, 1, 2, 7].map(|slot| dual.time(Slot(slot)).0), [0, 2597, 5195, 18182]);
    assert_eq!(dual.time(Slot(385_000_000 * 3600)).0, 3600 * 1_000_000_000_000);
    // A period of 128 MHz is 7812.5 ps.
    let halves = link("128 2 3 4 5 1 2 3 4", Channels::One, "jeida-18");
    assert_eq!(halves.time(Slot(7)).0, 7813);
    for link in [dual, halves] {
        for slot in (1..500).map(Slot) {
            assert_eq!(link.slot_at(link.time(slot)), slot);
            assert_eq!(link.slot_at(Picoseconds(link.time(slot).0 - 1)).0, slot.0 - 1);
        }
    }
}

#[test]
fn two_channels_even_out_porches_and_refuse_odd_totals() {
    let evened = link("70 8 11 12 16 2 3 4 5", Channels::Two, "jeida-18");
    assert_eq!(evened.mode().horizontal().parts(), [8, 2, 2, 4]);
    let odd = Link::new("70 7 10 12 15 2 3 4 5".parse().unwrap(), Channels::Two, Mapping::JEIDA_18);
    assert!(odd.unwrap_err().to_string().contains("\"70 8 10 12 16 2 3 4 5 -hsync -vsync\""));
}

#[test]
fn modelines_read_as_tools_print_them() {
    let plain = "118.25 1600 1696 1856 2112 900 903 908 934 -hsync +vsync";
    for text in [
        "# 1600x900 59.95 Hz (CVT 1.44M9) hsync: 55.99 kHz; pclk: 118.25 MHz\r\nModeline \"1600x900_60.00\"  118.25  1600 1696 1856 2112  900 903 908 934 -hsync +vsync\r\n",
        "\"1600 x 900 #2\" 118.25 1600 1696 1856 2112 900 903 908 934 -HSync +VSync # mine",
        "\u{feff}MODELINE 1600x900 118.250 1600 1696 1856 2112 900 903 908 934 +vsync  ",
        "\"118.25 1600 1696 1856 2112 900 903 908 934 -hsync +vsync\"",
    ] {
        assert_eq!(text.parse::<Mode>().unwrap().to_string(), plain, "{text}");
    }
}

#[test]
fn bad_modelines_say_what_is_wrong() {
    for (text, message) in [
        ("", "no numbers"),
        ("70 8 10 12 16 2 3 4", "8 numbers"),
        ("70 8 7 12 16 2 3 4 5", "7 follows 8"),
        ("70 0 10 12 16 2 3 4 5", "active width is 0"),
        ("70 8 8 8 8 2 3 4 5", "line total"),
        ("0 8 10 12 16 2 3 4 5", "pixel clock"),
        ("1e999 8 10 12 16 2 3 4 5", "pixel clock"),
        ("70 8 10 12 4294967295 2 3 4 5", "line total"),
        ("70 8 10 12 16 2 3 4 5 Interlace", "interlaced"),
        ("70 8 10 12 16 2 3 4 5 +sync", "not a flag"),
    ] {
        let error = text.parse::<Mode>().unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}
