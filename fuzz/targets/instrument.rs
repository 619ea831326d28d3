//! An oscilloscope's, SPICE's or a logic analyzer's file through the eye check, the power check or
//! the receiver. The input's length chooses which.

#![no_main]

use lvdssim_panel::Panel;
use lvdssim_receive::{eye, power};
use lvdssim_wave::Wave;

fn judge(bytes: &[u8]) -> Option<()> {
    let (mut wave, panel) = (lvdssim_fuzz::wave(bytes)?, Panel::built_in("B140RTN02").ok()?);
    if bytes.len().is_multiple_of(5) {
        let half = lvdssim_fuzz::wave(&bytes[..bytes.len() / 2])?;
        wave = Wave::join(vec![("a".into(), wave), ("b".into(), half)]).ok()?;
    }
    match bytes.len() % 4 {
        0 | 1 => {
            let mut options = eye::Options::default();
            (options.diagrams, options.panel) = (bytes.len() % 8 == 1, Some(panel));
            eye::check(&wave, &options).ok().map(drop)
        }
        2 => {
            let (mut paths, mut names) =
                (power::Paths::default(), wave.signals().iter().map(|signal| signal.path()));
            (paths.vdd, paths.led_pwm) = (names.next(), names.next());
            (paths.clock, paths.led_en) = (Vec::from_iter(names.next()), names.next());
            power::check(&mut wave, &panel, &paths).ok().map(drop)
        }
        _ => {
            let options = lvdssim_fuzz::options(bytes.len() / 24);
            lvdssim_fuzz::receive(
                bytes.len() / 4,
                || lvdssim_fuzz::wave(bytes).map(Into::into),
                &options,
            )
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    judge(bytes);
});
