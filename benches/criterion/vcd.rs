//! Times writing one frame's pins as VCD, with our writer and with the `vcd` crate.

use std::hint::black_box;
use std::io::{self, BufWriter, Write};

use criterion::{Criterion, SamplingMode, Throughput};
use lvdssim_benches::Frame;
use lvdssim_link::{Backend, CLOCK_WORD, SLOTS, Words};
use lvdssim_transmit::{Options, Render, Signals};

/// Counts bytes, and keeps the optimizer from dropping them.
struct Count(u64);

impl Write for Count {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += black_box(bytes).len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Renders from the picture, so the time includes packing. Returns the number of bytes.
fn ours(frame: &Frame, threads: usize) -> anyhow::Result<u64> {
    let (mut options, mut out) = (Options::default(), Count(0));
    (options.signals, options.threads) = (Signals::Pins, threads);
    let render = Render::new(&frame.link, &options)?;
    let mut stream = render.vcd(&mut out)?;
    stream.frame(&frame.picture)?;
    stream.finish()?;
    Ok(out.0)
}

/// Writes words that are already packed. Returns the number of bytes.
fn vcd_crate(frame: &Frame, words: &Words) -> io::Result<u64> {
    let mut out = BufWriter::with_capacity(256 << 10, Count(0));
    let mut writer = vcd::Writer::new(&mut out);
    let clock = vec![CLOCK_WORD; words.len()];
    let mut pins = Vec::new();
    writer.timescale(1, vcd::TimescaleUnit::PS)?;
    writer.add_module("lvds")?;
    for (index, lane) in words.planes().chain([clock.as_slice(); 2]).enumerate() {
        pins.push((writer.add_wire(1, &format!("pin{index}"))?, lane, None));
    }
    writer.upscope()?;
    writer.enddefinitions()?;

    let (numerator, denominator) = frame.link.slot_length();
    let length = numerator as f64 / denominator as f64;
    for slot in 0..words.len() * SLOTS {
        let mut stamped = false;
        for (code, lane, last) in &mut pins {
            let level = lane[slot / SLOTS] >> (SLOTS - 1 - slot % SLOTS) & 1 == 1;
            if last.replace(level) != Some(level) {
                if !std::mem::replace(&mut stamped, true) {
                    writer.timestamp((slot as f64 * length + 0.5) as u64)?;
                }
                writer.change_scalar(*code, level)?;
            }
        }
    }
    Ok(out.into_inner()?.0)
}

fn main() -> anyhow::Result<()> {
    let (mut criterion, frame) = (Criterion::default().configure_from_args(), Frame::noise(0));
    let mut words = frame.no_words();
    frame.pack(Backend::default(), frame.lines(), &mut words);
    let bytes = ours(&frame, 1)?;
    // Only the headers differ in length.
    anyhow::ensure!(vcd_crate(&frame, &words)?.abs_diff(bytes) < 200, "the two do unequal work");

    let mut group = criterion.benchmark_group("vcd");
    group.throughput(Throughput::Bytes(bytes)).sampling_mode(SamplingMode::Flat).sample_size(10);
    group.bench_function("vcd crate", |bencher| bencher.iter(|| vcd_crate(&frame, &words)));
    group.bench_function("lvdssim, one thread", |bencher| bencher.iter(|| ours(&frame, 1)));
    group.bench_function("lvdssim, every core", |bencher| bencher.iter(|| ours(&frame, 0)));
    group.finish();
    criterion.final_summary();
    Ok(())
}
