//! The pictures that the caller expects, adapted to one link.

use std::sync::Arc;

use lvdssim_link::Picture;

use crate::error::Error;
use crate::measure::expectation::{as_deep_as, lines_of};
use crate::measure::frame::Frame;
use crate::measure::pixels::Reading;
use crate::options::Expected;
use crate::pins::Pin;
use crate::sample::tape::Tape;
use crate::spec::{LinkSignals, PictureUse, Requirements};

/// The caller's expected pictures, reduced to the lines and color bits that one link carries.
pub(crate) struct ExpectedPictures<'a> {
    expect: Option<Expected<'a>>,
    picture_use: PictureUse,
    /// The number of bits of red, green and blue, if the link is a pixel bus.
    color_widths: Option<[usize; 3]>,
    /// The height of the whole picture, if it is known without a complete frame.
    height: Option<u32>,
}

impl<'a> ExpectedPictures<'a> {
    pub fn new(
        link: &LinkSignals,
        requirements: &Requirements,
        mut expect: Option<Expected<'a>>,
    ) -> ExpectedPictures<'a> {
        if requirements.picture == PictureUse::Ignored {
            expect = None;
        }
        let size = requirements.options.wanted_size();
        ExpectedPictures {
            expect,
            picture_use: requirements.picture,
            color_widths: link
                .pixel_bus()
                .map(|bus| [0, 1, 2].map(|color| bus.rgb.get(color).map_or(0, Pin::width))),
            height: size.map(|(_, height)| height).filter(|&height| height > 0),
        }
    }

    /// Stops expecting a picture for all later frames.
    pub fn withdraw(&mut self) {
        self.expect = None;
    }

    /// True if the caller expects a picture.
    pub fn exist(&self) -> bool {
        self.expect.is_some()
    }

    /// The picture for the complete frame with this `number`, in the size of `frame`.
    pub fn of_frame(
        &mut self,
        reading: &Reading,
        frame: &Frame,
        number: u64,
    ) -> Result<Option<Arc<Picture>>, Error> {
        self.of_size(reading.size(frame), reading.mapping.depth(), number)
    }

    /// The lines of the expected picture that best match `fragment`, decoded with any of
    /// `readings`.
    pub fn of_fragment(
        &mut self,
        readings: &[Reading],
        tape: &Tape,
        fragment: &Frame,
    ) -> Result<Option<Arc<Picture>>, Error> {
        let Some((height, reading)) = self.height.zip(readings.first()) else { return Ok(None) };
        let whole = self.of_size((reading.size(fragment).0, height), reading.mapping.depth(), 0)?;
        Ok(whole.map(|picture| Arc::new(lines_of(&picture, tape, fragment, readings))))
    }

    /// The picture for the complete frame with this `number`, with `depth` bits per color.
    pub fn of_size(
        &mut self,
        size: (u32, u32),
        depth: u8,
        number: u64,
    ) -> Result<Option<Arc<Picture>>, Error> {
        let Some(expect) = &mut self.expect else { return Ok(None) };
        let picture = match expect(size, depth, number) {
            Ok(picture) => picture,
            Err(_) if self.picture_use == PictureUse::OrBlack => {
                Arc::new(Picture::from_fn(size.0, size.1, |_, _| [0; 3]))
            }
            Err(error) => return Err(Error::Caller(error)),
        };
        Ok(Some(match self.color_widths {
            Some(widths) => as_deep_as(picture, widths, depth),
            None => picture,
        }))
    }
}
