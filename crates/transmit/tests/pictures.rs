//! Picture files, fitting, dithering and patterns.

use lvdssim_link::Picture;
use lvdssim_transmit::{Dither, Error, Fit, Pattern, is_picture_file, read_picture};

/// Reads a file that `pictures/make.sh` generated with ImageMagick.
fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/pictures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read(name: &str) -> Picture {
    read_picture(file(name).as_slice()).unwrap()
}

/// What `make.sh` draws.
fn source(x: u32, y: u32) -> [u8; 3] {
    [15 * x as u8, 30 * y as u8, 255 - 10 * (x + y) as u8]
}

fn flat(size: (u32, u32), value: u8) -> Picture {
    Picture::from_fn(size.0, size.1, |_, _| [value; 3])
}

/// The picture as text: `#` for white, `.` for black and `?` for the rest, `/` between lines.
fn sketch(picture: &Picture) -> String {
    let cell = |x, y| match picture.pixel(x, y, 8) {
        [255, 255, 255] => '#',
        [0, 0, 0] => '.',
        _ => '?',
    };
    let (width, height) = picture.size();
    Vec::from_iter((0..height).map(|y| String::from_iter((0..width).map(|x| cell(x, y))))).join("/")
}

#[test]
fn lossless_formats_give_the_exact_pixels() {
    for name in ["rgb.png", "palette.png", "interlaced.png", "rgb.bmp", "binary.ppm", "text.ppm"] {
        assert_eq!(read(name), Picture::from_fn(16, 8, source), "{name}");
        assert!(is_picture_file(&file(name)[..16]), "{name}");
    }
    assert_eq!(read("gray.png"), Picture::from_fn(16, 8, |x, y| [source(x, y)[0]; 3]));
    // The alpha of this picture is 20%.
    let dimmed = Picture::from_fn(16, 8, |x, y| source(x, y).map(|value| value / 5));
    assert_eq!(read("alpha.png"), dimmed);
}

#[test]
fn gif_webp_and_tiff_give_their_first_picture() {
    for name in ["palette.gif", "two-frames.gif", "lossless.webp", "lzw.tif", "two-pages.tif"] {
        assert_eq!(read(name), Picture::from_fn(16, 8, source), "{name}");
        assert!(is_picture_file(&file(name)[..16]), "{name}");
    }
    assert_eq!(read("deep.tif"), read("deep.png"));
    // Lossy WebP has half the resolution in color.
    for (name, tolerance) in [("float.tif", 0), ("photo.webp", 24)] {
        let picture = read(name);
        for (x, y) in (0..16).flat_map(|x| (0..8).map(move |y| (x, y))) {
            let mut pairs = picture.pixel(x, y, 8).into_iter().zip(source(x, y));
            assert!(pairs.all(|(a, b)| a.abs_diff(b.into()) <= tolerance), "{name} at {x}, {y}");
        }
    }
}

#[test]
fn gif_webp_and_tiff_have_the_same_limits() {
    // A GIF's width and height follow its signature.
    let mut gif = file("palette.gif");
    gif[6..10].copy_from_slice(&[12_000u16.to_le_bytes(); 2].concat());
    // A lossless WebP stores the width and the height minus one, in 14 bits each, after its
    // signature byte.
    let mut webp = file("lossless.webp");
    webp[21..25].copy_from_slice(&(11_999u32 | 11_999 << 14).to_le_bytes());
    // A TIFF of one strip: width, height, gray, and the strip's offset and length.
    let mut tiff = b"II*\0\x08\0\0\0\x05\0".to_vec();
    for (tag, value) in [(256u16, 12_000u32), (257, 12_000), (262, 1), (273, 8), (279, 1)] {
        tiff.extend([&tag.to_le_bytes()[..], b"\x04\0\x01\0\0\0", &value.to_le_bytes()].concat());
    }
    tiff.extend([0; 4]);
    for bytes in [gif, webp, tiff] {
        let error = read_picture(bytes.as_slice()).unwrap_err();
        assert!(matches!(error, Error::PictureLimit { width: 12_000, height: 12_000 }), "{error}");
    }
}

#[test]
fn sixteen_bits_keep_their_top_ten() {
    let wanted = Picture::from_fn_10(16, 8, |x, y| [x, 512 + y, 1023 - x].map(|v| v as u16));
    assert_eq!(read("deep.png"), wanted);
    assert!(Fit::Stretch.apply(wanted, (32, 8)).unwrap().is_ten_bit());
}

#[test]
fn a_jpeg_is_turned_as_its_exif_says() {
    let assert_near = |got: Picture, wanted: Picture| {
        assert_eq!(got.size(), wanted.size());
        assert!(got.rgb8().iter().zip(wanted.rgb8()).all(|(a, b)| a.abs_diff(*b) <= 4));
    };
    assert_near(read("photo.jpg"), Picture::from_fn(16, 8, source));
    // An APP1 segment with one entry: orientation (0x112) 6, a quarter turn to the right.
    let exif =
        b"\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let jpeg = file("photo.jpg");
    let turned = read_picture([&jpeg[..2], exif, &jpeg[2..]].concat().as_slice()).unwrap();
    assert_near(turned, Picture::from_fn(8, 16, |x, y| source(y, 7 - x)));
}

#[test]
fn a_file_that_is_cut_off_is_an_error_and_never_another_picture() {
    let names = "rgb.png interlaced.png rgb.bmp binary.ppm photo.jpg two-frames.gif lossless.webp \
                 photo.webp lzw.tif";
    for name in names.split(' ') {
        let (bytes, whole) = (file(name), read(name));
        for length in 0..bytes.len() {
            let cut = read_picture(&bytes[..length]);
            assert!(cut.ok().is_none_or(|cut| cut == whole), "{length} bytes of {name}");
        }
    }
    assert!(matches!(read_picture(&b"%PDF-1.7 and so on"[..]), Err(Error::NotAPicture)));
}

