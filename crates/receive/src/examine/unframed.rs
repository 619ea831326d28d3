//! A link that has no DE, with its color where the mode would have it.

use crate::locate::reading::Chooser;
use crate::measure::frame::Frame;
use crate::measure::pitch::Pitch;
use crate::measure::pixels::{Reading, WrongFrame};
use crate::measure::wiring::Wiring;
use crate::options::Expected;
use crate::sample::tape::Tape;

/// What the search for DE gives of it.
pub(super) struct Blind {
    /// It has a stuck wire for each channel's lane 2.
    pub wiring: Wiring,
    /// Where the mode would have a frame, and the words around that.
    pub frame: Option<(Frame, Tape)>,
}

pub(super) struct Unframed {
    pub wiring: Wiring,
    /// If a picture is expected, and that color is not it.
    pub frame: Option<(WrongFrame, Reading)>,
}

impl Unframed {
    pub fn of(
        Blind { wiring, frame }: Blind,
        chooser: Chooser,
        expect: Option<Expected>,
    ) -> Unframed {
        let frame = frame.zip(expect).and_then(|((frame, tape), expect)| {
            let active = frame.lines[0].end - frame.start();
            let reading = Chooser { wiring: &wiring, ..chooser }.plain(Pitch {
                active,
                total: None,
                channel: 0,
                is_sure: false,
                lines: 0,
            });
            // The link has failed, and a picture that cannot be had only leaves its other faults unnamed.
            let expected = expect(reading.size(&frame), reading.mapping.depth(), 0).ok()?;
            let wrong = reading.compare(&tape, &frame, &expected)?;
            Some((WrongFrame { tape, frame, expected, wrong }, reading))
        });
        Unframed { wiring, frame }
    }
}
