//! The pins of a link, and their VCD.

use std::io::{self, Write};

/// The number of slots in a word.
pub const SLOTS: usize = 7;
const FRAMES: usize = 2;
const PICOSECONDS_PER_MILLISECOND: u64 = 1_000_000_000;

/// The level in each slot of a frame.
pub type Wire = Vec<bool>;

#[derive(PartialEq)]
pub struct Channel {
    pub clock: Wire,
    pub lanes: Vec<Wire>,
}

/// The wires `tb.clk`, `tb.d0`, ... or `tb.odd_clk`, `tb.odd_d0`, ..., `tb.even_clk`, ...
pub fn vcd(channels: &[Channel], link_khz: u64) -> io::Result<Vec<u8>> {
    let prefixes = if channels.len() == 1 { &[""][..] } else { &["odd_", "even_"] };
    let mut pins = Vec::new();
    for (prefix, channel) in prefixes.iter().zip(channels) {
        pins.push((format!("{prefix}clk"), &channel.clock));
        for (lane, wire) in channel.lanes.iter().enumerate() {
            pins.push((format!("{prefix}d{lane}"), wire));
        }
    }

    let mut file = b"$timescale 1ps $end\n$scope module tb $end\n".to_vec();
    for ((name, _), id) in pins.iter().zip('a'..) {
        writeln!(file, "$var wire 1 {id} {name} $end")?;
    }
    writeln!(file, "$upscope $end\n$enddefinitions $end")?;

    let slot_khz = SLOTS as u64 * link_khz;
    let time = |slot: usize| (slot as u64 * PICOSECONDS_PER_MILLISECOND + slot_khz / 2) / slot_khz;
    let frame = channels[0].clock.len();
    let mut changes = Vec::new();
    for slot in 0..FRAMES * frame {
        for ((_, wire), id) in pins.iter().zip(b'a'..) {
            let level = wire[slot % frame];
            if slot == 0 || level != wire[(slot - 1) % frame] {
                changes.extend([b'0' + u8::from(level), id, b'\n']);
            }
        }
        if !changes.is_empty() {
            writeln!(file, "#{}", time(slot))?;
            file.append(&mut changes);
        }
    }
    writeln!(file, "#{}", time(FRAMES * frame))?;
    Ok(file)
}
