//! A panel in TOML. The power sequence that is rendered for it must break none of its rules.

#![no_main]

use lvdssim_receive::power::{Paths, Status, check};
use lvdssim_transmit::power::{Options, Sequence};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(panel) = lvdssim_fuzz::panel(bytes) else { return };
    let mut options = Options::default();
    (options.analog, options.cycles) = (bytes.len().is_multiple_of(2), 2.try_into().unwrap());
    let Ok(sequence) = Sequence::new(&panel, &options) else { return };
    let mut vcd = Vec::new();
    sequence.vcd(&mut vcd).unwrap();
    let report = check(&mut lvdssim_fuzz::wave(&vcd).unwrap(), &panel, &Paths::default()).unwrap();
    assert!(report.rows.iter().all(|row| row.status != Status::Fail), "{:#?}", report.findings);
});
