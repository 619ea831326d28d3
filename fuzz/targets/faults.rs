//! A tiny link with injected faults and damaged edges, rendered and then received.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use lvdssim_link::{Axis, Channels, Count, Hertz, Link, Mapping, Mode, Polarity};
use lvdssim_transmit::{Fault, Options, Pattern, Render, Signals};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    run(&mut Unstructured::new(bytes));
});

fn run(input: &mut Unstructured) -> Option<()> {
    let (job, choice): (u8, u8) = input.arbitrary().ok()?;
    let clock = Hertz(*input.choose(&[70_000_000, 1_000, 33_333_333, 4_000_000_000]).ok()?);
    let mode = Mode::new(clock, axis(input, 24).ok()?, axis(input, 8).ok()?).ok()?;
    let channels = *input.choose(&[Channels::One, Channels::Two]).ok()?;
    let mapping = input.choose_iter(Mapping::all().collect::<Vec<_>>()).ok()?;
    let link = Link::new(mode, channels, mapping.with_mirror(input.ratio(1, 8).ok()?)).ok()?;

    let mut vcd = render(input, &link)?;
    while !input.is_empty() {
        damage(input, &mut vcd).ok()?;
    }
    let mut options = lvdssim_fuzz::options(choice.into());
    if choice >= 128 {
        (options.mode, options.channels, options.mapping) =
            (Some(mode), Some(channels), Some(mapping));
    }
    let vcd = vcd.join("\n") + "\n";
    lvdssim_fuzz::receive(
        job.into(),
        || lvdssim_fuzz::wave(vcd.as_bytes()).map(Into::into),
        &options,
    )
}

fn axis<U: Count>(input: &mut Unstructured, max: u32) -> Result<Axis<U>> {
    let mut part = |max| input.int_in_range(0..=max);
    let parts = [1 + part(max)?, part(4)?, part(4)?, part(4)?];
    Ok(Axis::new(parts, Polarity::of_pulse(input.arbitrary()?)))
}

/// Renders the link with random faults, and returns the lines of the VCD.
fn render(input: &mut Unstructured, link: &Link) -> Option<Vec<String>> {
    let mut faults: Vec<Fault> = Vec::new();
    for _ in 0..input.int_in_range(0..=3).ok()? {
        let code = input.choose_iter(Fault::codes().collect::<Vec<_>>()).ok()?;
        let argument = input.choose(&["", "=1", "=2", "=-3", "=even:2", "=1:1500ps"]).ok()?;
        faults.extend(format!("{code}{argument}").parse().or_else(|_| code.parse()));
    }
    let mut options = Options::default();
    (options.faults, options.signals, options.threads) = (&faults, Signals::Pins, 1);
    options.pairs = input.ratio(1, 4).ok()?;
    let render = Render::new(link, &options).ok()?;

    let pattern = input.choose(&[Pattern::Diagnose, Pattern::Bars, Pattern::Border]).ok()?;
    let picture = pattern.draw(link.mode().size(), link.mapping().depth());
    let mut vcd = Vec::new();
    let mut stream = render.vcd(&mut vcd).ok()?;
    for _ in 0..input.int_in_range(1..=3).ok()? {
        stream.frame(&picture).ok()?;
    }
    stream.finish().ok()?;
    Some(String::from_utf8(vcd).ok()?.lines().map(str::to_owned).collect())
}

/// Changes some lines of the body, and keeps its times in order.
fn damage(input: &mut Unstructured, vcd: &mut Vec<String>) -> Result<()> {
    let body = vcd.iter().rposition(|line| line.starts_with('$')).map_or(0, |last| last + 1);
    let start = input.int_in_range(body..=vcd.len())?;
    let end = (start + (1 << input.int_in_range(0..=13)?)).min(vcd.len());
    let wire = char::from(b'!' + input.int_in_range(0..=11)?);
    match input.int_in_range(0..=5)? {
        0 => drop(vcd.drain(start..end)),
        1 => {
            let pause = 1u64 << input.int_in_range(0..=56)?;
            for line in &mut vcd[start..] {
                if let Some(time) = line.strip_prefix('#').and_then(|time| time.parse::<u64>().ok())
                {
                    *line = format!("#{}", time.saturating_add(pause));
                }
            }
        }
        level => {
            let changes = vcd[start..end].iter_mut().filter(|line| !line.starts_with('#'));
            for line in changes.filter(|line| line.ends_with(wire)) {
                line.replace_range(..1, ["0", "1", "x", "z"][level - 2]);
            }
        }
    }
    Ok(())
}
