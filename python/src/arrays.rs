//! Pictures and words, to and from NumPy.

use std::io::Cursor;
use std::path::PathBuf;

use lvdssim::{Image, Input};
use lvdssim_link::{Channels, MAX_LANES, Picture, SLOTS, Words};
use lvdssim_receive::Capture;
use lvdssim_transmit::check_picture_size;
use numpy::{PyArray1, PyArray3, PyArrayMethods, PyReadonlyArray3};
use pyo3::prelude::*;

use crate::call::Error;

/// A picture as `[y, x, 3]`. Sixteen-bit colors are at full scale, so the top ten bits are used.
#[derive(FromPyObject)]
pub enum Pixels<'py> {
    Eight(PyReadonlyArray3<'py, u8>),
    Sixteen(PyReadonlyArray3<'py, u16>),
}

/// Words as `[clock, channel, lane]`.
type WordArray<'py> = PyReadonlyArray3<'py, u8>;

/// A picture file or the name of a pattern, or an array.
#[derive(FromPyObject)]
pub enum ImageSource<'py> {
    Array(Pixels<'py>),
    Name(PathBuf),
}

impl ImageSource<'_> {
    /// An array is copied, because Python may change it while the job runs.
    pub fn to_image(&self) -> PyResult<Image> {
        Ok(match self {
            ImageSource::Array(pixels) => Image::from(picture(pixels)?).named("the array"),
            ImageSource::Name(name) => Image::file(name),
        })
    }
}

/// The files of a waveform, or an array of words.
#[derive(FromPyObject)]
pub enum WaveSource<'py> {
    Array(WordArray<'py>),
    Files(Vec<PathBuf>),
}

impl WaveSource<'_> {
    pub fn to_input(&self) -> PyResult<Input> {
        Ok(match self {
            WaveSource::Array(words) => Input::from(capture(words)?).named("the words"),
            WaveSource::Files(paths) => Input::files(paths),
        })
    }
}

fn picture(pixels: &Pixels) -> PyResult<Picture> {
    let (height, width, colors) = match pixels {
        Pixels::Eight(array) => array.as_array().dim(),
        Pixels::Sixteen(array) => array.as_array().dim(),
    };
    if colors != 3 || width == 0 || height == 0 {
        return Err(Error::new_err(format!(
            "a picture has the shape (height, width, 3), not ({height}, {width}, {colors})"
        )));
    }
    let [width, height] = [width, height].map(|size| size.try_into().unwrap_or(u32::MAX));
    check_picture_size(width, height).map_err(|error| Error::new_err(error.to_string()))?;
    let place = |x: u32, y: u32| [0, 1, 2].map(|color| [y as usize, x as usize, color]);
    Ok(match pixels {
        Pixels::Eight(array) => {
            let array = array.as_array();
            let whole =
                array.as_slice().and_then(|rgb| Picture::from_rgb8(width, height, rgb.into()));
            whole.unwrap_or_else(|| {
                Picture::from_fn(width, height, |x, y| place(x, y).map(|at| array[at]))
            })
        }
        Pixels::Sixteen(array) => {
            let array = array.as_array();
            Picture::from_fn_10(width, height, |x, y| place(x, y).map(|at| array[at] >> 6))
        }
    })
}

pub fn of_picture(py: Python, picture: Picture) -> PyResult<Bound<PyAny>> {
    let (width, height) = picture.size();
    let shape = [height as usize, width as usize, 3];
    if !picture.is_ten_bit() {
        return Ok(PyArray1::from_vec(py, picture.into_rgb8()).reshape(shape)?.into_any());
    }
    let picture = &picture;
    let values = (0..height).flat_map(|y| (0..width).flat_map(move |x| picture.pixel(x, y, 10)));
    Ok(PyArray1::from_iter(py, values.map(|value| value << 6 | value >> 4))
        .reshape(shape)?
        .into_any())
}

fn capture(array: &WordArray) -> PyResult<Capture> {
    let array = array.as_array();
    let (clocks, channels, lanes) = array.dim();
    let (Some(link_channels), 1.., 3..=MAX_LANES) = (Channels::new(channels), clocks, lanes) else {
        return Err(Error::new_err(format!(
            "words have the shape (clocks, 1 or 2 channels, 3 to 5 lanes), not ({clocks}, {channels}, {lanes})"
        )));
    };
    if let Some(word) = array.iter().find(|&&word| word >> SLOTS != 0) {
        return Err(Error::new_err(format!(
            "a word has seven bits, so it is at most 127, not {word}"
        )));
    }
    let mut words = Words::new(link_channels, lanes);
    words.resize(clocks);
    for (at, plane) in words.planes_mut().enumerate() {
        for (clock, word) in plane.iter_mut().enumerate() {
            *word = array[[clock, at / lanes, at % lanes]];
        }
    }
    let mut text = Vec::new();
    words.write_hex(&mut text);
    Capture::from_word_file(Cursor::new(text)).map_err(|error| Error::new_err(error.to_string()))
}

/// Collects words for an array of the shape `[clock, channel, lane]`.
#[derive(Default)]
pub struct WordList {
    bytes: Vec<u8>,
    shape: [usize; 3],
}

impl WordList {
    pub fn add(&mut self, words: &Words) {
        let start = self.bytes.len();
        let planes = words.planes().len();
        self.bytes.resize(start + words.len() * planes, 0);
        for (at, plane) in words.planes().enumerate() {
            let places = self.bytes[start..].iter_mut().skip(at).step_by(planes);
            places.zip(plane).for_each(|(place, &word)| *place = word);
        }
        self.shape = [self.shape[0] + words.len(), words.channels().count(), words.lanes()];
    }

    pub fn into_array(self, py: Python) -> PyResult<Bound<PyArray3<u8>>> {
        PyArray1::from_vec(py, self.bytes).reshape(self.shape)
    }
}
