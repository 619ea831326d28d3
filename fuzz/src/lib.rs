//! Code that the fuzz targets share.

use std::io::Cursor;

use lvdssim_panel::{Assumed, Format, Panel};
use lvdssim_receive::{Capture, Options, Sink, check, compare, decode};
use lvdssim_transmit::Pattern;
use lvdssim_wave::Wave;

/// Reads a panel file of any kind. An accepted panel must be usable, and must survive an export and
/// import.
pub fn panel(bytes: &[u8]) -> Option<Panel> {
    let panel = Panel::import(bytes, "fuzz").ok()?.panel;
    let _ = panel.link();
    panel.modes().iter().for_each(|named| drop(panel.judge_mode(&named.mode)));

    let again = |format| Panel::import(&panel.export(format).unwrap(), "fuzz").unwrap().panel;
    if panel.export(Format::Toml).is_ok() {
        // The TOML export states every value, including those that the import assumed.
        let mut stated = panel.clone();
        stated.assumed = Assumed::default();
        assert_eq!(again(Format::Toml), stated);
    }
    assert_eq!(again(Format::Dts).link(), panel.link());
    assert_eq!(again(Format::Modeline).modes()[0].mode, panel.modes()[0].mode);
    for format in [Format::Edid, Format::Verilog, Format::Vhdl] {
        let _ = panel.export(format);
    }
    Some(panel)
}

/// Opens a waveform for reading on one thread, so that a failure is reproducible.
pub fn wave(bytes: &[u8]) -> Option<Wave> {
    let mut wave = Wave::from_reader(Cursor::new(bytes.to_vec())).ok()?;
    wave.set_threads(1);
    Some(wave)
}

/// Runs one of the receiver's jobs, chosen by `job`, on the capture that `open` gives.
pub fn receive(job: usize, open: impl Fn() -> Option<Capture>, options: &Options) -> Option<()> {
    let mut expected = |size, depth, _| Ok(Pattern::Diagnose.draw(size, depth).into());
    match job % 6 {
        0 => drop(check(open()?, options, None)),
        1 | 2 => drop(check(open()?, options, Some(&mut expected))),
        3 => drop(decode(open()?, options, None, Sink::Pictures(&mut |_, _| Ok(())))),
        4 => drop(decode(open()?, options, None, Sink::Words(&mut |_| Ok(())))),
        _ => drop(compare((open()?, options), (open()?, &Options::default()), true)),
    }
    Some(())
}

/// Options with a real panel, the mode of the seeds, all frames, or nothing, chosen by `choice`.
pub fn options(choice: usize) -> Options {
    let mut options = Options::default();
    match choice % 4 {
        0 => options.panel = Panel::built_in("B140RTN02").ok(),
        1 => options.mode = "70 8 10 12 14 4 5 6 7 -hsync -vsync".parse().ok(),
        2 => options.all_frames = true,
        _ => {}
    }
    options
}
