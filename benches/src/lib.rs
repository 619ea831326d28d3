//! The work that every benchmark measures: a frame of noise on the B140RTN02.

use std::iter::from_fn;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use lvdssim_link::{Backend, Link, Packer, Picture, Words};
use lvdssim_panel::Panel;
use lvdssim_transmit::Pattern;

/// The panel with the highest total bit rate.
pub const PANEL: &str = "B140RTN02";

/// A picture, and the link that sends it.
pub struct Frame {
    /// The panel's link, in its default mode.
    pub link: Link,
    /// A picture of the panel's size.
    pub picture: Picture,
}

impl Frame {
    /// A frame of noise, which makes the pins toggle most often.
    pub fn noise(seed: u64) -> Frame {
        let link = Panel::built_in(PANEL).and_then(|panel| panel.link()).expect("a built-in panel");
        Frame { link, picture: Pattern::Noise(seed).draw(link.mode().size(), 8) }
    }

    /// All lines of the frame, including blanking.
    pub fn lines(&self) -> Range<u32> {
        0..self.link.mode().vertical().total().0
    }

    /// An empty buffer for [`Frame::pack`].
    pub fn no_words(&self) -> Words {
        Words::new(self.link.channels(), self.link.mapping().lanes())
    }

    /// Splits the lines into units of work for rayon, each with a buffer for its words.
    pub fn bands(&self) -> Vec<(Range<u32>, Words)> {
        const BAND: u32 = 16;
        let band = |start: u32| (start..self.lines().end.min(start + BAND), self.no_words());
        self.lines().step_by(BAND as usize).map(band).collect()
    }

    /// Packs [`Frame::bands`] in parallel. As in rendering, the caller is one of the threads.
    pub fn pack_with_rayon(&self, backend: Backend, bands: &mut [(Range<u32>, Words)]) {
        let (left, bands) = (AtomicUsize::new(bands.len()), Mutex::new(bands.iter_mut()));
        let work = || {
            for (lines, words) in from_fn(|| bands.lock().ok()?.next()) {
                self.pack(backend, lines.clone(), words);
                left.fetch_sub(1, Ordering::Relaxed);
            }
        };
        rayon::in_place_scope(|scope| {
            (1..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| work()));
            work();
            // Spin, because the last band finishes sooner than a sleeping thread would wake.
            while left.load(Ordering::Relaxed) > 0 {
                std::thread::yield_now();
            }
        });
    }

    /// Packs `lines`, with their blanking, one after the other.
    pub fn pack(&self, backend: Backend, lines: Range<u32>, words: &mut Words) {
        let packer = Packer::new(self.link.mapping(), backend);
        let top = self.link.mode().vertical().active_range().start;
        for (line, at) in lines.zip((0..).step_by(self.link.line().total().0 as usize)) {
            packer.pack_line(&self.link, line, self.picture.row(line.wrapping_sub(top)), words, at);
        }
    }
}
