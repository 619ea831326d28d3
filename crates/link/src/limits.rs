//! The limits of a mode. They are in a separate module to avoid a cycle, since an [`Error`] can
//! contain a [`Mode`].

use crate::{Axis, Error, Hertz, Lines, Mode, Pixels};

impl Mode {
    /// The maximum number of active pixels in a line, and of active lines in a frame.
    pub const MAX_ACTIVE: u32 = 8192;
    /// The maximum number of pixels in a line, and of lines in a frame, including blanking.
    pub const MAX_TOTAL: u32 = 16384;

    /// Builds a mode that can be sent.
    ///
    /// # Errors
    ///
    /// If a size is zero or too large, an axis has no blanking (a receiver finds lines and frames
    /// by their gaps), or the pixel clock is outside 1 kHz to 4 GHz.
    pub fn new(
        pixel_clock: Hertz,
        horizontal: Axis<Pixels>,
        vertical: Axis<Lines>,
    ) -> Result<Mode, Error> {
        let (width, height) = (horizontal.active.0, vertical.active.0);
        let within = |what, got: u64, min: u32, max: u32| {
            let (min, max) = (min.into(), max.into());
            if (min..=max).contains(&got) {
                Ok(())
            } else {
                Err(Error::OutOfRange { what, got, min, max })
            }
        };
        within("pixel clock in Hz", pixel_clock.0, 1_000, 4_000_000_000)?;
        within("active width", width.into(), 1, Self::MAX_ACTIVE)?;
        within("active height", height.into(), 1, Self::MAX_ACTIVE)?;
        within("line total in pixels", horizontal.total().0.into(), width + 1, Self::MAX_TOTAL)?;
        within("frame total in lines", vertical.total().0.into(), height + 1, Self::MAX_TOTAL)?;
        Ok(Mode::unchecked(pixel_clock, horizontal, vertical))
    }
}