#[test]
fn a_picture_past_the_limits_is_refused_from_its_header() {
    for size in ["32769 1", "10001 10000", "4000000000 4000000000"] {
        let header = format!("P6\n{size}\n255\n");
        let endless = std::io::Read::chain(header.as_bytes(), std::io::repeat(0));
        let error = read_picture(endless).unwrap_err();
        assert!(matches!(error, Error::PictureLimit { .. } | Error::DamagedPicture(_)), "{error}");
    }
    let widest = [b"P5\n32768 1\n255\n".as_slice(), &[0; 32768]].concat();
    assert_eq!(read_picture(widest.as_slice()).unwrap().size(), (32768, 1));
}

#[test]
fn fits() {
    let fit = |fit: Fit, from, to| sketch(&fit.apply(flat(from, 255), to).unwrap());
    assert_eq!(fit(Fit::Contain, (9, 9), (4, 2)), ".##./.##.");
    assert_eq!(fit(Fit::Contain, (2, 1), (4, 4)), "..../####/####/....");
    assert_eq!(fit(Fit::Contain, (3000, 1), (3, 3)), ".../###/...");
    assert_eq!(fit(Fit::Stretch, (9, 9), (4, 2)), "####/####");
    assert_eq!(fit(Fit::Center, (2, 1), (4, 3)), "..../.##./....");
    assert!(Fit::Exact.apply(flat((2, 1), 0), (4, 2)).is_err());

    let picture = || Picture::from_fn(16, 8, source);
    assert_eq!(Fit::Stretch.apply(picture(), (16, 8)).unwrap(), picture());
    let middle = Picture::from_fn(4, 2, |x, y| source(x + 6, y + 3));
    assert_eq!(Fit::Center.apply(picture(), (4, 2)).unwrap(), middle);
}

/// The mean of `values`, as a panel of `depth` bits shows them, on a scale up to `full`.
fn shown(values: [u16; 4], depth: u8, full: f64) -> f64 {
    f64::from(values.iter().sum::<u16>()) / 4.0 * full / f64::from((1 << depth) - 1)
}

#[test]
fn dithering_averages_to_the_true_value() {
    let eight = (0..=255).map(|value| (flat((34, 2), value), f64::from(value), 255.0, 6));
    let ten =
        (0..=1023).map(|v| (Picture::from_fn_10(34, 2, |_, _| [v; 3]), f64::from(v), 1023.0, 8));
    for (picture, value, full, depth) in eight.chain(ten) {
        let at = |dither: Dither, frame, x, y| {
            dither.apply(&picture, depth, frame).unwrap().pixel(x, y, depth)[1]
        };
        let square =
            [(32, 0), (33, 0), (32, 1), (33, 1)].map(|(x, y)| at(Dither::Ordered, 5, x, y));
        let in_turn = [4, 5, 6, 7].map(|frame| at(Dither::Temporal, frame, 33, 1));
        for values in [square, in_turn] {
            assert!((shown(values, depth, full) - value).abs() < 1.0, "{value}: {values:?}");
        }
        assert_eq!(in_turn[0], square[3]);
    }
}

#[test]
fn dithering_keeps_values_that_the_link_can_carry() {
    let carried = Picture::from_fn(128, 2, |x, _| [(((x / 2) << 2) | ((x / 2) >> 4)) as u8; 3]);
    let dithered = Dither::Temporal.apply(&carried, 6, 1).unwrap();
    assert!((0..128).all(|x| (0..2).all(|y| dithered.pixel(x, y, 6) == [x as u16 / 2; 3])));
    assert_eq!(Dither::Ordered.apply(&carried, 8, 0), None);
    assert_eq!(Dither::None.apply(&carried, 6, 0), None);
}

#[test]
fn patterns() {
    let draw = |name: &str, size, depth| name.parse::<Pattern>().unwrap().draw(size, depth);
    assert_eq!(sketch(&draw("Checkerboard", (3, 2), 6)), "#.#/.#.");
    assert_eq!(sketch(&draw("border", (4, 3), 6)), "####/#..#/####");
    let bars = draw("color_bars", (16, 1), 10);
    let bars = [0, 3, 4, 7, 8, 11, 12, 15].map(|x| bars.pixel(x, 0, 10).map(|v| v / 1023));
    assert_eq!(
        bars,
        [[1, 1, 1], [1, 1, 0], [0, 1, 1], [0, 1, 0], [1, 0, 1], [1, 0, 0], [0, 0, 1], [0; 3]]
    );
    let ramp = draw("ramp", (1024, 1), 10);
    assert!((0..1024).all(|x| ramp.pixel(x, 0, 10) == [x as u16; 3]));
    for depth in [6, 8, 10] {
        let walking = draw("walking-one", (40, 2), depth);
        for x in 0..40 {
            let bits = walking
                .pixel(x, 1, depth)
                .iter()
                .rev()
                .fold(0, |all, &v| all << depth | u32::from(v));
            assert_eq!(bits, 1 << ((x + 1) % (3 * u32::from(depth))));
        }
    }
    // SplitMix64's first output for seed 0 is 0xe220a8397b1dcdaf.
    let noise = [0, 10, 20].map(|at| (0x7b1d_cdaf_u32 >> at) as u16 & 1023);
    assert_eq!(draw("noise", (1, 1), 10).pixel(0, 0, 10), noise);
    assert_ne!(draw("noise:1", (4, 4), 6), draw("noise:2", (4, 4), 6));
}
