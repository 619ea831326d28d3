//! Times packing one frame into words and unpacking it, compared with a `memcpy` of its pixels.

use std::hint::black_box;

use criterion::{Criterion, SamplingMode, Throughput};
use lvdssim_benches::Frame;
use lvdssim_link::{Backend, Packer, SLOTS, Transmitter};

fn pack(criterion: &mut Criterion, frame: &Frame) {
    let pixels = frame.picture.rgb8();
    let mut group = criterion.benchmark_group("pack");
    group.throughput(Throughput::Bytes(pixels.len() as u64)).sampling_mode(SamplingMode::Flat);

    let mut copy = pixels.to_vec();
    group.bench_function("memcpy", |bencher| {
        bencher.iter(|| black_box(&mut copy).copy_from_slice(black_box(pixels)));
    });
    let mut words = frame.no_words();
    for backend in Backend::available() {
        group.bench_function(backend.to_string(), |bencher| {
            bencher.iter(|| frame.pack(backend, frame.lines(), black_box(&mut words)));
        });
    }
    let (fastest, mut bands) = (Backend::default(), frame.bands());
    group.bench_function(format!("{fastest} with rayon"), |bencher| {
        bencher.iter(|| frame.pack_with_rayon(fastest, black_box(&mut bands)));
    });
    group.sample_size(10).bench_function("reference", |bencher| {
        let mut transmitter = Transmitter::new(&frame.link, &frame.picture).expect("same size");
        bencher.iter(|| {
            for _ in 0..frame.link.frame_clocks() * SLOTS as u64 {
                black_box(transmitter.step());
            }
        });
    });
}

fn unpack(criterion: &mut Criterion, frame: &Frame) {
    let mut group = criterion.benchmark_group("unpack");
    group.throughput(Throughput::Bytes(frame.picture.rgb8().len() as u64));
    group.sampling_mode(SamplingMode::Flat);

    let (link, mut words) = (&frame.link, frame.no_words());
    frame.pack(Backend::default(), frame.lines(), &mut words);
    let at = |line: u32, clock: u32| (line * link.line().total().0 + clock) as usize;
    let active = link.line().active_range();
    let lines = link.mode().vertical().active_range();
    let lines: Vec<_> = lines.map(|line| at(line, active.start)..at(line, active.end)).collect();

    // Unpacking makes a new picture, so the copy does too.
    group.bench_function("memcpy", |bencher| bencher.iter(|| frame.picture.clone()));
    for backend in Backend::available() {
        let packer = Packer::new(link.mapping(), backend);
        group.bench_function(backend.to_string(), |bencher| {
            bencher.iter(|| packer.unpack(black_box(&words), &lines));
        });
    }
}

fn main() {
    let (mut criterion, frame) = (Criterion::default().configure_from_args(), Frame::noise(0));
    pack(&mut criterion, &frame);
    unpack(&mut criterion, &frame);
    criterion.final_summary();
}
