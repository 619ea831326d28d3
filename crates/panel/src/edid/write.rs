//! Generates an EDID for a panel that has none.

use lvdssim_link::{Mode, Polarity};

use super::{
    BLOCK, CHANNEL_COUNT, DESCRIPTOR, DESCRIPTORS, HEADER, NAME_TAG, VIDEO_INPUT, checksum, colors,
};
use crate::{Error, Panel, text};

impl Panel {
    /// The panel's real EDID if it is known. Otherwise, an EDID 1.4 with the panel's first two
    /// modes and its colors, and with the pixel clock rounded to 10 kHz.
    ///
    /// # Errors
    ///
    /// If the default mode does not fit an EDID's fields.
    pub fn edid(&self) -> Result<Vec<u8>, Error> {
        if let Some(edid) = self.edids.first() {
            return Ok(edid.clone());
        }
        let (width, height) = self.modes[0].mode.size();
        let at_96_dpi = [width, height].map(|pixels| f64::from(pixels) * 25.4 / 96.0);
        let size_mm =
            self.active_area_mm.unwrap_or(at_96_dpi).map(|mm| (mm.round() as u32).clamp(10, 2550));

        let mut edid = vec![0; BLOCK];
        edid[..8].copy_from_slice(&HEADER);
        // The maker LNX, which Linux uses for the EDIDs that it generates; model year 2026; EDID
        // 1.4.
        edid[8..10].copy_from_slice(&[0x31, 0xd8]);
        edid[0x10..0x14].copy_from_slice(&[0xff, 36, 1, 4]);
        edid[VIDEO_INPUT] = 0x80 | (self.mapping.depth() / 2 - 2) << 4;
        edid[0x15..0x17].copy_from_slice(&size_mm.map(|mm| ((mm + 5) / 10) as u8));
        // The first timing is the preferred one.
        edid[0x18] = 0x02;
        colors::write(self.optical, &mut edid);
        // No standard timings.
        edid[0x26..DESCRIPTORS].fill(1);

        let display = |tag: u8, data: &[u8]| {
            let mut descriptor = [0; DESCRIPTOR];
            descriptor[3] = tag;
            for (to, from) in descriptor[5..].iter_mut().zip(data) {
                *to = *from;
            }
            descriptor
        };
        let name = format!("{}\n{:13}", format!("{:.13}", text::inert(&self.name)).trim_end(), "");
        let second = self.modes.get(1).and_then(|named| detailed_timing(&named.mode, size_mm).ok());
        let descriptors = [
            detailed_timing(&self.modes[0].mode, size_mm)?,
            second.unwrap_or_else(|| display(0x10, &[])),
            display(NAME_TAG, name.as_bytes()),
            display(0x00, b"\0\0\0\0\0\0\0\0\0\0\n  "),
        ];
        edid[DESCRIPTORS..][..4 * DESCRIPTOR].copy_from_slice(descriptors.as_flattened());
        edid[CHANNEL_COUNT] = self.channels.count() as u8;
        edid[BLOCK - 1] = checksum(&edid).wrapping_neg();
        Ok(edid)
    }
}

fn detailed_timing(
    mode: &Mode,
    [width_mm, height_mm]: [u32; 2],
) -> Result<[u8; DESCRIPTOR], Error> {
    let ([h_active, h_front, h_sync, h_back], [v_active, v_front, v_sync, v_back]) =
        (mode.horizontal().parts(), mode.vertical().parts());
    let (h_blank, v_blank) = (h_front + h_sync + h_back, v_front + v_sync + v_back);
    let clock = ((mode.pixel_clock().0 + 5_000) / 10_000).max(1) as u32;
    for (what, value, bits) in [
        ("pixel clock, in units of 10 kHz,", clock, 16),
        ("active size", h_active.max(v_active), 12),
        ("blanking", h_blank.max(v_blank), 12),
        ("horizontal front porch or sync", h_front.max(h_sync), 10),
        ("vertical front porch or sync", v_front.max(v_sync), 6),
    ] {
        if value >> bits != 0 {
            return Err(Error::Unusable(format!(
                "the mode's {what} is {value}, and an EDID holds at most {}",
                (1 << bits) - 1
            )));
        }
    }
    let positive = |polarity| u32::from(polarity == Polarity::Positive);
    let high_nibbles = |a: u32, b: u32| a >> 8 << 4 | b >> 8;
    #[rustfmt::skip]
    let bytes = [
        clock, clock >> 8,
        h_active, h_blank, high_nibbles(h_active, h_blank),
        v_active, v_blank, high_nibbles(v_active, v_blank),
        h_front, h_sync, v_front << 4 | v_sync & 15,
        h_front >> 8 << 6 | h_sync >> 8 << 4 | v_front >> 4 << 2 | v_sync >> 4,
        width_mm, height_mm, high_nibbles(width_mm, height_mm),
        0, 0,
        0x18 | positive(mode.vertical().polarity) << 2 | positive(mode.horizontal().polarity) << 1,
    ];
    Ok(bytes.map(|byte| byte as u8))
}
