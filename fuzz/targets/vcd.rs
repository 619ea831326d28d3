//! A VCD through both of the reader's interfaces, and through the power check.

#![no_main]

use std::ops::ControlFlow;
use std::sync::LazyLock;

use lvdssim_panel::Panel;
use lvdssim_receive::power::{Paths, check};
use lvdssim_wave::{Step, Wire};

static PANEL: LazyLock<Panel> = LazyLock::new(|| Panel::built_in("B140RTN02").unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(mut wave) = lvdssim_fuzz::wave(bytes) else { return };
    let signals = wave.signals().iter().take(Step::MAX_WIRES);
    let wires: Vec<Wire> = signals
        .inspect(|signal| drop(wave.find(&signal.bit_path(0))))
        .map(|signal| Wire { net: signal.net(), bit: signal.width() / 2 })
        .collect();

    let mut last = None;
    let stepped = wave.steps(&wires, |steps| {
        for step in steps {
            assert!(last.replace(step.time) < Some(step.time), "steps must go forward in time");
        }
        ControlFlow::Continue(())
    });
    let (nets, mut last) = (wires.iter().map(|wire| wire.net).collect::<Vec<_>>(), 0);
    let changed = wave.changes(&nets, |changes| {
        for change in changes {
            assert!(std::mem::replace(&mut last, change.time) <= change.time, "time went back");
        }
        ControlFlow::Continue(())
    });
    assert_eq!(stepped.is_ok(), changed.is_ok());
    let _ = check(&mut wave, &PANEL, &Paths::default());
});
