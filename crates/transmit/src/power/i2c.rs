//! A read of an EDID over the display data channel, which is I2C in standard mode.

const ADDRESS: u8 = 0x50;
const EDID_BYTES: usize = 128;
/// Half a period of 100 kHz, in nanoseconds.
const HALF_PERIOD: i64 = 5000;
/// How long SDA keeps its level after SCL falls, in nanoseconds.
const HOLD: i64 = 2000;

/// The bus traffic, as pairs of a time in nanoseconds and the levels `[SCL, SDA]` from that time
/// on. It consists of a write of the offset 0, a repeated start, and a read of the base block. The
/// bus is idle before and after.
pub(super) fn read_edid(edid: &[u8]) -> Vec<(i64, [bool; 2])> {
    let mut bus = Bus { levels: Vec::new(), now: 0, sda: true };
    bus.set(0, true, false);
    bus.byte(ADDRESS << 1, true);
    bus.byte(0, true);
    bus.condition(false);
    bus.byte(ADDRESS << 1 | 1, true);
    for (index, &byte) in edid.iter().take(EDID_BYTES).enumerate() {
        bus.byte(byte, index + 1 < EDID_BYTES);
    }
    bus.condition(true);
    bus.levels
}

struct Bus {
    levels: Vec<(i64, [bool; 2])>,
    now: i64,
    sda: bool,
}

impl Bus {
    fn set(&mut self, after: i64, scl: bool, sda: bool) {
        self.now += after;
        self.sda = sda;
        self.levels.push((self.now, [scl, sda]));
    }

    /// Sends one bit, up to the rising edge of SCL.
    fn bit(&mut self, level: bool) {
        self.set(HALF_PERIOD, false, self.sda);
        self.set(HOLD, false, level);
        self.set(HALF_PERIOD - HOLD, true, level);
    }

    fn byte(&mut self, byte: u8, acknowledged: bool) {
        for bit in (0..8).rev() {
            self.bit(byte >> bit & 1 == 1);
        }
        self.bit(!acknowledged);
    }

    /// Sets SDA to `level` while SCL is high. Low is a start condition, and high is a stop
    /// condition.
    fn condition(&mut self, level: bool) {
        self.bit(!level);
        self.set(HALF_PERIOD, true, level);
    }
}
