//! Pictures of eight or ten bits per color.

/// A picture. Eight-bit pictures are plain interleaved RGB, as decoders and `ffmpeg` write it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture {
    width: u32,
    height: u32,
    /// The top eight bits of each component.
    rgb: Vec<u8>,
    /// In a ten-bit picture, the two low bits of each component, as one byte per pixel: `00BBGGRR`.
    low: Option<Vec<u8>>,
}

/// One line of a [`Picture`].
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    /// The top eight bits of red, green and blue, for each pixel in turn.
    pub rgb: &'a [u8],
    /// In a ten-bit picture, the two low bits of each component, as one byte per pixel: `00BBGGRR`.
    pub low: Option<&'a [u8]>,
}

impl Row<'_> {
    /// The low bits of pixel `x`. For an eight-bit picture, they are a copy of the top two bits.
    pub(crate) fn low_bits(&self, x: usize) -> u8 {
        match self.low {
            Some(low) => low[x],
            None => {
                (0..3).fold(0, |low, color| low | (self.rgb[3 * x + color] >> 6) << (2 * color))
            }
        }
    }
}

impl Picture {
    /// An eight-bit picture from its bytes. Returns `None` unless there are three bytes per pixel.
    pub fn from_rgb8(width: u32, height: u32, rgb: Vec<u8>) -> Option<Picture> {
        (rgb.len() as u128 == 3 * u128::from(width) * u128::from(height)).then_some(Picture {
            width,
            height,
            rgb,
            low: None,
        })
    }

    /// An eight-bit picture whose pixel at (x, y) is `pixel(x, y)`.
    pub fn from_fn(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> [u8; 3]) -> Picture {
        let mut picture = Picture::black(width, height, false);
        for y in 0..height {
            for (x, rgb) in (0..).zip(picture.row_mut(y).0.chunks_exact_mut(3)) {
                rgb.copy_from_slice(&pixel(x, y));
            }
        }
        picture
    }

    /// A ten-bit picture whose pixel at (x, y) is `pixel(x, y)`, with components up to 1023.
    pub fn from_fn_10(
        width: u32,
        height: u32,
        mut pixel: impl FnMut(u32, u32) -> [u16; 3],
    ) -> Picture {
        let mut low = Vec::with_capacity(width as usize * height as usize);
        let top = Picture::from_fn(width, height, |x, y| {
            let [r, g, b] = pixel(x, y);
            low.push((r & 3 | (g & 3) << 2 | (b & 3) << 4) as u8);
            [r, g, b].map(|value| (value >> 2) as u8)
        });
        Picture { low: Some(low), ..top }
    }

    pub(crate) fn black(width: u32, height: u32, ten_bits: bool) -> Picture {
        let pixels = width as usize * height as usize;
        Picture { width, height, rgb: vec![0; 3 * pixels], low: ten_bits.then(|| vec![0; pixels]) }
    }

    /// The width and height.
    pub fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    /// True if the picture has ten bits per color, and false if it has eight.
    pub fn is_ten_bit(&self) -> bool {
        self.low.is_some()
    }

    /// The top eight bits of every component, line by line.
    pub fn rgb8(&self) -> &[u8] {
        &self.rgb
    }

    /// Like [`Picture::rgb8`], but returns the buffer without copying it.
    pub fn into_rgb8(self) -> Vec<u8> {
        self.rgb
    }

    /// The pixel at (x, y) with `depth` bits per color, at most 10. If the picture has more bits,
    /// the low bits are dropped. If it has fewer, the top bits are repeated. A pixel outside the
    /// picture is black.
    pub fn pixel(&self, x: u32, y: u32, depth: u8) -> [u16; 3] {
        if x >= self.width || y >= self.height {
            return [0; 3];
        }
        let row = self.row(y);
        let x = x as usize;
        let low = row.low_bits(x);
        [0, 1, 2].map(|color| {
            (u16::from(row.rgb[3 * x + color]) << 2 | u16::from(low >> (2 * color) & 3))
                >> 10u8.saturating_sub(depth)
        })
    }

    /// Line `y`. The row is empty if `y` is outside the picture.
    pub fn row(&self, y: u32) -> Row<'_> {
        let (start, end) = self.span(y);
        Row {
            rgb: &self.rgb[3 * start..3 * end],
            low: self.low.as_ref().map(|low| &low[start..end]),
        }
    }

    /// The top bits and the low bits of line `y`. The low bits are empty in an eight-bit picture.
    pub(crate) fn row_mut(&mut self, y: u32) -> (&mut [u8], &mut [u8]) {
        let (start, end) = self.span(y);
        (
            &mut self.rgb[3 * start..3 * end],
            self.low.as_mut().map_or(&mut [], |low| &mut low[start..end]),
        )
    }

    fn span(&self, y: u32) -> (usize, usize) {
        let width = self.width as usize;
        if y < self.height { (y as usize * width, (y as usize + 1) * width) } else { (0, 0) }
    }
}
