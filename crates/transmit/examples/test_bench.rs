//! A Rust test bench that steps a design slot by slot, and compares it with the reference
//! transmitter.
//!
//!     cargo run -p lvdssim-transmit --example test_bench
//!
//! `Design` is a placeholder for your design, which could be a Verilator model behind FFI. It is
//! run twice: once correctly, and once with the slots of each word in reverse order.

use std::error::Error;

use lvdssim_link::{Link, Picture, SLOTS, Slot, Transmitter};
use lvdssim_panel::Panel;
use lvdssim_transmit::Pattern;

/// A transmitter for the B141EW04, written as its RTL would be.
struct Design<'a> {
    picture: &'a Picture,
    last_slot_first: bool,
    column: u32,
    line: u32,
    slot: u32,
    words: [u16; 3],
}

impl Design<'_> {
    /// Simulates one edge of the bit clock, and returns the levels of the three data lanes.
    fn tick(&mut self) -> [bool; 3] {
        if self.slot == 0 {
            // Sync and back porch take 117 pixels and 20 lines. Both syncs are negative.
            let (x, y) = (self.column.wrapping_sub(117), self.line.wrapping_sub(20));
            let [de, vs, hs] =
                [x < 1280 && y < 800, self.line >= 6, self.column >= 32].map(u16::from);
            let [r, g, b] = self.picture.pixel(x, y, 6);
            self.words =
                [(g & 1) << 6 | r, (b & 3) << 5 | g >> 1, de << 6 | vs << 5 | hs << 4 | b >> 2];
            self.column = (self.column + 1) % 1445;
            self.line = (self.line + u32::from(self.column == 0)) % 823;
        }
        let bit = if self.last_slot_first { self.slot } else { 6 - self.slot };
        self.slot = (self.slot + 1) % 7;
        self.words.map(|word| word >> bit & 1 == 1)
    }
}

/// Runs `design` for one frame, and describes the first slot that is wrong.
fn first_wrong_slot(link: &Link, mut design: Design<'_>) -> Result<Option<String>, Box<dyn Error>> {
    let mut reference = Transmitter::new(link, design.picture)?;
    for slot in (0..link.frame_clocks() * SLOTS as u64).map(Slot) {
        let (wanted, got) = (reference.step(), design.tick());
        if let Some(lane) = (0..3).find(|&lane| got[lane] != wanted.lane(0, lane)) {
            let bit = link.mapping().slots(lane)[slot.0 as usize % SLOTS];
            let place = link.place(slot);
            let time = link.time(slot);
            let (line, clock) = (place.line, place.clock.0);
            return Ok(Some(format!(
                "{bit} on lane {lane} is wrong at {time} (line {line}, link clock {clock})"
            )));
        }
    }
    Ok(None)
}

fn main() -> Result<(), Box<dyn Error>> {
    let link = Panel::built_in("B141EW04-V6")?.link()?;
    let picture = &Pattern::Diagnose.draw(link.mode().size(), link.mapping().depth());
    for last_slot_first in [false, true] {
        let design =
            Design { picture, last_slot_first, column: 0, line: 0, slot: 0, words: [0; 3] };
        let wrong = first_wrong_slot(&link, design)?;
        println!("{}", wrong.as_deref().unwrap_or("every slot of the frame is right"));
        assert_eq!(wrong.is_some(), last_slot_first);
    }
    Ok(())
}
