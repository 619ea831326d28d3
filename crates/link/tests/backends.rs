//! Compares every back end that this CPU supports with the reference model.

use lvdssim_link::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn noise(width: u32, height: u32, mut seed: u64, ten_bits: bool) -> Picture {
    let mut next = move || {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 54) as u16
    };
    if ten_bits {
        Picture::from_fn_10(width, height, |_, _| [next(), next(), next()])
    } else {
        Picture::from_fn(width, height, |_, _| [next() as u8, next() as u8, next() as u8])
    }
}

fn reference_words(link: &Link, picture: &Picture) -> Words {
    let mut transmitter = Transmitter::new(link, picture).unwrap();
    let mut words = Words::new(link.channels(), link.mapping().lanes());
    let lanes = link.mapping().lanes();
    words.resize(link.frame_clocks() as usize);
    for slot in 0..7 * words.len() {
        let pins = transmitter.step();
        for (index, plane) in words.planes_mut().enumerate() {
            plane[slot / 7] =
                plane[slot / 7] << 1 | u8::from(pins.lane(index / lanes, index % lanes));
        }
    }
    words
}

fn assert_backends_agree(link: &Link, picture: &Picture) {
    let wanted = reference_words(link, picture);
    let (vertical, horizontal, depth) =
        (link.mode().vertical(), link.line(), link.mapping().depth());
    let at = |line: u32, clock: u32| (line * horizontal.total().0 + clock) as usize;
    let lines: Vec<_> = vertical
        .active_range()
        .map(|line| {
            at(line, horizontal.active_range().start)..at(line, horizontal.active_range().end)
        })
        .collect();
    let (width, height) = picture.size();
    let shown = match depth {
        6 => Picture::from_fn(width, height, |x, y| {
            picture.pixel(x, y, 6).map(|v| (v << 2 | v >> 4) as u8)
        }),
        8 => Picture::from_fn(width, height, |x, y| picture.pixel(x, y, 8).map(|v| v as u8)),
        _ => Picture::from_fn_10(width, height, |x, y| picture.pixel(x, y, 10)),
    };
    for backend in Backend::available() {
        let packer = Packer::new(link.mapping(), backend);
        let mut words = Words::new(link.channels(), link.mapping().lanes());
        for line in 0..vertical.total().0 {
            let row = picture.row(line.wrapping_sub(vertical.active_range().start));
            packer.pack_line(link, line, row, &mut words, at(line, 0));
        }
        assert!(words == wanted, "{backend} packs {link:?} wrongly");
        assert!(packer.unpack(&wanted, &lines) == shown, "{backend} unpacks {link:?} wrongly");
    }
}

#[test]
fn a_simd_back_end_is_among_those_tested() {
    let names: Vec<String> = Backend::available().iter().map(Backend::to_string).collect();
    println!("back ends: {names:?}");
    assert_eq!(
        names.len() > 1,
        cfg!(any(target_arch = "x86_64", target_arch = "x86", target_arch = "aarch64"))
    );
}

/// The widths cover three steps of the widest kernel, so every remainder is tested after both one
/// and two whole steps.
#[test]
fn every_width_matches_the_reference() {
    for mapping in Mapping::all() {
        for width in 1..=384 {
            for channels in
                [Channels::One, Channels::Two].into_iter().filter(|c| width % c.count() as u32 == 0)
            {
                let mode =
                    format!("70 {width} {width} {0} {0} 1 1 2 2", width + 2).parse().unwrap();
                let link = Link::new(mode, channels, mapping).unwrap();
                assert_backends_agree(&link, &noise(width, 1, width.into(), width % 4 < 2));
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn random_links_match_the_reference(
        h in (1..400u32, 0..5u32, 1..5u32, 0..5u32),
        v in (1..4u32, 0..3u32, 1..3u32, 0..3u32),
        [dual, mirrored, ten_bits, hs, vs, de] in any::<[bool; 6]>(),
        mapping in 0..5usize,
        seed: u64,
    ) {
        let channels = if dual { Channels::Two } else { Channels::One };
        let horizontal = Axis::new(<[u32; 4]>::from(h).map(|part| part * channels.count() as u32), Polarity::of_pulse(hs));
        let mode = Mode::new(Hertz(70_000_000), horizontal, Axis::new(v.into(), Polarity::of_pulse(vs))).unwrap();
        let link = Link::new(mode, channels, Mapping::all().nth(mapping).unwrap().with_mirror(mirrored)).unwrap();
        assert_backends_agree(&link.with_de(Polarity::of_pulse(de)), &noise(mode.size().0, mode.size().1, seed, ten_bits));
    }
}
